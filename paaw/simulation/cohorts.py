"""One process for each birth cohort, holding its people and their accounts as arrays."""

from typing import NamedTuple

import numpy as np

from ledger.book import CohortBook
from ledger.entries import NEW, RECOGNITION, Amount
from ledger.members import Members
from ledger.pools import PoolBook
from ledger.units import Floats, Ints, totals, whole
from paaw.population.benefits import benefit_in_payment
from paaw.population.cohort import Cohort
from paaw.population.mortality import CLASSES
from paaw.simulation.calendar import Calendar, Process
from paaw.simulation.claims import claim_factors, paaws_for_benefit
from paaw.simulation.world import World


class Holdings(NamedTuple):
    """A cohort's billionths of a PAAW, by what they are owed by and whether they pay yet."""

    recognition_deferred: int
    recognition_paying: int
    new_deferred: int
    new_paying: int
    pooled: int


class Headcount(NamedTuple):
    """A cohort's year: people, and cents. ``old_tax`` is paid if it stays in the old system."""

    alive: float
    earners: float
    payroll: float
    old_tax: float


class SimulatedCohort:
    """Workers get ids only if ``named``, since only a ledger needs them."""

    def __init__(self, world: World, people: Cohort, named: bool = False) -> None:
        self.world, self.people, self.born = world, people, people.born
        self.last_year = int(people.death_year.max())
        self.lives = int(np.count_nonzero(people.arrival_year <= world.scenario.last_year))
        self.claim_month = 12 * self.born + people.birth_month - 1 + people.claim_age_months
        self.book = CohortBook(world.rules, world.cohorts[self.born], self._members(named))
        self.book.open(world.terms, self.earnings)
        self.pools = PoolBook(self.book)

    def live(self, calendar: Calendar) -> Process:
        while calendar.env.now < self.last_year:
            year = yield calendar.next_year
            self._mark(year.year)
            self.cents = self.earnings(year.year)
            bid = self.pools.bid(self.world.terms[year.year], self.mark, self.cents)
            year.contributed[self.born].succeed(bid)
            self.book.award(*(yield year.balanced))
            self.book.pay()
            self.book.end_lives()
            year.settled[self.born].succeed(self)

    def earnings(self, year: int) -> Ints:
        return whole(self.people.earnings_in(year) * self.world.terms[year].average_wage)

    def headcount(self, year: int) -> Headcount:
        """For the year whose earnings are ``cents``."""
        people, terms = self.people, self.world.terms[year]
        alive = np.count_nonzero((self.book.death_year >= year) & (people.arrival_year <= year))
        earners = np.count_nonzero(self.book.careers.capped)
        if not self.cents.any():
            return Headcount(int(alive), 0, 0, 0)
        old_tax = int(totals(terms.tax(self.cents))) if self.book.stays else 0
        return Headcount(int(alive), int(earners), int(totals(terms.taxed(self.cents))), old_tax)

    def accrued_at_start(self) -> tuple[int, int]:
        """What recognition PAAWs stand for, before the haircut: deferred, and in payment."""
        owed = self.book.entry[Amount.accrual]
        paying = self.book.paying(self.world.scenario.start_year)[RECOGNITION]
        return int(totals(owed * ~paying)), int(totals(owed * paying))

    def by_class(self, paaws: Ints) -> Floats:
        return np.bincount(self.people.mortality_class, paaws, CLASSES).astype(np.float64)

    def _mark(self, year: int) -> None:
        """Step 1. The price rests on the survival of the living holders, by their PAAWs."""
        book, pooled = self.book, self.pools.by_seller
        paaws = book.held.sum(axis=0) + pooled
        if year == self.world.scenario.start_year:
            paaws = book.entry[Amount.accrual]  # Before the haircut, which may be total.
        self.mark = self.world.prices.mark(self.born, year, self.by_class(paaws))
        held, paying = totals(book.held).tolist(), totals(book.held * book.paying(year)).tolist()
        self.opening = Holdings(
            held[RECOGNITION] - paying[RECOGNITION],
            paying[RECOGNITION],
            held[NEW] - paying[NEW],
            paying[NEW],
            int(totals(pooled)),
        )

    def _members(self, named: bool) -> Members:
        people, path, size = self.people, self.world.path, len(self.people)
        start = self.world.scenario.start_year
        retired, benefit, factor = np.zeros(size, bool), np.zeros(size, np.int64), np.ones(size)
        if people.arrival_year.min() < start:
            retired, _, dollars = benefit_in_payment(people, path.statute, start)
            benefit = paaws_for_benefit(path, self.world.cohorts[self.born], dollars)
        if self.world.rules.retirement == "statute":
            months = (12 * (self.born - 1970) + people.birth_month - 1).astype("datetime64[M]")
            births = months + np.timedelta64(14, "D")
            factor = claim_factors(path.law.statute, births, self.claim_month)
        ids = np.empty(size, object)
        if named:
            ids[:] = [f"{self.born}-{number:05d}" for number in people.number.tolist()]
        return Members(
            worker_id=ids,
            death_year=people.death_year,
            claim_year=self.claim_month // 12,
            claim_factor=factor,
            retired=retired,
            benefit=benefit,
        )
