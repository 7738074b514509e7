"""Solvency and the measures: closed forms, identities, and the Trustees' published figures."""

from copy import copy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from paaw.analysis.distribution.lifetimes import Shares, Yardstick
from paaw.analysis.sampling import standard_error
from paaw.analysis.solvency.fund import Solvency, run_fund, score, solve_funds
from paaw.analysis.solvency.measures import simulated_flows, tabulated_flows, value_flows
from paaw.reports.explanations import balancing_change
from paaw.scenario.loading import load_scenario
from paaw.scenario.resolving import economy_of
from paaw.simulation.paygo import project
from paaw.simulation.priced import as_priced
from paaw.simulation.world import World

SAMPLE = {"population.one_in": 50_000, "responses.pass_through": 0}


@pytest.fixture(scope="module")
def solve():
    nation = World.of(load_scenario("current-law", SAMPLE)).nation

    def under(**settings):
        world = World.of(load_scenario("current-law", SAMPLE | settings))
        return Solvency(*project([replace(world, nation=nation)]))

    return under


@pytest.fixture(scope="module")
def today(solve):
    return solve()


def measures(solvency, path=None):
    flows = simulated_flows(solvency.system)
    valued = value_flows(
        flows, path or solvency.world.economy, solvency.world.law, solvency.reserves
    )
    return valued.measures.set_index(["measure", "basis"]), valued.wage_bonds


def test_current_law_is_near_the_2026_trustees_report(today):
    summary, years = today.summary(), today.years().set_index("year")
    assert summary["actuarial_balance"] == pytest.approx(-0.0456, abs=0.004)
    assert abs(summary["depletion_year"] - 2032) <= 1
    for year, published, aim in ((2035, 14.37, 0.4), (2050, 15.16, 0.7), (2075, 18.05, 1)):
        assert 100 * years["cost_rate"][year] == pytest.approx(published, abs=aim)


def test_a_fund_pays_in_full_until_it_is_empty_and_can_fill_again():
    fund = run_fund(3.0, np.array([8.0, 8, 8, 12]), np.full(4, 10.0))
    assert fund.reserves.tolist() == [3, 1, 0, 0, 2]
    assert fund.share_payable.tolist() == [1, 0.9, 0.8, 1]


def test_the_fund_earns_the_trustees_yield(today):
    first, second = today.years().iloc[:2].to_dict("records")
    growth = 1.0273  # Between their yields into mid-2026 and mid-2027, Table VI.G1.
    by_hand = first["trust_fund"] * growth + (first["income"] - first["cost"]) * growth**0.5
    assert first["trust_fund"] == pytest.approx(2338e9)
    assert second["trust_fund"] == pytest.approx(by_hand, rel=3e-4)


def test_a_tax_rise_of_the_deficit_leaves_a_years_cost_in_hand(solve, today):
    deficit = -today.summary()["actuarial_balance"]
    closed = solve(**{"law.tax_rate": 0.106 + deficit})
    assert closed.summary()["actuarial_balance"] == pytest.approx(0, abs=1e-12)
    assert closed.depletion_year is None
    assert score(closed, today) == pytest.approx((deficit, 0), abs=1e-12)
    last = closed.years().iloc[-1]
    assert last["trust_fund_ratio"] + last["balance_rate"] / last["cost_rate"] == pytest.approx(
        1, abs=0.02
    )


@pytest.mark.parametrize(
    ("settings", "rate"),
    [({}, 0.106), ({"law.cap_ends": 2027}, 0.106), ({"law.tax_rate": 0.2, "years": 40}, 0.2)],
    ids=["today", "a wider tax base", "a surplus"],
)
def test_the_printed_tax_change_run_again_gives_a_balance_of_zero(solve, settings, rate):
    (printed,) = balancing_change(solve(**settings).summary(), "OASI")
    change = float(printed.value.split()[0]) / 100 * (1 if "rise" in printed.label else -1)
    after = solve(**settings | {"law.tax_rate": rate + change}).summary()
    assert after["actuarial_balance"] == pytest.approx(0, abs=0.00006)  # It has two decimals.


def test_the_benefit_cut_to_balance_taken_off_every_benefit_gives_a_balance_of_zero(today):
    system = copy(today.system)
    kept = 1 - today.summary()["benefit_cut_to_balance"]
    system.flows = system.flows | {n: kept * system.flows[n] for n in ("cost", "tax_on_benefits")}
    assert Solvency(system).summary()["actuarial_balance"] == pytest.approx(0, abs=1e-12)


def test_a_chosen_family_loading_holds_in_every_year(solve):
    years = solve(**{"population.family_loading": 0.092}).years()
    assert list(years["family_benefits"]) == pytest.approx(list(0.092 * years["workers_benefits"]))
    assert years[["spouses", "widows", "children"]].isna().all(axis=None)


def test_closed_group_and_future_participants_make_the_open_group(today):
    table, _ = measures(today)
    amounts = table[["taxes", "benefits", "shortfall"]]
    parts = amounts.loc["closed_group"] + amounts.loc["future_participants"]
    pd.testing.assert_frame_equal(parts, amounts.loc["open_group_500"], rtol=1e-12)
    benefits = table["benefits"].xs("actuarial", level="basis")
    assert benefits["immediate_transition_cost"] < benefits["closed_group"]
    assert (
        benefits["open_group_75"] < benefits["future_transition_cost"] < benefits["open_group_500"]
    )


@pytest.mark.parametrize(
    "measure", [("open_group_500", "market"), ("future_transition_cost", "actuarial")]
)
def test_the_closing_tax_run_as_a_scenario_closes_the_gap(solve, today, measure):
    before = measures(today)[0].loc[measure]
    after = measures(solve(**{"law.tax_rate": 0.106 + before["tax_rise"]}))[0].loc[measure]
    assert before["shortfall"] > 1e13
    assert after["shortfall"] == pytest.approx(0, abs=1e3)


def test_with_no_equity_premium_market_equals_actuarial(today):
    path = economy_of(load_scenario("current-law", {"pricing.equity_premium": 0}))
    table = measures(today, path)[0]
    market, actuarial = (table.xs(basis, level="basis") for basis in ("market", "actuarial"))
    pd.testing.assert_frame_equal(market, actuarial)


def test_wage_bonds_and_the_trust_fund_add_up_to_each_shortfall(today):
    table, bonds = measures(today)
    market = table.xs("market", level="basis")
    held = bonds.groupby("measure", sort=False)["market_value"].sum()
    assert list(-held - market["trust_fund"]) == pytest.approx(list(market["shortfall"]))


def test_price_indexed_benefits_bear_no_wage_risk_after_their_base_year(solve):
    solvency = solve(**{"law.price_indexing": 2033})
    flows, path = simulated_flows(solvency.system), solvency.world.economy
    # The disabled take the formula of an earlier year, so only later cohorts are indexed whole.
    assert flows.price_indexed[(flows.born > 2020) & (flows.benefits > 0)] == pytest.approx(1)
    assert not flows.price_indexed[flows.born < 2033 - 62].any()
    maturity = np.clip(np.minimum(flows.born + 60, 2030) - 2026, 0, None)
    markdown = np.exp(-0.05 * (maturity - (1 - 0.85**maturity) / 0.15))
    safe = flows.benefits / 1.023 ** (flows.year - 2026) * (flows.born <= 2011)
    table = measures(solvency, path)[0]["benefits"]
    assert table["closed_group", "actuarial"] == pytest.approx(safe.sum())
    assert table["closed_group", "market"] == pytest.approx(safe @ markdown, rel=0.02)


def test_progressive_indexing_bears_the_wage_risk_that_a_change_in_wages_shows(solve):
    """Families are a loading here. A simulated one takes its worker's share, which is only near.

    The cohort is too young for anyone's benefit to be fixed, by disability, before the change.
    """

    def paid(growth):
        levers = {"law.price_indexing": 2033, "law.price_indexing_above": 0.55}
        levers["population.family_loading"] = 0.2
        wages = {"economy.wage_growth": {2040: growth, 2041: 0.0114}}
        flows = solve(**levers, **wages).system.flows
        own, family, indexed = (
            flows[name][2022 - 1907, 75] for name in ("own", "family", "price_indexed")
        )
        return own + family, indexed

    (own, indexed), (richer, _) = paid(0.0), paid(0.01)
    assert 0.2 < indexed / own < 0.9
    assert richer - own == pytest.approx(0.01 * (own - indexed), rel=0.02)


def test_at_market_prices_payable_benefits_are_worth_what_the_fund_has(today):
    yardstick, system = Yardstick(today.world.economy), today.system
    (priced,) = project([as_priced(today.world, today.world.economy)])
    share = Shares.payable(solve_funds(system), solve_funds(priced)).marked_oasi
    passed = system.years - 2026
    discount = np.where(passed < 75, today.discount[np.clip(passed, 0, 75)], 0)
    cost = (priced.flows["cost"] - priced.flows["tax_on_benefits"]) * share[np.clip(passed, 0, 75)]
    taxes = (priced.flows["taxes"] * discount).sum()
    assert (cost * discount).sum() == pytest.approx(taxes + 2338e9)
    marked = system.flows["taxes"] * discount * yardstick.markdown(np.minimum(system.years, 2101))
    assert taxes == pytest.approx(marked.sum())


def test_a_users_table_is_valued_as_by_hand():
    settings = {"economy.inflation": 0.02, "economy.wage_growth": 0.01}
    path = economy_of(load_scenario(None, settings), 2525)
    rows = {"year": [2046, 2056], "born": [2015, 1986], "taxes": [100.0, 0], "benefits": [0, 500.0]}
    valued = value_flows(tabulated_flows(pd.DataFrame(rows), path), path, path.today, 10.0)
    table = valued.measures.set_index(["measure", "basis"])["shortfall"]
    tax, benefit = 100 / (1.02 * 1.023) ** 20, 500 / (1.02 * 1.023) ** 30
    markdown = 0.506827  # At 20 years, from the closed form: the cohort of 1986 is 60 in 2046.
    assert table["open_group_31", "actuarial"] == pytest.approx(benefit - tax - 10)
    assert table["open_group_31", "market"] == pytest.approx((benefit - tax) * markdown - 10, 1e-5)
    assert table["closed_group", "actuarial"] == pytest.approx(benefit - 10)
    assert table["immediate_transition_cost", "actuarial"] == pytest.approx(benefit * 22 / 44 - 10)
    bonds = valued.wage_bonds.query("measure == 'future_participants'")["wage_bonds"]
    assert bonds.tolist() == pytest.approx([100 / path.average_wage[20]], rel=1e-5)


def test_the_standard_error_finds_the_noise_around_a_curve():
    curve = 1000 * np.sin(np.linspace(0, 3, 4000))
    noisy = curve + np.random.default_rng(1).normal(0, 2, 4000)
    assert standard_error(noisy) == pytest.approx(2 * 4000**0.5, rel=0.05)
