"""What each simulated person pays and is paid under a pay-as-you-go law.

The amounts are the benefit engine's. This lays them out by age, and adds who is alive to be paid.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from ledger.accrual import ACCRUAL_RULES, Career
from ledger.careers import CAREER_START_AGE
from ledger.terms import LAST_AGE
from paaw.law.benefit import Records, Workers
from paaw.law.claiming import FACTOR_UNIT, Ints, benefit_dollars, full_retirement, month_number
from paaw.law.credits import CREDITS_A_YEAR
from paaw.law.formula import ELIGIBILITY_AGE, FIRST_ELIGIBILITY, INDEXING_LAG
from paaw.law.law import Law
from paaw.law.series import Floats
from paaw.population.careers import WORK_AGES
from paaw.population.people import FIRST_WORK_AGE, LAST_WORK_AGE, NEVER, People

AGES = np.arange(LAST_AGE + 2)
"""Someone last alive at the middle of a year may be paid early in the next."""
WORKING = slice(FIRST_WORK_AGE, LAST_WORK_AGE + 1)
RETIRED = slice(ELIGIBILITY_AGE, None)

_NUDGE = 1e-6


def claim_months(people: People, law: Law) -> Ints:
    """The disabled convert at the law's full age. Nobody else claims later if it rises."""
    own = month_number(people.birth_date) + people.claim_age_months
    return np.where(people.disability_year < NEVER, full_retirement(law, people.birth_date), own)


def as_workers(people: People, law: Law) -> Workers:
    cents = np.empty(people.earnings.shape)
    for born, rows in people.cohorts():
        wages = np.rint(100 * law.wage_index.near(born + WORK_AGES))
        np.rint(people.earnings[rows] * wages, out=cents[rows])
    first_year, claim = people.born + FIRST_WORK_AGE, claim_months(people, law)
    return Workers(people.birth_date, claim, first_year, cents, people.disability_year)


def entitlements(law: Law, today: Law, people: People) -> Iterator["Entitlements"]:
    """Of each cohort in turn."""
    block = _Block(law, today, people)
    return (Entitlements(block, born, rows) for born, rows in people.cohorts())


class _Block:
    """The engine's work, which is done for all cohorts at once."""

    def __init__(self, law: Law, today: Law, people: People) -> None:
        self.people, self.records = people, Records(law, as_workers(people, law))
        self.pia = np.zeros((len(people), len(AGES)))
        for year, rows, cents in self.records.januaries(people.death_year + 1):
            self.pia[rows, year - people.born[rows]] = cents
        self.claims = self.todays_claims = self._claims(law)
        if np.any(law.full_retirement_months.values != today.full_retirement_months.values):
            self.todays_claims = self._claims(today)

    @cached_property
    def price_indexed(self) -> Floats:
        """By age from 62 until work has ended: the share that moves with the base year's wage."""
        records, years = (
            self.records,
            self.people.born + AGES[ELIGIBILITY_AGE : WORKING.stop + 1, None],
        )
        shares = np.zeros(years.shape)
        if indexing := records.law.price_indexing:
            nudged = replace(records.law, price_indexing=indexing._replace(base_wage=1 + _NUDGE))
            aime = shares + records.aime(years[0])
            for later, pay in enumerate(self.people.earnings.T[1 - len(years) :], 1):
                (rows,) = pay.nonzero()
                aime[later:, rows] = records.aime(years[later, rows], rows)
            for year in np.unique(records.eligibility).tolist():
                (rows,) = (records.eligibility == year).nonzero()
                formula = records.law.formula(year)
                average = 12 * aime[:, rows] / records.law.wage_index[year - INDEXING_LAG]
                floor = formula.floor(records.credits_before(years[:, rows], rows) / CREDITS_A_YEAR)
                own, more = (np.maximum(f(average), floor) for f in (formula, nudged.formula(year)))
                shares[:, rows] = (more - own) / _NUDGE / np.where(own > 0, own, np.inf)
        return shares

    def _claims(self, law: Law) -> Ints:
        """The first month of each retirement benefit, its factor then, and the lasting one."""
        month = np.maximum(claim_months(self.people, law), self.records.insured_from)
        age = self.records.age(month, law)
        return np.array(
            [month, *np.where(self.records.disabled, FACTOR_UNIT, [age.factor, age.lasting])]
        )


class Entitlements:
    """One cohort's. Arrays are by age and life, in dollars of their own year.

    Earnings and taxes cover the ages of ``WORKING``, and benefits those of ``RETIRED``.
    """

    def __init__(self, block: _Block, born: int, rows: slice) -> None:
        self._block, self._rows, self._law = block, rows, block.records.law
        self.born, self.people = born, block.people.select(rows)
        self.disabled, years = block.records.disabled[rows], born + WORK_AGES
        self._cents, self._tax = block.records.workers.cents[rows], self._law.tax(years)
        self.earnings = self._cents.T / 100
        self.taxed, self.taxes = (cents.T / 100 for cents in self._tax.levied(self._cents))
        maximums = self._law.taxable_maximum.near(years)[:, None]
        self.under_todays_cap = np.minimum(self.earnings, maximums)
        self.claim_month, self._pia = block.claims[0, rows], block.pia[rows].T
        self.paid, self.benefits = self._benefits(block.claims)

    @cached_property
    def primary(self) -> Floats:
        """The primary amount in each year, in indexing-year wages and before any COLA."""
        law, eligibility = self._law, max(self.born + ELIGIBILITY_AGE, FIRST_ELIGIBILITY)
        colas = law.benefit_index.near(self.born + AGES[RETIRED]) / law.benefit_index[eligibility]
        unit = 100 * law.wage_index[eligibility - INDEXING_LAG] / 12 * colas
        return np.asarray(self._pia[RETIRED] / unit[:, None])

    @property
    def price_indexed_share(self) -> Floats:
        """At all ages: the share of ``benefits`` that moves with the base year's wage."""
        return self._block.price_indexed[:, self._rows].take(AGES - ELIGIBILITY_AGE, 0, mode="clip")

    def benefits_at_todays_age(self) -> Floats:
        """As if the retirement age had not moved, which is what family benefits follow.

        They are shares of the primary amount. A child's is never reduced for age, and a widow's
        by at most 28.5%, whatever the retirement age (42 U.S.C. 402(d) and (q)).
        """
        claims = self._block.todays_claims
        return self.benefits if claims is self._block.claims else self._benefits(claims)[1]

    def disability_benefits(self) -> Floats:
        """By age from 0, for the cohort: paid by disability insurance, until conversion."""
        began, whom = self._block.records.entitled_from[self._rows], self.disabled
        share = self._share_paid(began, AGES, whom) - self._share_paid(self.claim_month, AGES, whom)
        return np.asarray((12 * np.floor(self._pia[:, whom] / 100) * share).sum(axis=1))

    def accrued_benefits(self, year: int, rule: str) -> Floats:
        """The part of ``benefits`` that is earned before ``year``, by that accrual rule.

        From 62 it is the benefit on the earnings so far, and for the disabled it is the whole.
        """
        age, records, rows = year - self.born, self._block.records, self._rows
        if not FIRST_WORK_AGE < age <= LAST_WORK_AGE:
            return self.benefits * (age > LAST_WORK_AGE)
        wages = self._law.wage_index
        if age >= ELIGIBILITY_AGE:
            cents = records.primary(records.aime(year, rows), year, rows)
            accrued = 12 * cents / 100 / wages[self.born + ELIGIBILITY_AGE - INDEXING_LAG]
        else:
            formula, past = self._law.formula(self.born + ELIGIBILITY_AGE), age - FIRST_WORK_AGE
            relative = self._tax.credited(self._cents) / (100 * wages.near(self.born + WORK_AGES))
            relative[:, past:] = 0
            first_age = np.where(relative.any(axis=1), (relative > 0).argmax(axis=1), NEVER)
            years = age - np.minimum(FIRST_WORK_AGE + first_age, CAREER_START_AGE)
            best = np.sort(relative)[:, -formula.years :]
            career = Career.of(best, np.clip(years, 0, formula.years), age - 1)
            floor = formula.floor(records.credits_before(year, rows) / CREDITS_A_YEAR)
            accrued = np.maximum(ACCRUAL_RULES[rule](career, formula), floor)
        accrued = np.where(self.people.disability_year < year, np.inf, accrued)
        share = np.minimum(accrued / np.where(self.primary > 0, self.primary, 1), 1)
        return np.asarray(self.benefits * share)

    def _benefits(self, claims: Ints) -> tuple[Floats, Floats]:
        """The share of each year that is paid, and the dollars."""
        month, first, lasting = claims[:, self._rows]
        factor = np.where(self.born + AGES[RETIRED, None] > month // 12, lasting, first)
        paid = self._share_paid(month, AGES[RETIRED])
        return paid, 12 * benefit_dollars(self._pia[RETIRED], factor) * paid

    def _share_paid(
        self, month: Ints, ages: Ints, whom: slice | np.ndarray = slice(None)
    ) -> Floats:
        """A month's benefit is paid in the next, and none is due for the month of death."""
        years = self.born + ages[:, None]
        left = np.clip(self.people.death_year[whom] - years, -2, 1) + 2
        return np.asarray(_PAID.take(13 * left + np.clip(month[whom] + 1 - 12 * years, 0, 12)))


def _share_of_year_paid() -> Floats:
    """By years from the year to the last one alive (−2 to 1), and by the first month paid.

    Alive in a year means alive at its middle, so a death is even over the twelve months after.
    """
    alive = np.clip(np.arange(-2, 2)[:, None] + 1.5 - np.arange(13) / 12, 0, 1)
    alive[:, 12] = 0
    return np.ascontiguousarray(np.cumsum(alive[:, ::-1], axis=1)[:, ::-1] / 12)


_PAID = _share_of_year_paid()
