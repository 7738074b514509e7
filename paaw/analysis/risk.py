"""Many economic paths, reduced to percentiles and chances by year."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from ledger.strategies import STRATEGIES
from market.economies import BLOCK, given_path
from paaw.parallel import current_scheduler, local_cores, map_in_order
from paaw.simulation.paths import Inputs, Outcomes, ratio, simulate, simulate_block

PERCENTILES = (5, 25, 50, 75, 95)
ACCOUNTS = ("replacement_rate", "replacement_rate_notional", "replacement_rate_invested")
WRONG_KAPPA = "wrong_kappa"
DEEP_SHORTFALL = 0.1
MODEL_RISK_PATHS = 1000
_BLOCKS_HELD = 10_000 // BLOCK
_MOST_THREADS = 4

BlockMap = Callable[[Callable[[int], Outcomes], Iterable[int]], Iterable[Outcomes]]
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
    if run is None and current_scheduler():
        return spread_of(inputs, map_in_order)
    if run is None:
        with ThreadPoolExecutor(min(local_cores(), _MOST_THREADS)) as threads:
            return spread_of(inputs, threads.map)
    central = simulate(inputs, given_path(inputs.dynamics, len(inputs.years)))
    percentiles: Outcomes = {}
    means: Outcomes = {}
    for blocks in np.array_split(inputs.blocks, -(-len(inputs.blocks) // _BLOCKS_HELD)):
        parts = list(run(partial(simulate_block, inputs), blocks.tolist()))
        group = {name: np.hstack([part.pop(name) for part in parts]) for name in central}
        weight = group["lambda"].shape[1] / inputs.paths
        for name, values in _to_average(group, central).items():
            means[name] = means.get(name, 0.0) + weight * values.mean(axis=1)
        for name in central:
            found = np.percentile(np.sort(group.pop(name)), PERCENTILES, axis=1).T
            percentiles[name] = percentiles.get(name, 0.0) + weight * found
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


def risk_table(inputs: Inputs, spread: Spread) -> pd.DataFrame:
    """A measure that is undefined in every year is left out."""
    years, columns = [totals.year for totals in inputs.years], [f"p{p}" for p in PERCENTILES]
    fans = [
        pd.DataFrame({"year": years, "measure": name} | dict(zip(columns, found.T, strict=True)))
        for name, found in spread.percentiles.items()
        if name.startswith("funded") or not np.isnan(found).all()
    ]
    return pd.concat(fans, ignore_index=True)


def shortfall_table(inputs: Inputs, spread: Spread) -> pd.DataFrame:
    """The size of a shortfall is its mean over the paths that have one, in that year's dollars."""
    means, tables = spread.means, []
    for strategy in (*STRATEGIES, WRONG_KAPPA):
        chance = means[f"short_{strategy}"]
        columns = {
            "year": [totals.year for totals in inputs.years],
            "strategy": strategy,
            "chance": chance,
            "chance_over_tenth": means[f"deep_{strategy}"],
            "mean_share": ratio(means[f"gap_{strategy}"], chance),
            "mean_dollars": ratio(means[f"dollars_{strategy}"], chance),
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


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
