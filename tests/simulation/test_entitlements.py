"""Pay-as-you-go benefits of single lives, and the levers' effect on accounts."""

import numpy as np
import pytest

from ledger.audit import audit_ledger
from ledger.store.database import Database
from ledger.store.schema import open_ledger
from paaw.errors import InputError
from paaw.population.benefits import benefit_in_payment
from paaw.population.people import NEVER, Cohort
from paaw.readers.ssa.trustees import read_trustees
from paaw.runs.running import run_scenario
from paaw.scenario.loading import load_scenario
from paaw.simulation.entitlements import Entitlements, Schedule
from paaw.simulation.world import Nation, World

BORN = 1990


def nation_with(**law):
    return Nation(load_scenario("current-law", {f"law.{k}": v for k, v in law.items()}))


def one_life(level=1.0, ages=(22, 60), claim_age=67, month=1, **facts):
    earnings = np.zeros((70, 1))
    earnings[ages[0] - 15 : ages[1] - 15] = level
    life = {"number": 0, "female": False, "birth_month": month, "arrival_year": BORN + 15}
    life |= {"death_year": BORN + 90, "disability_year": NEVER, "mortality_class": 0}
    life |= {"claim_age_months": 12 * claim_age} | facts
    return Cohort(born=BORN, earnings=earnings, **{k: np.array([v]) for k, v in life.items()})


def in_wages(life, **law):
    """Each year's benefit by age, in wages at 60 that rise with the COLAs from 62."""
    due = Entitlements(Schedule(nation_with(**law).path), life)
    return dict(enumerate(due.benefits[:, 0] / due.unit[62:], 62))


AVERAGE_EARNER = 0.9 * 0.22087 + 0.32 * (1 - 0.22087)


@pytest.mark.parametrize("born", [1925, 1950, 1985])
def test_benefits_agree_with_the_statute_worked_in_whole_cents(born):
    nation = nation_with()
    people = nation.sample(born, born + 76)
    _, _, rounded = benefit_in_payment(people, nation.path.statute, born + 75)
    due = Entitlements(Schedule(nation.path), people)
    assert due.disabled.any()
    assert (rounded == 0).any()
    # The statute drops up to a dollar of monthly earnings and a dime of benefit, before the COLAs.
    index, eligibility = (
        nation.path.statute.benefit_index,
        people.disability_year.clip(1961, born + 62),
    )
    dropped = 12 * 1.32 * index[born + 75] / index[eligibility]
    assert (np.abs(due.benefits[75 - 62] - rounded) <= dropped + 0.001 * rounded).all()


def test_part_years_are_paid_at_the_claim_and_at_death():
    paid = in_wages(one_life(month=4))
    # April's benefit is paid in May. Death falls evenly in the twelve months from 1 July.
    alive = np.clip(1.5 - np.arange(24) / 12, 0, 1)
    shares = [0, 8 / 12, 1, alive[:12].mean(), alive[12:].mean(), 0]
    found = [paid[age] / AVERAGE_EARNER for age in (66, 67, 68, 90, 91, 92)]
    assert found == pytest.approx(shares, abs=1e-4)


@pytest.mark.parametrize(
    ("life", "law", "benefit"),
    [
        (one_life(claim_age=62), {}, 0.7 * AVERAGE_EARNER),
        (one_life(claim_age=70), {}, 1.24 * AVERAGE_EARNER),
        (one_life(), {"retirement_age": 69}, (1 - 24 * 5 / 900) * AVERAGE_EARNER),
        (one_life(ages=(22, 31)), {}, 0),
        (one_life(ages=(25, 60)), {"computation_years": 40}, AVERAGE_EARNER - 0.32 * 5 / 40),
        (one_life(0.15, (22, 42)), {"minimum_benefit": 0.3}, 0.15),
        (one_life(0.15), {"minimum_benefit": 0.3, "retirement_age": 68}, 0.3 * (1 - 12 * 5 / 900)),
        (one_life(), {"first_bend_point": 2, "middle_rate": 0.2}, 0.2 + 0.7 * 0.44174),
    ],
)
def test_a_lifes_benefit_by_hand(life, law, benefit):
    assert in_wages(life, **law)[75] == pytest.approx(benefit, abs=1e-5)


def test_someone_disabled_before_a_reform_keeps_the_old_formula_and_converts_later():
    life = one_life(ages=(22, 34), disability_year=BORN + 34)
    today, reformed = in_wages(life), in_wages(life, low_rate=0.5, retirement_age=69)
    assert reformed[75] == today[75] > 0
    assert reformed[68] == 0 < today[68]


def test_a_ledger_with_every_kind_of_lever_and_a_cut_off_passes_its_audit(tmp_path):
    settings = {"system": "paaw", "years": 3, "population.one_in": 500_000, "risk.paths": 0}
    settings |= {"transition.cutoff_age": 55, "transition.haircut": 1.0, "law.cap": 1.2}
    results = run_scenario(load_scenario("package", settings), db=tmp_path / "ledger.db")
    database = Database(tmp_path / "ledger.db")
    assert not audit_ledger(database, open_ledger(database)).findings
    cohorts = results.tables["cohorts"]
    staying = cohorts[cohorts["age_at_start"] >= 55]
    assert not staying["awarded_paaws"].any()
    recognised = results.summary["recognition"]["actuarial"]
    assert recognised == pytest.approx(staying["accrued_actuarial"].sum())


def test_accounts_are_refused_under_pay_as_you_go():
    with pytest.raises(InputError, match="no statements and no ledger"):
        World(load_scenario("current-law"))


@pytest.mark.parametrize("name", ["low-cost", "high-cost"])
def test_an_alternatives_people_are_near_the_trustees_unfitted_count(ssa_data, name):
    report = read_trustees(next((ssa_data / "trustees").glob("*.xlsx")))
    scenario = load_scenario(name, {"population.one_in": 100_000})
    nation = Nation(scenario)
    cohorts = [nation.sample(2100 - age, 2100) for age in range(20, 65)]
    alive = sum((people.arrival_year <= 2100).sum() for people in cohorts) * 100_000
    assert alive == pytest.approx(1000 * report.table("V.A3", name)[1][2100], rel=0.05)
