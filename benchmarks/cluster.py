"""The default run at 1 in 10 on Dask: undisturbed, and then with a worker killed and replaced.

The whole population is ten times the blocks. Its time is estimated from the first run: the workers'
processor time is shared among the cores, and the command's own, in which it adds up what they send,
is not.
"""

import json
import os
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import psutil

from benchmarks.measuring import Line, Process, paaw, watching
from benchmarks.servers import Dask, dask
from paaw.parallel.mapping import local_cores

_MINUTE, _GIGABYTE = 60, 1e9


class _Run(NamedTuple):
    command: Process
    files: dict[str, bytes]
    own_seconds: float
    """Of the command's processor time. The next two are the scheduler's and the workers'."""
    scheduler_seconds: float
    worker_seconds: float
    worker_megabytes: float
    traffic: float
    """Bytes, on the loopback interface. Each result passes it twice, by way of the scheduler."""


def with_a_death(quick: bool) -> Iterator[Line]:
    one_in = 1000 if quick else 10
    settings = [f"--set=population.one_in={one_in}", *["--set=years=3"] * quick]
    with tempfile.TemporaryDirectory() as folder, dask(Path(folder)) as cluster:
        for _ in range(max(local_cores(), 2)):
            cluster.add_worker()
        calm = _run(cluster, Path(folder, "calm"), settings)
        yield from _estimates(calm, one_in, len(cluster.workers))
        victim = cluster.workers[0]

        def replace_one() -> None:
            victim.kill()
            cluster.add_worker()

        (timer := threading.Timer(calm.command.seconds / 3, replace_one)).start()
        killed = _run(cluster, Path(folder, "killed"), settings)
        timer.cancel()
        agree = victim.poll() is not None and bool(calm.files) and killed.files == calm.files
    ours, theirs = (run.command.seconds / _MINUTE for run in (killed, calm))
    yield Line("With a worker killed, every table", ours, "undisturbed", theirs, "min", None, agree)


def _run(cluster: Dask, out: Path, settings: list[str]) -> _Run:
    def used() -> list[float]:
        ended, loopback = os.times(), psutil.net_io_counters(pernic=True)["lo"]
        servers = (psutil.Process(one.pid) for one in (cluster.scheduler, *cluster.workers))
        scheduler, *workers = (sum(one.cpu_times()[:2]) for one in servers)
        return [ended[2] + ended[3], scheduler, sum(workers), loopback.bytes_sent]

    before = used()
    with watching([cluster.workers[-1].pid]) as peak:
        options = ("--no-ledger", "--format=json", "--out", out, "--scheduler", cluster.address)
        done = paaw("run", *options, *settings)
    own, scheduler, workers, traffic = (b - a for a, b in zip(before, used(), strict=True))
    files = {file.name: file.read_bytes() for file in (*out.glob("*.csv"), out / "summary.json")}
    return _Run(done, files, own, scheduler, workers, peak[0], traffic)


def _estimates(run: _Run, one_in: int, workers: int) -> Iterator[Line]:
    lives, minutes = json.loads(run.command.output)["lives"], run.command.seconds / _MINUTE
    shared, alone = run.worker_seconds / _MINUTE, run.own_seconds / _MINUTE
    case = f"1 in {one_in:,} on {workers} workers, {lives:,} lives"
    yield Line(case, minutes, "their processor time", shared, "min", None)
    yield Line("  the command's own", alone, "the workers'", shared, "min", None)
    yield Line("  the scheduler's", run.scheduler_seconds / _MINUTE, "", shared, "min", None)
    yield Line("  memory of a worker", run.worker_megabytes, "the limit", 2000, "MB", 1)
    yield Line("  memory of the command", run.command.megabytes, "the limit", 2000, "MB", 1)
    traffic = run.traffic / _GIGABYTE
    yield Line("Estimate: everyone's traffic", one_in * traffic, "this run's", traffic, "GB", None)
    for cores in (100, 1000):
        estimate = one_in * max(shared / cores, alone, run.scheduler_seconds / _MINUTE)
        case = f"Estimate: everyone on {cores:,} cores"
        yield Line(case, estimate, "if all were shared", one_in * shared / cores, "min", None)
