"""The spousal account and the survivor's step-up (GZ 2009, section 3.2.3).

Both compare PAAWs one for one, as they were issued: like the statute, they ignore what an early
or late claim did to either partner's benefit. Only a partner's own PAAWs count.
"""

from collections.abc import Sequence

import numpy as np

from ledger.book import CohortBook
from ledger.entries import FAMILY
from ledger.members import Marriages
from ledger.units import Bools, Ints

VESTING_YEARS = 10


def top_up_spouses(books: Sequence[CohortBook], marriages: Marriages, year: int) -> None:
    """To half the partner's balance, once a marriage has lasted ten years, even if it ends."""
    alive = np.concatenate([book.death_year for book in books])[marriages.worker] >= year
    _top_up(books, marriages, alive & _vested(marriages, year), 2)


def step_up_survivors(books: Sequence[CohortBook], marriages: Marriages, year: int) -> None:
    """To the whole balance of a partner who dies, married or divorced after ten years."""
    death_year = np.concatenate([book.death_year for book in books])
    married = (marriages.start_year <= year) & (year < marriages.end_year)
    widowed = (death_year[marriages.partner] == year) & (death_year[marriages.worker] > year)
    _top_up(books, marriages, widowed & (married | _vested(marriages, year)), 1)


def _vested(marriages: Marriages, year: int) -> Bools:
    return np.minimum(marriages.end_year, year) - marriages.start_year >= VESTING_YEARS


def _top_up(books: Sequence[CohortBook], marriages: Marriages, due: Bools, divisor: int) -> None:
    if not due.any():
        return
    own = np.concatenate([book.issued[:FAMILY].sum(axis=0) for book in books])
    target: Ints = np.zeros_like(own)
    np.maximum.at(target, marriages.worker[due], own[marriages.partner[due]] // divisor)
    ends = np.cumsum([len(book.members) for book in books])
    for book, part in zip(books, np.split(target, ends[:-1]), strict=True):
        if part.any():
            book.top_up(part)
