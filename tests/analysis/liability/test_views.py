from functools import cache

import numpy as np
import pytest

import paaw
from paaw.reports.results import Results
from paaw.reports.sections.risk import risk

SMALL = {"population.one_in": 200_000, "years": 31}


@cache
def run(name):
    return paaw.run(name, SMALL)


@pytest.mark.parametrize(
    ("view", "name"),
    [("papers", "baseline"), ("history", "history"), ("actuarial", "actuarial-prices")],
)
def test_each_view_in_the_range_is_what_its_own_run_finds(view, name):
    own = run(name).summary
    expected = {
        "accrued_liability": own["accrued_liability"]["market"],
        "transition_cost": own["transition_cost"]["market"],
        "legacy_tax": own["legacy_tax"]["market_base"],
        "stock_share": own["hedge"]["stock_share"],
    }
    for other in ("baseline", "history"):
        found = dict(run(other).summary["market_range"][view])
        allowed = 1e-6 if other == name else 0.01  # Top-ups were found at the other run's λ.
        assert found.pop("lambda_first") == pytest.approx(own["lambda"]["first"], rel=allowed)
        assert found == pytest.approx(expected, rel=1e-6)


def test_the_methods_table_has_the_lambda_that_the_treasury_sets_at_those_prices():
    found = run("baseline").tables["methods"].set_index("model")["balancing_lambda"]
    treasurys = run("baseline").summary["market_range"]["actuarial"]["lambda_first"]
    assert found["actuarial"] == pytest.approx(treasurys)


def test_the_balancing_lambda_is_the_same_when_the_rate_moves_instead():
    keys = {"population.one_in": 10**6, "years": 1, "risk.paths": 0, "family.covered": False}
    moved = paaw.run("baseline", keys | {"balance.rule": "contribution-rate"})
    found = moved.tables["methods"].set_index("model")["balancing_lambda"]["cointegrated"]
    assert found == pytest.approx(0.106 / moved.tables["years"]["contribution_rate"][0], rel=1e-5)


def test_historys_fan_in_closed_form_is_that_of_its_paths():
    table = run("history").tables["risk"].set_index(["measure", "year"])
    drawn, exact = (table.loc[name].to_numpy() for name in ("real_wage", "real_wage_history"))
    assert drawn[0] == pytest.approx(np.ones(5))
    assert drawn == pytest.approx(exact, rel=0.04)  # Three standard errors of a 95th percentile.


@pytest.mark.parametrize(("name", "disagree"), [("baseline", True), ("history", False)])
def test_the_report_says_when_the_models_wages_are_unlike_historys(name, disagree):
    own = run(name)
    section = risk(Results(own.scenario, own.summary, own.tables))
    assert ("The two disagree" in str(section)) == disagree


def test_long_steps_leave_out_each_kappa_at_which_wages_would_overshoot():
    keys = {"population.one_in": 10**6, "years": 2, "risk.paths": 5, "risk.other_kappa": 1}
    grid = paaw.run("baseline", keys | {"pricing.step": 4}).tables["sensitivity"]
    assert grid["kappa"].max() == 1 / 4
