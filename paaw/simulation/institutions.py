"""The treasury, which sets λ; the pools, which buy from workers; and the hedging agency.

They see only workers' sums by cohort, so they are the same for one block and for a nation of them.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ledger.agency import Agency
from ledger.book import Bids
from ledger.entries import POOL_AMOUNTS, SYSTEM
from ledger.members import Cohorts
from ledger.pools import PAYOUT, Pools
from ledger.terms import LAST_AGE, Mark, YearPrices
from ledger.units import Ints, totals
from paaw.population.calibration import DECILES
from paaw.population.mortality import CLASSES
from paaw.population.people import FIRST_WORK_AGE
from paaw.simulation.calendar import Calendar, Process
from paaw.simulation.coverage import Coverage
from paaw.simulation.prospects import Prospects
from paaw.simulation.replay import Lived
from paaw.simulation.workforce import Sums, living_in
from paaw.simulation.world import World

QUOTE = ("year", "born", "vintage", "sex", "price", "actuarial_price", "left", *POOL_AMOUNTS)
"""One year of one pool, in the ledger's units. The sex is −1 for both, 0 for women and 1 for men.
``left`` is the PAAWs after the year's deaths."""
_OF_SEX = np.array([np.arange(CLASSES) >= DECILES, np.arange(CLASSES) < DECILES])


class Institutions:
    """``given`` has the prices, and perhaps λ, of any year for which they are already settled.

    Any other year of a run that covers families needs their ``prospects``.
    """

    def __init__(
        self,
        world: World,
        lived: Lived,
        given: Mapping[int, YearPrices],
        prospects: Prospects | None,
    ) -> None:
        self._world, self._lived, self._given = world, lived, given
        needed = world.rules.family and world.last_year not in given
        self._coverage = Coverage(world, prospects, lived.bonds) if needed and prospects else None
        self._cohorts = Cohorts([world.cohorts[b] for b in world.births], [0] * len(world.births))
        self.agency, self.pools = Agency(world.rules), Pools(len(world.births))
        self._traded = [self.pools]
        """Those that investors hold: the ledger's, unless split by sex or the government's."""
        if world.pools.seller != "workers" or world.pools.by_sex:
            self._traded = [Pools(len(world.births)) for _ in range(1 + world.pools.by_sex)]
        self.quotes: list[Ints] = []
        """Each has a row for each name in ``QUOTE``."""

    def treasury(self, calendar: Calendar) -> Process:
        """Cohorts with nobody in the sample are marked too, for records and panels to use."""
        last: Sums | None = None
        while True:
            year = yield calendar.next_year
            sums = yield year.contributed
            prices = self._given.get(year.year) or self._prices(year.year, sums, last)
            living = living_in(self._cohorts, year.year)
            marks = {cohort.born: prices.marks[cohort.born] for cohort in living.terms}
            bids = Bids(*(sums[name] for name in Bids._fields))
            self.agency.mark(prices.terms, marks, bids, totals(self.pools.held[living.places]))
            if prices.lambda_ is None:
                lambda_, multiple = self.agency.set_awards()
                terms = replace(prices.terms, rate_multiple=multiple)
                prices = YearPrices(terms, prices.marks, lambda_)
            year.balanced.succeed(prices)
            last = yield year.settled

    def pool_market(self, calendar: Calendar) -> Process:
        while True:
            year = yield calendar.next_year
            sums = yield year.settled
            living, keys = living_in(self._cohorts, year.year), self._world.pools
            marks = [year.balanced.value.marks[cohort.born] for cohort in living.terms]
            sales = sums["sales"].sum(axis=0) * (keys.seller == "workers")
            self.pools.settle(year.year, living, marks, sales)
            for part, pools in enumerate(self._traded):
                own = self._of_sex(part, living, year.year, marks, sums) if keys.by_sex else marks
                if pools is not self.pools:
                    pools.settle(year.year, living, own, sums["sales"][part])
                self._quote(year.year, living, part if keys.by_sex else -1, own, pools)
            year.pooled.succeed()

    def hedging_agency(self, calendar: Calendar) -> Process:
        while True:
            year = yield calendar.next_year
            yield year.pooled
            prices, moved = year.balanced.value, year.settled.value["entry"]
            to_pools = totals(self.pools.entry[PAYOUT])
            self.agency.trade(prices.lambda_, moved, to_pools)
            year.invested.succeed()

    def _prices(self, year: int, sums: Sums, last: Sums | None) -> YearPrices:
        born, terms = np.arange(year - LAST_AGE, year + 1), self._lived.terms[year]
        holders = np.pad(sums["holders"], ((0, FIRST_WORK_AGE), (0, 0)))
        marks = self._lived.prices.marks(born, year, holders)
        if self._coverage:
            insured = self.agency.entries[SYSTEM]["insurance"] if last else 0
            marks = self._coverage.marks(born, year, marks)
            terms = self._coverage.terms(terms, marks, sums, last, insured)
        return YearPrices(terms, dict(zip(born.tolist(), marks, strict=True)), None)

    def _of_sex(
        self, sex: int, living: Cohorts, year: int, marks: list[Mark], sums: Sums
    ) -> list[Mark]:
        """The cohorts' prices, moved by the survival of that sex's sellers."""
        sellers = self._lived.prices.marks(living.born, year, sums["sellers"] * _OF_SEX[sex])
        return [
            replace(
                mark,
                price=round(mark.price * own.actuarial_price / (mark.actuarial_price or 1)),
                actuarial_price=own.actuarial_price,
            )
            for mark, own in zip(marks, sellers, strict=True)
        ]

    def _quote(self, year: int, living: Cohorts, sex: int, marks: list[Mark], pools: Pools) -> None:
        held = pools.held[living.places]
        cohort, age = (pools.entry.any(axis=0) | (held > 0)).nonzero()
        prices = np.array([(mark.price, mark.actuarial_price) for mark in marks])[cohort].T
        born = living.born[cohort]
        labels = (0 * age + year, born, born + age, 0 * age + sex)
        self.quotes.append(
            np.array([*labels, *prices, held[cohort, age], *pools.entry[:, cohort, age]])
        )
