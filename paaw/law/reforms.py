"""Reforms: functions from one law to another, which add with ``+``."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from paaw.law.formula import ELIGIBILITY_AGE, FIRST_WAGE_YEAR
from paaw.law.law import Law
from paaw.law.series import YearSeries

PAPER_AGE = 67
"""Geanakoplos and Zeldes (2009, section 3.2): the age of the first payment, and of its wage."""
PAPER_BEND_POINTS = (0.24, 1.35)
PAPER_CAP = 1.99
"""In average wages, as are the bend points."""
PAPER_TAX_RATE = 0.106


@dataclass(frozen=True)
class Change:
    """One of a law's yearly figures, from the first of ``steps`` on but never before ``start``.

    An age is dated by the year of turning 62, and kept to whole months. No figure goes below zero.
    """

    figure: str
    steps: Mapping[int, float]
    how: Literal["set", "scale", "add"] = "set"
    phased: bool = False
    """Whether it moves in a straight line between its dates."""
    start: int = 0

    def __call__(self, law: Law) -> Law:
        series: YearSeries = getattr(law, self.figure)
        is_age = self.figure.endswith("_months")
        years = series.years + ELIGIBILITY_AGE * is_age
        dates, values = np.array(sorted(self.steps.items())).T
        if self.phased:
            values = np.interp(years, dates, values)
        else:
            values = values[dates.searchsorted(years, "right") - 1]
        if self.how != "set":
            values = series.values * values if self.how == "scale" else series.values + values
        values = np.rint(values) if is_age else np.maximum(values, 0)
        values = np.where(years >= max(self.start, dates[0]), values, series.values)
        return replace(law, **{self.figure: replace(series, values=values)})  # type: ignore[arg-type]


class Reform:
    """Changes that are made in order, so that a later one builds on an earlier."""

    def __init__(self, *changes: Callable[[Law], Law]) -> None:
        self.changes = changes

    def __add__(self, other: "Reform") -> "Reform":
        return Reform(*self.changes, *other.changes)

    def __call__(self, law: Law) -> Law:
        for change in self.changes:
            law = change(law)
        return law


def _paper_cap_and_wage(law: Law) -> Law:
    maximum = law.taxable_maximum
    paper = PAPER_CAP * law.wage_index.near(maximum.years)
    caps = np.where(maximum.years >= FIRST_WAGE_YEAR, paper, maximum.values)
    capped = replace(maximum, values=caps)
    return replace(law, taxable_maximum=capped, wage_age=PAPER_AGE, paaws_follow_prices=True)


PAPER_TERMS = Reform(
    Change("tax_rate", {0: PAPER_TAX_RATE}),
    Change("first_bend_point", {0: PAPER_BEND_POINTS[0]}),
    Change("second_bend_point", {0: PAPER_BEND_POINTS[1]}),
    Change("first_payment_months", {0: 12 * PAPER_AGE}),
    _paper_cap_and_wage,
)
"""The paper's terms, as if they had always held."""
