"""Pay-as-you-go benefits of single lives, and the levers' effect on accounts."""

import math
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction

import numpy as np
import pytest

from ledger.audit import audit_ledger
from ledger.store.database import Database
from ledger.store.schema import open_ledger
from paaw.errors import InputError
from paaw.law.claiming import month_start
from paaw.law.reforms import Change, Reform
from paaw.law.working import statutory_benefit
from paaw.population.children import Children
from paaw.population.marriages import Marriages
from paaw.population.nation import Block, Nation
from paaw.readers.ssa.trustees import read_trustees
from paaw.runs.running import run_scenario
from paaw.scenario.loading import load_scenario
from paaw.simulation.accounts import simulate
from paaw.simulation.entitlements import entitlements
from paaw.simulation.paygo import project
from paaw.simulation.world import World
from tests.simulation.lives import one_man

BORN = 1990


def world_with(**law):
    settings = {f"law.{name}": value for name, value in law.items()}
    unmoved = {"responses.later_claims": 0, "responses.disability_awards": 0}
    return World.of(load_scenario("current-law", settings | unmoved))


def one_life(level=1.0, ages=(22, 60), claim_age=67, month=1, death=(BORN + 90, 10), **facts):
    return one_man(BORN, range(*ages), level, 12 * claim_age, month, death, **facts)


def by_age(life, **law):
    """Each year's dollars."""
    world = world_with(**law)
    (due,) = entitlements(world.law, life)
    return dict(enumerate(due.benefits[:, 0].tolist(), 62))


TODAY = world_with().law
WAGE = Fraction(str(TODAY.wage_index[BORN + 60])) / 12
FIRST_BEND = round(180 * 12 * WAGE / Fraction("9779.44"))
"""42 U.S.C. 415(a)(1)(B)."""


def formula(share=1, bend=FIRST_BEND, middle=Fraction("0.32")):
    """Of an AIME of that share of the average wage, which is below the second bend point."""
    return Fraction("0.9") * bend + middle * (math.floor(share * WAGE) - bend)


def monthly(primary, age, factor=1):
    """Down to a dime at first and after each COLA, and then down to a dollar."""
    dimes = math.floor(10 * primary)
    for year in range(BORN + 62, BORN + age):
        dimes = math.floor(dimes * (1 + Fraction(str(TODAY.cola[year]))))
    return math.floor(dimes * Fraction(factor) / 10)


@pytest.mark.parametrize("born", [1925, 1950, 1985])
def test_a_projected_life_is_paid_what_its_record_would_be_by_itself(born):
    """The layout by age, against one worker's working. It stops work before it claims."""
    world = world_with()
    people = world.nation.block(0, range(born, born + 1), born + 77)
    (due,) = entitlements(world.law, people)
    claimed = due.claim_month // 12
    stopped = ~(due.earnings * (born + np.arange(15, 85)[:, None] >= claimed)).any(axis=0)
    chosen = np.flatnonzero(stopped & ~due.disabled & (claimed <= born + 70))[:20]
    assert len(chosen) == 20
    for life in chosen:
        cents = dict(
            enumerate(np.rint(100 * due.earnings[:, life]).astype(int).tolist(), born + 15)
        )
        claim = month_start(int(due.claim_month[life]))
        alone = statutory_benefit(world.law, cents, people.birth_date[life].item(), claim)
        next_year = due.benefits[claimed[life] + 1 - born - 62, life]
        december = january = alone.next_january_dollars
        if alone.deferred_credit_months:  # They start with January's benefit, paid in February.
            cola = Fraction(str(world.law.cola[claim.year])) * (claim.month < 12)
            dimes = math.floor(alone.pia_at_claim_cents * (1 + cola) / 10)
            december = math.floor(dimes * alone.age_factor / 10)
        assert next_year == december + 11 * january > 0


@pytest.mark.parametrize(
    ("death", "last_payments"), [((BORN + 90, 10), [10, 0]), ((BORN + 91, 2), [12, 2])]
)
def test_part_years_are_paid_at_the_claim_and_at_death(death, last_payments):
    """April's benefit is paid in May. None is due for the month of death (42 U.S.C. 402(a))."""
    paid = by_age(one_life(month=4, death=death))
    found = [paid[age] / monthly(formula(), age) for age in (66, 67, 68, 90, 91, 92)]
    assert found == [0, 8, 12, *last_payments, 0]


@pytest.mark.parametrize(
    ("life", "law", "primary", "factor"),
    [
        (one_life(claim_age=62), {}, formula(), "0.7"),
        (one_life(claim_age=70), {}, formula(), "1.24"),
        (one_life(), {"retirement_age": 69}, formula(), "780/900"),
        (one_life(ages=(22, 31)), {}, 0, 1),
        (one_life(ages=(25, 60)), {"computation_years": 40}, formula(Fraction(35, 40)), 1),
        (one_life(0.15, (22, 42)), {"minimum_benefit": 0.3}, WAGE * 15 / 100, 1),
        (one_life(0.15), {"minimum_benefit": 0.3, "retirement_age": 68}, WAGE * 3 / 10, "840/900"),
        (
            one_life(),
            {"first_bend_point": 2, "middle_rate": 0.2},
            formula(1, round(360 * 12 * WAGE / Fraction("9779.44")), Fraction("0.2")),
            1,
        ),
    ],
)
def test_a_lifes_benefit_by_hand(life, law, primary, factor):
    assert by_age(life, **law)[75] == 12 * monthly(primary, 75, factor)


@dataclass(frozen=True, eq=False)
class Hermit(Nation):
    """A nation of one: the average earner who claims at 67."""

    def families(self, number, last_birth=0):
        marriages, children = np.zeros((5, 0), np.int64), np.zeros((4, 0), np.int64)
        return Block(one_life(), Marriages(*marriages[:4], marriages[4] > 0), Children(*children))


def test_one_changed_rate_moves_a_persons_benefit_the_projection_and_the_accounts_alike():
    settings = {"years": 33, "balance.rule": "none", "pools.sale_share": 0}
    world = World.of(load_scenario(None, settings))
    nation = Hermit(world.nation.sample, world.nation.calibration, world.nation.mortality)
    record = {BORN + age: round(100 * TODAY.wage_index[BORN + age]) for age in range(22, 60)}

    def dollars_a_month_at_68(law):
        under = replace(world, law=law, nation=nation)
        person = statutory_benefit(law, record, date(BORN, 1, 15), date(BORN + 67, 1, 1))
        (system,) = project([under])
        projected = system.by_year("own")[32] * world.economy.price_level[32] / world.weight
        accounts = simulate(under)
        cents = (accounts.total("payout") + accounts.total("recognition_payout"))[32].sum()
        return person.next_january_dollars, projected / 12, cents / 1200

    colas = np.prod(1 + TODAY.cola[BORN + np.arange(62, 68)])
    bend = 2160 / 9779.44  # In average wages. PAAWs are not rounded as benefits are.
    cut = Reform(Change("middle_rate", {2026: 0.2}))
    for law, rate in ((world.law, "0.32"), (cut(world.law), "0.2")):
        person, projected, paaws = dollars_a_month_at_68(law)
        assert person == monthly(formula(middle=Fraction(rate)), 68)
        assert projected == pytest.approx(person, rel=1e-12)
        by_hand = (0.9 * bend + float(rate) * (1 - bend)) * WAGE * colas
        assert paaws == pytest.approx(by_hand, abs=0.01)
        assert paaws == pytest.approx(person, abs=2)


def test_someone_disabled_before_a_reform_keeps_the_old_formula_and_converts_later():
    life = one_life(ages=(22, 34), disability_year=BORN + 34)
    today, reformed = by_age(life), by_age(life, low_rate=0.5, retirement_age=69)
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
        World.with_accounts(load_scenario("current-law"))


@pytest.mark.parametrize("name", ["low-cost", "high-cost"])
def test_an_alternatives_people_are_near_the_trustees_unfitted_count(ssa_data, name):
    report = read_trustees(next((ssa_data / "trustees").glob("*.xlsx")))
    scenario = load_scenario(name, {"population.one_in": 100_000})
    people = World.of(scenario).nation.block(0, range(2100 - 64, 2100 - 19), 2100)
    alive = (people.arrival_year <= 2100).sum() * 100_000
    assert alive == pytest.approx(1000 * report.table("V.A3", name)[1][2100], rel=0.05)
