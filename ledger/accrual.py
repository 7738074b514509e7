"""Accrual rules: how many PAAWs a career has earned so far."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ledger.formula import Formula
from ledger.units import Floats, Ints


@dataclass(frozen=True)
class Career:
    """The careers so far of workers of one age, with a row for each worker."""

    best: Floats
    """The highest relative earnings, one for each year that the formula counts, in no order."""
    years: Ints
    """``s``: calendar years from age 20 or first earnings, stopping at the formula's years."""
    age: int
    total: Floats
    """``S``: the sum of ``best``."""

    @classmethod
    def of(cls, best: Floats, years: Ints, age: int) -> "Career":
        return cls(best, years, age, best.sum(axis=1))


AccrualRule = Callable[[Career, Formula], Floats]


def fastest(career: Career, formula: Formula) -> Floats:
    """``f(S / 35)``: the benefit if the worker never earned again (GZ 2009, section 3.2.3)."""
    return formula(career.total / formula.years)


def straight_line(career: Career, formula: Formula) -> Floats:
    """``f(S / s) × s / 35``: the benefit at the average so far, prorated (GZ 2009, 3.2.3)."""
    return formula(career.total / np.maximum(career.years, 1)) * career.years / formula.years


def ssa_prorated(career: Career, formula: Formula) -> Floats:
    """A disability benefit times ``(age − 22) / 40``, as SSA values accruals (GZ 2009, note 18).

    That benefit averages the best of the years since 22, dropping one in five and at most five.
    The total can fall in a year that adds to the average but drops none.
    """
    elapsed = min(max(career.age - 22, 0), 40)
    counted = elapsed - min(5, elapsed // 5)
    counted = max(math.ceil(counted * formula.years / 35), 1)  # A reform may count other than 35.
    return formula(np.sort(career.best)[:, -counted:].mean(axis=1)) * elapsed / 40


def age_prorated(career: Career, formula: Formula) -> Floats:
    """The benefit at the average since 18, times ``(age − 18) / 44`` (GZ 2011, appendix C)."""
    elapsed = min(max(career.age - 18, 0), 44)
    return formula(career.total / min(max(elapsed, 1), formula.years)) * elapsed / 44


ACCRUAL_RULES: dict[str, AccrualRule] = {
    "straight-line": straight_line,
    "fastest": fastest,
    "ssa-prorated": ssa_prorated,
    "age-prorated": age_prorated,
}
BUILT_IN_ACCRUAL = tuple(ACCRUAL_RULES)
IGNORE_AGE = (fastest, straight_line)
"""These are called for many cohorts at once, and any other for one at a time."""
