"""Adverse selection: the pool that forms when workers who know their own prospects may opt out."""

import numpy as np

from market.arrays import Floats


def voluntary_pool(values: Floats, paaws: Floats, motive: float) -> tuple[float, float]:
    """The price, and the share of PAAWs sold, in the largest pool that holds together.

    ``values`` is what a PAAW is worth to each kind of holder. A holder sells at any price above
    ``value × (1 − motive)``, and investors pay the mean value of what is sold.
    """
    order = np.argsort(values)
    values, paaws = values[order][paaws[order] > 0], paaws[order][paaws[order] > 0]
    prices = np.cumsum(values * paaws) / np.cumsum(paaws)
    last = np.flatnonzero(prices >= values * (1 - motive) * (1 - 1e-12))[-1]
    return float(prices[last]), float(paaws[: last + 1].sum() / paaws.sum())
