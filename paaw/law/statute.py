"""The statute's figures for every year: as published, then by its own formulas."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from paaw.law.family import LIVING_SHARE, WIDOW_AGE
from paaw.law.formula import (
    BRACKET_RATES,
    COMPUTATION_YEARS,
    ELIGIBILITY_AGE,
    LAST_CREDIT_AGE,
    relative_bend_points,
)
from paaw.law.law import Law
from paaw.law.series import YearSeries, parameters, stepwise

_UNREFORMED = {
    **dict.fromkeys(("cap", "cap_credit", "benefit_factor", "payment_factor"), 1.0),
    **dict.fromkeys(("threshold", "threshold_multiple", "credit_limit", "tax_free_after"), np.inf),
    **dict.fromkeys(("spouse_cap", "child_cap", "old_age_cola_age"), np.inf),
    **dict.fromkeys(("threshold_rate", "rate_above_maximum"), np.nan),
    **dict.fromkeys(("cap_credit_rate", "threshold_credit_rate"), np.nan),
    **dict.fromkeys(("cap_share", "newly_covered", "minimum_benefit", "new_formula"), 0.0),
    **dict.fromkeys(("low_rate_rise", "old_age_rise", "old_age_cola", "survivor_share"), 0.0),
    **dict.fromkeys(("student_age", "equity_share", "revenue_of_payroll", "revenue_of_gdp"), 0.0),
    "benefit_tax_share": 1.0,
    "spouse_share": LIVING_SHARE,
    "earliest_months": 12 * ELIGIBILITY_AGE,
    "latest_months": 12 * LAST_CREDIT_AGE,
    "widows_months": 12 * WIDOW_AGE,
}
"""The figures that are the same in every year."""


def current_law(
    last_year: int,
    wage_growth: Mapping[int, float] | None = None,
    inflation: Mapping[int, float] | None = None,
    keep_through: int = 0,
) -> Law:
    """The statute through ``last_year``, on the Trustees' assumptions unless others are given.

    ``wage_growth`` (real) and ``inflation`` are steps by year. A path that begins in the past
    replaces the published figures from then on, but never those up to ``keep_through``: that is
    how a valuation is dated in an earlier year.
    """
    published = parameters()
    wage_growth = wage_growth or published["wage_growth"].by_year
    inflation = inflation or published["inflation"].by_year

    def kept(name: str, through: int) -> dict[int, float]:
        return {year: value for year, value in published[name].by_year.items() if year <= through}

    prices = kept("price_index", max(min(inflation) - 1, keep_through))
    rise = stepwise("inflation", inflation, last_year)
    rewrites_prices = max(prices) < published["price_index"].last_year
    colas = kept("cola", max(prices) if rewrites_prices else published["cola"].last_year)
    for year in range(max(prices) + 1, last_year + 1):
        prices[year] = prices[year - 1] * (1 + rise[year])
    _extend_colas(colas, prices, last_year)

    wages = kept("wage_index", max(min(wage_growth) - 1, keep_through))
    last_published = max(wages)
    growth = stepwise("wage growth", wage_growth, last_year)
    for year in range(last_published + 1, last_year + 1):
        nominal_growth = (1 + growth[year]) * prices[year] / prices[year - 1]
        wages[year] = round(wages[year - 1] * nominal_growth, 2)

    def indexed(name: str, following: Callable[[float, float, float], float]) -> dict[int, float]:
        amounts = kept(name, last_published + 2) or kept(name, min(published[name].by_year))
        for year in range(max(amounts) + 1, last_year + 1):
            amounts[year] = following(amounts[year - 1], wages[year - 2], colas[year - 1])
        return amounts

    def limit(name: str, following: Callable[[float, float, float], float]) -> YearSeries:
        """Before 2000 the test had other ages and limits, for which that year's stand in."""
        amounts = indexed(name, following)
        first = min(amounts)
        earlier = {y: amounts[first] * wages[y] / wages[first] for y in range(min(wages), first)}
        return _series("earnings limit", earlier | amounts)

    caps = indexed("taxable_maximum", next_taxable_maximum)
    credits = kept("credit_amount", last_published + 2)
    for year in range(max(credits) + 1, last_year + 1):
        credits[year] = next_credit_amount(credits[year - 1], wages[year - 2])

    def legislated(name: str, label: str) -> YearSeries:
        return stepwise(label, published[name].by_year, last_year)

    def fixed(value: float) -> YearSeries:
        return stepwise("law", {min(caps): value}, last_year)

    ages = legislated("full_retirement_age", "full retirement age")
    (first, second), (low, middle, top) = relative_bend_points(), BRACKET_RATES
    return Law(
        wage_index=_series("wage index", wages),
        last_published_wage_year=last_published,
        price_index=_series("price index", prices),
        cola=_series("cost-of-living adjustment", colas),
        credit_amount=_series("credit amount", credits),
        year_of_coverage=_series(
            "year of coverage", indexed("year_of_coverage", next_year_of_coverage)
        ),
        earnings_limit=limit("earnings_limit", next_earnings_limit),
        last_earnings_limit=limit("last_earnings_limit", next_last_earnings_limit),
        tax_rate=legislated("oasi_rate", "OASI tax rate"),
        di_tax_rate=legislated("di_rate", "DI tax rate"),
        taxable_maximum=_series("taxable maximum", caps),
        first_bend_point=fixed(first),
        second_bend_point=fixed(second),
        low_rate=fixed(low),
        middle_rate=fixed(middle),
        top_rate=fixed(top),
        computation_years=fixed(COMPUTATION_YEARS),
        full_retirement_months=ages,
        **{name: fixed(value) for name, value in _UNREFORMED.items()},  # type: ignore[arg-type]
        delayed_credit=legislated("delayed_credit", "delayed retirement credit"),
        first_payment_months=ages,
    )


def next_taxable_maximum(previous: float, wage_two_years_ago: float, last_cola: float) -> float:
    """$60,600 indexed to wages from 1992, to the nearest $300 (42 U.S.C. 430).

    It never falls, and does not move after a year with no COLA.
    """
    indexed = _nearest(60_600 * _growth(1992, wage_two_years_ago), 300)
    return max(previous, indexed) if last_cola else previous


def next_year_of_coverage(previous: float, wage_two_years_ago: float, last_cola: float) -> float:
    """15% of the maximum as it would be without the 1977 amendments (42 U.S.C. 415(a)(1)(C))."""
    indexed = _nearest(45_000 * _growth(1992, wage_two_years_ago), 300) * 15 // 100
    return max(previous, indexed) if last_cola else previous


def next_earnings_limit(previous: float, wage_two_years_ago: float, last_cola: float) -> float:
    """$670 a month indexed from 1992, to the nearest $10 (42 U.S.C. 403(f)(8)(B))."""
    indexed = 12 * _nearest(670 * _growth(1992, wage_two_years_ago), 10)
    return max(previous, indexed) if last_cola else previous


def next_last_earnings_limit(previous: float, wage_two_years_ago: float, last_cola: float) -> float:
    """$2,500 a month indexed from 2000, to the nearest $10 (42 U.S.C. 403(f)(8)(B))."""
    indexed = 12 * _nearest(2_500 * _growth(2000, wage_two_years_ago), 10)
    return max(previous, indexed) if last_cola else previous


def next_credit_amount(previous: float, wage_two_years_ago: float) -> float:
    """$250 indexed to wages from 1976, to the nearest $10; it never falls (42 U.S.C. 413(d))."""
    return max(previous, _nearest(250 * _growth(1976, wage_two_years_ago), 10))


def _growth(base_year: int, wage: float) -> float:
    return wage / parameters()["wage_index"].by_year[base_year]


def _extend_colas(colas: dict[int, float], prices: Mapping[int, float], last_year: int) -> None:
    """The rise in prices since the last COLA, to a tenth of a percent (42 U.S.C. 415(i)).

    Yearly average prices stand in for the third quarter's.
    """
    base_year = max(year for year, cola in colas.items() if cola > 0)
    for year in range(max(colas) + 1, last_year + 1):
        colas[year] = max(0, _nearest(1000 * (prices[year] / prices[base_year] - 1), 1)) / 1000
        if colas[year] > 0:
            base_year = year


def _nearest(amount: float, step: int) -> int:
    return step * math.floor(amount / step + 0.5)


def _series(name: str, by_year: Mapping[int, float]) -> YearSeries:
    return YearSeries(name, min(by_year), np.array(list(by_year.values()), dtype=np.float64))
