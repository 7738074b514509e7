"""Private firms that issue a share of each year's PAAWs against collateral (GZ 2009, 3.3.3).

A shortfall of collateral brings a margin call, and one beyond a firm's capital is a default. The
government then takes over its PAAWs and collateral, and with no firm left issues everything.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from market.accounts import a_year_older
from market.arrays import Floats


class Book(NamedTuple):
    """One year of all new PAAWs, in dollars by cohort, oldest first."""

    opening: Floats
    awarded: Floats
    payouts: Floats
    stocks: Floats


class FirmYears(NamedTuple):
    """Dollars by firm."""

    premiums: Floats
    payouts: Floats
    liability: Floats
    """At the end of the year, as is ``collateral``."""
    collateral: Floats
    margin_call: Floats
    from_owners: Floats
    """Margin calls met and margin on new issues, less the collateral released."""
    defaulted: Floats
    """The value of the PAAWs that the government took over."""
    seized: Floats
    """The collateral that it took for them. It bears the rest."""


class Firms:
    """The lowest bidder still standing issues the year's whole private share, at its bid."""

    def __init__(self, bids: Sequence[float], margin: float, capital: float, cohorts: int) -> None:
        self._bids, self._margin, self._capital = np.array(bids), margin, capital
        self._standing = np.ones(len(bids), bool)
        self._owes = np.zeros((cohorts, len(bids)))
        """The share of each cohort's new PAAWs."""
        self._collateral, self._hedge = np.zeros((2, len(bids)))
        self._ladder = np.zeros_like(self._owes)
        """The share of the collateral in bonds that match each cohort's payments."""

    def settle(self, book: Book, share: float) -> FirmYears:
        marked, held = book.opening @ self._owes, self._collateral
        call = np.maximum((1 + self._margin) * marked - held, 0)
        fails = call > self._capital * marked
        seized = np.minimum(held, marked) * fails
        self._standing &= ~fails
        self._owes[:, fails] = 0

        won = np.zeros(len(self._bids))
        if self._standing.any():
            won[np.where(self._standing, self._bids, np.inf).argmin()] = share
        total = book.opening + book.awarded
        owed = self._owes * book.opening[:, None] + np.outer(book.awarded, won)
        self._owes = owed / np.where(total > 0, total, 1)[:, None]
        premiums, payouts = won * book.awarded.sum() * (1 + self._bids), book.payouts @ self._owes
        liability = owed.sum(axis=0) - payouts
        shares = self._owes / np.where(liability > 0, liability, np.inf)
        self._hedge, self._ladder = book.stocks @ shares, (total - book.payouts)[:, None] * shares
        self._collateral = (1 + self._margin) * liability
        owners = self._collateral - (held - seized + premiums - payouts)
        return FirmYears(
            premiums, payouts, liability, self._collateral, call, owners, marked * fails, seized
        )

    def invest(
        self, extra_stocks: Sequence[float], safe_return: float, stock_return: float, gains: Floats
    ) -> None:
        """Hold the collateral for a year. Returns are factors, such as 1.03.

        ``gains`` are those of each of next year's cohorts' bonds, over one-year ones.
        """
        stocks = np.clip(self._hedge + extra_stocks, 0, 1)
        self._collateral = self._collateral * (safe_return + stocks * (stock_return - safe_return))
        self._collateral *= 1 + gains @ a_year_older(self._ladder)
        self._owes = a_year_older(self._owes)
