"""Time the pricing of every cohort's PAAW in every year of a 75-year run, and ``paaw replicate``.

    python -m benchmarks.pricing [--data DIR] [--repeats 5]

Each model is timed twice: for the arrays that hold all the prices, and with each price then taken
out and rounded for the ledger, as a run does. The yardstick is a plain sum over payments, one price
at a time, which also checks them. The exit status is 1 if the two disagree.
"""

import argparse
import subprocess
import sys
import time
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measuring import ROOT
from ledger.terms import LAST_AGE
from market.arrays import Floats
from paaw.scenario.loading import load_scenario
from paaw.scenario.pricing import PRICING_MODELS
from paaw.simulation.prices import PriceBook, payments
from paaw.simulation.world import World


def pairs(world: World) -> list[tuple[int, int]]:
    years = range(world.start_year, world.last_year + 1)
    return [(born, year) for year in years for born in range(year - LAST_AGE, year + 1)]


def as_arrays(world: World, tables: Floats) -> PriceBook:
    book = PriceBook(world.law, world.economy, list(world.cohorts.values()), tables[:, None])
    for year in range(world.start_year, world.last_year + 1):
        book.markdown(year, year)  # Works out every maturity of that year.
    return book


def as_marks(world: World, tables: Floats) -> Floats:
    book = as_arrays(world, tables)
    years = range(world.start_year, world.last_year + 1)
    marks = (book.marks(np.arange(year - LAST_AGE, year + 1), year) for year in years)
    return np.array([mark.price / 100 for own in marks for mark in own])


def by_plain_sums(world: World, tables: Floats) -> Floats:
    path, start = world.economy, world.start_year
    births = np.array(list(world.cohorts))[:, None]
    years = np.maximum(births + np.arange(LAST_AGE + 1), start)
    paid, discount = payments(world.law, path, births, years).tolist(), path.discount.tolist()
    dying, prices = tables.tolist(), []
    markdown = path.model(start).markdown(np.arange(LAST_AGE)).tolist()
    for born, year in pairs(world):
        cohort, row, carried, total = world.cohorts[born], born - min(world.cohorts), 1.0, 0.0
        for age in range(year - born, LAST_AGE + 1):
            total += carried * paid[row][age] * (born + age >= cohort.first_payment_year)
            carried *= (1 - dying[row][age]) * discount[born + age - start]
        prices.append(total * markdown[max(cohort.wage_year - year, 0)])
    return np.array(prices)


def milliseconds(work: Callable[[], object], repeats: int) -> float:
    return 1000 * min(timeit.repeat(work, number=1, repeat=repeats))


def main() -> int:
    parser = argparse.ArgumentParser(description="Time PAAW prices and paaw replicate.")
    parser.add_argument("--data", type=Path, help="Publishers' files, for paaw replicate.")
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()

    world = World.of(load_scenario())
    tables = np.array([world.nation.mortality.plain(born) for born in world.cohorts])
    agree = np.allclose(as_marks(world, tables), by_plain_sums(world, tables), rtol=0, atol=0.0051)
    plain = milliseconds(partial(by_plain_sums, world, tables), arguments.repeats)
    print(f"{len(pairs(world)):,} prices, best of {arguments.repeats}; plain sums: {plain:.0f} ms")
    print(f"They {'agree' if agree else 'DO NOT agree'} to the cent.")
    for name in PRICING_MODELS:
        world = World.of(load_scenario(None, {"pricing.model": name}))
        line = f"{name:14}"
        for work in (as_arrays, as_marks):
            taken = milliseconds(partial(work, world, tables), arguments.repeats)
            line += f"{work.__name__:>11} {taken:6.1f} ms ({taken / plain:.2f} of plain)"
        print(line)

    data = ["--data", str(arguments.data.resolve())] if arguments.data else []
    command = [sys.executable, "-c", "from paaw.cli.main import main; main()", "replicate", *data]
    start = time.perf_counter()
    output = subprocess.run(command, cwd=ROOT, check=True, capture_output=True, encoding="utf-8")
    print(f"paaw replicate: {time.perf_counter() - start:.1f} s. {output.stdout.splitlines()[-1]}")
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
