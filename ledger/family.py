"""The spousal account and the survivor's step-up (GZ 2009, section 3.2.3).

Both compare PAAWs one for one, as they were issued: like the statute, they ignore what an early
or late claim did to either partner's benefit. Only a partner's own PAAWs count.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ledger.book import CohortBook
from ledger.entries import FAMILY
from ledger.members import Marriages
from ledger.units import Bools, Ints

VESTING_YEARS = 10


def top_up_spouses(books: Sequence[CohortBook], marriages: Marriages, year: int) -> None:
    """To half the partner's balance, once a marriage has lasted ten years, even if it ends."""
    alive = np.concatenate([book.death_year for book in books])[marriages.worker] >= year
    _top_up(books, marriages, alive & _vested(marriages, year), lambda book: _own(book) // 2)


def step_up_survivors(books: Sequence[CohortBook], marriages: Marriages, year: int) -> None:
    """To the whole balance of a partner who dies, married or divorced after ten years."""
    death_year = np.concatenate([book.death_year for book in books])
    widowed = (death_year[marriages.partner] == year) & (death_year[marriages.worker] > year)
    _top_up(books, marriages, widowed & _entitled(marriages, year), _own)


def step_up_earlier_survivors(books: Sequence[CohortBook], marriages: Marriages, year: int) -> None:
    """In the reform's first ``year``, to what a partner who died before it had accrued."""
    death_year = np.concatenate([book.death_year for book in books])
    died = death_year[marriages.partner]
    due = (died < year) & (death_year[marriages.worker] >= year) & _entitled(marriages, died)
    _top_up(books, marriages, due, lambda book: book.left_before_reform)


def _entitled(marriages: Marriages, died: int | Ints) -> Bools:
    married = (marriages.start_year <= died) & (died < marriages.end_year)
    return married | _vested(marriages, died)


def _vested(marriages: Marriages, year: int | Ints) -> Bools:
    return np.minimum(marriages.end_year, year) - marriages.start_year >= VESTING_YEARS


def _own(book: CohortBook) -> Ints:
    own: Ints = book.issued[:FAMILY].sum(axis=0)
    return own


def _top_up(
    books: Sequence[CohortBook],
    marriages: Marriages,
    due: Bools,
    level: Callable[[CohortBook], Ints],
) -> None:
    """``level`` gives the PAAWs to which each of a cohort's workers raises a partner."""
    if not due.any():
        return
    levels = np.concatenate([level(book) for book in books])
    target: Ints = np.zeros_like(levels)
    np.maximum.at(target, marriages.worker[due], levels[marriages.partner[due]])
    ends = np.cumsum([len(book.members) for book in books])
    for book, part in zip(books, np.split(target, ends[:-1]), strict=True):
        if part.any():
            book.top_up(part)
