"""The law as a scenario's levers leave it. No lever acts before the start year."""

from bisect import bisect_right
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ledger.formula import Formula
from paaw.errors import InputError
from paaw.law.formula import (
    BRACKET_RATES,
    COMPUTATION_YEARS,
    ELIGIBILITY_AGE,
    INDEXING_AGE,
    relative_bend_points,
)
from paaw.law.series import YearSeries
from paaw.law.statute import FIRST_WAGE_YEAR, Statute, with_colas
from paaw.scenario.paper import PAPER_AGE, PAPER_BEND_POINTS, PAPER_CAP, PAPER_TAX_RATE
from paaw.scenario.schema import Scenario
from paaw.scenario.section import steps_from


class Tax(NamedTuple):
    """One year's payroll tax. Limits are in dollars, and infinite where there is none."""

    rate: float
    credited_cap: float
    taxed_cap: float
    threshold: float
    threshold_rate: float
    threshold_credit: float


class ReformedLaw:
    """Both systems take their terms from here, so the levers interact in the same way in each."""

    def __init__(self, scenario: Scenario, today: Statute, base_wage: float = 1.0) -> None:
        """``base_wage`` scales the real wage at which price indexing holds first benefits."""
        self._base_wage = base_wage
        self._law, self._start, self._today = scenario.law, scenario.start_year, today
        self._paper = scenario.paaw.terms == "paper"
        self._formulas: dict[int, Formula] = {}
        colas, ages = today.cola, today.full_retirement_months
        changes = np.array([self._lever("cola_change", year, 0) for year in _years(colas)])
        months = [
            round(12 * self._lever("retirement_age", born + ELIGIBILITY_AGE, ages[born] / 12))
            for born in _years(ages)
        ]
        self.statute = replace(
            with_colas(today, np.maximum(colas.values + changes, 0)),
            full_retirement_months=replace(ages, values=np.array(months, np.float64)),
        )
        """Today's, with the reform's COLAs and retirement ages."""

    def tax(self, year: int) -> Tax:
        law, today = self._law, self.todays_cap(year)
        past_rate = PAPER_TAX_RATE if self._paper else self._today.oasi_rate[year]
        rate = self._lever("tax_rate", year, past_rate)
        ended = law.cap_ends is not None and year >= max(law.cap_ends, self._start)
        cap = np.inf if ended else today * self._lever("cap", year, 1)
        threshold = max(self._lever("threshold", year, np.inf), cap)
        upper_rate = self._lever("threshold_rate", year, rate) if threshold < np.inf else 0.0
        return Tax(
            rate,
            credited_cap=cap if law.cap_credit else min(cap, today),
            taxed_cap=cap,
            threshold=threshold,
            threshold_rate=upper_rate,
            threshold_credit=float(law.cap_credit and upper_rate > 0),
        )

    def todays_cap(self, year: int) -> float:
        if self._paper and year >= FIRST_WAGE_YEAR:
            return PAPER_CAP * self._today.wage_index[year]
        return self._today.taxable_maximum[year]

    def formula(self, eligibility: int) -> Formula:
        """For those who turn 62, or become disabled, in that year."""
        if eligibility not in self._formulas:
            self._formulas[eligibility] = self._price_indexed(self._dated(eligibility), eligibility)
        return self._formulas[eligibility]

    @property
    def base_year(self) -> int:
        """The last year whose wage enters a price-indexed benefit: a past one, if none is."""
        first = max(self._law.price_indexing or self._start, self._start)
        return first - 1 - (ELIGIBILITY_AGE - INDEXING_AGE)

    def first_payment_age(self, born: int) -> int:
        """PAAWs pay yearly, so the full retirement age is taken to the nearest year."""
        if self._paper:
            return int(self._lever("retirement_age", born + ELIGIBILITY_AGE, PAPER_AGE) + 0.5)
        return (self.full_retirement_months(born) + 6) // 12

    def full_retirement_months(self, born: int) -> int:
        ages = self.statute.full_retirement_months
        return int(ages[max(born, ages.first_year)])

    def payment_index(self) -> YearSeries:
        """What benefits in payment rise with: the statute's COLAs, or the paper's prices."""
        if not self._paper:
            return self.statute.benefit_index
        prices = self._today.price_index
        years = np.array(_years(prices))
        change = self.statute.benefit_index[years] / self._today.benefit_index[years]
        return replace(prices, values=prices.values * change)

    def _lever(self, name: str, year: int, today: float) -> float:
        """``today`` holds before the start year, and before the lever's first date."""
        lever = getattr(self._law, name)
        if lever is None or year < self._start:
            return today
        steps = steps_from(lever, self._start)
        dates = sorted(steps)
        if year < dates[0]:
            return today
        if name in self._law.phased:
            return float(np.interp(year, dates, [steps[date] for date in dates]))
        return float(steps[dates[bisect_right(dates, year) - 1]])

    def _dated(self, year: int) -> Formula:
        first, second = PAPER_BEND_POINTS if self._paper else relative_bend_points()
        first *= self._lever("first_bend_point", year, 1)
        second *= self._lever("second_bend_point", year, 1)
        if first > second:
            raise InputError(
                f"In {year} law.first_bend_point ({first:.3f} average wages) passes "
                f"law.second_bend_point ({second:.3f}). Lower the first, or raise the second."
            )
        rates = zip(("low_rate", "middle_rate", "top_rate"), BRACKET_RATES, strict=True)
        return Formula(
            (first, second),
            tuple(self._lever(name, year, today) for name, today in rates),
            years=int(self._lever("computation_years", year, COMPUTATION_YEARS) + 0.5),
            minimum=self._lever("minimum_benefit", year, 0),
        )

    def _price_indexed(self, formula: Formula, year: int) -> Formula:
        """The rates above the spared earnings fall until a maximum earner's real benefit is level.

        They stop at zero. With no earnings spared, every rate falls with the real wage.
        """
        if self._law.price_indexing is None:
            return formula
        first = max(self._law.price_indexing, self._start)
        if year < first:
            return formula
        wages, prices = self._today.wage_index, self._today.price_index
        indexing = np.array([self.base_year, year - (ELIGIBILITY_AGE - INDEXING_AGE)])
        before, now = wages[indexing] / prices[indexing]
        spared, top = self._law.price_indexing_above, self.todays_cap(first) / wages[first]
        kept, most = formula(np.array([spared, top]))
        scale = (
            max((most * self._base_wage * before / now - kept) / (most - kept), 0)
            if most > kept
            else 1
        )
        points = sorted({*formula.bend_points, spared} - {0})
        lower_ends = np.array([0, *points])
        rates = formula.slope(lower_ends) * np.where(lower_ends >= spared, scale, 1)
        return replace(formula, bend_points=tuple(points), rates=tuple(rates.tolist()))


def _years(series: YearSeries) -> range:
    return range(series.first_year, series.last_year + 1)
