"""The tables of who gains, by person and by household, from one pass over each block."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

import pandas as pd

from market.arrays import Floats
from paaw.analysis.distribution import groups, households
from paaw.analysis.distribution.changes import change_sums, changes
from paaw.analysis.distribution.groups import Outcomes
from paaw.analysis.distribution.households import SharedLives
from paaw.analysis.distribution.kin import with_kin
from paaw.analysis.distribution.lifetimes import SCHEDULED, Yardstick
from paaw.analysis.distribution.poverty import Incomes, OldPeople, old_years, poverty
from paaw.analysis.distribution.receipts import Receipts, disability_receipts
from paaw.analysis.distribution.systems import System
from paaw.law.claiming import Bools
from paaw.parallel.aside import in_pairs
from paaw.population.nation import Block
from paaw.population.people import NEVER
from paaw.simulation.blocks import over_blocks
from paaw.simulation.family import Payments, family_payments
from paaw.simulation.workers import WorkerBenefits
from paaw.simulation.world import World

Sums = dict[tuple[str, str, str], Floats]
"""By table, scenario and kind of benefit."""
Kinds = Mapping[str, pd.DataFrame]
"""A row for each life, by kind of benefit."""


class Followed(NamedTuple):
    """A block's lives under one scenario."""

    outcomes: dict[str, Outcomes]
    shared: SharedLives
    incomes: Incomes
    by_law: Payments


class _Side(NamedTuple):
    """What is kept of them."""

    sums: Sums
    own: Kinds
    together: Kinds
    households: list[Bools]
    """Who is in each group. Only the first scenario's are needed."""


def gain_tables(
    world: World, systems: Mapping[str, System], yardstick: Yardstick
) -> dict[str, pd.DataFrame]:
    """The people, the years and the weights are those of ``world``."""
    start, weight = world.start_year, world.weight
    years = range(start, world.last_year + 1)
    total: Sums = {}
    for sums in over_blocks(partial(_block_sums, systems, yardstick, years), world):
        total = {key: total.get(key, 0) + own for key, own in sums.items()}
    tabulate: dict[str, Callable[[Floats], pd.DataFrame]] = {
        "distribution": lambda own: groups.levels(own, start, weight),
        "changes": lambda own: changes(own, groups.labels(start)),
        "households": lambda own: households.levels(own, start, weight),
        "household_changes": lambda own: changes(own, households.labels(start)),
        "poverty": lambda own: poverty(own, years, weight),
    }
    parts: dict[str, dict[tuple[str, str], pd.DataFrame]] = {table: {} for table in tabulate}
    for (table, name, kind), own in total.items():
        parts[table][name, kind] = tabulate[table](own)
    return {
        table: pd.concat(own, names=["scenario", "benefits"]).droplevel(2).reset_index()
        for table, own in parts.items()
    }


def follow(block: Block, births: range, system: System, yardstick: Yardstick) -> Followed:
    """The lives of those ``births``. Others serve only as the records that they draw on."""
    world, shown = system.world, groups.births_shown(yardstick.start)
    workers, fit = WorkerBenefits(world.law, block.people), world.nation.calibration.families
    by_law = family_payments(block, workers, fit, range(shown[0], NEVER))
    outcomes = defaultdict[str, Outcomes](partial(Outcomes, world.economy, yardstick))
    shared, incomes = SharedLives(block, system, yardstick), Incomes(block.people, system)
    lives, families = system.follow(block, workers, births, by_law)
    parts = [families]
    for due, kinds in lives:
        shared.add_cohort(due, kinds)
        incomes.add_cohort(due, kinds)
        parts.append(disability_receipts(due, workers, yardstick))
        for kind in kinds if due.born in shown else ():
            outcomes[kind].add(due, kinds[kind])
    receipts = Receipts.join(parts)
    shared.add_receipts(receipts)
    incomes.add_receipts(receipts)
    return Followed(dict(outcomes), shared, incomes, by_law)


def _block_sums(
    systems: Mapping[str, System], yardstick: Yardstick, years: range, number: int
) -> Sums:
    start, nation = yardstick.start, next(iter(systems.values())).world.nation
    whole = nation.families(number, years[-1])
    counted = households.is_shown(whole, start)
    counted[old_years(whole.people, years)[0]] = True
    block, births = with_kin(whole, counted)
    old, shown = OldPeople(block, years), households.is_shown(block, start)

    def under(name: str, system: System) -> _Side:
        outcomes, shared, incomes, by_law = follow(block, births, system, yardstick)
        sums = {("distribution", name, kind): side.sums() for kind, side in outcomes.items()}
        for kind in system.shares:
            sums["poverty", name, kind] = old.sums(incomes.by_kind[kind], system.world.economy)
        own = {kind: side.lives() for kind, side in outcomes.items()}
        together = {kind: shared.lives(kind)[shown] for kind in system.shares}
        chosen = households.groups(block, by_law, start) if name == next(iter(systems)) else []
        return _Side(sums, own, together, chosen)

    sides = in_pairs([partial(under, name, system) for name, system in systems.items()])
    first = sides[0]
    by_person = list(groups.groups(first.own[SCHEDULED], start))
    sums: Sums = {}
    for name, side in zip(systems, sides, strict=True):
        sums |= side.sums
        for kind, lives in side.together.items():
            sums["households", name, kind] = households.level_sums(lives, first.households)
        if side is not first:
            for table, found in (
                ("changes", _changes(side.own, first.own, by_person)),
                ("household_changes", _changes(side.together, first.together, first.households)),
            ):
                sums |= {(table, name, kind): own for kind, own in found}
    return sums


def _changes(after: Kinds, before: Kinds, chosen: Iterable[Bools]) -> Iterator[tuple[str, Floats]]:
    """Scheduled is set against scheduled, and payable against payable. PAAWs are paid in full."""
    for kind in {**before, **after}:
        now, then = (side.get(kind, side[SCHEDULED]) for side in (after, before))
        yield kind, change_sums(now, then, chosen)
