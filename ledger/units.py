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


def whole(amounts: NDArray[np.floating[Any]]) -> Ints:
    """The nearest integers. An amount too large to be exact is refused."""
    if not _largest(amounts) < LARGEST_AMOUNT:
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


def totals(amounts: Ints, starts: Ints | None = None) -> Ints:
    """Sums along the last axis, or of its runs from each of ``starts``.

    NumPy would wrap around where this refuses.
    """

    def summed(values: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(values.sum(-1)) if starts is None else np.add.reduceat(values, starts, -1)

    could = _largest(amounts) >= _LARGEST_TOTAL // max(amounts.shape[-1], 1)
    if could and summed(np.abs(amounts, dtype=np.float64)).max() >= _LARGEST_TOTAL:
        raise _overflow()
    return summed(amounts)


def add(first: Ints, second: Ints) -> Ints:
    if _largest(first) + _largest(second) >= _LARGEST_TOTAL:
        raise _overflow()
    return np.asarray(first + second)


def _largest(amounts: NDArray[Any]) -> float:
    """In size. It is NaN if any is."""
    return max(float(amounts.max(initial=0)), -float(amounts.min(initial=0)))


def _overflow() -> LedgerError:
    return LedgerError(
        "An amount is too large for the ledger to hold exactly. Check the earnings, or use fewer "
        "years or lower rates of growth."
    )
