"""OASI, DI and the two together, on flows that are made by hand, and DI's tax under reforms."""

from copy import copy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from paaw.analysis.solvency.fund import solve_funds
from paaw.analysis.solvency.tables import compared_row, solvency_results, yearly_table
from paaw.reports.funds import by_fund
from paaw.scenario.loading import load_scenario
from paaw.simulation.paygo import project
from paaw.simulation.world import World

SAMPLE = {"population.one_in": 1_000_000, "responses.pass_through": 0}
OASI_RESERVES, DI_RESERVES = 2338e9, 223e9  # On 1 January 2026: Tables IV.B5 and VI.G3.
PAYROLL = 1e13
REFORMS = {
    "today": {},
    "no cap": {"law.cap_ends": 2026},
    "higher rate": {"law.tax_rate": 0.146},
    "threshold": {"law.threshold": 200_000},
    "threshold with its own rate": {"law.threshold": 200_000, "law.threshold_rate": 0.02},
}


@pytest.fixture(scope="module")
def systems():
    worlds = [World.of(load_scenario("current-law", SAMPLE | keys)) for keys in REFORMS.values()]
    same = [replace(world, nation=worlds[0].nation) for world in worlds]
    return dict(zip(REFORMS, project(same), strict=True))


@pytest.fixture(scope="module")
def level(systems):
    """The funds when each flow is a level share of a payroll whose present value is level."""
    today = systems["today"]
    passed = np.clip(today.years - 2026, 0, 499)
    discount = solve_funds(today)["oasi"].discount
    payroll = np.zeros(today.years.shape)
    payroll[:, 30] = (PAYROLL / discount[passed] * (today.years >= 2026))[:, 30]

    def funds(**rates):
        system, rates = copy(today), {"payroll": 1, "current_law_payroll": 1} | rates
        system.simulated = len(today.born)
        system.flows = {name: payroll * rates.get(name, 0) for name in today.flows}
        return solve_funds(system)

    return funds


def test_each_fund_runs_out_when_its_own_reserves_do(level):
    funds = level(taxes=0.10, cost=0.14, di_taxes=0.02, di_cost=0.025)
    # Deficits of 400, 50 and 450 billion a year: 5.8, 4.5 and 5.7 years of reserves.
    assert {name: fund.depletion_year for name, fund in funds.items()} == {
        "oasi": 2031,
        "di": 2030,
        "oasdi": 2031,
    }
    payable = {name: fund.summary()["share_payable_last_year"] for name, fund in funds.items()}
    assert payable == pytest.approx({"oasi": 10 / 14, "di": 0.8, "oasdi": 12 / 16.5})


def test_a_fund_in_surplus_never_runs_out_and_keeps_the_two_together_going(level):
    funds = level(taxes=0.10, cost=0.14, di_taxes=0.03, di_cost=0.01)
    assert [funds[name].depletion_year for name in ("di", "oasi")] == [None, 2031]
    assert funds["oasdi"].depletion_year == 2026 + (OASI_RESERVES + DI_RESERVES) // 200e9
    assert (funds["di"].years()["share_payable"] == 1).all()


def test_the_balance_is_the_yearly_one_with_the_reserves_and_less_the_target(level, systems):
    di = level(di_taxes=0.018, di_cost=0.02, di_tax_on_benefits=0.001)["di"].summary()
    half_a_year = np.sqrt((1 + systems["today"].world.economy.fund_yields[75]) * 1.024)
    by_hand = -0.001 + (DI_RESERVES / PAYROLL - 0.02 * half_a_year) / 75
    assert di["actuarial_balance"] == pytest.approx(by_hand)
    assert di["tax_rise_to_balance"] == pytest.approx(-by_hand)
    assert di["unfunded_obligation"] == pytest.approx(75 * 0.001 * PAYROLL - DI_RESERVES)


def test_oasdi_is_the_sum_of_oasi_and_di(systems):
    summary, tables = solvency_results(systems["no cap"])
    oasi, years = summary["solvency"], tables["years"]
    both, di = oasi.pop("oasdi"), oasi.pop("di")
    assert both.keys() == di.keys() == oasi.keys() - {"percentiles"}
    for name in ("actuarial_balance", "cost_rate", "tax_rise_to_balance", "unfunded_obligation"):
        assert both[name] == pytest.approx(oasi[name] + di[name])
    errors = oasi["standard_error"], di["standard_error"]
    assert abs(errors[0] - errors[1]) < both["standard_error"] < sum(errors)
    for name, last in (("income_rate", 2100), ("cost_rate", 2100), ("trust_fund", 2030)):
        rows = years[years["year"] <= last]
        assert list(rows[f"oasdi_{name}"]) == pytest.approx(list(rows[name] + rows[f"di_{name}"]))
    assert years["di_trust_fund"][0] == pytest.approx(DI_RESERVES)


@pytest.mark.parametrize("reform", REFORMS)
def test_di_taxes_all_that_is_taxed_unless_a_threshold_has_its_own_rate(systems, reform):
    system = systems[reform]
    base = "current_law_payroll" if "own rate" in reform else "payroll"
    taxes, payroll = (system.by_year(name)[:75] for name in ("di_taxes", base))
    assert taxes == pytest.approx(0.018 * payroll)
    wider = system.by_year("payroll").sum() > 1.001 * system.by_year("current_law_payroll").sum()
    assert wider == (reform not in ("today", "higher rate"))


def test_a_higher_rate_scores_for_oasi_and_oasdi_but_not_for_di(systems):
    row = compared_row(solve_funds(systems["higher rate"]), solve_funds(systems["today"]))
    scores = {fund: own["balance_change"] for fund, own in by_fund(row).items()}
    assert scores == pytest.approx({"OASDI": 0.04, "OASI": 0.04, "DI": 0})
    assert row["oasdi_balance_change_error"] == pytest.approx(0, abs=1e-12)


def test_head_counts_are_whole_people(systems):
    years = yearly_table(solve_funds(systems["today"]))
    for name in ("retired_in_december", "disabled_workers", "spouses", "widows", "children"):
        assert pd.api.types.is_integer_dtype(years[name])
        assert years[name][10] == round(systems["today"].by_year(name)[10])
