"""Whole commands, each in a process of its own, by the clock."""

import json
import math
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any
from unittest.mock import patch

from benchmarks.measuring import MEGABYTE, Line, Process, in_turn, paaw, python
from benchmarks.servers import postgresql

_SMALL = ("--set", "years=3", "--set", "risk.paths=0")
_STANDARD_ERRORS = 4


def larger_samples(quick: bool) -> Iterator[Line]:
    """Each has ten times the lives of the last. They agree if their actuarial balances do."""
    sizes = (500_000, 50_000, 5000) if quick else (10_000, 1000, 100)
    runs = {}
    with tempfile.TemporaryDirectory() as folder:
        _warm_up(folder)
        command = ("run", "current-law", "--format=json", *(_SMALL if quick else ()))
        for one_in in sizes:
            runs[one_in] = paaw(*command, "--out", folder, "--set", f"population.one_in={one_in}")
    for smaller, larger in pairwise(sizes):
        ours, theirs, beside = runs[larger], runs[smaller], f"1 in {smaller:,}"
        (first, error), (second, other_error) = _balance(ours), _balance(theirs)
        agree = abs(first - second) <= _STANDARD_ERRORS * math.hypot(error, other_error)
        case = f"current-law, 1 in {larger:,}, {json.loads(ours.output)['lives']:,} lives"
        yield Line(case, ours.seconds, beside, theirs.seconds, "s", 10, agree)
        yield Line("  memory, with its workers", ours.megabytes, "the limit", 2000, "MB", 1)


def memory_of_reforms(quick: bool) -> Iterator[Line]:
    """Every block is alike, so ten of them need the memory of any more."""
    one_in = 5000 if quick else 1000
    with tempfile.TemporaryDirectory() as folder, patch.dict(os.environ, PAAW_CACHE=folder):
        for command in (
            ("score", "package"),
            ("compare", "current-law", "package", "--out", f"{folder}/reform"),
            ("compare", "current-law", "baseline", "--out", f"{folder}/accounts"),
        ):
            done = paaw(*command, f"--set=population.one_in={one_in}")
            case = f"{' '.join(command[:3])}, 1 in {one_in:,}"
            yield Line(case, done.megabytes, "the limit", 2000, "MB", 1)


def help_text(quick: bool) -> Iterator[Line]:
    works = {
        "paaw": partial(paaw, "--help", memory=False),
        "pandas": partial(python, "-c", "import pandas", memory=False),
    }
    ours, theirs = in_turn(works, 1 if quick else 7, time.perf_counter).values()
    yield Line("paaw --help", ours.seconds, "importing pandas", theirs.seconds, "s", 1)


def default_run(quick: bool) -> Iterator[Line]:
    size = ("--set", "population.one_in=200000", *_SMALL) if quick else ()
    with tempfile.TemporaryDirectory() as folder:
        _warm_up(folder)
        without = paaw("run", "--no-ledger", "--out", folder, "--format=json", *size)
        full = paaw("run", "--out", folder, "--format=json", *size)
        disk = sum(file.stat().st_size for file in Path(folder).iterdir()) / MEGABYTE
    case, agree = "Default run with its ledger", _figures(full) == _figures(without)
    yield Line(case, full.seconds, "without it", without.seconds, "s", None, agree)
    yield Line("  memory", full.megabytes, "the limit", 1000, "MB", 1)
    yield Line("  disk", disk, "the limit", 400, "MB", 1)
    yield Line("  memory without it", without.megabytes, "the limit", 1000, "MB", 1)


def large_ledger(quick: bool) -> Iterator[Line]:
    """Ten times the default sample, on a PostgreSQL server of its own. It must pass its audit."""
    sizes, small = ((100_000, 1_000_000), _SMALL) if quick else ((1000, 10_000), ())
    with ExitStack() as held:
        folder = held.enter_context(tempfile.TemporaryDirectory())
        urls = [held.enter_context(postgresql()) for _ in sizes]
        runs, audits = [], []
        for one_in, url in zip(sizes, urls, strict=True):
            size = ("--set", f"population.one_in={one_in}", *small)
            runs.append(paaw("run", "--db", url, "--out", Path(folder, str(one_in)), *size))
            audits.append(paaw("ledger", "audit", "--db", url))
        works = {
            url: partial(paaw, "statement", "1980-00001", "--db", url, memory=False) for url in urls
        }
        ours, theirs = in_turn(works, 7, time.perf_counter).values()
    case, beside = f"A ledger at 1 in {sizes[0]:,} on PostgreSQL", f"1 in {sizes[1]:,}"
    for name, (large, usual) in ((case, runs), ("  its audit", audits)):
        yield Line(name, large.seconds, beside, usual.seconds, "s", None)
        yield Line("    memory", large.megabytes, beside, usual.megabytes, "MB", None)
    yield Line("  a statement", ours.seconds, beside, theirs.seconds, "s", None)


def _warm_up(folder: str) -> None:
    """The first report on a machine bundles its chart scripts, which later ones find kept."""
    paaw("run", "--no-ledger", "--out", folder, "--set", "population.one_in=1000000", *_SMALL)


def _balance(run: Process) -> tuple[float, float]:
    fund = json.loads(run.output)["solvency"]
    return fund["actuarial_balance"], fund["standard_error"]


def _figures(run: Process) -> dict[str, Any]:
    return {name: value for name, value in json.loads(run.output).items() if name != "seal"}
