"""People as one table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from scipy.special import ndtr

from ledger.units import NEVER
from paaw.law.claiming import Dates, months
from paaw.law.series import Floats, Years
from paaw.population.arrivals import FIRST_WORK_AGE
from paaw.population.cross_section import LAST_WORK_AGE, WORK_AGES
from paaw.population.sampling import Bools

__all__ = ["FIRST_WORK_AGE", "LAST_WORK_AGE", "NEVER", "WORK_AGES", "People"]

FOUR_CREDITS = 0.1
"""The pay that earns them, in average wages: four times $250 over the wage index of 1976."""


@dataclass(frozen=True, eq=False)
class People:
    """A row for each life, in order of birth."""

    born: Years
    number: Years
    """A serial number within the cohort, which is stable for a seed and a sample size."""
    female: Bools
    birth_month: Years
    arrival_year: Years
    """The first year in the Social Security area at a working age."""
    lawful: Bools
    """False for an immigrant who never has the status that a benefit needs (42 U.S.C. 402(y))."""
    death_year: Years
    """The last year at whose middle the person is alive."""
    death_month: Years
    """Counted from January of the year 0. It is within the twelve months from that middle."""
    disability_year: Years
    """A disabled worker's benefit runs from the middle of this year to that of the next field's."""
    recovery_year: Years
    """NEVER if the benefit lasts to retirement or death, or there is none."""
    claim_age_months: Years
    """Under today's law, if alive and insured. A disabled worker converts at the full age."""
    mortality_class: Years
    lasting: Floats
    """The normal score of lasting earnings, within a cohort and sex."""
    health: Floats
    """The normal score of the length of life, within a class."""
    patience: Floats
    """The normal score of a wish to work on and claim late."""
    earnings: Floats
    """With a column for each of ``WORK_AGES``: uncapped, in that year's average wages.

    Years before 1951, which count for no benefit, are zero.
    """
    care_years: Years = field(default_factory=lambda: np.zeros(0, np.int64))
    """With a child under six, and too little pay for four credits. Singles have none."""

    def __post_init__(self) -> None:
        if not self.care_years.size:
            object.__setattr__(self, "care_years", np.zeros(len(self.born), np.int64))

    @classmethod
    def join(cls, parts: Sequence["People"]) -> "People":
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        people = cls(*map(np.concatenate, columns))
        in_order = np.all(people.born[:-1] <= people.born[1:])
        return people if in_order else people.select(people.born.argsort(kind="stable"))

    def __len__(self) -> int:
        return len(self.number)

    @property
    def ids(self) -> list[str]:
        pairs = zip(self.born.tolist(), self.number.tolist(), strict=True)
        return [f"{born}-{number:05d}" for born, number in pairs]

    @property
    def birth_date(self) -> Dates:
        """Everyone is born on the 15th."""
        month = 12 * self.born + self.birth_month - 1
        first = int(month.min()) if month.size else 0
        days = months(np.arange(first, month.max(initial=0) + 1)) + np.timedelta64(14, "D")
        return days.take(month - first)  # Far quicker than converting each.

    @property
    def luck(self) -> Floats:
        """A uniform draw that is tied to nothing else: the far digits of another."""
        return np.asarray(1e4 * ndtr(self.patience) % 1)

    @property
    def stays_disabled(self) -> Bools:
        """Until retirement or death."""
        return np.asarray((self.disability_year < NEVER) & (self.recovery_year == NEVER))

    def earnings_in(self, year: int, rows: slice = slice(None)) -> Floats:
        born, width = self.born[rows], len(WORK_AGES)
        first, end = born.searchsorted([year - LAST_WORK_AGE, year - FIRST_WORK_AGE + 1]).tolist()
        cells = np.arange(first * width, end * width, width) + (year - FIRST_WORK_AGE)
        cells -= born[first:end]
        found = np.zeros(len(born))
        self.earnings[rows].take(cells, out=found[first:end], mode="clip")
        return found

    def select(self, rows: Bools | Years | slice) -> "People":
        """The lives that a mask, a list of rows or a slice picks."""
        if not isinstance(rows, slice) and rows.dtype == np.bool_ and rows.all():
            return self
        return People(*(column[rows] for column in vars(self).values()))

    def cohorts(self) -> Iterator[tuple[int, slice]]:
        """Each year of birth, with its rows."""
        births, starts = np.unique(self.born, return_index=True)
        spans = pairwise([*starts.tolist(), len(self)])
        return zip(births.tolist(), (slice(*span) for span in spans), strict=True)
