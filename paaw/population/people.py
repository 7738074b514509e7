"""People as one table, and the drawing of a cohort: natives, and all who immigrate later."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from ledger.units import NEVER
from paaw.errors import InputError
from paaw.law.claiming import Dates, months
from paaw.law.series import Floats, Years
from paaw.population.arrivals import FIRST_WORK_AGE, expected_arrivals
from paaw.population.calibration import DECILES, Calibration
from paaw.population.careers import WORK_AGES, draw_careers
from paaw.population.cross_section import LAST_WORK_AGE
from paaw.population.mortality import Mortality, survival
from paaw.population.sampling import Bools, lattice, stratified

__all__ = ["FIRST_WORK_AGE", "LAST_WORK_AGE", "NEVER", "People", "draw_cohort"]


@dataclass(frozen=True, eq=False)
class People:
    """A row for each life, in order of birth. Any row can name another, of any cohort."""

    born: Years
    number: Years
    """A serial number within the cohort, which is stable for a seed and a sample size."""
    female: Bools
    birth_month: Years
    arrival_year: Years
    """The first year in the Social Security area at a working age."""
    death_year: Years
    """The last year alive."""
    disability_year: Years
    """The first of a disabled worker's benefit that lasts to retirement or death, or NEVER."""
    claim_age_months: Years
    """Under today's law, if alive and insured. A disabled worker converts at the full age."""
    mortality_class: Years
    earnings: Floats
    """With a column for each of ``WORK_AGES``: uncapped, in that year's average wages.

    Years before 1951, which count for no benefit, are zero.
    """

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
        return months(12 * self.born + self.birth_month - 1) + np.timedelta64(14, "D")

    def earnings_in(self, year: int, rows: slice = slice(None)) -> Floats:
        column, earnings = year - FIRST_WORK_AGE - self.born[rows], self.earnings[rows]
        working = (column >= 0) & (column < len(WORK_AGES))
        column += np.arange(0, earnings.size, len(WORK_AGES))
        return np.asarray(earnings.take(column, mode="clip") * working)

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


def draw_cohort(
    calibration: Calibration, mortality: Mortality, born: int, one_in: int, seed: int
) -> People:
    """One in ``one_in`` of the cohort, with equal weights, from its own random stream."""
    if one_in < 1 or seed < 0:
        raise InputError("A sample needs a one_in of 1 or more, and a seed of 0 or more.")
    dying, streams = mortality.by_class(born), np.random.default_rng([seed, born]).spawn(3)
    men, women = (
        _draw_sex(streams[female], calibration, dying, born, one_in, female)
        for female in (False, True)
    )
    columns = {name: np.concatenate([men[name].T, women[name].T]) for name in men}
    # Lives were drawn in order of sex and earnings, which their numbers should not follow.
    order = streams[2].permutation(len(columns["female"]))
    shuffled = {name: np.ascontiguousarray(column[order]) for name, column in columns.items()}
    return People(born=np.full(len(order), born), number=np.arange(len(order)), **shuffled)


def _draw_sex(
    random: np.random.Generator,
    calibration: Calibration,
    dying: Floats,
    born: int,
    one_in: int,
    female: bool,
) -> dict[str, NDArray[Any]]:
    sex, economy = calibration.sexes[female], calibration.economy
    joined = np.cumsum(expected_arrivals(sex.arrivals, economy.net_immigration, born))
    lives = int(joined[-1] / one_in + random.random())
    place = stratified(random, lives)
    classes = DECILES * female + (DECILES * place).astype(np.int64)

    arrival_age = np.searchsorted(joined, joined[-1] * lattice(random, lives, 2))
    alive = survival(dying)
    last_level = alive[classes, arrival_age] * lattice(random, lives, 5)
    death_age = np.maximum(_ages_above(alive, classes, last_level) - 1, arrival_age)
    birth_month = 1 + (12 * lattice(random, lives, 13)).astype(np.int64)

    here = (arrival_age <= WORK_AGES[:, None]) & (WORK_AGES[:, None] <= death_age)
    return {
        "female": np.full(lives, female),
        "birth_month": birth_month,
        "arrival_year": born + arrival_age,
        "death_year": born + death_age,
        "mortality_class": classes,
        **draw_careers(random, sex, economy, born, ndtri(place), here)._asdict(),
    }


def _ages_above(alive: Floats, classes: Years, levels: Floats) -> Years:
    """At how many ages each life's class, which rises with its position, is above its level."""
    ages = np.empty(len(classes), np.int64)
    starts = np.searchsorted(classes, np.arange(len(alive) + 1))
    for row in np.flatnonzero(np.diff(starts)):
        members = slice(starts[row], starts[row + 1])
        ages[members] = np.searchsorted(-alive[row], -levels[members])
    return ages
