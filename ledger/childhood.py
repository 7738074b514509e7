"""Pay in childhood. It counts, but is more often the sign of a wrong date."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ledger.privacy import mask_numbers

Whole = NDArray[np.integer[Any]]

YOUNGEST_EARNER = 14
"""The age reached in the first year whose pay draws no warning."""
CHECK_THE_DATES = "They are counted. Check the years, and the date of birth."


def paid_as_children(
    born: Whole, who: Whole, year: Whole, cents: Whole, worker_id: Callable[[int], str]
) -> list[str]:
    """One warning or none. For each row of earnings, ``who`` is a position in ``born``."""
    (rows,) = (year < (born + YOUNGEST_EARNER).astype(np.int16)[who]).nonzero()
    if not (rows := rows[cents[rows] > 0]).size:
        return []
    first, others = who[rows[0]], np.count_nonzero(np.bincount(who[rows])) - 1
    name = mask_numbers(repr(worker_id(first)[:60]))
    more = f", and {others:,} more before {YOUNGEST_EARNER}" * bool(others)
    return [
        f"Worker {name} has earnings in {year[rows[0]]}, at the age of "
        f"{year[rows[0]] - born[first]}{more}. {CHECK_THE_DATES}"
    ]
