"""A run of the personal accounts: its processes, and the totals that they leave.

One λ and one price for each cohort hold across a sample, though its blocks never meet. So several
blocks run twice. First each is a nation of its own, and the treasury sets prices and λ from their
sums. Then each closes its accounts at those, and their sums are the result. A year's contributions
and preliminary awards are the same both times, so the budget balances exactly.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby

import numpy as np

from ledger.agency import Entry
from ledger.entries import Amount
from ledger.terms import Basis, YearPrices
from ledger.units import Floats, Ints, add, totals
from paaw.errors import InputError
from paaw.parallel.aside import aside
from paaw.population.nation import USUAL_LAST_BIRTH, Block
from paaw.population.people import FIRST_WORK_AGE
from paaw.simulation.added import Added, Reawarded
from paaw.simulation.blocks import Progress, beside_block, contrasts, no_progress, over_blocks
from paaw.simulation.calendar import Calendar, Process
from paaw.simulation.institutions import Institutions
from paaw.simulation.members import account_holders, as_members
from paaw.simulation.prospects import LAST_BIRTH, Prospects, look_ahead
from paaw.simulation.replay import as_lived
from paaw.simulation.survivors import young_survivors
from paaw.simulation.workforce import Sums, Workers, Workforce, last_work_age
from paaw.simulation.world import World

FINEST_LEDGER = 100
"""As ``population.one_in``. A ledger is written a year at a time, with everyone in memory."""

Watcher = Callable[["Accounts", Workforce, int], None]
"""Called with the opening year and then each year of the reform, once its entries are final."""


class Accounts:
    """It runs when it is made. ``given`` and ``prospects`` are as for ``Institutions``."""

    def __init__(
        self,
        world: World,
        source: Block | Workers | list[Sums],
        given: Mapping[int, YearPrices] | None = None,
        watch: Watcher | None = None,
        prospects: Prospects | None = None,
    ) -> None:
        self.world, self.prospects, self._years = world, prospects, dict[int, YearPrices]()
        self.lived = lived = as_lived(world)
        history = {year: terms for year, terms in world.terms.items() if year < world.start_year}
        self.basis = Basis(world.rules, world.cohorts, history, self._years)
        self.institutions = Institutions(world, lived, given or {}, prospects)
        self.trades: list[dict[str, Entry]] = []
        """The agency's entries for each year, by account."""
        self.openings: list[Accounts] = []
        self.noise: Floats | None = None
        """The sampling noise of ``accrued``, from ``contrasts``, if there are several blocks."""

        calendar = Calendar(world.rules.opening_year)
        seen: Callable[[int], None] = no_progress
        if isinstance(source, Block):
            source = Workforce(world, lived.terms, source)
        if watch and isinstance(source, Workforce):
            seen = partial(watch, self, source)
        workers: Workers = Added(source) if isinstance(source, list) else source
        self.tally = [workers.opening]
        """The workers' sums at the opening, and then in each year."""
        seen(world.rules.opening_year)
        calendar.run(
            world.years,
            *(calendar.cohort(born, last_work_age(world)) for born in world.births),
            self._workers(calendar, workers),
            self.institutions.treasury(calendar),
            self.institutions.pool_market(calendar),
            self.institutions.hedging_agency(calendar),
            self._registrar(calendar, seen),
        )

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
            sums = workers.contribute(calendar, self.lived.terms[year.year])
            year.contributed.succeed(sums)
            year.settled.succeed(sums | workers.settle((yield year.balanced)))

    def _registrar(self, calendar: Calendar, seen: Callable[[int], None]) -> Process:
        pools, cohorts = self.institutions.pools, len(self.accrued[0])
        while True:
            year = yield calendar.next_year
            yield year.invested
            self._years[year.year] = year.balanced.value
            self.trades.append(self.institutions.agency.entries)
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
    with_prospects: bool = False,
) -> Accounts:
    """``record`` writes a ledger. ``openings`` are central years under other laws or accrual rules.

    They are drawn with the run, and only what does not depend on their first λ is exact. A run that
    does not cover families looks at their prospects only if asked.
    """
    blocks, watch = world.nation.blocks, _with_progress(record, progress)
    with_prospects = with_prospects or world.rules.family is not None
    if blocks == 1:
        looking = beside_block(world, partial(_prospects, [world, *openings], 0, with_prospects))
        workforce = Workforce(world, as_lived(world).terms, people_of(world, 0))
        prospects, *ahead = looking()
        opened = aside(partial(_opened, openings, 0)) if openings else list
        accounts = Accounts(world, workforce, None, watch, prospects)
        return _with_openings(accounts, openings, opened(), ahead)
    if record:
        require_recordable(world)
    task = partial(_tallies, list(map(replace, [world, *openings])), None, with_prospects)
    share = 0, 0.5 * (not record)
    (first, *others), (prospects, *ahead), noise = _added(task, world, share, progress)
    given = Accounts(world, Reawarded(first), prospects=prospects).basis.years
    if record:  # All in step, so that the audit finds λ from the very entries that it replays.
        people = Block.join([people_of(world, block) for block in range(blocks)])
        prices = {year: _unbalanced(own) for year, own in given.items()}
        accounts = Accounts(world, people, prices, watch, prospects)
    else:
        task = partial(_tallies, [replace(world)], given, False)  # Without its cached prices.
        tally = _added(task, world, (0.5, 1), progress)[0][0]
        accounts = Accounts(world, tally, given, prospects=prospects)
    accounts.noise = noise
    return _with_openings(accounts, openings, others, ahead)


def people_of(world: World, block: int) -> Block:
    return account_holders(world, as_lived(world).nation.families(block, world.births[-1]))


def prospects_of(world: World, block: int) -> Prospects:
    """As they are expected at the start, whatever path the run then takes.

    A run that outlasts the usual cohorts draws other families. Only its last years' young survivors
    are taken from those, so that its λ begins as a shorter run's does.
    """
    central, usual = world.central(), max(USUAL_LAST_BIRTH, world.start_year + LAST_BIRTH)
    prospects = look_ahead(central, world.nation.families(block, usual))
    if world.rules.family and world.births[-1] > usual:
        span = range(world.start_year, world.start_year + prospects.survivors.shape[1])
        longer = world.nation.families(block, world.births[-1])
        late = slice(usual + FIRST_WORK_AGE + 1 - world.start_year, None)
        survivors = young_survivors(central, longer, span, world.last_year)
        prospects.survivors[1, late] = survivors[1, late]
    return prospects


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


def _unbalanced(prices: YearPrices) -> YearPrices:
    return YearPrices(replace(prices.terms, rate_multiple=1.0), prices.marks, None)


def _prospects(worlds: Sequence[World], block: int, look: bool) -> list[Prospects | None]:
    """The first world's, and those of an opening that changes only its law, whose λ is shown."""
    first = worlds[0]
    wanted = [look] + [
        bool(world.rules.family) and world.rules == first.rules and world.law is not first.law
        for world in worlds[1:]
    ]
    return [prospects_of(w, block) if own else None for w, own in zip(worlds, wanted, strict=True)]


def _opened(worlds: Sequence[World], block: int) -> list[list[Sums]]:
    """Each one's tally. Its λ is found from that later, so it needs no families."""
    tallies = []
    for _, group in groupby(worlds, lambda world: id(world.law)):
        first, *others = group
        people = Block.of_singles(first.nation.block(block, first.births, first.start_year))
        members = as_members(first, people)
        for world in (first, *others):
            tallies.append(Accounts(world, Workforce(world, world.terms, people, members)).tally)
    return tallies


def _with_openings(
    accounts: Accounts,
    worlds: Sequence[World],
    tallies: Sequence[list[Sums]],
    ahead: Sequence[Prospects | None],
) -> Accounts:
    accounts.openings = [
        Accounts(world, tally, prospects=own or accounts.prospects)
        for world, tally, own in zip(worlds, tallies, ahead, strict=True)
    ]
    return accounts


Tallies = tuple[list[list[Sums]], list[Prospects | None]]
"""Each world's tally, and its prospects if it has its own."""


def _added(
    task: Callable[[int], Tallies], world: World, share: tuple[float, float], progress: Progress
) -> tuple[list[list[Sums]], list[Prospects | None], Floats]:
    """Over all the blocks, with the noise in what the first world has accrued."""
    found, signs = over_blocks(task, world, progress, share), contrasts(world.nation.blocks)
    added, prospects = next(found)
    noise = signs[0] * added[0][0]["accrued"]
    for sign, (tallies, own) in zip(signs[1:], found, strict=True):
        noise += sign * tallies[0][0]["accrued"]
        prospects = [a and b and a.plus(b) for a, b in zip(prospects, own, strict=True)]
        for tally, more in zip(added, tallies, strict=True):
            for sums, others in zip(tally, more, strict=True):
                sums |= {name: add(sums[name], others[name]) for name in sums}
    return added, prospects, noise


def _tallies(
    worlds: Sequence[World], given: Mapping[int, YearPrices] | None, look: bool, block: int
) -> Tallies:
    nation = worlds[0].nation.keeping(block)
    first, *others = (replace(world, nation=nation) for world in worlds)
    prospects, *ahead = _prospects([first, *others], block, look)
    run = Accounts(first, people_of(first, block), given, prospects=prospects)
    return [run.tally, *_opened(others, block)], [prospects, *ahead]
