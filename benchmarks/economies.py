"""Random economies as a run works them out on two cores, beside one thread. By the clock."""

import os
import time
from collections.abc import Iterator
from functools import partial
from unittest.mock import patch

import numpy as np

from benchmarks.measuring import Line, in_turn
from paaw.analysis.flows import cohort_years
from paaw.analysis.risk import Spread, spread_of
from paaw.analysis.totals import path_inputs
from paaw.scenario.loading import load_scenario
from paaw.simulation.reform import Reform
from paaw.simulation.world import World


def on_two_cores(quick: bool) -> Iterator[Line]:
    paths = 1000 if quick else 10_000
    size = {"population.one_in": 500_000, "years": 5} if quick else {}
    reform = Reform(World(load_scenario(None, {"risk.paths": paths, **size}))).simulate()
    inputs = path_inputs(reform.world, cohort_years(reform))

    def on(cores: str) -> Spread:
        with patch.dict(os.environ, PAAW_CORES=cores):
            return spread_of(inputs)

    works = {cores: partial(on, cores) for cores in ("1", "2")}
    one, two = in_turn(works, 1 if quick else 3, time.perf_counter).values()
    agree = all(
        np.array_equal(values, two.answer.percentiles[name], equal_nan=True)
        for name, values in one.answer.percentiles.items()
    )
    case = f"{paths:,} random economies, two cores"
    yield Line(case, two.seconds, "one thread", one.seconds, "s", 1 / 1.7, agree)
