"""Work on every block of a sample, and the noise that the differences between blocks show."""

from collections.abc import Callable, Generator
from contextlib import closing
from functools import cache
from typing import TypeVar

import numpy as np

from market.arrays import Floats
from paaw.parallel.aside import aside
from paaw.parallel.mapping import map_in_order
from paaw.simulation.world import World

Result = TypeVar("Result")
Progress = Callable[[int], None]
"""Called with each year as it closes. A run of many blocks names the year that is as far along."""


def no_progress(year: int) -> None:
    pass


def over_blocks(
    task: Callable[[int], Result],
    world: World,
    progress: Progress = no_progress,
    share: tuple[float, float] = (0, 1),
) -> Generator[Result, None, None]:
    """``task(block)`` in order, on every core or the cluster. It is that ``share`` of a run."""
    count = world.nation.blocks
    reached = world.years * np.linspace(*share, count + 1)
    years = (world.start_year + reached.astype(int)).tolist()
    results = map_in_order(task, range(count)) if count > 1 else (task(block) for block in [0])
    with closing(results):
        for block, result in enumerate(results):
            for year in range(years[block], years[block + 1]):
                progress(year)
            yield result


def beside_block(world: World, work: Callable[[], Result]) -> Callable[[], Result]:
    """``aside``, if the sample is one block. Several keep every core busy by themselves."""
    if world.nation.blocks > 1:
        return cache(work)
    world.nation.families(0)  # Drawn first, on both cores, and once for both.
    return aside(work)


def contrasts(blocks: int) -> Floats:
    """A weight for each of two or more blocks, to make of their figures a sum that is pure noise.

    The weights add up to zero, and their squares to the number of blocks. So that sum has a mean of
    zero, and the variance of the blocks' plain sum. Each cohort gives an independent one.
    """
    signs = (-1.0) ** np.arange(blocks)
    signs -= signs.mean()
    return np.asarray(signs * np.sqrt(blocks / (signs @ signs)))
