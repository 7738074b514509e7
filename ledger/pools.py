"""The pools: one for each cohort and each year in which its workers sold PAAWs."""

from collections.abc import Sequence

import numpy as np

from ledger.entries import POOL_AMOUNTS
from ledger.members import Cohorts
from ledger.terms import LAST_AGE, Mark
from ledger.units import BILLION, Ints, totals, whole, whole_number

BOUGHT, COST, PAYOUT, ENDED = range(len(POOL_AMOUNTS))


class Pools:
    """Arrays are by cohort, and then by its age at the sale.

    A pooled PAAW pays for as long as its seller lives, so each sale is kept by the seller's last
    age. That needs no worker's own account, and the sales of any number of books can be added.
    """

    def __init__(self, cohorts: int) -> None:
        self.held = np.zeros((cohorts, LAST_AGE + 1), np.int64)
        self._ending = np.zeros((cohorts, LAST_AGE + 1, LAST_AGE + 1), np.int64)
        self.entry = np.zeros((len(POOL_AMOUNTS), 0, LAST_AGE + 1), np.int64)
        """The open year's amounts, for its living cohorts."""

    def settle(self, year: int, living: Cohorts, marks: Sequence[Mark], sales: Ints) -> None:
        """The pools' side of steps 5 to 7: buy ``Book.by_last_age``, collect, and lose the dead."""
        held, ending = self.held[living.places], self._ending[living.places]
        cohort, age, bought = np.arange(len(held)), year - living.born, totals(sales)
        held[cohort, age], ending[cohort, age] = bought, sales
        self.entry = np.zeros((len(POOL_AMOUNTS), *held.shape), np.int64)
        self.entry[BOUGHT, cohort, age] = bought
        self.entry[COST, cohort, age] = [
            whole_number(paaws * mark.price / BILLION)
            for paaws, mark in zip(bought.tolist(), marks, strict=True)
        ]
        paying = np.array([year >= terms.first_payment_year for terms in living.terms])
        each = paying * np.array([mark.payment / BILLION for mark in marks])
        self.entry[PAYOUT] = whole(held * each[:, None])
        self.entry[ENDED] = ending[cohort, :, age]
        held -= self.entry[ENDED]
