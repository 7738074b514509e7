"""What each person of a cohort pays, and is paid on their own record, laid out by age."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ledger.accrual import ACCRUAL_RULES, Career
from ledger.careers import CAREER_START_AGE
from paaw.law.claiming import benefit_dollars
from paaw.law.formula import ELIGIBILITY_AGE, FIRST_ELIGIBILITY, INDEXING_LAG
from paaw.law.in_payment import raised, uplift, wage_unit
from paaw.law.law import Law
from paaw.law.series import Floats, Years
from paaw.population.people import FIRST_WORK_AGE, LAST_WORK_AGE, NEVER, WORK_AGES, People
from paaw.simulation.workers import AGES, WorkerBenefits, months_paid

WORKING = slice(FIRST_WORK_AGE, LAST_WORK_AGE + 1)
RETIRED = slice(ELIGIBILITY_AGE, None)


def entitlements(law: Law, people: People) -> Iterator["Entitlements"]:
    """Of each cohort in turn."""
    workers = WorkerBenefits(law, people)
    return (Entitlements(workers, born, rows) for born, rows in people.cohorts())


class Entitlements:
    """One cohort's. Arrays are by age and life, in dollars of their own year.

    Earnings and taxes cover the ages of ``WORKING``, and retirement benefits those of ``RETIRED``.
    """

    def __init__(self, workers: WorkerBenefits, born: int, rows: slice) -> None:
        self._workers, self.rows, self._law = workers, rows, workers.law
        self.born, self.people = born, workers.people.select(rows)
        self.disabled, self._cents = self.people.stays_disabled, workers.records.workers.cents[rows]
        self.claim_month, self._pia = workers.claim[rows], workers.pia[rows].T

    @property
    def paid(self) -> Floats:
        """The share of each year for which a benefit is due."""
        return self._benefits[0]

    @property
    def benefits(self) -> Floats:
        return self._benefits[1]

    @cached_property
    def earnings(self) -> Floats:
        return np.asarray(self._cents.T / 100)

    @cached_property
    def levied(self) -> list[Floats]:
        """The earnings that are taxed, OASI's tax and DI's."""
        return [x.T / 100 for x in self._law.tax(self.born + WORK_AGES).levied(self._cents)]

    @property
    def taxes(self) -> Floats:
        """OASI's."""
        return self.levied[1]

    @property
    def di_taxes(self) -> Floats:
        return self.levied[2]

    @cached_property
    def under_todays_cap(self) -> Floats:
        """What today's law would tax, had nobody responded to a reform."""
        before, years = self._law.unreformed, self.born + WORK_AGES
        usual = np.rint(self.people.earnings * np.rint(100 * before.wage_index.near(years))) / 100
        return np.minimum(usual, before.taxable_maximum.near(years)).T

    @cached_property
    def primary(self) -> Floats:
        """The primary amount in each year, in indexing-year wages and before any COLA."""
        eligibility = max(self.born + ELIGIBILITY_AGE, FIRST_ELIGIBILITY)
        unit = wage_unit(self._law, eligibility, self.born + AGES[RETIRED])
        return np.asarray(self._pia[RETIRED] / unit[:, None])

    @property
    def price_indexed_share(self) -> Floats:
        """At all ages: the share of ``benefits`` that moves with the base year's wage."""
        if (shares := self._workers.price_indexed) is None:
            return np.zeros((len(AGES), 1))
        return shares[:, self.rows].take(AGES - ELIGIBILITY_AGE, 0, mode="clip")

    def disability_benefits(self) -> tuple[Years, Floats]:
        """The lives that are ever disabled, and what DI pays them at each age from 0."""
        (whom,) = (self.people.disability_year < NEVER).nonzero()
        workers, rows = self._workers, self.rows.start + whom
        first, end = workers.on_rolls_from[rows], workers.on_rolls_until[rows]
        law, years = self._law, self.born + AGES[:, None]
        pia = workers.disability_pia[workers.place_if_disabled[rows]].T
        monthly = np.floor(
            raised(law, pia, self.born, self.people.disability_year[whom], years) / 100
        )
        return whom, monthly * months_paid(first, end, years) * uplift(law, self.born, years)

    def disability_earned(self, accrued: Floats, whom: Years) -> Floats:
        """The share of those lives' disability benefits that an ``accrued`` amount gives."""
        workers, onset = self._workers, self.people.disability_year[whom]
        pia = workers.disability_pia[
            workers.place_if_disabled[self.rows.start + whom], onset - self.born
        ]
        cents = accrued[whom] * wage_unit(self._law, onset, onset)
        return np.asarray(np.minimum(cents / np.maximum(pia, 1), 1))

    def accrued(self, year: int, rule: str) -> Floats:
        """The primary amount, in average wages, that each life earns before ``year`` by that rule.

        From 62 it is the amount on the earnings so far. It is infinite where all is earned: for the
        dead, and for the disabled.
        """
        age, records, rows = year - self.born, self._workers.records, self.rows
        if not FIRST_WORK_AGE < age <= LAST_WORK_AGE:
            return np.full(len(self.people), np.inf if age > LAST_WORK_AGE else 0.0)
        wages = self._law.wage_index
        if age >= ELIGIBILITY_AGE:
            cents = records.primary(records.aime(year, rows), year, rows)
            accrued = 12 * cents / 100 / wages[self.born + ELIGIBILITY_AGE - INDEXING_LAG]
        else:
            formula, past = self._law.formula(self.born + ELIGIBILITY_AGE), age - FIRST_WORK_AGE
            worked = self.born + WORK_AGES
            relative = self._law.tax(worked).credited(self._cents) / (100 * wages.near(worked))
            relative[:, past:] = 0
            first_age = np.where(relative.any(axis=1), (relative > 0).argmax(axis=1), NEVER)
            years = age - np.minimum(FIRST_WORK_AGE + first_age, CAREER_START_AGE)
            best = np.sort(relative)[:, -formula.years :]
            career = Career.of(best, np.clip(years, 0, formula.years), age - 1)
            floor = formula.minimum and formula.minimum * records.minimum_share(year, rows)
            accrued = np.maximum(ACCRUAL_RULES[rule](career, formula), floor)
        over = (self.disabled & (self.people.disability_year < year)) | (
            self.people.death_year < year
        )
        return np.where(over, np.inf, accrued)

    def earned(self, accrued: Floats) -> Floats:
        """The part of ``benefits`` that an ``accrued`` amount gives."""
        if not accrued.any() or np.isinf(accrued).all():
            return self.benefits * accrued.any()
        share = np.minimum(accrued / np.where(self.primary > 0, self.primary, 1), 1)
        return np.asarray(self.benefits * share)

    @cached_property
    def _benefits(self) -> tuple[Floats, Floats]:
        workers, rows, death = self._workers, self.rows, self.people.death_month
        law, years = self._law, self.born + AGES[RETIRED, None]
        pia = raised(law, self._pia[RETIRED], self.born, workers.eligibility[rows], years)
        months = months_paid(self.claim_month, death, years)
        dollars = benefit_dollars(pia, workers.lasting_factor[rows]) * months
        end = np.minimum(workers.settles[rows], death)
        soon = slice(
            max(int(end.max(initial=0, where=self.claim_month < end)) // 12 - years[0, 0] + 1, 0)
        )
        early = months_paid(self.claim_month, end, years[soon])
        withheld = workers.withheld[rows].T.take(np.arange(len(early)), axis=0, mode="clip")
        first = benefit_dollars(pia[soon], workers.first_factor[rows]) * (1 - withheld)
        dollars[soon] += early * (first - benefit_dollars(pia[soon], workers.lasting_factor[rows]))
        paid = months / 12
        paid[soon] -= early / 12 * (withheld == 1)
        return paid, dollars * uplift(law, self.born, years)
