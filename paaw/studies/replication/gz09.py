"""Reforming Social Security with Progressive Personal Accounts (2009)."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from paaw.studies.replication.example_workers import WORKERS
from paaw.studies.replication.figures import ARITHMETIC, INDEPENDENT, TUNED, Figure

figure = partial(Figure, "GZ09")

_PROFILE = "The worker follows this model's men born in 1937; the paper's profile is not public."


def accounts(workers: pd.DataFrame) -> Iterator[Figure]:
    indexed = workers.set_index(["worker", "rule", "age"])

    def at(worker: int, column: str, age: int, rule: str = "fastest") -> float:
        return float(indexed[column][WORKERS[worker - 1], rule, age])

    last = workers["per_contribution"].where(lambda rate: rate > 0).min()
    for bracket, published, rate in (
        (1, 0.24, at(1, "per_contribution", 20)),
        (2, 0.09, at(1, "per_contribution", 40)),
        (3, 0.04, last),
    ):
        title = f"PAAWs per unit of contribution in bracket {bracket} (figure 3.2)"
        yield figure(title, published, 0.005, rate, kind=ARITHMETIC)
    bend_points = "Its own printed bend points give 0.9 × 0.24 + 0.32 × 0.76."
    for worker, published, tolerance, note, why, kind in (
        (1, 0.44, 0.01, "The paper says 'about 44 percent'.", bend_points, ARITHMETIC),
        (2, 0.59, 0.02, "The paper says 'almost 60 percent'.", _PROFILE, INDEPENDENT),
        (3, 0.36, 0.02, "", _PROFILE, INDEPENDENT),
    ):
        title = f"Worker {worker}'s final balance (figure 3.5)"
        yield figure(title, published, tolerance, at(worker, "balance", 67), note, why, kind)

    title = "Worker 2's value at retirement, in average wages (figure 3.9)"
    why = "The paper's figure seems to allow for dying between 20 and 67, as the next row does."
    yield figure(title, 6.7, 0.3, at(2, "value", 67), "For a worker who is alive at 67.", why)
    title = "The same, times the chance of living from 20 to 67 (figure 3.9)"
    note = "The paper does not say that it allows for those deaths: that was tried because it fits."
    yield figure(title, 6.7, 0.3, at(2, "value", 67) * at(2, "alive", 67), note, _PROFILE, TUNED)

    title = "Worker 1's first average match rate, straight-line (figure 3.12)"
    yield figure(title, -0.4, 0.02, at(1, "average_match", 20, "straight-line"))
    for rule, age, published, source in (
        ("straight-line", 54, 1, "3.12"),
        ("fastest", 22, 1, "3.10"),
        ("fastest", 50, -1, "3.10"),
    ):
        title = f"Sign of worker 1's average match rate at {age}, {rule} (figure {source})"
        yield figure(title, published, 0, np.sign(at(1, "average_match", age, rule)))
