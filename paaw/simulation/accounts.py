"""A run of the personal accounts: its processes, and the totals that they leave.

One λ and one price for each cohort hold across a sample, though its blocks never meet. So several
blocks run twice. First each is a nation of its own, and the treasury sets prices and λ from their
sums. Then each closes its accounts at those, and their sums are the result. A year's contributions
and preliminary awards are the same both times, so the budget balances exactly.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ledger.entries import Amount
from ledger.terms import Basis, YearPrices
from ledger.units import Floats, Ints, add, totals
from paaw.errors import InputError
from paaw.population.people import People
from paaw.simulation.blocks import Progress, contrasts, no_progress, over_blocks
from paaw.simulation.calendar import Calendar, Process
from paaw.simulation.institutions import Institutions
from paaw.simulation.replay import as_lived
from paaw.simulation.workforce import Added, Sums, Workers, Workforce, last_work_age
from paaw.simulation.world import World

FINEST_LEDGER = 100
"""As ``population.one_in``. A ledger is written a year at a time, with everyone in memory."""

Watcher = Callable[["Accounts", Workforce, int], None]
"""Called with the opening year and then each year of the reform, once its entries are final."""


class Accounts:
    """It runs when it is made. ``given`` is as for ``Institutions``."""

    def __init__(
        self,
        world: World,
        source: People | list[Sums],
        given: Mapping[int, YearPrices] | None = None,
        watch: Watcher | None = None,
    ) -> None:
        self.world, lived = world, as_lived(world)
        self._terms, self._years = lived.terms, dict[int, YearPrices]()
        history = {year: terms for year, terms in world.terms.items() if year < world.start_year}
        self.basis = Basis(world.rules, world.cohorts, history, self._years)
        self.institutions = Institutions(world, lived, given or {})
        self.trades: list[dict[str, int]] = []
        """The agency's entry for each year."""
        self.openings: list[Accounts] = []
        self.noise: Floats | None = None
        """The sampling noise of ``accrued``, from ``contrasts``, if there are several blocks."""

        calendar = Calendar(world.rules.opening_year)
        seen: Callable[[int], None] = no_progress
        if isinstance(source, People):
            workforce = Workforce(world, lived.terms, source)
            workers: Workers = workforce
            seen = partial(watch, self, workforce) if watch else seen
        else:
            workers = Added(source)
        self.tally = [workers.opening]
        """The workers' sums at the opening, and then in each year."""
        seen(world.rules.opening_year)
        for process in (
            *(calendar.cohort(born, last_work_age(world)) for born in world.births),
            self._workers(calendar, workers),
            self.institutions.treasury(calendar),
            self.institutions.pool_market(calendar),
            self.institutions.hedging_agency(calendar),
            self._registrar(calendar, seen),
        ):
            calendar.env.process(process)
        calendar.env.run(calendar.env.process(calendar.clock(world.years)))

    @property
    def lives(self) -> int:
        return int(self.tally[0]["lives"])

    @property
    def accrued(self) -> Ints:
        """Billionths of a PAAW at the start: deferred and in payment, by cohort and life table."""
        return self.tally[0]["accrued"]

    def total(self, name: str) -> Ints:
        """One of the workers' sums or an ``Amount``, by year and living cohort, oldest first."""
        if name in Amount.__members__:
            return np.array([sums["entry"][Amount[name]] for sums in self.tally[1:]])
        return np.array([sums[name] for sums in self.tally[1:]])

    def _workers(self, calendar: Calendar, workers: Workers) -> Process:
        while True:
            year = yield calendar.next_year
            sums = workers.contribute(calendar, self._terms[year.year])
            year.contributed.succeed(sums)
            year.settled.succeed(sums | workers.settle((yield year.balanced)))

    def _registrar(self, calendar: Calendar, seen: Callable[[int], None]) -> Process:
        pools, cohorts = self.institutions.pools, len(self.accrued[0])
        while True:
            year = yield calendar.next_year
            yield year.invested
            self._years[year.year] = year.balanced.value
            self.trades.append(self.institutions.agency.entry)
            first = year.year - self.world.start_year
            bought, _, paid, ended = totals(pools.entry)
            pooled = totals(pools.held[first : first + cohorts]) + ended - bought
            self.tally.append(year.settled.value | {"pooled": pooled, "pool_payout": paid})
            seen(year.year)
            year.sealed.succeed()


def simulate(
    world: World,
    openings: Sequence[World] = (),
    record: Watcher | None = None,
    progress: Progress = no_progress,
) -> Accounts:
    """``record`` writes a ledger. ``openings`` are one-year variations, on the central path.

    They are drawn with the run, and only what does not depend on their first λ is exact.
    """
    blocks = world.nation.blocks
    if blocks == 1:
        accounts = Accounts(world, people_of(world, 0), None, _with_progress(record, progress))
        accounts.openings = [Accounts(other, people_of(other, 0)) for other in openings]
        return accounts
    if record:
        require_recordable(world)
    (first, *others), noise = _added([world, *openings], None, (0, 0.5 * (not record)), progress)
    given = Accounts(world, first).basis.years
    if record:  # All in step, so that the audit finds λ from the very entries that it replays.
        people = People.join([people_of(world, block) for block in range(blocks)])
        prices = {year: replace(own, lambda_=None) for year, own in given.items()}
        accounts = Accounts(world, people, prices, _with_progress(record, progress))
    else:
        accounts = Accounts(world, _added([world], given, (0.5, 1), progress)[0][0], given)
    accounts.openings, accounts.noise = list(map(Accounts, openings, others)), noise
    return accounts


def people_of(world: World, block: int) -> People:
    return as_lived(world).nation.block(block, world.births, world.start_year)


def require_recordable(world: World) -> None:
    if world.weight < FINEST_LEDGER:
        raise InputError(
            f"population.one_in is {world.weight}, but a ledger holds every person, and needs "
            f"{FINEST_LEDGER} or more. A larger sample suits `paaw run --no-ledger`, "
            "`paaw compare` and `paaw sweep`."
        )


def _with_progress(record: Watcher | None, progress: Progress) -> Watcher:
    def watch(accounts: Accounts, workforce: Workforce, year: int) -> None:
        if record:
            record(accounts, workforce, year)
        if year >= accounts.world.start_year:
            progress(year)

    return watch


def _added(
    worlds: Sequence[World],
    given: Mapping[int, YearPrices] | None,
    share: tuple[float, float],
    progress: Progress,
) -> tuple[list[list[Sums]], Floats]:
    """Each world's tally over all the blocks, and the noise in what the first has accrued."""
    task = partial(_tallies, list(map(replace, worlds)), given)  # Without their cached prices.
    found = over_blocks(task, worlds[0], progress, share)
    signs = contrasts(worlds[0].nation.blocks)
    added = next(found)
    noise = signs[0] * added[0][0]["accrued"]
    for sign, tallies in zip(signs[1:], found, strict=True):
        noise += sign * tallies[0][0]["accrued"]
        for tally, more in zip(added, tallies, strict=True):
            for sums, others in zip(tally, more, strict=True):
                sums |= {name: add(sums[name], others[name]) for name in sums}
    return added, noise


def _tallies(
    worlds: Sequence[World], given: Mapping[int, YearPrices] | None, block: int
) -> list[list[Sums]]:
    first, people = worlds[0], people_of(worlds[0], block)
    tallies = [Accounts(first, people, given).tally]
    for world in worlds[1:]:
        same = as_lived(first).nation is first.nation
        own = people.select(people.born <= world.births[-1]) if same else people_of(world, block)
        tallies.append(Accounts(world, own).tally)
    return tallies
