"""Many random paths, reduced to percentiles and means by year, in level memory.

They are exact up to 5,000 paths. Beyond that they are averaged over groups of at most 5,000.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from statistics import NormalDist

import numpy as np
import pandas as pd

from market.arrays import Floats
from market.economies import BLOCK, Outcomes
from paaw.parallel.mapping import map_in_order
from paaw.scenario.risk import HISTORY

PERCENTILES = (5, 25, 50, 75, 95)
COLUMNS = tuple(f"p{percent}" for percent in PERCENTILES)
_BLOCKS_HELD = 5000 // BLOCK


@dataclass(frozen=True, eq=False)
class Spread:
    """By measure, and then by year."""

    percentiles: Outcomes
    """With a last axis for ``PERCENTILES``."""
    means: Outcomes

    def __or__(self, other: "Spread") -> "Spread":
        return Spread(self.percentiles | other.percentiles, self.means | other.means)


def spread_over(
    paths: int, of_block: Callable[[int], Outcomes], to_average: Callable[[Outcomes], Outcomes]
) -> Spread:
    """Percentiles are exact up to 5,000 paths.

    More are taken in equal groups of at most that many, on all cores or the cluster, and their
    percentiles are averaged. So memory stays level, and the bias that this leaves is of the order
    of one part in a group's size.
    """
    blocks = -(-paths // BLOCK)
    groups = [own.tolist() for own in np.array_split(range(blocks), -(-blocks // _BLOCKS_HELD))]
    percentiles: Outcomes = {}
    means: Outcomes = {}
    for share in map_in_order(partial(_share_of, paths, of_block, to_average), groups):
        for total, part in ((percentiles, share.percentiles), (means, share.means)):
            total |= {name: total.get(name, 0.0) + values for name, values in part.items()}
    return Spread(percentiles, means)


def as_in_history(trend: Floats) -> Outcomes:
    """History's real wages are lognormal about the trend, so their percentiles need no paths."""
    variance = HISTORY.wage_variance(len(trend))[:, None]
    scores = [NormalDist().inv_cdf(percent / 100) for percent in PERCENTILES]
    return {"real_wage_history": trend[:, None] * np.exp(np.sqrt(variance) * scores - variance / 2)}


def fan_table(years: Sequence[int], percentiles: Outcomes) -> pd.DataFrame:
    fans = [
        pd.DataFrame({"year": years, "measure": name} | dict(zip(COLUMNS, found.T, strict=True)))
        for name, found in percentiles.items()
    ]
    return pd.concat(fans, ignore_index=True)


def _share_of(
    paths: int,
    of_block: Callable[[int], Outcomes],
    to_average: Callable[[Outcomes], Outcomes],
    blocks: list[int],
) -> Spread:
    """A group's figures, times its share of all the paths."""
    parts = list(map(of_block, blocks))
    group = {name: np.hstack([part.pop(name) for part in parts]) for name in list(parts[0])}
    weight = next(iter(group.values())).shape[1] / paths
    means = {name: weight * values.mean(axis=1) for name, values in to_average(group).items()}
    return Spread({name: weight * _percentiles(v) for name, v in group.items()}, means)


def _percentiles(values: Floats) -> Floats:
    """As ``np.percentile`` along rows, which is slower than sorting them."""
    values.sort()
    place = np.array(PERCENTILES) / 100 * (values.shape[1] - 1)
    below, above = values[:, np.floor(place).astype(int)], values[:, np.ceil(place).astype(int)]
    return np.where(np.isnan(values[:, -1:]), np.nan, below + (above - below) * (place % 1))
