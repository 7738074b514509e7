"""Reforming Social Security with Progressive Personal Accounts (2009)."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from paaw.studies.replication.example_workers import WORKERS
from paaw.studies.replication.figures import ARITHMETIC, TUNED, Figure

figure = partial(Figure, "GZ09")
arithmetic = partial(figure, kind=ARITHMETIC)

_PROFILE = "The worker follows this model's men born in 1937; the paper's profile is not public."


def accounts(workers: pd.DataFrame) -> Iterator[Figure]:
    indexed = workers.set_index(["worker", "rule", "age"])

    def at(worker: int, column: str, age: int, rule: str = "fastest") -> float:
        return float(indexed[column][WORKERS[worker - 1], rule, age])

    def sign(worker: int, column: str, age: int, rule: str) -> float:
        return float(np.sign(at(worker, column, age, rule)))

    for bracket, worker, age, published in ((1, 1, 20, 0.24), (2, 1, 40, 0.09)):
        title = f"PAAWs per unit of contribution in bracket {bracket} (figure 3.2)"
        yield arithmetic(title, published, 0.005, partial(at, worker, "per_contribution", age))
    yield arithmetic(
        "PAAWs per unit of contribution in bracket 3 (figure 3.2)",
        0.04,
        0.005,
        lambda: workers["per_contribution"].where(lambda rate: rate > 0).min(),
    )
    yield arithmetic(
        "Worker 1's final balance (figure 3.5)",
        0.44,
        0.01,
        partial(at, 1, "balance", 67),
        "The paper says 'about 44 percent'.",
        "Its own printed bend points give 0.9 × 0.24 + 0.32 × 0.76.",
    )
    for worker, published, note in (
        (2, 0.59, "The paper says 'almost 60 percent'."),
        (3, 0.36, ""),
    ):
        yield figure(
            f"Worker {worker}'s final balance (figure 3.5)",
            published,
            0.02,
            partial(at, worker, "balance", 67),
            note,
            _PROFILE,
        )
    yield figure(
        "Worker 2's value at retirement, in average wages (figure 3.9)",
        6.7,
        0.3,
        partial(at, 2, "value", 67),
        "For a worker who is alive at 67.",
        "The paper's figure seems to allow for dying between 20 and 67, as the next row does.",
    )
    yield figure(
        "The same, times the chance of living from 20 to 67 (figure 3.9)",
        6.7,
        0.3,
        lambda: at(2, "value", 67) * at(2, "alive", 67),
        "The paper does not say that it allows for those deaths: that was tried because it fits.",
        _PROFILE,
        kind=TUNED,
    )
    yield figure(
        "Worker 1's first average match rate, straight-line (figure 3.12)",
        -0.4,
        0.02,
        partial(at, 1, "average_match", 20, "straight-line"),
    )
    for rule, age, published, source in (
        ("straight-line", 54, 1, "3.12"),
        ("fastest", 22, 1, "3.10"),
        ("fastest", 50, -1, "3.10"),
    ):
        title = f"Sign of worker 1's average match rate at {age}, {rule} (figure {source})"
        yield figure(title, published, 0, partial(sign, 1, "average_match", age, rule))
