"""The nation's λ on random paths, and the range that it leaves for one account's pension."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ledger.history import Record
from ledger.terms import Basis
from market.economies import BLOCK, Dynamics, Paths, draw_block, given_path
from paaw.analysis.liability.family import family_flows
from paaw.analysis.liability.flows import cohort_years
from paaw.analysis.risk.totals import path_inputs
from paaw.law.series import Floats
from paaw.simulation.accounts import simulate
from paaw.simulation.paths import ratio, simulate_paths
from paaw.simulation.world import World

YEARS = 75
"""Enough for anyone who is born by the start to claim, and to leave a survivor."""
MOST_PATHS = 1000
PERCENTILES = (5, 95)


class Futures(NamedTuple):
    basis: Basis
    lambdas: list[list[list[float]]]
    """By block of paths, year and path: λ over the central path's."""
    legacy_tax: float | None
    """Of all income, at market prices."""


def futures_of(world: World) -> Futures:
    accounts = simulate(world)
    inputs = path_inputs(accounts, cohort_years(accounts), family_flows(accounts))
    inputs = replace(inputs, dynamics=_dynamics(world))
    central = simulate_paths(inputs, given_path(inputs.dynamics, YEARS))
    lambdas = [
        ratio(simulate_paths(inputs, paths)["lambda"], central["lambda"], 1).round(4).tolist()
        for paths in _paths(world)
    ]
    tax = central["legacy_tax"][0].item()
    return Futures(accounts.basis, lambdas, tax if math.isfinite(tax) else None)


def pension_range(
    world: World, futures: Futures, entries: Sequence[Record], born: int, retires: int
) -> Floats:
    """``PERCENTILES`` of the pension in the last year of ``entries``, over the central path's.

    As in ``simulation.paths``: awards follow λ, PAAWs pay one year's average wage, and what is
    sold at a path's prices follows its stocks until the year in which the worker ``retires``.
    """
    if not futures.lambdas:
        return np.full(len(PERCENTILES), np.nan)
    start, last = world.start_year, entries[-1]
    fixed, end = born + world.law.wage_age - start, retires - start
    awards = [entry for entry in entries if entry["awarded"]]
    passed = np.array([entry["year"] - start for entry in awards], np.int64)
    kept, shares = (np.array([e[name] for e in awards]) for name in ("awarded", "shares_bought"))
    pensions = []
    for paths, block in zip(_paths(world), futures.lambdas, strict=True):
        lambdas, wage = np.array(block)[passed], paths.wage[max(fixed, 0)]
        prices = [paths.expected_wage(year, np.array([fixed - year]))[0] for year in passed]
        growth = paths.stocks[np.maximum(passed, end)] / paths.stocks[passed]
        bought = lambdas * np.reshape(prices, lambdas.shape) * growth
        paaws = last["recognition_payout"] + last["payout"] * (kept / (kept.sum() or 1)) @ lambdas
        pensions.append(
            paaws * wage + last["pant_payout"] * (shares / (shares.sum() or 1)) @ bought
        )
    central = last["recognition_payout"] + last["payout"] + last["pant_payout"]
    return np.asarray(np.percentile(np.concatenate(pensions), PERCENTILES) / (central or 1))


def _dynamics(world: World) -> Dynamics:
    return replace(world.risk.dynamics, rate_volatility=0.0, longevity_volatility=0.0)


def _paths(world: World) -> Iterator[Paths]:
    count = min(world.risk.paths, MOST_PATHS)
    for block, first in enumerate(range(0, count, BLOCK)):
        yield draw_block(_dynamics(world), YEARS, world.risk.seed, block).take(slice(count - first))
