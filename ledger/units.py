"""Amounts are integers: cents, billionths of a PAAW or a fund share, millionths of a PANT."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ledger.errors import LedgerError

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]

BILLION = 10**9
MILLION = 10**6
NEVER = 9999
"""The year of an event that has not happened."""

LARGEST_AMOUNT = 2**53
"""Past this a float cannot hold every integer, so a product could not be rounded exactly."""
_LARGEST_TOTAL = 2**62
_most, _sum = np.maximum.reduce, np.add.reduce
"""The methods of arrays take twice as long on a small cohort."""


def whole(amounts: NDArray[np.floating[Any]]) -> Ints:
    """The nearest integers. An amount too large to be exact is refused."""
    if amounts.size and not _most(np.abs(amounts), None) < LARGEST_AMOUNT:
        raise _overflow()
    rounded: Ints = np.rint(amounts).astype(np.int64)
    return rounded


def whole_number(amount: float) -> int:
    if not abs(amount) < LARGEST_AMOUNT:
        raise _overflow()
    return round(amount)


def storable(amount: int) -> int:
    """Python's integers have no limit, but a database's do."""
    if abs(amount) >= _LARGEST_TOTAL:
        raise _overflow()
    return amount


def totals(amounts: Ints) -> Ints:
    """Sums along the last axis. NumPy would wrap around where this refuses."""
    sizes = np.abs(amounts)
    could = amounts.size and _most(sizes, None) >= _LARGEST_TOTAL // amounts.shape[-1]
    if could and sizes.sum(axis=-1, dtype=np.float64).max() >= _LARGEST_TOTAL:
        raise _overflow()
    summed: Ints = _sum(amounts, -1)
    return summed


def _overflow() -> LedgerError:
    return LedgerError(
        "An amount is too large for the ledger to hold exactly. Check the earnings, or use fewer "
        "years or lower rates of growth."
    )
