"""Large samples: each birth cohort is a shard, simulated alone and reduced to totals.

Accruals and contributions depend on nobody else, and everything after them is in proportion to
them. So workers who share a life table, a year of death and a first payment can share one account.
The nation's years then run on those accounts, and differ from years on individuals by rounding.
"""

import pickle
from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any, TypeVar
from uuid import uuid4

import numpy as np

from ledger.book import CohortBook
from ledger.entries import NEW, RECOGNITION, Amount
from ledger.members import Members
from ledger.pools import PoolBook
from ledger.terms import LAST_AGE, YearTerms
from ledger.units import Floats, Ints, whole
from paaw.parallel.mapping import map_in_order
from paaw.population.calibration import DECILES
from paaw.population.cohort import FIRST_WORK_AGE, NEVER, Cohort
from paaw.population.mortality import CLASSES
from paaw.scenario.schema import Scenario
from paaw.simulation.cohorts import Headcount, SimulatedCohort
from paaw.simulation.replay import as_lived
from paaw.simulation.world import Nation, World

LARGEST_UNSHARDED = 1000
"""As ``population.one_in``."""

Result = TypeVar("Result")
Kind = TypeVar("Kind", bound=Nation)

_ALIKE = (CLASSES, LAST_AGE + 1, LAST_AGE + 1, 2)
"""A group shares a life table, a last age, an age of first payment, and being retired already."""


def is_large(scenario: Scenario) -> bool:
    return scenario.population.one_in < LARGEST_UNSHARDED


def over_cohorts(
    task: Callable[[Kind, int], Result], nation: Kind, births: Iterable[int]
) -> Generator[Result, None, None]:
    """``task(nation, born)`` in order: on every core or the cluster, if the sample is large."""
    if not is_large(nation.scenario):
        return (task(nation, born) for born in births)
    # A cluster's worker outlives a command, and the files that a scenario names may change.
    packed = pickle.dumps((nation.scenario, uuid4()))
    return map_in_order(partial(_in_worker, task, packed), births)


def parts_of(world: World, born: int) -> Iterator[Cohort]:
    """One at a time, and only those with someone in them."""
    return filter(len, (world.draw(born, part) for part in range(world.parts)))


def grouped_cohorts(world: World, births: range) -> Iterator[SimulatedCohort | None]:
    with closing(over_cohorts(_reduce, world, births)) as shards:
        for shard in shards:
            yield _GroupedCohort(world, shard) if shard else None


def _in_worker(task: Callable[[Any, int], Result], packed: bytes, born: int) -> Result:
    return task(_nation(packed), born)


@lru_cache(maxsize=1)
def _nation(packed: bytes) -> Nation:
    """Quicker to build again than to send with every shard."""
    scenario, _ = pickle.loads(packed)
    return Nation(scenario) if scenario.pay_as_you_go else as_lived(World(scenario))


@dataclass(frozen=True, eq=False)
class _Shard:
    """A cohort's groups of like workers. Sums are in the ledger's units, for the mean part."""

    born: int
    lives: int
    groups: Ints
    """Flat positions in ``_ALIKE``."""
    claim_factor: Floats
    """By holding and group."""
    owed: Ints
    accruals: dict[int, Ints]
    """By year, as are the two below. A year in which nobody accrues or pays is left out."""
    taxes: dict[int, Ints]
    headcounts: dict[int, Headcount]


def _reduce(world: World, born: int) -> _Shard | None:
    first = max(world.scenario.start_year, born + FIRST_WORK_AGE)
    years = range(first, min(born + LAST_AGE, world.scenario.last_year) + 1)
    lives, counts, groups = 0, np.zeros((len(years), len(Headcount._fields))), np.zeros(0, np.int64)
    sums: dict[Any, Floats] = {}
    for people in parts_of(world, born):
        cohort = SimulatedCohort(world, people)
        found, more = _sum_by_group(cohort, years, counts)
        lives += cohort.lives
        groups, places = np.unique(np.append(groups, found), return_inverse=True)
        before, added = places[: -len(found)], places[-len(found) :]
        merged: dict[Any, Floats] = defaultdict(partial(np.zeros, len(groups)))
        for where, amounts in ((before, sums), (added, more)):
            for name, amount in amounts.items():
                merged[name][where] += amount
        sums = merged
    if not len(groups):
        return None

    def by_year(name: str) -> dict[int, Ints]:
        return {y: whole(sums[name, y] / world.parts) for y in years if (name, y) in sums}

    return _Shard(
        born,
        lives,
        groups,
        claim_factor=np.array([sums["after claim", h] / sums["before claim", h] for h in range(3)]),
        owed=whole(sums["owed"] / world.parts),
        accruals=by_year("accrual"),
        taxes=by_year("tax"),
        headcounts=dict(zip(years, map(Headcount._make, counts / world.parts), strict=True)),
    )


def _sum_by_group(
    cohort: SimulatedCohort, years: range, counts: Floats
) -> tuple[Ints, dict[Any, Floats]]:
    """Work through one part's careers, and add its headcounts to ``counts``."""
    book, members, born = cohort.book, cohort.book.members, cohort.born
    ages = (book.death_year - born, book.retirement_year - born)
    alike = np.ravel_multi_index((cohort.people.mortality_class, *ages, members.retired), _ALIKE)
    groups, group = np.unique(alike, return_inverse=True)

    def summed(amounts: Ints | Floats) -> Floats:
        return np.bincount(group, amounts).astype(np.float64, copy=False)

    sums: dict[Any, Floats] = {"owed": summed(book.entry[Amount.accrual])}
    to_exchange = np.ones_like(book.held)
    to_exchange[RECOGNITION] += book.entry[Amount.accrual] * ~members.retired
    for row, year in enumerate(years):
        cohort.cents = cohort.earnings(year)
        rise, tax = book.earn(cohort.world.terms[year], cohort.cents)
        counts[row] += cohort.headcount(year)
        if rise.any() or tax.any():
            sums["accrual", year], sums["tax", year] = summed(rise), summed(tax)
            to_exchange[RECOGNITION if book.stays else NEW] += rise
    # Claims in different months of one year have different factors, which a group averages.
    for holding, paaws in enumerate(to_exchange):
        sums["before claim", holding] = summed(paaws)
        sums["after claim", holding] = summed(paaws * members.claim_factor)
    return groups, sums


class _GroupBook(CohortBook):
    def __init__(self, world: World, shard: _Shard, members: Members) -> None:
        super().__init__(world.rules, world.cohorts[shard.born], members)
        self._shard, self._nothing = shard, np.zeros_like(shard.owed)
        self._recognise(shard.owed)

    def earn(self, terms: YearTerms, cents: Ints) -> tuple[Ints, Ints]:
        self._scheduled = self._shard.taxes.pop(terms.year, self._nothing)
        return self._shard.accruals.pop(terms.year, self._nothing), self._scheduled

    def _tax(self, terms: YearTerms) -> Ints:
        return whole(self._scheduled * terms.rate_multiple)


class _GroupedCohort(SimulatedCohort):
    """A cohort's process, with a shard's groups in the place of its people."""

    def __init__(self, world: World, shard: _Shard) -> None:
        life_table, last_age, paid_from, retired = np.unravel_index(shard.groups, _ALIKE)
        born, size = shard.born, len(shard.groups)
        unused = np.zeros(size, np.int64)
        self.people = Cohort(
            born,
            number=np.arange(size),
            female=life_table >= DECILES,
            birth_month=unused,
            arrival_year=unused,
            death_year=born + last_age,
            disability_year=unused + NEVER,
            claim_age_months=unused,
            mortality_class=life_table,
            earnings=np.zeros((0, size)),
        )
        members = Members(
            worker_id=np.empty(size, object),
            death_year=born + last_age,
            claim_year=born + paid_from,
            claim_factor=shard.claim_factor,
            retired=retired.astype(bool),
            benefit=unused,
        )
        self.world, self.born, self.lives = world, born, shard.lives
        self.last_year = born + int(last_age.max())
        self.book = _GroupBook(world, shard, members)
        self.pools = PoolBook(self.book)
        self._headcounts = shard.headcounts

    def headcount(self, year: int) -> Headcount:
        return self._headcounts[year]
