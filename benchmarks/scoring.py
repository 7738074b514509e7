"""Scores at the default sample: each further one in a process, and a command from a warm cache."""

import os
import tempfile
import time
from collections.abc import Iterator
from statistics import median
from unittest.mock import patch

import numpy as np

import paaw as library
from benchmarks.measuring import Line, paaw

_KINDS = {"benefit amounts": "ABD", "ages and taxes": "CEF"}


def scores(quick: bool) -> Iterator[Line]:
    size = {"population.one_in": 500_000} if quick else {}
    codes = list(library.provisions()["id"])[:: 9 if quick else 1]
    with tempfile.TemporaryDirectory() as folder, patch.dict(os.environ, PAAW_CACHE=folder):
        library.score("current-law", size)
        taken, usual = {}, []
        for code in codes:
            start = time.perf_counter()
            np.random.default_rng(0).standard_normal((66_000, 50)).sort()
            between = time.perf_counter()
            library.score(code, size)
            taken[code] = time.perf_counter() - between
            usual.append(between - start)
        beside = "NumPy's draw and sort", median(usual), "s"
        yield Line("A further score, median of all provisions", median(taken.values()), *beside, 10)
        for kind, letters in _KINDS.items():
            own = [seconds for code, seconds in taken.items() if code[0] in letters]
            yield Line(f"  of those that change {kind}", median(own), *beside, None)

        settings = [f"--set={key}={value}" for key, value in size.items()]
        run = ("run", "A3", "--out", f"{folder}/run", *settings)
        pairs = [(paaw("score", "A3", *settings).seconds, paaw(*run).seconds) for _ in range(3)]
    warm, full = map(min, zip(*pairs, strict=True))
    yield Line("paaw score A3, from a warm cache", warm, "paaw run A3", full, "s", 0.25)
