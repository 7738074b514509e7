"""Accrual rules: how many PAAWs a career has earned so far."""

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

    @property
    def total(self) -> Floats:
        """``S``."""
        total: Floats = self.best.sum(axis=1)
        return total


AccrualRule = Callable[[Career, Formula], Floats]


def fastest(career: Career, formula: Formula) -> Floats:
    """``f(S / 35)``: the benefit if the worker never earned again (GZ 2009, section 3.2.3)."""
    return formula(career.total / formula.years)


def straight_line(career: Career, formula: Formula) -> Floats:
    """``f(S / s) × s / 35``: the benefit at the average so far, prorated (the same section)."""
    return formula(career.total / np.maximum(career.years, 1)) * career.years / formula.years


ACCRUAL_RULES: dict[str, AccrualRule] = {"straight-line": straight_line, "fastest": fastest}
