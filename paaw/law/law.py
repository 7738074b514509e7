"""A law: today's statute, or any reform of it."""

from collections.abc import Collection
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from ledger.formula import Formula
from paaw.errors import InputError
from paaw.law.formula import FIRST_ELIGIBILITY, FIRST_WAGE_YEAR, INDEXING_AGE, INDEXING_LAG
from paaw.law.series import Floats, Years, YearSeries
from paaw.law.tax import Tax
from paaw.law.terms import Minimum, OldAge, PriceIndexing, Responses

FINANCING = ("equity_share", "benefit_tax_share", "revenue_of_payroll", "revenue_of_gdp")
"""With ``equity_return``, the figures that change nobody's tax or benefit."""
_NESTED = ("before", "on_rolls", "converted")
_SET_BY_WAGES = (
    *("taxable_maximum", "credit_amount", "year_of_coverage"),
    *("earnings_limit", "last_earnings_limit"),
)


@dataclass(frozen=True, eq=False)
class Law:
    """Figures by year, in dollars of their own year. Rates are fractions.

    A figure with the name of a scenario's key under ``[law]`` is as that key describes.
    """

    wage_index: YearSeries
    last_published_wage_year: int
    price_index: YearSeries
    cola: YearSeries
    credit_amount: YearSeries
    year_of_coverage: YearSeries
    """The earnings that make a year count toward the special minimum."""
    earnings_limit: YearSeries
    """What the earnings test exempts, in years before that of the full retirement age."""
    last_earnings_limit: YearSeries
    """And in that year."""

    tax_rate: YearSeries
    """OASI's, employer and employee together."""
    di_tax_rate: YearSeries
    taxable_maximum: YearSeries
    """The statute's, of which ``cap`` is the multiple that is taxed."""
    cap: YearSeries
    cap_credit: YearSeries
    """One where earnings that are taxed above the statute's maximum count toward benefits."""
    threshold: YearSeries
    threshold_rate: YearSeries
    """NaN for the same as ``tax_rate``."""
    threshold_multiple: YearSeries
    cap_share: YearSeries
    cap_credit_rate: YearSeries
    """NaN where ``cap_credit`` decides, as for the next."""
    threshold_credit_rate: YearSeries
    credit_limit: YearSeries
    tax_free_after: YearSeries
    newly_covered: YearSeries

    first_bend_point: YearSeries
    """In average wages. It and the rest of this group are by the year of eligibility."""
    second_bend_point: YearSeries
    low_rate: YearSeries
    middle_rate: YearSeries
    top_rate: YearSeries
    computation_years: YearSeries
    minimum_benefit: YearSeries
    new_formula: YearSeries
    rate_above_maximum: YearSeries
    benefit_factor: YearSeries
    spouse_share: YearSeries
    spouse_cap: YearSeries
    child_cap: YearSeries

    payment_factor: YearSeries
    """By the year of payment, as is the rest of this group."""
    low_rate_rise: YearSeries
    old_age_rise: YearSeries
    old_age_cola: YearSeries
    survivor_share: YearSeries
    student_age: YearSeries
    equity_share: YearSeries
    benefit_tax_share: YearSeries
    revenue_of_payroll: YearSeries
    revenue_of_gdp: YearSeries

    full_retirement_months: YearSeries
    """By year of birth, as is the rest of this group."""
    earliest_months: YearSeries
    latest_months: YearSeries
    widows_months: YearSeries
    """Of a worker, for the widows who turn 60 as that cohort turns 62."""
    old_age_cola_age: YearSeries
    delayed_credit: YearSeries
    first_payment_months: YearSeries
    """Of a PAAW."""
    wage_age: int = INDEXING_AGE
    """The age whose average wage a PAAW pays."""
    paaws_follow_prices: bool = False
    """From that age on, as in the paper, and not the COLAs from 62."""
    price_indexing: PriceIndexing | None = None
    brackets: Formula | None = None
    """The formula that ``new_formula`` brings in."""
    minimum: Minimum = field(default_factory=Minimum)
    old_age: OldAge = field(default_factory=OldAge)
    equity_return: float = 0.0
    responses: Responses = field(default_factory=Responses)
    before: "Law | None" = None
    """The law that this one reforms, if people respond to the change."""
    on_rolls: "Law | None" = None
    """The law of disabled workers, if it spares them anything."""
    converted: "Law | None" = None
    """And theirs from the full retirement age."""
    _formulas: dict[int, Formula] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def rise(self) -> YearSeries:
        """The factor by which benefits rise each December.

        Before automatic COLAs began in 1975, wage growth stands in for Congress's increases.
        """
        early = np.arange(FIRST_WAGE_YEAR, self.cola.first_year)
        wages = self.wage_index[early + 1] / self.wage_index[early]
        return YearSeries(self.cola.name, FIRST_WAGE_YEAR, np.append(wages, 1 + self.cola.values))

    @cached_property
    def benefit_index(self) -> YearSeries:
        """Every rise before each year, compounded: what scales that year's benefits."""
        index = np.cumprod(np.append(1, self.rise.values[:-1]))
        return YearSeries("benefit index", FIRST_WAGE_YEAR, index)

    @property
    def base_year(self) -> int:
        """The last year whose wage enters a price-indexed benefit: a past one, if none is."""
        return self.price_indexing.first_year - 1 - INDEXING_LAG if self.price_indexing else 0

    @property
    def unreformed(self) -> "Law":
        return self.before or self

    @cached_property
    def first_tax_change(self) -> float:
        """The first year whose payroll tax is not the unreformed one: infinite if there is none."""
        years = self.tax_rate.years
        differs = (np.array(self.tax(years)) != self.unreformed.tax(years)).any(axis=0)
        return float(years[differs.argmax()]) if differs.any() else np.inf

    @property
    def lowers_pay(self) -> bool:
        return self.responses.pass_through > 0 and self.first_tax_change < np.inf

    def on_wages(self, factors: YearSeries, lag: int = 0, everywhere: bool = False) -> "Law":
        """If the wage index is so much higher, and the limits that it sets follow after ``lag``.

        ``everywhere`` moves unindexed thresholds and the unreformed law's wages too.
        """

        def moved(name: str, lag: int) -> YearSeries:
            series: YearSeries = getattr(self, name)
            return replace(series, values=series.values * factors.near(series.years - lag))

        changes: dict[str, Any] = {name: moved(name, lag) for name in _SET_BY_WAGES}
        changes |= {name: moved(name, 0) for name in ("wage_index", *["threshold"] * everywhere)}
        for name in _NESTED[not everywhere :]:
            if inner := getattr(self, name):
                changes[name] = inner.on_wages(factors, lag, everywhere)
        return replace(self, **changes)

    def same_as(self, other: "Law", but: Collection[str] = ()) -> bool:
        def alike(own: object, theirs: object) -> bool:
            if isinstance(own, YearSeries) and isinstance(theirs, YearSeries):
                return np.array_equal(own.values, theirs.values, equal_nan=True)
            if isinstance(own, Law) and isinstance(theirs, Law):
                return own.same_as(theirs, but)
            return own == theirs

        names = (one.name for one in fields(self) if one.init and one.name not in but)
        return all(alike(vars(self)[name], vars(other)[name]) for name in names)

    def tax(self, years: Years) -> Tax:
        return Tax(*self._taxes.take(years - self.tax_rate.first_year, axis=1, mode="clip"))

    @cached_property
    def _taxes(self) -> Floats:
        """By term and year."""
        return np.array(self._tax(self.tax_rate.years))

    def _tax(self, years: Years) -> Tax:
        maximum, rate = self.taxable_maximum.near(years), self.tax_rate.near(years)
        cap, credit = maximum * self.cap.near(years), self.cap_credit.near(years) > 0
        indexed = maximum * self.threshold_multiple.near(years)
        threshold = np.maximum(np.minimum(self.threshold.near(years), indexed), cap)
        own_rate, di_rate = self.threshold_rate.near(years), self.di_tax_rate.near(years)
        upper = np.where(np.isnan(own_rate), rate, own_rate) * (threshold < np.inf)
        under, over = self.cap_credit_rate.near(years), self.threshold_credit_rate.near(years)
        return Tax(
            rate,
            credited_cap=100 * np.where(credit & np.isnan(under), cap, np.minimum(cap, maximum)),
            taxed_cap=100 * cap,
            threshold=100 * threshold,
            threshold_rate=upper,
            threshold_credit=np.sign(upper) * (credit & np.isnan(over)),
            di_rate=di_rate,
            di_threshold_rate=di_rate * np.sign(upper) * np.isnan(own_rate),
            cap_credit_rate=np.nan_to_num(under),
            threshold_credit_rate=np.nan_to_num(over) * np.sign(upper),
            credit_limit=100 * maximum * self.credit_limit.near(years),
        )

    def formula(self, eligibility: int) -> Formula:
        """In average wages, for those who turn 62, or become disabled, in that year."""
        year = max(eligibility, FIRST_ELIGIBILITY)
        if year not in self._formulas:
            self._formulas[year] = self._price_indexed(
                self._reshaped(self._dated(year), year), year
            )
        return self._formulas[year]

    def first_payment_age(self, born: int) -> int:
        """PAAWs pay yearly, so their age is taken to the nearest year."""
        return int(self.first_payment_months.near(born) + 6) // 12

    def _dated(self, year: int) -> Formula:
        first, second = self.first_bend_point[year], self.second_bend_point[year]
        if first > second:
            raise InputError(
                f"In {year} law.first_bend_point ({first:.3f} average wages) passes "
                f"law.second_bend_point ({second:.3f}). Lower the first, or raise the second."
            )
        return Formula(
            (first, second),
            (self.low_rate[year], self.middle_rate[year], self.top_rate[year]),
            years=int(self.computation_years[year] + 0.5),
            minimum=self.minimum_benefit[year],
        )

    def _reshaped(self, formula: Formula, year: int) -> Formula:
        """A blend of two formulas has the bend points of both."""
        points, share = {*formula.bend_points}, self.new_formula[year] if self.brackets else 0
        top = self.taxable_maximum[year] / self.wage_index[year - INDEXING_LAG]
        above, factor = self.rate_above_maximum[year], self.benefit_factor[year]
        if not share and np.isnan(above) and factor == 1:
            return formula
        new = self.brackets or formula
        ends = np.array([0, *sorted(points | {*new.bend_points, *[top] * bool(above >= 0)})])
        rates = (1 - share) * formula.slope(ends) + share * new.slope(ends)
        rates = factor * np.where((ends >= top) & (above >= 0), above, rates)
        return replace(formula, bend_points=tuple(ends[1:].tolist()), rates=tuple(rates.tolist()))

    def _price_indexed(self, formula: Formula, year: int) -> Formula:
        """The rates above the spared earnings fall until a maximum earner's real benefit is level.

        They stop at zero. With no earnings spared, every rate falls with the real wage.
        """
        if not self.price_indexing or year < self.price_indexing.first_year:
            return formula
        (first, spared, base_wage), wages = self.price_indexing, self.wage_index
        indexing = np.array([self.base_year, year - INDEXING_LAG])
        before, now = wages[indexing] / self.price_index[indexing]
        kept, most = formula(np.array([spared, self.taxable_maximum[first] / wages[first]]))
        level = most * base_wage * before / now
        scale = max((level - kept) / (most - kept), 0) if most > kept else 1
        points = sorted({*formula.bend_points, spared} - {0})
        lower_ends = np.array([0, *points])
        rates = formula.slope(lower_ends) * np.where(lower_ends >= spared, scale, 1)
        return replace(formula, bend_points=tuple(points), rates=tuple(rates.tolist()))
