"""The pools of one cohort: one for each year in which its workers sold PAAWs."""

from typing import NamedTuple

import numpy as np

from ledger.book import CohortBook
from ledger.entries import NEW, POOL_AMOUNTS, Amount
from ledger.terms import LAST_AGE, Mark, YearTerms
from ledger.units import BILLION, Ints, totals, whole, whole_number

_BOUGHT, _COST, _PAYOUT, _ENDED = range(len(POOL_AMOUNTS))


class Bid(NamedTuple):
    """A cohort's part in a year's budget, in cents."""

    contributions: int
    preliminary_value: float
    liability: float
    """The market value of the PAAWs that the system issued in earlier years."""
    stocks: float
    """In their hedge."""


class PoolBook:
    """Remembers who sold what, since a pooled PAAW pays for as long as its seller lives."""

    def __init__(self, book: CohortBook) -> None:
        self.book = book
        self._sales = np.zeros((0, len(book.members)), np.int64)
        """By vintage and seller. It doubles when it is full."""
        self._held = np.zeros(LAST_AGE + 1, np.int64)
        self.vintages: list[int] = []
        self.by_seller = np.zeros(len(book.members), np.int64)
        self.entry = np.zeros((len(POOL_AMOUNTS), 0), np.int64)
        """The open year's amounts, with a column for each of ``vintages``."""

    @property
    def held(self) -> Ints:
        return self._held[: len(self.vintages)]

    @property
    def payouts(self) -> Ints:
        payouts: Ints = self.entry[_PAYOUT]
        return payouts

    def bid(self, terms: YearTerms, mark: Mark, cents: Ints) -> Bid:
        """Steps 1 to 3: mark what workers and pools hold, and let the workers contribute."""
        kept = self.book.held[NEW]
        paying = int(kept.sum(where=self.book.retirement_year <= terms.year))
        deferred = (int(totals(kept)) - paying + int(self.held.sum())) * mark.price / BILLION
        liability = deferred + paying * mark.paying_price / BILLION
        paid, accrued = self.book.contribute(terms, mark, cents)
        return Bid(paid, accrued * mark.price / BILLION, liability, deferred * mark.stock_share)

    def settle(self, year: int, mark: Mark, sold: Ints | None = None) -> None:
        """The pools' side of steps 5 to 7: buy this year's sales, collect, and lose the dead.

        ``sold`` gives the PAAWs on each worker's life that are pooled, if not those they sold.
        """
        self.mark = mark
        sold = self.book.entry[Amount.sold] if sold is None else sold
        bought = int(totals(sold))
        if bought:
            if (count := len(self.vintages)) == len(self._sales):
                self._sales = np.vstack([self._sales, np.zeros((count + 1, len(sold)), np.int64)])
            self._sales[count] = sold
            self.vintages.append(year)
            self.by_seller += sold
            self.held[-1] = bought
        self.entry = np.zeros((len(POOL_AMOUNTS), len(self.vintages)), np.int64)
        if bought:
            self.entry[_BOUGHT, -1] = bought
            self.entry[_COST, -1] = whole_number(bought * mark.price / BILLION)
        if year >= self.book.cohort.first_payment_year:
            self.entry[_PAYOUT] = whole(self.held * (mark.payment / BILLION))
        dying = np.flatnonzero(self.book.dying & (self.by_seller > 0))
        if dying.size:
            self.entry[_ENDED] = totals(self._sales[: len(self.vintages), dying])
            self.held[:] -= self.entry[_ENDED]
            self.by_seller[dying] = 0
