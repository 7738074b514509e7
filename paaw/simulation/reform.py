"""A whole run: the processes, the clock that drives them, and the totals that they leave."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from simpy import Environment

from ledger.agency import Agency
from ledger.entries import Amount
from ledger.store.database import Database
from ledger.terms import LAST_AGE, Basis, YearPrices
from ledger.units import totals
from paaw.population.cohort import FIRST_WORK_AGE
from paaw.simulation.calendar import Calendar, Process
from paaw.simulation.cohorts import Holdings, SimulatedCohort
from paaw.simulation.institutions import PoolMarket, hedging_agency, treasury
from paaw.simulation.recording import record_year
from paaw.simulation.replay import as_lived
from paaw.simulation.world import World

Progress = Callable[[int], None]
"""Called with each year as it closes."""
Observer = Callable[[SimulatedCohort, int], None]
"""Called with each living cohort and the year, once its entries are final."""

TOTALS = (
    *("year", "born", "alive", "earners", "payroll", "old_tax", "shares", "pool_payout"),
    *Holdings._fields,
    *(amount.name for amount in Amount),
)
"""A cohort's year in the sample, in the ledger's units. Holdings are those at its beginning.

``old_tax`` is paid by a cohort that stays in the old system.
"""


class Reform:
    """Call ``simulate`` once. The figures are the same with a ledger and without."""

    def __init__(
        self, world: World, database: Database | None = None, observers: Sequence[Observer] = ()
    ) -> None:
        self.central = world
        self.world, self._database, self._observers = as_lived(world), database, observers
        self._years: dict[int, YearPrices] = {}
        history = {y: terms for y, terms in world.terms.items() if y < world.rules.start_year}
        self.basis = Basis(world.rules, world.cohorts, history, self._years)
        self.market = PoolMarket(self.world)
        self._agency = Agency(world.rules)
        self.trades: list[dict[str, int]] = []
        """The agency's entry for each year."""
        self.totals: list[tuple[int, ...]] = []
        """Rows of ``TOTALS``."""
        self.accrued: dict[int, tuple[int, int]] = {}
        """By cohort: billionths of a PAAW accrued at the start, deferred and in payment."""
        self.lives = 0
        self.seal: str | None = None

    def simulate(self, progress: Progress = lambda year: None) -> "Reform":
        calendar = Calendar(Environment(self.world.rules.opening_year))
        calendar.env.process(treasury(calendar, self.world, self._agency))
        calendar.env.process(self.market.operate(calendar))
        calendar.env.process(hedging_agency(calendar, self.world, self._agency))
        calendar.env.process(self._registrar(calendar))
        calendar.env.run(calendar.env.process(self._clock(calendar, progress)))
        return self

    def _clock(self, calendar: Calendar, progress: Progress) -> Process:
        start, last = self.world.scenario.start_year, self.world.scenario.last_year
        cohorts = self._enter(calendar, range(start - LAST_AGE, start - FIRST_WORK_AGE))
        self.accrued = {cohort.born: cohort.accrued_at_start() for cohort in cohorts}
        self._record(start - 1, cohorts)
        for year in range(start, last + 1):
            cohorts = [cohort for cohort in cohorts if cohort.last_year >= year]
            cohorts += self._enter(
                calendar, range(year - FIRST_WORK_AGE, year - FIRST_WORK_AGE + 1)
            )
            yield calendar.env.timeout(1)
            yield calendar.begin(cohort.born for cohort in cohorts).sealed
            progress(year)

    def _enter(self, calendar: Calendar, births: range) -> list[SimulatedCohort]:
        drawn = (self.world.draw(born) for born in births)
        cohorts = [SimulatedCohort(self.world, people) for people in drawn if len(people)]
        for cohort in cohorts:
            self.lives += int((cohort.people.arrival_year <= self.world.scenario.last_year).sum())
            calendar.env.process(cohort.live(calendar))
        return cohorts

    def _registrar(self, calendar: Calendar) -> Process:
        """Cohorts with nobody in the sample are marked too, for records and panels to use."""
        while True:
            year = yield calendar.next_year
            cohorts = yield year.invested
            marked = {cohort.born: cohort.mark for cohort in cohorts}
            marks = {
                born: marked.get(born) or self.world.prices.mark(born, year.year)
                for born in range(year.year - LAST_AGE, year.year + 1)
            }
            lambda_, multiple = year.balanced.value
            terms = replace(self.world.terms[year.year], rate_multiple=multiple)
            self._years[year.year] = YearPrices(terms, marks, lambda_)
            self.trades.append(self._agency.entry)
            self.totals += [_totals(cohort, year.year) for cohort in cohorts]
            for observe in self._observers:
                for cohort in cohorts:
                    observe(cohort, year.year)
            self._record(year.year, cohorts)
            year.sealed.succeed()

    def _record(self, year: int, cohorts: list[SimulatedCohort]) -> None:
        if self._database:
            self.seal = record_year(self._database, self.basis, year, cohorts, self._agency)


def _totals(cohort: SimulatedCohort, year: int) -> tuple[Any, ...]:
    book, terms = cohort.book, cohort.world.terms[year]
    return (
        year,
        cohort.born,
        np.count_nonzero(book.alive & (cohort.people.arrival_year <= year)),
        np.count_nonzero(book.careers.capped),
        int(totals(terms.taxed(cohort.cents))),
        int(totals(terms.tax(cohort.cents))) if book.stays else 0,
        int(totals(book.shares)),
        int(totals(cohort.pools.payouts)),
        *cohort.opening,
        *totals(book.entry).tolist(),
    )
