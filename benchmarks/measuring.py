"""Timing work in this process or in another, and the line in which two measures are compared."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import psutil

ROOT = Path(__file__).parents[1]
PAAW = ("-c", "from paaw.cli.main import main; main()")
MEGABYTE = 1e6
_SAMPLE_SECONDS = 0.1
_WATCHING_SHARE = 0.02


@dataclass(frozen=True)
class Line:
    """The ratio is ours over the peer's, so less is better."""

    case: str
    ours: float
    beside: str
    theirs: float
    unit: str
    at_most: float | None
    """The aim for the ratio."""
    agree: bool | None = None
    """None where the two have no answer in common."""

    @property
    def ratio(self) -> float:
        return self.ours / self.theirs


class Timed(NamedTuple):
    seconds: float
    answer: Any


class Process(NamedTuple):
    seconds: float
    megabytes: float
    """The most that it and its workers held together, or zero if that was not watched."""
    output: str


def in_turn(
    works: Mapping[str, Callable[[], Any]],
    repeats: int,
    clock: Callable[[], float] = time.process_time,
) -> dict[str, Timed]:
    """The best time of each. They take turns, so that a busy spell slows all of them."""
    best: dict[str, Timed] = {}
    for _ in range(repeats):
        for name, work in works.items():
            start = clock()
            answer = work()
            taken = clock() - start
            best[name] = Timed(min(taken, best[name].seconds if name in best else taken), answer)
    return best


@contextmanager
def watching(processes: Sequence[int]) -> Iterator[list[float]]:
    """The most megabytes that they and their children hold together, in a list of one.

    It looks ten times a second, or less often if looking would take over 2% of a core.
    """
    peak, ended = [0.0], threading.Event()

    def watch() -> None:
        while True:
            start = time.thread_time()
            peak[0] = max(peak[0], sum(map(_held, processes)) / MEGABYTE)
            if ended.wait(max(_SAMPLE_SECONDS, (time.thread_time() - start) / _WATCHING_SHARE)):
                return

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield peak
    finally:
        ended.set()


def _held(process: int) -> int:
    """On Linux, a page that a process shares with its forks is counted once."""
    total = 0
    with suppress(psutil.Error):
        parent = psutil.Process(process)
        for member in (parent, *parent.children(recursive=True)):
            with suppress(psutil.Error):
                is_linux = sys.platform == "linux"
                total += member.memory_full_info().pss if is_linux else member.memory_info().rss
    return total


def python(*arguments: object, checkout: Path = ROOT, memory: bool = True) -> Process:
    """Run Python from the top of a checkout, by the clock. It must succeed."""
    with tempfile.TemporaryFile("w+", encoding="utf-8") as errors:
        command, start = [sys.executable, *map(str, arguments)], time.perf_counter()
        with (
            subprocess.Popen(
                command, cwd=checkout, stdout=subprocess.PIPE, stderr=errors, encoding="utf-8"
            ) as process,
            watching([process.pid] if memory else []) as peak,
        ):
            output, _ = process.communicate()
        seconds = time.perf_counter() - start
        if process.returncode:
            errors.seek(0)
            raise RuntimeError(f"{' '.join(command)} failed:\n{errors.read()}")
    return Process(seconds, peak[0], output)


def paaw(*arguments: object, checkout: Path = ROOT, memory: bool = True) -> Process:
    return python(*PAAW, *arguments, checkout=checkout, memory=memory)


def hardware() -> str:
    import platform

    from paaw.parallel.mapping import local_cores

    memory = psutil.virtual_memory().total / 1e9
    load = f", load {os.getloadavg()[0]:.1f}" if hasattr(os, "getloadavg") else ""
    return (
        f"{platform.system()} {platform.machine()}, {local_cores()} cores, {memory:.0f} GB{load}; "
        f"Python {platform.python_version()}"
    )
