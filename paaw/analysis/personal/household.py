"""One person or a couple: their careers, their claims, and what they are paid in a case."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ledger.terms import LAST_AGE
from paaw.analysis.personal.outlook import Plan, future_earnings
from paaw.law.claiming import Ints, birth_month
from paaw.law.formula import ELIGIBILITY_AGE, LAST_CREDIT_AGE
from paaw.law.law import Law
from paaw.law.series import Floats, parameters
from paaw.readers.entries import Record

CLAIM_AGES = range(ELIGIBILITY_AGE, LAST_CREDIT_AGE + 1)
WEDDING_AGE = 20
"""Of the younger partner. It is early enough for every rule about the length of a marriage."""


class Life(NamedTuple):
    born: int
    """The month from which ages count. Months count from January of the year 0."""
    cents: Mapping[int, int]
    """Earnings by year."""
    claim: int
    death_year: int
    """The last year that is paid, and it is paid in full."""

    @property
    def cohort(self) -> int:
        return self.born // 12


Case = Sequence[Life]
"""You, and then any partner."""


class Paid(NamedTuple):
    """What a system pays in some cases of one household, in dollars of their own year."""

    own: Floats
    """By case: your monthly benefit on your own record, in the year of ``own_year``."""
    own_year: Ints
    """The first in which you draw it, and no earlier than the start."""
    monthly: Floats
    """By case and partner: on both records, in the year of ``joint_year``."""
    joint_year: Ints
    """The first in which both draw, or else the one after a death."""
    yearly: Floats
    """By case, partner and year of ``years_of``."""


@dataclass(frozen=True)
class Person:
    birth: datetime.date
    salary: float | None
    """In the start year. With a record it is the pay from then on, and None for no more work."""
    record: Record | None = None

    @property
    def born(self) -> int:
        return int(birth_month(np.array([self.birth], "datetime64[D]"))[0])

    @property
    def cohort(self) -> int:
        return self.born // 12

    def life(self, today: Law, start: int, claim_age: int) -> Life:
        """Work ends with the year before the claim. The first month at 62 is never a whole one."""
        claim = self.born + 12 * claim_age + (claim_age == ELIGIBILITY_AGE)
        cents = self._cents(today, start, claim // 12)
        return Life(self.born, cents, claim, self.cohort + LAST_AGE)

    def _cents(self, today: Law, start: int, stop: int) -> Mapping[int, int]:
        if self.record and self.salary is None:
            return self.record.earnings
        if self.record:
            future, _ = future_earnings(
                today, start, self.record, self.cohort, Plan(self.salary), stop
            )
            return {**future, **self.record.earnings}
        years = np.arange(self.cohort + scaled_ages()[0], stop)
        level = (self.salary or 0) / today.wage_index[start] / scaled_pay(start - self.cohort)
        cents = 100 * level * scaled_pay(years - self.cohort) * today.wage_index.near(years)
        return dict(zip(years.tolist(), np.rint(cents).astype(np.int64).tolist(), strict=True))


def scaled_ages() -> list[int]:
    return list(parameters()["scaled_career"].by_year)


def scaled_pay(age: Ints | int) -> Floats:
    """SSA's scaled medium worker's, in average wages. Other ages take the nearest one's."""
    factors = parameters()["scaled_career"].by_year
    return np.asarray(np.interp(age, list(factors), list(factors.values())))


def years_of(case: Case) -> Ints:
    """From the first birth to the last year in which either could be alive."""
    births = [life.cohort for life in case]
    return np.arange(min(births), max(births) + LAST_AGE + 1)


def joint_month(case: Case, start: int) -> int:
    """The first from the start year on in which all have claimed, or the January after a death."""
    deaths = [life.death_year + 1 for life in case if life.death_year < life.cohort + LAST_AGE]
    return max(12 * max([start, *deaths]), *(life.claim for life in case))
