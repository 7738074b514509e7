"""A household under today's law or a reform of it, as a small block of simulated lives."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from paaw.analysis.personal.household import WEDDING_AGE, Case, Life, Paid, joint_month, years_of
from paaw.law.claiming import Ints
from paaw.law.in_payment import uplift
from paaw.law.law import Law
from paaw.law.series import Floats
from paaw.population.calibration import Families
from paaw.population.marriages import Marriages
from paaw.population.nation import Block
from paaw.population.people import FIRST_WORK_AGE, NEVER, WORK_AGES, People
from paaw.simulation.entitlements import RETIRED, Entitlements
from paaw.simulation.family import family_payments
from paaw.simulation.responses import covered_cents, responding
from paaw.simulation.workers import AGES, WorkerBenefits, year_paid
from paaw.simulation.world import World


def paid_under_law(world: World, cases: Sequence[Case]) -> Paid:
    """Of cases ``as_claimed``. Yearly amounts are after the earnings test, monthly ones before."""
    law, start, years = _in_the_same_job(world.law), world.start_year, years_of(cases[0])
    block, rows = _block(law, cases)
    workers, born = WorkerBenefits(law, block.people), block.people.born

    def own_in(whom: Ints, month: Ints) -> Floats:
        dollars = np.floor(workers.own_in(whom, month).benefit / 100)
        return np.asarray(dollars * uplift(law, born[whom], year_paid(month)))

    yearly, on_partner = np.zeros((2, len(born), len(years) + 1))
    for cohort, own in block.people.cohorts():
        yearly[own, cohort + AGES[RETIRED] - years[0]] = Entitlements(
            workers, cohort, own
        ).benefits.T
    if len(cases[0]) > 1:
        paid = family_payments(block, workers, all_apply(world.nation.calibration.families))
        np.add.at(yearly, (paid.member, paid.year - years[0]), paid.dollars)
        np.maximum.at(on_partner, (paid.member, paid.year - years[0]), paid.monthly)

    first = np.array([max(case[0].claim, 12 * start) for case in cases])
    joint = np.array([joint_month(case, start) for case in cases])
    monthly = [
        own_in(whom, joint) + on_partner[whom, year_paid(joint) - years[0]] for whom in rows.T
    ]
    own_first = own_in(rows[:, 0], first) * _to_own_year(law, first)
    both = np.transpose(monthly * _to_own_year(law, joint))
    return Paid(own_first, first // 12, both, joint // 12, yearly[rows, :-1])


def as_claimed(law: Law, case: Case) -> Case:
    """With the simulation's months of claim, in which one at the earliest age waits a month."""
    ages = responding(law, _people(law, case)).claim_age_months.tolist()
    return [life._replace(claim=life.born + age) for life, age in zip(case, ages, strict=True)]


def payroll_taxes(law: Law, life: Life, years: Ints) -> tuple[Floats, Floats]:
    """OASI's and DI's dollars in those years, with the employer's."""
    people, cents = _people(law, [life]), np.zeros(len(years))
    cents[life.cohort + WORK_AGES - years[0]] = covered_cents(_in_the_same_job(law), people, people)
    _, oasi, di = law.tax(years).levied(cents)
    return oasi / 100, di / 100


def all_apply(fit: Families) -> Families:
    """Everyone claims all that is due on a partner's record."""
    everyone = dict.fromkeys(("draw_as_spouses", "draw_as_widows"), (1.0, 1.0))
    men, women = (sex.model_copy(update=everyone) for sex in fit.sexes)
    return fit.model_copy(update={"men": men, "women": women, "caring_parents": 1.0})


def _to_own_year(law: Law, month: Ints) -> Floats:
    """December's benefit has the next COLA and is paid in January, so at the next year's prices."""
    return law.price_index.near(month // 12) / law.price_index.near(year_paid(month))


def _in_the_same_job(law: Law) -> Law:
    """Nobody is given one of the jobs that a reform newly covers."""
    return replace(law, newly_covered=law.unreformed.newly_covered)


def _block(law: Law, cases: Sequence[Case]) -> tuple[Block, Ints]:
    """Also each life's row, by case and partner. Rows are in order of birth."""
    lives = [life for case in cases for life in case]
    order = np.argsort([life.cohort for life in lives], kind="stable")
    people, rows = _people(law, [lives[n] for n in order]), order.argsort().reshape(len(cases), -1)
    block = Block.of_singles(people)
    if len(cases[0]) == 1:
        return block, rows
    person, partner = np.arange(len(lives)), rows[:, ::-1].ravel()[order]
    wedding = np.full(len(lives), 12 * (people.born.max() + WEDDING_AGE))
    end = np.minimum(people.death_month, people.death_month[partner])
    return block._replace(marriages=Marriages(person, partner, wedding, end, person < 0)), rows


def _people(law: Law, lives: Sequence[Life]) -> People:
    month, claim, death = np.array([(x.born, x.claim, x.death_year) for x in lives]).T
    years = (born := month // 12)[:, None] + WORK_AGES
    cents = [
        [x.cents.get(year, 0) for year in own] for x, own in zip(lives, years.tolist(), strict=True)
    ]
    nothing, never, zero = 0 * born, np.full(len(lives), NEVER), np.zeros(len(lives))
    return People(
        born,
        number=nothing,
        female=nothing > 0,
        birth_month=month % 12 + 1,
        arrival_year=born + FIRST_WORK_AGE,
        lawful=nothing == 0,
        death_year=death,
        death_month=12 * death + 11,
        disability_year=never,
        recovery_year=never,
        claim_age_months=claim - month,
        mortality_class=nothing,
        lasting=zero,
        health=zero,
        patience=zero,
        earnings=cents / np.rint(100 * law.unreformed.wage_index.near(years)),
    )
