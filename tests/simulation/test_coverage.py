"""Runs of accounts that cover families."""

from dataclasses import replace

import numpy as np
import pytest

import paaw
from ledger.strategies import held_for_a_year
from paaw.analysis.liability.family import family_flows
from paaw.analysis.liability.flows import cohort_years, years_table
from paaw.analysis.risk.hedging import agency_table
from paaw.law.series import parameters
from paaw.scenario.loading import load_scenario
from paaw.simulation.accounts import simulate
from paaw.simulation.paygo import project
from paaw.simulation.world import World

SMALL = {"population.one_in": 200_000, "risk.paths": 0}


def yearly(accounts):
    return years_table(accounts, cohort_years(accounts), family_flows(accounts)).set_index("year")


@pytest.fixture(scope="module")
def default():
    return simulate(World.of(load_scenario("baseline")))


def test_the_reserve_and_the_whole_fund_keep_up_with_what_they_owe(default):
    """The bounds are the project's aims, for the default sample."""
    years = yearly(default)[1:]
    assert (years["family_reserve"] / years["family_liability"]).between(0.97, 1.03).all()
    assert agency_table(default)["funded_ratio"].between(0.99, 1.01).all()
    assert years["family_new_benefits"][2100] > 0.02 * years["family_liability"][2100]


def test_the_reserve_keeps_up_where_lambda_doubles(default):
    world = World.of(load_scenario("baseline", {"law.price_indexing": 2033}))
    years = yearly(simulate(replace(world, nation=default.world.nation)))[1:]
    assert years["lambda"].iloc[-1] > 2 * years["lambda"].iloc[0]
    assert (years["family_reserve"] / years["family_liability"]).between(0.97, 1.03).all()


def test_contributions_pay_for_awards_top_ups_survivors_and_administration(default):
    years = yearly(default)
    margin = [1 + year.terms.selection for year in default.basis.years.values()]
    uses = years[["family_awarded_value", "insurance", "administration"]].sum(axis=1)
    sources = years["contributions"] + years["tax_on_benefits"]
    assert (uses + margin * years["awarded_value"]).to_numpy() == pytest.approx(sources, rel=1e-6)
    assert years["insurance"].to_numpy() == pytest.approx(years["family_insured_benefits"])


def test_the_legacy_part_is_worth_what_the_ledger_goes_on_to_pay(default):
    years, discount = yearly(default), default.world.economy.discount[:74]
    paid, owed = (years[f"family_legacy_{name}"].to_numpy() for name in ("benefits", "actuarial"))
    assert (owed - paid)[:-1] == pytest.approx(owed[1:] * discount, rel=1e-5)


def test_families_are_paid_in_the_first_year_about_what_the_law_pays_them(default):
    """A little less, since the uninsured get PAAWs of their own in place of a part."""
    by_law = project([default.world])[0].by_year("family")[0]
    assert 0.9 < yearly(default)["family_benefits"][2026] / by_law < 1


def test_a_short_run_has_the_lambdas_of_a_long_one():
    short, long = (simulate(World.of(load_scenario(None, SMALL | {"years": n}))) for n in (2, 30))
    assert short.basis.years[2027] == long.basis.years[2027]


def test_workers_only_figures_are_those_of_a_run_that_leaves_families_out():
    covered, alone = (
        paaw.run(None, SMALL | {"years": 2, "family.covered": is_}).summary for is_ in (True, False)
    )
    own = covered["workers_only"]
    assert own["transition_cost"] == alone["transition_cost"]
    assert own["lambda_first"] == alone["lambda"]["first"] > covered["lambda"]["first"]
    assert covered["family_benefits"] == pytest.approx(alone["family_benefits"])
    for basis, cost in own["transition_cost"].items():
        added = covered["transition_cost"][basis] - cost
        assert added == pytest.approx(covered["family_benefits"][basis])
        assert alone["family_recognised"][basis] == 0


def test_a_haircut_takes_its_share_of_family_benefits():
    summary = paaw.run(None, SMALL | {"years": 1, "transition.haircut": 0.2}).summary
    kept = summary["family_recognised"]["actuarial"] / summary["family_benefits"]["actuarial"]
    assert kept == pytest.approx(0.8, abs=0.005)  # The maximum and the earnings test do not scale.


@pytest.mark.parametrize(
    "rules",
    [
        {"accrual.rule": "ssa-prorated", "balance.rule": "contribution-rate"},
        {"accrual.rule": "fastest", "balance.rule": "pay-down", "account.retirement": "market"}
        | {"risk.rate_volatility": 0},  # With random rates its λ is 4% apart.
        {"balance.rule": "smoothed", "transition.cutoff_age": 50, "account.vesting": True},
    ],
    ids=str,
)
def test_random_paths_have_the_ledgers_lambda_and_fund_on_a_replayed_path(rules):
    run = paaw.run(None, SMALL | rules | {"years": 25, "risk.paths": 10, "replay.path": 3})
    path = run.tables["stresses"].query("path == 'replay'").reset_index()
    for measure, table, column in (
        ("lambda", "years", "lambda"),
        ("contribution_rate", "years", "contribution_rate"),
        ("funded_ratio_hedged", "agency", "funded_ratio"),
    ):
        assert path[measure].to_numpy() == pytest.approx(run.tables[table][column], rel=0.005)


def test_the_trimmed_hedge_earns_a_paaws_expected_return():
    """A PAAW with the stock share β gains exp(π β) over bonds (GZ 2011, equation 22)."""
    held = held_for_a_year(0.4, 0.05)
    assert held * np.exp(0.05) + 1 - held == pytest.approx(np.exp(0.02))


def test_each_row_of_other_rates_is_the_headline_of_a_run_at_those_rates():
    short = SMALL | {"years": 1}
    rates = paaw.run(None, short).tables["rates"].set_index(["rates", "shift"])
    for row, scenario, keys in (
        ("todays-rates", "todays-rates", {}),
        ("fund-yields", "baseline", {"economy.discount": "fund-yields"}),
    ):
        summary = paaw.run(scenario, short | keys).summary
        found = rates.loc[row, 0.0]
        assert found["transition_cost_market"] == pytest.approx(
            summary["transition_cost"]["market"]
        )
        assert found["lambda"] == pytest.approx(summary["lambda"]["first"], rel=0.005)
    assert rates.loc["todays-rates"]["transition_cost_actuarial"].is_monotonic_decreasing
    quotes = load_scenario("todays-rates").pricing.tips_yields
    assert {int(years): x for years, x in quotes.items()} == parameters()["tips_yields"].by_year


def test_discounting_at_the_funds_yields_leaves_their_own_balance_alone():
    balances = [
        paaw.run("current-law", SMALL | {"economy.discount": name}).summary["solvency"]
        for name in ("real-rate", "fund-yields")
    ]
    assert balances[0]["actuarial_balance"] == pytest.approx(balances[1]["actuarial_balance"])


def test_a_scenario_that_the_first_release_saved_stays_for_workers_alone(tmp_path):
    from paaw.scenario.loading import scenario_to_toml

    text = scenario_to_toml(load_scenario())
    (tmp_path / "old.toml").write_text(text.replace("[family]\ncovered = true\n", ""))
    (tmp_path / "own.toml").write_text("[transition]\nhaircut = 0.1\n")
    assert not load_scenario(tmp_path / "old.toml").covers_families
    assert load_scenario(tmp_path / "own.toml").covers_families
    assert not load_scenario(None, {"account.spousal": True}).covers_families
