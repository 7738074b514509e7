"""Many economic paths, reduced to percentiles and chances by year."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from ledger.strategies import STRATEGIES
from market.arrays import Floats
from market.economies import BLOCK, given_path
from paaw.parallel import current_scheduler, local_cores, map_in_order
from paaw.simulation.paths import Inputs, Outcomes, ratio, simulate, simulate_block

PERCENTILES = (5, 25, 50, 75, 95)
ACCOUNTS = ("replacement_rate", "replacement_rate_notional", "replacement_rate_invested")
WRONG_KAPPA = "wrong_kappa"
DEEP_SHORTFALL = 0.1
MODEL_RISK_PATHS = 1000
_BLOCKS_HELD = 10_000 // BLOCK
_WORTH_PROCESSES = 6
"""Blocks. Threads would wait on one another, and processes take most of a second to start."""

BlockMap = Callable[[Callable[[int], Any], Iterable[int]], Iterable[Any]]
"""Like ``map``: it may run the blocks anywhere, but returns them in order."""


@dataclass(frozen=True, eq=False)
class Spread:
    """By measure, and then by year."""

    percentiles: Outcomes
    """With a last axis for ``PERCENTILES``."""
    means: Outcomes


def spread_of(inputs: Inputs, run: BlockMap | None = None) -> Spread:
    """Percentiles are exact up to 10,000 paths.

    More are taken in equal groups of at most that many, whose percentiles are averaged, so that
    memory stays level. The bias that this leaves is of the order of one part in a group's size.
    """
    central = simulate(inputs, given_path(inputs.dynamics, len(inputs.years)))
    elsewhere = current_scheduler() or len(inputs.blocks) > _WORTH_PROCESSES
    run = run or (map_in_order if elsewhere else map)
    percentiles: Outcomes = {}
    means: Outcomes = {}
    results = iter(run(partial(_summed_block, inputs, central), inputs.blocks))
    for blocks in np.array_split(inputs.blocks, -(-len(inputs.blocks) // _BLOCKS_HELD)):
        parts, sums = zip(*islice(results, len(blocks)), strict=True)
        for name in sums[0]:
            means[name] = means.get(name, 0.0) + np.sum([s[name] for s in sums], 0) / inputs.paths
        weight = sum(part["lambda"].shape[1] for part in parts) / inputs.paths
        with ThreadPoolExecutor(local_cores()) as threads:
            found = threads.map(_percentiles, ([p.pop(n) for p in parts] for n in central))
            for name, values in zip(central, found, strict=True):
                percentiles[name] = percentiles.get(name, 0.0) + weight * values
    next(results, None)  # Ends the workers.
    return Spread(percentiles, means)


def with_model_risk(inputs: Inputs, spread: Spread, kappa: float) -> Spread:
    """Add the hedged fund in a world of this κ, where prices and the hedge keep their own."""
    dynamics = replace(inputs.dynamics, kappa=kappa)
    other = spread_of(replace(inputs, dynamics=dynamics, paths=min(inputs.paths, MODEL_RISK_PATHS)))

    def hedged(found: Outcomes) -> Outcomes:
        return {n.replace("hedged", WRONG_KAPPA): v for n, v in found.items() if "hedged" in n}

    return Spread(
        spread.percentiles | hedged(other.percentiles), spread.means | hedged(other.means)
    )


def _summed_block(inputs: Inputs, central: Outcomes, block: int) -> tuple[Outcomes, Outcomes]:
    found = simulate_block(inputs, block)
    return found, {name: v.sum(axis=1) for name, v in _to_average(found, central).items()}


def _percentiles(blocks: list[Floats]) -> Floats:
    """As ``np.percentile``, which would partition what is already sorted."""
    values = np.hstack(blocks)
    blocks.clear()
    values.sort()
    place = np.array(PERCENTILES) / 100 * (values.shape[1] - 1)
    below, above = values[:, np.floor(place).astype(int)], values[:, np.ceil(place).astype(int)]
    return np.where(np.isnan(values[:, -1:]), np.nan, below + (above - below) * (place % 1))


def _to_average(group: Mapping[str, np.ndarray], central: Outcomes) -> Outcomes:
    """Replacement rates are set against the central path's, which takes out the sample's noise."""
    series = {name: group[name] for name in ("lambda", "contribution_rate")}
    series |= {name: ratio(group[name], central[name]) for name in ACCOUNTS}
    found = {f"{name}_change": np.abs(ratio(v[1:], v[:-1]) - 1) for name, v in series.items()}
    for strategy in STRATEGIES:
        gap = np.maximum(1 - group[f"funded_ratio_{strategy}"], 0)
        defined = np.where(np.isnan(gap), np.nan, 1.0)
        found[f"short_{strategy}"] = (gap > 1e-9) * defined  # Less is rounding.
        found[f"deep_{strategy}"] = (gap > DEEP_SHORTFALL) * defined
        found[f"gap_{strategy}"] = gap
        found[f"dollars_{strategy}"] = np.maximum(-group[f"surplus_{strategy}"], 0)
    return found
