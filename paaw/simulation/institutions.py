"""The treasury, which sets λ, and the pools, which buy from workers and pay investors."""

import numpy as np

from ledger.closing import set_lambda
from ledger.entries import POOL_AMOUNTS
from ledger.terms import LAST_AGE, Rules
from ledger.units import Floats
from paaw.simulation.calendar import Calendar, Process


def treasury(calendar: Calendar, rules: Rules) -> Process:
    while True:
        year = yield calendar.next_year
        bids = yield calendar.env.all_of(year.contributed.values())
        year.balanced.succeed(set_lambda(rules, list(bids.values())))


class PoolMarket:
    """Keeps each pool's totals since its sale."""

    def __init__(self) -> None:
        self.vintages: dict[int, list[int]] = {}
        self.totals: dict[int, Floats] = {}
        """By cohort: ``POOL_AMOUNTS`` by vintage."""

    def operate(self, calendar: Calendar) -> Process:
        while True:
            year = yield calendar.next_year
            cohorts = list((yield calendar.env.all_of(year.settled.values())).values())
            for cohort in cohorts:
                pools = cohort.pools
                pools.settle(year.year, cohort.mark)
                if cohort.born not in self.totals:
                    self.vintages[cohort.born] = pools.vintages
                    self.totals[cohort.born] = np.zeros((len(POOL_AMOUNTS), LAST_AGE + 1))
                self.totals[cohort.born][:, : len(pools.vintages)] += pools.entry
            year.pooled.succeed(cohorts)
