"""Benefits, taxes and pay by fifth of lifetime earnings, year of birth and age."""

import numpy as np

from paaw.law.claiming import Ints
from paaw.law.series import Floats
from paaw.population.people import People
from paaw.simulation.workers import AGES

FIFTHS = 5
KINDS = ("benefits", "taxes", "pay")
"""OASDI's, in dollars of each year. Pay is in average wages, uncapped and before any response."""


def fifths_of(people: People, start: int) -> Ints:
    """From 0, within each birth year. It is -1 with no earnings, or a death before ``start``."""
    earnings, found = people.earnings.sum(axis=1), np.full(len(people), -1)
    counted = (earnings > 0) & (people.death_year >= start)
    for _, rows in people.cohorts():
        own = counted[rows]
        found[rows][own] = FIFTHS * earnings[rows][own].argsort().argsort() // max(own.sum(), 1)
    return found


class ByFifth:
    """``sums`` is by ``KINDS``, fifth, cohort and age."""

    def __init__(self, fifths: Ints, births: range) -> None:
        self._fifths, self._first = fifths, births[0]
        self.sums = np.zeros((len(KINDS), FIFTHS, len(births), len(AGES)))

    def of(self, rows: slice | Ints, amounts: Floats) -> Floats:
        """By fifth and age, from those lives' amounts by age."""
        return np.asarray((self._fifths[rows] == np.arange(FIFTHS)[:, None]) @ amounts.T)

    def add(self, kind: str, born: int, ages: slice, sums: Floats) -> None:
        self.sums[KINDS.index(kind), :, born - self._first, ages] += sums

    def add_payments(self, worker: Ints, born: Ints, year: Ints, dollars: Floats) -> None:
        """A family's benefits go to the worker on whose record they are paid."""
        benefits, place = self.sums[0], (self._fifths[worker], born - self._first, year - born)
        (rows,) = ((place[0] >= 0) & (place[1] >= 0) & (place[2] < len(AGES))).nonzero()
        cells = np.ravel_multi_index([x[rows] for x in place], benefits.shape)
        benefits += np.bincount(cells, dollars[rows], benefits.size).reshape(benefits.shape)
