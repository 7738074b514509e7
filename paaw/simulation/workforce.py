"""The workers' side of a run: people and their accounts, and the sums that they leave."""

from collections.abc import Mapping
from typing import Protocol

import numpy as np

from ledger.accrual import BUILT_IN_ACCRUAL
from ledger.book import Book, Stages
from ledger.entries import NEW, RECOGNITION, Amount
from ledger.members import Cohorts, Members
from ledger.terms import LAST_AGE, YearPrices, YearTerms
from ledger.top_ups import Due
from ledger.units import MILLION, Bools, Ints, whole
from paaw.population.mortality import CLASSES
from paaw.population.nation import Block
from paaw.population.people import FIRST_WORK_AGE, LAST_WORK_AGE
from paaw.simulation.calendar import Calendar
from paaw.simulation.members import as_members
from paaw.simulation.world import World

Sums = dict[str, Ints]
"""Whole numbers in the ledger's units, by living cohort. Those of two blocks can be added."""


class Workers(Protocol):
    opening: Sums

    def contribute(self, calendar: Calendar, terms: YearTerms) -> Sums: ...
    def settle(self, prices: YearPrices) -> Sums: ...


def last_work_age(world: World) -> int:
    """A user's rule may accrue at any age."""
    return LAST_WORK_AGE if world.rules.accrual in BUILT_IN_ACCRUAL else LAST_AGE


def living_in(cohorts: Cohorts, year: int) -> Cohorts:
    return cohorts.born_in(year - LAST_AGE, year - FIRST_WORK_AGE)


class Workforce:
    """The block holds its ``account_holders``. ``members`` is them ``as_members``, if at hand."""

    def __init__(
        self,
        world: World,
        terms: Mapping[int, YearTerms],
        block: Block,
        members: Members | None = None,
    ) -> None:
        self.world, self.people, self._terms = world, block.people, terms
        people, start = block.people, world.start_year
        self.book = book = Book(world.rules, members or as_members(world, block))
        book.open({year: own for year, own in terms.items() if year < world.start_year}, self.cents)
        self._cell = (people.born - world.births[0]) * CLASSES + people.mortality_class
        self._careers = np.zeros(len(people))
        """All earnings so far, in average wages."""
        for born, rows in people.cohorts():
            past = max(start - born - FIRST_WORK_AGE, 0)
            self._careers[rows] = people.earnings[rows, :past].sum(axis=1)
        self._offered = np.zeros(len(people), np.int64)
        self._living = living_in(book.cohorts, world.start_year)
        owed = book.entry[Amount.accrual, self._living.rows]
        paying = book.paying(start, self._living.rows)[RECOGNITION] & ~self._claiming_early(start)
        in_run = (people.arrival_year <= world.last_year) & (people.death_year >= start)
        self.opening: Sums = {
            "accrued": np.array([self._by_class(owed * ~paying), self._by_class(owed * paying)]),
            "lives": np.array(np.count_nonzero(in_run)),
        }
        """``accrued`` is before the haircut: deferred and in payment, by cohort and life table."""

    def cents(self, year: int, cohorts: Cohorts) -> Ints:
        return whole(self.people.earnings_in(year, cohorts.rows) * self._terms[year].average_wage)

    def contribute(self, calendar: Calendar, terms: YearTerms) -> Sums:
        book, year = self.book, terms.year
        self._living = living = living_in(book.cohorts, year)
        at_work, retired = (
            book.cohorts.born_in(min(stage), max(stage))
            for stage in (calendar.at_work, calendar.retired)
        )
        if year == self.world.start_year:
            holders = self.opening["accrued"].sum(axis=0)  # The haircut may be total.
        else:
            holders = self._by_class(book.held[:, living.rows].sum(0) + book.pooled[living.rows])
        cents, stays = self.cents(year, at_work), book.stays[at_work.rows]
        early = living.totals(book.held[RECOGNITION, living.rows] * self._claiming_early(year))
        bids = book.contribute(terms, Stages(living, at_work, retired), cents)
        bids = bids._replace(
            recognition_deferred=bids.recognition_deferred + early,
            recognition_paying=bids.recognition_paying - early,
        )

        to_come = book.death_year[living.rows] >= year
        here = to_come & (self.people.arrival_year[living.rows] <= year)
        old_tax = terms.tax(cents) * stays if stays.any() else 0 * cents
        worked = at_work.totals(np.array([cents > 0, terms.taxed(cents), old_tax, cents]))
        self._careers[at_work.rows] += cents / terms.average_wage
        careers = whole(self._careers[living.rows] * here * MILLION)
        counts = living.totals(np.array([to_come, here, careers], np.int64))
        worked = np.pad(worked, ((0, 0), (len(living.terms) - len(at_work.terms), 0)))
        tables = {}
        if book.top_ups:
            awards = book.entry[Amount.accrual, living.rows]
            held = book.held[NEW, living.rows] + book.pooled[living.rows]
            disabled = self.people.disability_year[living.rows] <= year
            amounts = here.astype(np.int64), awards, held
            tables["by_class"] = np.array([self._by_class(x) for x in amounts])
            tables["disabled_by_class"] = np.array([self._by_class(x * disabled) for x in amounts])
        return {
            "holders": holders,
            **tables,
            **bids._asdict(),
            **dict(zip(("to_come", "alive", "careers"), counts, strict=True)),
            **dict(zip(("earners", "payroll", "old_tax", "earnings"), worked, strict=True)),
        }

    def settle(self, prices: YearPrices) -> Sums:
        """``sales`` is what investors' pools buy: by sex if they are apart, cohort and last age."""
        book, living, pools = self.book, self._living, self.world.pools
        book.settle(prices, prices.lambda_ or 0.0)
        entry = book.entry[:, living.rows]
        amounts = {
            "entry": entry,
            "shares": book.shares[living.rows],
            "pants": book.pants[living.rows],
        }
        sums = {name: living.totals(own) for name, own in amounts.items()}
        none = np.zeros((2, len(living.born)), np.int64)
        sums["top_ups"] = self._top_ups_by_record(book.due) if book.due else none
        offered = whole(entry[Amount.awarded] * pools.sale_share)
        parts = [offered]
        if pools.by_sex:
            female, held = self.people.female[living.rows], self._offered[living.rows]
            parts = [offered * female, offered * ~female]
            sums["sellers"] = self._by_class(held + offered)
            held[:] = (held + offered) * (book.death_year[living.rows] > prices.terms.year)
        if prices.terms.year == self.world.start_year:
            sums["first_awards"] = self._by_class(entry[Amount.awarded])
        return sums | {"sales": np.array([book.by_last_age(part) for part in parts])}

    def _claiming_early(self, year: int) -> Bools:
        """The living whose recognition PAAWs are yet to be exchanged, and so count as deferred."""
        book, rows = self.book, self._living.rows
        claims = np.maximum(book.retirement_year[rows], self.world.start_year) == year
        return np.asarray(
            claims & (year < book.first_payment_year[rows]) & ~book.members.retired[rows]
        )

    def _by_class(self, paaws: Ints) -> Ints:
        living = self._living
        cells = np.bincount(self._cell[living.rows], paaws, living.places.stop * CLASSES)
        return whole(cells.reshape(-1, CLASSES)[living.places].astype(np.float64))

    def _top_ups_by_record(self, due: Due) -> Ints:
        """The government's part and the reserve's. Older records go with the oldest cohort."""
        living = self._living
        place = np.maximum(self.people.born[due.worker] - living.born[0], 0)
        legacy, both = (np.bincount(place, x, len(living.born)) for x in whole(due.paid))
        return whole(np.array([legacy, both - legacy], np.float64))
