"""Time random economies against the run that they start from, and measure their memory.

    python benchmarks/risk.py [--paths 1000,10000,100000]

Each count runs in a process of its own, on the default sample over 75 years. Times include the
test of model risk. The exit status is 1 if memory at the largest count is more than a quarter
above that at 10,000 paths, or if either is over 2 GB.
"""

import argparse
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

from paaw.analysis.flows import cohort_years
from paaw.analysis.risk import spread_of, with_model_risk
from paaw.analysis.totals import path_inputs
from paaw.scenario.loading import load_scenario
from paaw.simulation.reform import Reform
from paaw.simulation.world import World

LEVEL_FROM = 10_000
MOST_GROWTH = 1.25
MOST_MEGABYTES = 2000


def measure(paths: int) -> tuple[float, float, float, float]:
    """CPU seconds for the people; CPU and clock seconds for the paths; peak megabytes."""
    start = time.process_time()
    reform = Reform(World(load_scenario(None, {"risk.paths": paths}))).simulate()
    flows = cohort_years(reform)
    middle, clock = time.process_time(), time.perf_counter()
    inputs = path_inputs(reform.world, flows)
    with_model_risk(inputs, spread_of(inputs), reform.world.scenario.risk.other_kappa)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
    return middle - start, time.process_time() - middle, time.perf_counter() - clock, megabytes


def main() -> int:
    parser = argparse.ArgumentParser(description=(__doc__ or "").splitlines()[0])
    parser.add_argument("--paths", default="1000,10000,100000")
    print(f"{'paths':>8}  {'CPU s':>6}  {'clock s':>7}  {'CPU over the run':>16}  {'peak MB':>7}")
    peaks = []
    for paths in sorted(map(int, parser.parse_args().paths.split(","))):
        with ProcessPoolExecutor(1) as fresh:
            people, cpu, clock, peak = fresh.submit(measure, paths).result()
        print(f"{paths:>8,}  {cpu:>6.1f}  {clock:>7.1f}  {cpu / people:>16.2f}  {peak:>7.0f}")
        peaks += [peak] if paths >= LEVEL_FROM else []
    return int(bool(peaks) and max(peaks) > min(MOST_GROWTH * peaks[0], MOST_MEGABYTES))


if __name__ == "__main__":
    sys.exit(main())
