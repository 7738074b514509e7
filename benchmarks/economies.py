"""Random economies as a run works them out, by the clock."""

import os
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from unittest.mock import patch

import numpy as np

from benchmarks.measuring import Line, in_turn, paaw
from paaw.analysis.liability.family import family_flows
from paaw.analysis.liability.flows import cohort_years
from paaw.analysis.risk.percentiles import Spread
from paaw.analysis.risk.spread import spread_of
from paaw.analysis.risk.totals import path_inputs
from paaw.scenario.loading import load_scenario
from paaw.simulation.accounts import simulate
from paaw.simulation.world import World


def on_two_cores(quick: bool) -> Iterator[Line]:
    for paths, repeats in [(1000, 1)] if quick else [(10_000, 3), (100_000, 1)]:
        yield _on_two_cores(paths, repeats, quick)


def _on_two_cores(paths: int, repeats: int, quick: bool) -> Line:
    size = {"population.one_in": 500_000, "years": 5} if quick else {}
    reform = simulate(World.of(load_scenario(None, {"risk.paths": paths, **size})))
    inputs = path_inputs(reform, cohort_years(reform), family_flows(reform))

    def on(cores: str) -> Spread:
        with patch.dict(os.environ, PAAW_CORES=cores):
            return spread_of(inputs)

    works = {cores: partial(on, cores) for cores in ("1", "2")}
    one, two = in_turn(works, repeats, time.perf_counter).values()
    agree = all(
        np.array_equal(values, two.answer.percentiles[name], equal_nan=True)
        for name, values in one.answer.percentiles.items()
    )
    case = f"{paths:,} random economies, two cores"
    return Line(case, two.seconds, "one thread", one.seconds, "s", 1 / 1.7, agree)


def many_paths(quick: bool) -> Iterator[Line]:
    """What paths add to a whole run, with their workers' memory."""
    for scenario in ("baseline", "current-law"):
        yield from _many_paths(scenario, quick)


def _many_paths(scenario: str, quick: bool) -> Iterator[Line]:
    counts = (500, 5000) if quick else (10_000, 100_000)
    size = ("--set=population.one_in=500000", "--set=years=5") if quick else ()
    with tempfile.TemporaryDirectory() as folder:
        command = ("run", scenario, "--no-ledger", "--out", folder, *size)
        _, none, some, many = (paaw(*command, f"--set=risk.paths={n}") for n in (0, 0, *counts))
    case, added = f"{counts[0]:,} random economies, {scenario}", some.seconds - none.seconds
    yield Line(case, added, "the aim", 10, "s", 1)
    yield Line("  memory of the run", some.megabytes, "the limit", 2000, "MB", 1)
    case = f"{counts[1]:,} random economies"
    yield Line(case, many.seconds - none.seconds, f"{counts[0]:,}", added, "s", None)
    yield Line("  memory of the run", many.megabytes, f"{counts[0]:,}", some.megabytes, "MB", 1.25)
