from dataclasses import replace

import numpy as np
import pytest

from paaw.analysis.solvency.fund import PREFIXES, run_fund, solve_funds
from paaw.analysis.solvency.futures import BIRTH_PERSISTENCE, IMMIGRATION_PERSISTENCE, Projection
from paaw.analysis.solvency.odds import odds
from paaw.analysis.solvency.tables import yearly_table
from paaw.law.assumptions import bundled_assumptions
from paaw.readers.ssa.trustees import read_trustees
from paaw.scenario.loading import load_scenario
from paaw.simulation.paygo import project
from paaw.simulation.world import World

RISKS = ("wage", "stock", "rate", "longevity", "birth", "immigration")
CALM = {f"risk.{risk}_volatility": 0 for risk in RISKS}
FASTER = {y: x for y, x in bundled_assumptions("low-cost").wage_growth.items() if y > 2026}
CASES = {
    "today": ("current-law", {}),
    "faster": ("current-law", {"economy.wage_growth": FASTER}),
    "indexed": ("price-indexing", {}),
    "indexed, faster": ("price-indexing", {"economy.wage_growth": FASTER}),
    "taxed": ("tax-up-4", {}),
}


def world_of(name, keys):
    return World.of(load_scenario(name, {"population.one_in": 200_000, "risk.paths": 500} | keys))


@pytest.fixture(scope="module")
def systems():
    return dict(zip(CASES, project([world_of(*case) for case in CASES.values()]), strict=True))


def funds_with(system, keys):
    funds = solve_funds(system)
    for fund in funds.values():
        fund.world = replace(fund.world, risk=world_of("current-law", keys).risk)
    return funds


def lasting(system):
    table = odds(funds_with(system, {"risk.paths": 1}))[1]["lasting_changes"]
    return table.set_index(["assumption", "alternative"])["balance_change"]


@pytest.mark.parametrize("case", ["today", "indexed"])
def test_with_nothing_random_every_percentile_is_the_projections_own(systems, case):
    funds = funds_with(systems[case], CALM | {"risk.paths": 2})
    (summary, tables), own = odds(funds), funds["oasdi"].summary()
    for name, found in summary["percentiles"].items():
        assert list(found.values()) == pytest.approx([own[name]] * 5, rel=1e-9)
    years, fans = yearly_table(funds), tables["risk"].set_index("measure")
    for prefix in PREFIXES.values():
        for name in (prefix + n for n in ("cost_rate", "income_rate", "trust_fund_ratio")):
            assert list(fans.loc[name, "p95"]) == pytest.approx(list(years[name]), abs=1e-9)


def test_lasting_changes_move_the_balance_as_the_trustees_sensitivities_do(systems):
    """Their 2025 report: −4.49, −3.82 and −3.40 at a fertility of 1.6, 1.9 and 2.1, and 0.05 for
    each 0.1 point of interest. The alternatives of 2026 move these by 0.35 and 0.5 point."""
    found = 100 * lasting(systems["today"])
    assert found["fertility", "low-cost"] == pytest.approx(0.42 / 0.2 * 0.35, rel=0.25)
    assert found["fertility", "high-cost"] == pytest.approx(-0.67 / 0.3 * 0.35, rel=0.25)
    assert list(found["interest"]) == pytest.approx([0.25, -0.25], rel=0.25)
    assert (found[:, "low-cost"] > 0).all()
    assert (found[:, "high-cost"] < 0).all()


@pytest.mark.parametrize(("case", "direct"), [("today", "faster"), ("indexed", "indexed, faster")])
def test_scaled_totals_follow_wages_as_a_projection_of_each_life_does(systems, case, direct):
    before, after = (solve_funds(systems[n])["oasdi"].summary() for n in (case, direct))
    change = after["actuarial_balance"] - before["actuarial_balance"]
    assert lasting(systems[case])["wage_growth", "low-cost"] == pytest.approx(change, rel=0.1)


@pytest.mark.parametrize("risk", RISKS)
def test_each_risk_alone_spreads_the_balance(systems, risk):
    keys = {key: 0 for key in CALM if risk not in key} | {"risk.paths": 50}
    balances = Projection.of(funds_with(systems["today"], keys)).draw(0)["oasdi_actuarial_balance"]
    assert 0.0003 < balances.std() < 0.01


def test_percentiles_and_chances_are_those_of_the_paths(systems):
    funds = solve_funds(systems["taxed"])
    (summary, tables), paths = odds(funds), Projection.of(funds).draw(0)
    ran_out = np.where(paths["oasdi_depleted"][-1], 2026 + paths["oasdi_depleted"].argmax(0), 9999)
    years = np.percentile(ran_out, [5, 25, 50, 75, 95], method="inverted_cdf")
    found = summary["percentiles"]
    assert [year or 9999 for year in found["depletion_year"].values()] == list(years)
    assert found["depletion_year"]["p95"] is None
    assert found["actuarial_balance"]["p5"] == np.percentile(paths["oasdi_actuarial_balance"], 5)
    assert 0.05 < tables["depletion"]["oasdi"].iloc[-1] == (ran_out < 9999).mean() < 0.95
    assert tables["depletion"]["oasdi"].is_monotonic_increasing


def test_a_fund_that_cannot_borrow_starts_again_from_nothing():
    fund = run_fund(3.0, np.array([1.0, 1, 6, 0]), np.array([3.0, 4, 2, 0]))
    assert list(fund.reserves) == [3, 1, 0, 4, 4]  # By hand.
    assert list(fund.share_payable) == [1, 0.5, 1, 1]


def test_the_shocks_to_people_are_those_of_the_trustees_history(ssa_data):
    report = read_trustees(ssa_data / "trustees" / "SingleYearTRTables_TR2026.xlsx")
    vital, keys = np.log(report.table("V.A1").loc[1976:2025]), load_scenario("current-law").risk
    ten, thirty = ((vital[0].diff(years) ** 2).mean() for years in (10, 30))
    left = (np.sqrt(4 * thirty / ten - 3) - 1) / 2  # thirty / ten = 1 + ρ¹⁰ + ρ²⁰.
    assert round(left**0.1, 2) == BIRTH_PERSISTENCE
    shock = np.sqrt(ten / (2 - 2 * left) * (1 - left**0.2))
    assert keys.birth_volatility == round(shock, 3)
    assert keys.longevity_volatility == round(vital[3].loc[:2019].diff(10).std() / 10**0.5, 3)
    arrivals = report.table("V.A2")[8].loc[1980:2025]
    assert round(arrivals.autocorr(), 2) == IMMIGRATION_PERSISTENCE
    shock = arrivals.std() / arrivals.mean() * np.sqrt(1 - arrivals.autocorr() ** 2)
    assert keys.immigration_volatility == round(shock, 2)
