"""Real processes throughout. The Dask scheduler and its workers are the tests' own, on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks import servers
from ledger.accrual import ACCRUAL_RULES
from paaw.analysis.distribution.comparison import compare
from paaw.analysis.distribution.microdata import microdata
from paaw.analysis.results import of_accounts
from paaw.analysis.risk.hedging import agency_table
from paaw.errors import InputError
from paaw.parallel.cluster import Cluster
from paaw.parallel.cores import Cores
from paaw.parallel.mapping import map_in_order, using_scheduler
from paaw.scenario.loading import quiet_scenario
from paaw.scenario.risk import Replay
from paaw.simulation.accounts import simulate
from paaw.simulation.priced import as_priced
from paaw.simulation.world import World
from tests.simulation.small_blocks import in_blocks

ENVIRONMENT = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2]), "PAAW_CORES": "2"}
UNGUARDED = """
import json, os, sys, paaw
from paaw.parallel.mapping import map_in_order

print("began")
paaw.load_plugin(sys.argv[1])
paaw.accrual_rule("in-script")(lambda career, formula: career.total)

def work(item):
    from ledger.accrual import ACCRUAL_RULES
    if item == 1:
        os._exit(1)
    if item == 4:
        raise paaw.InputError("four")
    inner = set(map_in_order(lambda _: os.getpid(), range(3)))
    return [item, inner == {os.getpid()}, os.getpid() != parent, sorted(ACCRUAL_RULES)]

parent, items, found = os.getpid(), iter(range(100)), []
try:
    for result in map_in_order(work, items, if_lost=lambda item, error: "lost"):
        found.append(result)
except paaw.InputError as error:
    print(json.dumps([found, str(error), next(items)]))
"""
PLUGIN = """
import os, time, paaw

@paaw.accrual_rule("halved")
def halved(career, formula):
    # The first worker of a cluster to come here leaves its number, and waits to be killed.
    if (note := os.environ.get("STALL")) and not os.path.lexists(note):
        try:
            os.symlink(str(os.getpid()), note)
            time.sleep(600)
        except FileExistsError:
            pass
    return formula(career.total / formula.years) / 2
"""


def on(scheduler, items):
    with using_scheduler(scheduler):
        return list(map_in_order(abs, items))


def noting(sent, submit):
    return lambda pool, task: sent.append(type(pool)) or submit(pool, task)


def wait_for(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture
def plugin(tmp_path):
    file = tmp_path / "halved.py"
    file.write_text(PLUGIN)
    yield file
    ACCRUAL_RULES.pop("halved", None)
    sys.modules.pop("paaw_plugin_halved", None)


@pytest.fixture
def cluster(tmp_path):
    pytest.importorskip("distributed")
    with servers.dask(tmp_path, ENVIRONMENT | {"STALL": str(tmp_path / "stalled")}) as started:
        yield started


def test_an_unguarded_script_runs_once_with_its_rules_in_every_worker(tmp_path, plugin):
    (tmp_path / "script.py").write_text(UNGUARDED)
    command = [sys.executable, tmp_path / "script.py", plugin]
    done = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    began, printed = done.stdout.splitlines()
    found, error, next_item = json.loads(printed)

    assert (began, found.pop(1), error) == ("began", "lost", "four")
    assert [result[:3] for result in found] == [[item, True, True] for item in (0, 2, 3)]
    assert all({"halved", "in-script"} <= set(result[3]) for result in found)
    assert next_item == 8  # Items 4 to 7 were in flight: two for each of two workers.


def test_a_sweep_that_loses_a_worker_equals_one_on_one_core(
    cli, cluster, plugin, tmp_path, monkeypatch
):
    workers = {worker.pid: worker for worker in (cluster.add_worker(), cluster.add_worker())}
    arguments = ["sweep", f"--plugin={plugin}", "--vary=seed=1,2", "--set=accrual.rule=halved"]
    arguments += ["--set=population.one_in=1000000", "--set=years=2", "--set=risk.paths=20"]
    monkeypatch.setenv("PAAW_CORES", "1")
    monkeypatch.setattr("paaw.reports.pages.vega_script", str)  # Bundling it takes seconds.

    def kill_the_stalled_worker():
        wait_for((tmp_path / "stalled").is_symlink)
        workers[int((tmp_path / "stalled").readlink().name)].kill()

    assert cli(*arguments, "--out", tmp_path / "one").returncode == 0
    threading.Thread(target=kill_the_stalled_worker, daemon=True).start()
    done = cli(*arguments, "--out", tmp_path / "many", "--scheduler", cluster.address)

    assert done.returncode == 0, done.stderr
    assert {worker.poll() for worker in workers.values()} == {None, -signal.SIGKILL}
    for name in ("sweep.csv", "sweep_years.csv"):
        assert (tmp_path / "many" / name).read_bytes() == (tmp_path / "one" / name).read_bytes()


def test_several_blocks_give_the_same_digits_on_one_core_two_processes_and_a_cluster(
    cluster, monkeypatch
):
    """Three blocks, so that the order in which their floats are added would show.

    The comparison holds the pay-as-you-go projection, with its measures and standard errors. One
    with accounts would run on for a century, so its priced path is run here by itself.
    """
    for _ in range(2):
        cluster.add_worker()
    sample = {"population.one_in": 300_000, "years": 3, "risk.paths": 501}
    nation = in_blocks(World.of(quiet_scenario(None, sample)), 3).nation
    accounts, today, reform = (
        replace(World.of(quiet_scenario(name, sample)), nation=nation)
        for name in ("baseline", "current-law", "lower-cola")
    )
    sent = []
    for pool in (Cores, Cluster):
        monkeypatch.setattr(pool, "submit", noting(sent, pool.submit))

    def results(cores, scheduler=None):
        monkeypatch.setenv("PAAW_CORES", cores)
        sent.clear()
        with using_scheduler(scheduler):
            found = [of_accounts(accounts), compare({"today": today, "reform": reform})]
            tables = [microdata(replace(accounts, replay=Replay(path=1)))]  # It is not run on.
            tables.append(agency_table(simulate(as_priced(accounts, today.economy))))
        tables += [table for _, own in found for table in own.values()]
        return [repr(summary) for summary, _ in found], [table.to_csv() for table in tables]

    alone = results("1")
    assert not sent
    assert results("2") == alone
    assert set(sent) == {Cores}
    assert results("1", cluster.address) == alone
    assert set(sent) == {Cluster}


def test_a_scheduler_that_has_no_workers_or_stops_is_reported(cluster, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("paaw.parallel.cluster.NO_WORKERS_SECONDS", 0)
        with pytest.raises(InputError, match="has had no workers"):
            on(cluster.address, [1])

    def items():
        yield 1
        cluster.scheduler.kill()

    monkeypatch.setattr("paaw.parallel.cluster.CONNECT_SECONDS", 1)
    with pytest.raises(InputError, match="stopped answering"):
        on(cluster.address, items())


def test_a_scheduler_that_cannot_be_reached_is_reported(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("paaw.parallel.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="No Dask scheduler answers"):
            on(f"tcp://127.0.0.1:{unanswered.getsockname()[1]}", [1])


def test_without_dask_the_remedy_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"paaw\[cluster\]"):
        on("", [1])
