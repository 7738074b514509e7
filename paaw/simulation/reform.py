"""A whole run: the processes, the clock that drives them, and the totals that they leave."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import islice
from typing import Any

from simpy import Environment

from ledger.agency import Agency
from ledger.entries import Amount
from ledger.store.database import Database
from ledger.terms import LAST_AGE, Basis, YearPrices
from ledger.units import totals
from paaw.population.cohort import FIRST_WORK_AGE
from paaw.simulation.calendar import Calendar, Process
from paaw.simulation.cohorts import Headcount, Holdings, SimulatedCohort
from paaw.simulation.institutions import PoolMarket, hedging_agency, treasury
from paaw.simulation.recording import record_year
from paaw.simulation.replay import as_lived
from paaw.simulation.shards import grouped_cohorts, is_large
from paaw.simulation.world import World

Progress = Callable[[int], None]
"""Called with each year as it closes."""
Observer = Callable[[SimulatedCohort, int], None]
"""Called with each living cohort and the year, once its entries are final."""

TOTALS = (
    *("year", "born", "shares", "pool_payout"),
    *Headcount._fields,
    *Holdings._fields,
    *(amount.name for amount in Amount),
)
"""A cohort's year in the sample, in the ledger's units. Holdings are those at its beginning."""


class Reform:
    """Call ``simulate`` once. The figures are the same with a ledger and without.

    A large sample that nobody watches or records runs on groups of like workers instead.
    """

    def __init__(
        self, world: World, database: Database | None = None, observers: Sequence[Observer] = ()
    ) -> None:
        if database:
            world.require_one_part()
        self.central = world
        self.world, self._database, self._observers = as_lived(world), database, observers
        self._years: dict[int, YearPrices] = {}
        history = {y: terms for y, terms in world.terms.items() if y < world.rules.start_year}
        self.basis = Basis(world.rules, world.cohorts, history, self._years)
        self.market = PoolMarket(self.world)
        self._agency = Agency(world.rules)
        self.trades: list[dict[str, int]] = []
        """The agency's entry for each year."""
        self.totals: list[tuple[float, ...]] = []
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
        with closing(self._cohorts()) as self._waiting:
            calendar.env.run(calendar.env.process(self._clock(calendar, progress)))
        return self

    def _clock(self, calendar: Calendar, progress: Progress) -> Process:
        start, last = self.world.scenario.start_year, self.world.scenario.last_year
        cohorts = self._enter(calendar, LAST_AGE - FIRST_WORK_AGE)
        self.accrued = {cohort.born: cohort.accrued_at_start() for cohort in cohorts}
        self._record(start - 1, cohorts)
        for year in range(start, last + 1):
            cohorts = [cohort for cohort in cohorts if cohort.last_year >= year]
            cohorts += self._enter(calendar, 1)
            yield calendar.env.timeout(1)
            yield calendar.begin(cohort.born for cohort in cohorts).sealed
            progress(year)

    def _cohorts(self) -> Generator[SimulatedCohort | None, None, None]:
        """Each year of birth in turn, as it is needed. None if the sample has nobody of it."""
        world, scenario = self.world, self.world.scenario
        births = range(scenario.start_year - LAST_AGE, scenario.last_year - FIRST_WORK_AGE + 1)
        if is_large(scenario) and not self._database and not self._observers:
            yield from grouped_cohorts(world, births)
            return
        for people in map(world.draw, births):
            yield SimulatedCohort(world, people, bool(self._database)) if len(people) else None

    def _enter(self, calendar: Calendar, count: int) -> list[SimulatedCohort]:
        cohorts = [cohort for cohort in islice(self._waiting, count) if cohort]
        for cohort in cohorts:
            self.lives += cohort.lives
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
    book = cohort.book
    return (
        year,
        cohort.born,
        int(totals(book.shares)),
        int(totals(cohort.pools.payouts)),
        *cohort.headcount(year),
        *cohort.opening,
        *totals(book.entry).tolist(),
    )
