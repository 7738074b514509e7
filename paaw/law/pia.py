"""From earnings to the primary insurance amount (42 U.S.C. 415), in whole cents.

Nothing here rests on a binary fraction, which can fall just short of a whole dime.
"""

import numpy as np

from paaw.law.claiming import Ints
from paaw.law.formula import (
    BEND_POINT_WAGE_YEAR,
    BRACKET_RATES,
    COMPUTATION_YEARS,
    ELIGIBILITY_AGE,
    INDEXING_AGE,
    MONTHLY_BEND_POINTS_1979,
)
from paaw.law.statute import FIRST_WAGE_YEAR, Statute

INDEXING_LAG = ELIGIBILITY_AGE - INDEXING_AGE
BRACKET_PERCENTS = tuple(round(100 * rate) for rate in BRACKET_RATES)
_DROPPED_YEARS = 5


def capped_earnings(statute: Statute, years: Ints, cents: Ints) -> Ints:
    return np.minimum(cents, np.rint(100 * statute.taxable_maximum[years]).astype(np.int64))


def indexed_earnings(statute: Statute, years: Ints, capped: Ints, eligibility: Ints) -> Ints:
    """Earnings at the wage level of the indexing year; later years count at face value.

    ``capped`` has a row for each year in ``eligibility`` and a column for each of ``years``.
    """
    cohorts, row = np.unique(eligibility, return_inverse=True)
    indexing_year = cohorts[:, None] - INDEXING_LAG
    own_wage = _wage_cents(statute, np.maximum(years, FIRST_WAGE_YEAR))
    level = np.where(years < indexing_year, _wage_cents(statute, indexing_year), own_wage)
    level[:, years < FIRST_WAGE_YEAR] = 0
    return _nearest(capped, level[row], own_wage)


def computation_years(eligibility: Ints) -> Ints:
    """35, or fewer for a worker born before 1929, since years count only from 1951."""
    return np.minimum(COMPUTATION_YEARS, eligibility - FIRST_WAGE_YEAR - _DROPPED_YEARS)


def best_years_total(indexed: Ints, count: Ints) -> Ints:
    """The sum of each row's ``count`` highest amounts."""
    best = np.sort(indexed, axis=1)[:, : -COMPUTATION_YEARS - 1 : -1]
    if np.any(count < COMPUTATION_YEARS):
        best = best * (np.arange(best.shape[1]) < count[:, None])
    total: Ints = best.sum(axis=1)
    return total


def monthly_average(total_cents: Ints, eligibility: Ints) -> Ints:
    """The AIME: the best years' total over their months, rounded down to a dollar."""
    return total_cents // (100 * 12 * computation_years(eligibility))


def bend_points(statute: Statute, eligibility: Ints) -> tuple[Ints, Ints]:
    """The two monthly bend points, in dollars."""
    wage = _wage_cents(statute, eligibility - INDEXING_LAG)
    base = _wage_cents(statute, np.array([BEND_POINT_WAGE_YEAR]))
    first, second = (_nearest(wage, np.array(point), base) for point in MONTHLY_BEND_POINTS_1979)
    return first, second


def brackets(aime: Ints, bends: tuple[Ints, Ints]) -> tuple[Ints, Ints, Ints]:
    """The dollars of AIME below, between and above the bend points."""
    first, second = np.minimum(aime, bends[0]), np.minimum(aime, bends[1])
    return first, second - first, aime - second


def primary_amount(aime: Ints, bends: tuple[Ints, Ints]) -> Ints:
    """The formula, rounded down to a dime."""
    cents: Ints = np.dot(BRACKET_PERCENTS, brackets(aime, bends))
    return cents // 10 * 10


def last_cola_year(month: Ints) -> Ints:
    """The year of the latest December, up to and including ``month``."""
    return (month + 1) // 12 - 1


def with_colas(statute: Statute, cents: Ints, first_year: Ints, last_year: Ints) -> Ints:
    """An amount after each COLA of those years, rounded down to a dime every time."""
    dimes = cents // 10
    count = last_year - first_year + 1
    due = np.arange(len(dimes))
    for step in range(int(count.max(initial=0))):
        due = due[count[due] > step]
        tenths_of_percent = np.rint(1000 * statute.cola[first_year[due] + step]).astype(np.int64)
        dimes[due] = dimes[due] * (1000 + tenths_of_percent) // 1000
    return 10 * dimes


def _wage_cents(statute: Statute, years: Ints) -> Ints:
    return np.rint(100 * statute.wage_index[years]).astype(np.int64)


def _nearest(amount: Ints, numerator: Ints, denominator: Ints) -> Ints:
    """``amount * numerator / denominator`` to the nearest whole number, halves up, exactly.

    The product can pass 64 bits in the next century. So floats give a quotient that is within
    one of the answer, and its remainder, which is small and survives wrapping, settles it.
    """
    quotient: Ints = (amount * (numerator * (1 / denominator))).astype(np.int64)
    remainder = amount * numerator
    remainder -= quotient * denominator
    quotient += remainder >= (denominator + 1) // 2
    return quotient
