"""Credits, or quarters of coverage (42 U.S.C. 413)."""

import numpy as np

from paaw.law.claiming import Ints
from paaw.law.statute import Statute

CREDITS_A_YEAR = 4
FIRST_YEARLY_CREDITS = 1978
_QUARTERLY_WAGE_CENTS = 50_00
_SURE_CREDIT_CENTS = 250_00


def credits_earned(statute: Statute, years: Ints, cents: Ints) -> Ints:
    """The credits that a year's earnings give, from 0 to 4. The arrays broadcast.

    Before 1978 a credit took $50 of wages in a calendar quarter, which a yearly total cannot
    show. Such a year is given the most that it could have earned.
    """
    amount = 100 * statute.credit_amount[np.maximum(years, FIRST_YEARLY_CREDITS)]
    amount = np.where(years < FIRST_YEARLY_CREDITS, _QUARTERLY_WAGE_CENTS, amount)
    # Both are whole and far below 2**53, so the quotient cannot round up to a whole number.
    credits: Ints = np.minimum(cents / amount, CREDITS_A_YEAR).astype(np.int64)
    return credits


def fewest_credits(statute: Statute, years: Ints, cents: Ints) -> Ints:
    """The same if each year's wages before 1978 came in one quarter; the maximum gives 4."""
    at_maximum = cents >= 100 * statute.taxable_maximum[years]
    early = np.where(at_maximum, CREDITS_A_YEAR, cents >= _SURE_CREDIT_CENTS)
    return np.where(years < FIRST_YEARLY_CREDITS, early, credits_earned(statute, years, cents))
