from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from ledger.audit import audit_ledger
from ledger.store.schema import Setup, create_ledger
from market.economies import draw_block, given_path
from market.rates import RUNGS
from paaw.analysis.liability.family import family_flows
from paaw.analysis.liability.flows import cohort_years, years_table
from paaw.analysis.liability.summary import opening_summary
from paaw.analysis.results import of_accounts
from paaw.analysis.risk import tables as risk
from paaw.analysis.risk.hedging import LADDER, agency_table, hedging_table
from paaw.analysis.risk.spread import model_risk, spread_of
from paaw.analysis.risk.totals import path_inputs
from paaw.books.recording import Recorder
from paaw.errors import InputError
from paaw.scenario.loading import load_scenario, scenario_to_toml
from paaw.scenario.resolving import risk_of
from paaw.simulation.accounts import simulate
from paaw.simulation.paths import simulate_block, simulate_paths
from paaw.simulation.prices import payments
from paaw.simulation.replay import as_lived, chosen_path, stress_path
from paaw.simulation.world import World
from tests.simulation.budget import spent

PAYING_DOWN = {"replay__path": 3, "balance__rule": "pay-down", "hedge__trading_cost": 0.01}


def scenario_with(**settings):
    keys = {key.replace("__", "."): value for key, value in settings.items()}
    return load_scenario(None, {"population.one_in": 200_000, "years": 31} | keys)


@cache
def run(**settings):
    return simulate(World.of(scenario_with(**settings)))


def with_flows(reform):
    return reform, cohort_years(reform), family_flows(reform)


@cache
def central(**settings):
    reform = run(**settings)
    return reform, path_inputs(*with_flows(reform))


def varied(paths=1000, **dynamics):
    inputs = central()[1]
    return replace(inputs, paths=paths, dynamics=replace(inputs.dynamics, **dynamics))


def width(spread, strategy):
    return np.ptp(spread.percentiles[f"funded_ratio_{strategy}"][30])


def test_the_hedge_removes_most_risk_unless_kappa_is_wrong():
    spread = spread_of(varied()) | model_risk(varied(), 0.02)
    assert width(spread, "hedged") < width(spread, "bonds") / 4
    assert width(spread, "wrong_kappa") > 4 * width(spread, "hedged")
    short = risk.shortfall_table(varied(), spread).set_index(["strategy", "year"])
    funded = np.hstack([simulate_block(varied(), b)["funded_ratio_bonds"][30] for b in (0, 1)])
    assert short["chance"]["bonds", 2056] == pytest.approx((funded < 1).mean())
    assert short["mean_share"]["bonds", 2056] == pytest.approx(1 - funded[funded < 1].mean())


def test_hedging_error_shrinks_with_wage_noise_and_as_the_root_of_the_step():
    """The sample's own deaths and top-ups are a further noise, so they are smoothed away."""
    inputs, soonest = central()[1], np.eye(len(RUNGS))[1, :, None]
    years = inputs.years[:1]
    for now in inputs.years[1:]:
        last = years[-1]
        left = np.append(((last.opening + last.awarded).sum(axis=0) - last.benefits)[1:], 0)
        opening = left * last.safe_return * np.exp(0.05 * np.append(last.stock_share[1:], 0))
        paid_out = now.own_benefits / np.maximum((now.own_opening + now.awarded).sum(axis=0), 1)
        owed = opening + now.awarded.sum(axis=0)
        smooth = {"opening": soonest * opening, "at_risk": soonest * owed}
        years.append(now._replace(benefits=paid_out * owed, **smooth))
    widths = [
        width(spread_of(replace(own, years=years)), "hedged")
        for n, s in ((0.02, 1), (0.0, 1), (0.0, 4), (0.0, 16))
        for own in [varied(500, wage_volatility=n, steps=s, rate_volatility=0)]
    ]
    assert widths[1] < 0.6 * widths[0]
    assert np.divide(widths[2:], widths[1:-1]) == pytest.approx([0.5, 0.5], abs=0.1)


@pytest.mark.parametrize("born", [1960, 1985, 1996])
def test_under_risk_neutral_paths_discounted_payouts_average_to_the_price_at_issue(born):
    """A PAAW pays the path's wage at 60, from 67 and while the life table's survivors live."""
    world, age = central()[0].world, 2026 - born
    dynamics = risk_of(load_scenario(None, {"risk.risk_neutral": True})).dynamics
    wages = np.hstack([draw_block(dynamics, 31, 0, b).wage[max(60 - age, 0)] for b in range(40)])
    dying = world.nation.mortality.plain(born)[age:]
    weight = np.cumprod([1, *((1 - dying) * world.economy.discount[: len(dying)])])[:-1]
    on_trend = (weight * payments(world.law, world.economy, born, np.arange(2026, born + 120)))[
        67 - age :
    ].sum()
    payouts, price = wages * on_trend, world.prices.mark(born, 2026).price / 100
    error = payouts.std() / np.sqrt(len(payouts))
    assert abs(payouts.mean() - price) < 3 * error + 0.01 < 0.02 * price


def test_pensions_on_the_central_path_are_those_of_the_cohorts_own_flows():
    reform, inputs = central()
    found = simulate_paths(inputs, given_path(inputs.dynamics, 31))
    flows = cohort_years(reform).query("born == 1989").set_index("year")
    alive, last = 1 - reform.world.nation.mortality.plain(1989)[37:67], flows.loc[2056]
    safe, wages = (
        1.023 * (1 + reform.world.economy.inflation[:30]),
        reform.world.economy.average_wage,
    )
    growth = alive * safe * (0.4 + 0.6 * np.exp(0.05))
    years = years_table(*with_flows(reform))
    awards = years["awarded_value"] / years["lambda"] * found["lambda"][:, 0]
    net = flows["contributions"] * (awards / years["contributions"]).to_numpy()
    balance = net @ np.append(np.cumprod(growth[::-1])[::-1], 1)
    invested = last["recognition_benefits"] + balance / last["annuity"]
    paaws = last["recognition_benefits"] + last["new_benefits"] - last["pool_benefits"]
    rates = np.array([invested, paaws + last["fund_payouts"]]) / last["people"] / wages[30]
    assert found["replacement_rate_invested"][30, 0] == pytest.approx(rates[0])
    # Index funds pass to estates by the life table here, and by the sample's deaths in the ledger.
    assert found["replacement_rate"][30, 0] == pytest.approx(rates[1], rel=0.02)


def test_a_path_that_trades_once_has_the_same_hedge_however_often_random_ones_trade():
    yearly, monthly = (
        simulate_paths(inputs, given_path(inputs.dynamics, 31))["funded_ratio_hedged"]
        for _, inputs in (central(), central(risk__rebalancings=12))
    )
    assert monthly == pytest.approx(yearly)


def test_percentiles_are_numpys_and_groups_do_not_depend_on_the_cores(monkeypatch):
    inputs = varied(1200)
    plain = spread_of(inputs)
    lambdas = np.hstack([simulate_block(inputs, block)["lambda"] for block in range(3)])
    by_numpy = np.percentile(lambdas, [5, 25, 50, 75, 95], axis=1).T
    assert plain.percentiles["lambda"] == pytest.approx(by_numpy, rel=1e-12)
    monkeypatch.setattr("paaw.analysis.risk.percentiles._BLOCKS_HELD", 2)
    monkeypatch.setenv("PAAW_CORES", "1")
    grouped = spread_of(inputs)
    monkeypatch.setenv("PAAW_CORES", "2")
    np.testing.assert_equal(spread_of(inputs).percentiles, grouped.percentiles)
    assert grouped.percentiles["lambda"] == pytest.approx(plain.percentiles["lambda"], rel=0.02)
    assert grouped.means["gap_bonds"] == pytest.approx(plain.means["gap_bonds"])


@pytest.mark.parametrize(
    ("settings", "tolerance"),
    [
        (PAYING_DOWN | {"risk__rate_volatility": 0}, 0.005),
        (PAYING_DOWN | {"family__covered": False}, 0.005),
        ({"replay__stress": "lower-rates", "hedge__strategy": "mix"}, 0.005),
        ({"replay__stress": "crash", "balance__rule": "smoothed", "hedge__strategy": "mix"}, 0.005),
        ({"replay__stress": "longer-lives"}, 0.02),
    ],
)
def test_a_replayed_path_agrees_with_the_same_path_on_cohort_totals(settings, tolerance):
    reform = run(**settings)
    years = years_table(*with_flows(reform))
    inputs = central()[1] if reform.world.rules.family else central(family__covered=False)[1]
    inputs = replace(inputs, rules=reform.world.rules)
    totals = simulate_paths(inputs, chosen_path(reform.world))
    for name in ("lambda", "liability_market", "average_wage"):
        assert list(years[name]) == pytest.approx(totals[name][:, 0], rel=tolerance)
    funded = totals[f"funded_ratio_{reform.world.rules.strategy}"][:, 0]
    assert list(agency_table(reform)["funded_ratio"]) == pytest.approx(funded, rel=tolerance)
    calm = simulate_paths(inputs, given_path(inputs.dynamics, 31))
    assert np.abs(totals["lambda"] / calm["lambda"] - 1).max() > 3 * tolerance


def test_the_replayed_path_is_the_one_of_that_number_in_the_fan():
    tables = of_accounts(World.of(scenario_with(replay__path=507, years=4, risk__paths=1))).tables
    in_fan = simulate_block(varied(), 1)["average_wage"][:4, 6]
    assert list(tables["years"]["average_wage"]) == pytest.approx(in_fan)
    assert list(tables["stresses"].query("path == 'replay'")["average_wage"]) == pytest.approx(
        in_fan
    )


def test_a_replayed_ledger_passes_the_audit_and_changes_no_figure(database):
    settings = {"years": 4, "population__one_in": 1_000_000, "replay__path": 2}
    settings |= {"balance__rule": "contribution-rate", "hedge__trading_cost": 0.002}
    scenario = scenario_with(**settings)
    world = World.of(scenario)
    setup = Setup("run", world.rules, scenario_to_toml(scenario))
    create_ledger(database, setup)
    recorded = simulate(world, record=Recorder(database))
    assert audit_ledger(database, setup).findings == []
    assert agency_table(recorded)["bond_gain"][1:].all()
    assert agency_table(recorded).equals(agency_table(run(**settings)))
    years = years_table(*with_flows(recorded))
    assert list(years["contributions"]) == pytest.approx(list(spent(years)), rel=1e-5)
    rates = years["contributions"] / years["taxable_payroll"]
    assert list(years["contribution_rate"]) == pytest.approx(list(rates), rel=1e-5)


def test_a_lost_decade_holds_real_wages_still():
    world = central()[0].world
    path = world.economy
    real = (
        stress_path(world, "lost-decade").wage[:, 0] * (path.average_wage / path.price_level)[:31]
    )
    assert real[9:20] == pytest.approx(np.full(11, real[9]))
    assert real[8] < real[9] < real[20]


def test_a_history_sets_real_wages_and_stocks(tmp_path):
    file = tmp_path / "history.csv"
    file.write_text("year,wage_growth,stocks\n1930,-0.02,-0.25\n1929,0.01,0.10\n")
    world = World.of(load_scenario(None, {"replay.history": str(file), "years": 4}))
    terms = [as_lived(world).terms[year] for year in (2026, 2027, 2028)]
    wages, stocks = np.array([(t.average_wage, t.fund_price) for t in terms]).T
    level = [t.price_level for t in terms]
    assert wages / level / wages[0] == pytest.approx([1, 1.01, 1.01 * 0.98])
    assert stocks / level / stocks[0] == pytest.approx([1, 1.1, 1.1 * 0.75], rel=1e-4)
    file.write_text("year,wage_growth,stocks\n1929,0.01,0.10\n1931,-0.02,-0.25\n")
    with pytest.raises(InputError, match="lacks wage_growth or stocks for 1930"):
        chosen_path(world)


@pytest.mark.parametrize(
    ("column", "change"),
    [
        ("rate_sensitivity", {"economy__real_rate": 0.033}),
        ("kappa_sensitivity", {"pricing__kappa": 0.16}),
    ],
)
def test_sensitivities_are_close_to_a_run_with_the_change(column, change):
    reform, changed = central()[0], run(years=1, **change)
    legacy = hedging_table(*with_flows(reform)).query("part == 'legacy'").iloc[0]
    difference = cohort_years(changed)["recognition_market"].sum() - legacy["liability"]
    assert legacy[column] == pytest.approx(difference, rel=0.05)


def test_the_bond_ladder_adds_up_and_shocks_move_the_liability_as_stated():
    reform, inputs = central()
    table = hedging_table(*with_flows(reform))
    assert list(table[list(LADDER)].sum(axis=1)) == pytest.approx(list(table["bonds"]))
    legacy = table.query("part == 'legacy'").iloc[1]
    shocks = {"wage_sensitivity": {"wage": np.log([1.01])}}
    shocks["longevity_sensitivity"] = {"longevity": -np.log([0.9])}
    for column, shock in shocks.items():
        found = simulate_paths(inputs, given_path(inputs.dynamics, 31, **shock))
        moved = (found["liability_market"] - found["new_market"])[1, 0] - legacy["liability"]
        assert legacy[column] == pytest.approx(moved, rel=0.02)


def test_both_legacy_taxes_start_at_the_headline_and_the_actuarial_one_stays_there():
    reform, inputs = central()
    headline, found = opening_summary(reform)["legacy_tax"], spread_of(varied(1)).percentiles
    assert found["legacy_tax"][0] == pytest.approx(headline["market"])
    assert found["legacy_tax_actuarial"][0] == pytest.approx(headline["actuarial"])
    # The headline is before the income tax on legacy benefits, which then lowers the rate.
    gross = [y.legacy_benefits / (1 - y.benefit_tax_rate) for y in inputs.years]
    untaxed = [y._replace(legacy_benefits=x) for y, x in zip(inputs.years, gross, strict=True)]
    level, taxed = (
        simulate_paths(own, given_path(inputs.dynamics, 31))["legacy_tax_actuarial"][:, 0]
        for own in (replace(inputs, years=untaxed), inputs)
    )
    assert (np.diff(level - taxed) > 0).all()
    assert level == pytest.approx(headline["actuarial"], rel=0.02)  # The sample's deaths.


def test_the_market_legacy_tax_is_expected_to_stay_level_under_pricing_probabilities():
    # With no dispersion, the one risk-neutral path has every asset earn the safe rate. A rate
    # that services the debt then never changes, and one over safely discounted income climbs.
    inputs = varied(
        1, wage_volatility=0, stock_volatility=0, rate_volatility=0, forgone_premium=0.05
    )
    # A plain debt stands in for recognition PAAWs, whose holders' deaths add noise.
    years = [y._replace(legacy=0 * y.legacy, legacy_benefits=0 * y.benefits) for y in inputs.years]
    found = simulate_block(replace(inputs, years=years, trust_fund=-4e13), 0)
    assert found["legacy_tax"][:, 0] == pytest.approx(found["legacy_tax"][0, 0], rel=0.005)
    assert found["legacy_tax_actuarial"][-1, 0] > 2 * found["legacy_tax_actuarial"][0, 0]


def test_the_hedge_replicates_at_any_exposure_but_not_at_the_wrong_one():
    def width(**settings):
        keys = {"risk__wage_volatility": 0, "risk__rebalancings": 12, "risk__paths": 500}
        keys["risk__rate_volatility"] = 0
        inputs = path_inputs(*with_flows(run(pricing__exposure=0.3, **keys, **settings)))
        return np.ptp(spread_of(inputs).percentiles["funded_ratio_hedged"][-1])

    assert width() < 0.01 < 0.1 < width(economy__exposure=1)
