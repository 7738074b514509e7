"""The treasury, which sets λ; the pools, which buy from workers; and the hedging agency."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ledger.agency import Agency
from ledger.entries import Amount
from ledger.pools import PoolBook
from ledger.terms import Mark
from ledger.units import Floats, Ints, whole
from paaw.simulation.calendar import Calendar, Process
from paaw.simulation.cohorts import SimulatedCohort
from paaw.simulation.world import World


def treasury(calendar: Calendar, world: World, agency: Agency) -> Process:
    while True:
        year = yield calendar.next_year
        bids = yield calendar.env.all_of(year.contributed.values())
        agency.mark(world.terms[year.year], list(bids.values()))
        year.balanced.succeed(agency.set_awards(year.year))


def hedging_agency(calendar: Calendar, world: World, agency: Agency) -> Process:
    while True:
        year = yield calendar.next_year
        cohorts = yield year.pooled
        lambda_, _ = year.balanced.value
        agency.trade(world.terms[year.year], lambda_, [cohort.pools for cohort in cohorts])
        year.invested.succeed(cohorts)


class Quote(NamedTuple):
    """One year of the pools of a cohort, or of one sex of it, in the ledger's units."""

    year: int
    born: int
    sex: str | None
    mark: Mark
    vintages: Ints
    left: Ints
    """PAAWs by vintage, after the year's deaths."""
    entry: Ints


class PoolMarket:
    """Settles the ledger's pools, and quotes those that investors hold.

    They are the same pools, unless investors' are split by sex or hold the government's PAAWs.
    """

    def __init__(self, world: World) -> None:
        self._world, self._terms = world, world.scenario.pools
        self._books: dict[tuple[int, str | None], PoolBook] = {}
        self.quotes: list[Quote] = []
        self.first_awards: dict[int, Floats] = {}
        """By cohort: the start year's awards, by mortality class."""

    def operate(self, calendar: Calendar) -> Process:
        while True:
            year = yield calendar.next_year
            cohorts = list((yield calendar.env.all_of(year.settled.values())).values())
            for cohort in cohorts:
                cohort.pools.settle(year.year, cohort.mark)
                if year.year == self._world.scenario.start_year:
                    self.first_awards[cohort.born] = cohort.by_class(
                        cohort.book.entry[Amount.awarded]
                    )
                for sex, pools in self._traded(cohort, year.year).items():
                    if pools.vintages:
                        held = (np.array(pools.vintages), pools.held.copy(), pools.entry)
                        self.quotes.append(Quote(year.year, cohort.born, sex, pools.mark, *held))
            year.pooled.succeed(cohorts)

    def _traded(self, cohort: SimulatedCohort, year: int) -> dict[str | None, PoolBook]:
        terms, female = self._terms, cohort.people.female
        if terms.seller == "workers" and not terms.by_sex:
            return {None: cohort.pools}
        pooled = whole(cohort.book.entry[Amount.awarded] * terms.sale_share)
        parts = {"F": pooled * female, "M": pooled * ~female} if terms.by_sex else {None: pooled}
        books = {}
        for sex, sold in parts.items():
            if (cohort.born, sex) not in self._books:
                self._books[cohort.born, sex] = PoolBook(cohort.book)
            books[sex] = pools = self._books[cohort.born, sex]
            mark = cohort.mark
            if sex and mark.actuarial_price:
                weights = cohort.by_class(pools.by_seller + sold)
                own = self._world.prices.mark(cohort.born, year, weights).actuarial_price
                price = round(mark.price * own / mark.actuarial_price)
                mark = replace(mark, price=price, actuarial_price=own)
            pools.settle(year, mark, sold)
        return books
