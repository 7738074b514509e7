"""Credits, or quarters of coverage (42 U.S.C. 413)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from paaw.law.claiming import Ints
from paaw.law.law import Law
from paaw.law.series import Floats

CREDITS_A_YEAR = 4
FIRST_YEARLY_CREDITS = 1978
_QUARTERLY_WAGE_CENTS = 50_00
_SURE_CREDIT_CENTS = 250_00


def credit_cents(law: Law, years: Ints) -> Floats:
    """The earnings that give one credit.

    Before 1978 a credit took $50 of wages in a calendar quarter, which a yearly total cannot
    show. Such a year is given the most that it could have earned.
    """
    yearly = 100 * law.credit_amount.near(years)
    return np.where(years < FIRST_YEARLY_CREDITS, _QUARTERLY_WAGE_CENTS, yearly)


def credits_earned(cents: NDArray[Any], credit: Floats) -> NDArray[np.int16]:
    # Both are whole and far below 2**53, so the quotient cannot round up to a whole number.
    return np.asarray(np.minimum(cents / credit, CREDITS_A_YEAR)).astype(np.int16)


def fewest_credits(law: Law, years: Ints, cents: Ints) -> Ints:
    """If each year's wages before 1978 came in one quarter; the maximum gives 4."""
    at_maximum = cents >= 100 * law.taxable_maximum[years]
    early = np.where(at_maximum, CREDITS_A_YEAR, cents >= _SURE_CREDIT_CENTS)
    later = credits_earned(cents, credit_cents(law, years))
    return np.where(years < FIRST_YEARLY_CREDITS, early, later)


def credits_by_claim(credits: NDArray[Any], years: Ints, claim: Ints) -> Ints:
    """Each year's credits that count at the claim: none counts before its quarter begins."""
    quarters_begun = (claim // 3 + 1)[:, None] - CREDITS_A_YEAR * years
    return np.asarray(np.clip(quarters_begun, 0, credits))
