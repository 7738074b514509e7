import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import psutil
import pytest

from ledger.accrual import ACCRUAL_RULES
from paaw.errors import InputError
from paaw.parallel.aside import aside, in_pairs, using_spare_cores

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux forks")

WAITING = """
import time
from paaw.parallel.aside import aside, using_spare_cores
with using_spare_cores():
    late = aside(lambda: time.sleep(60))
    print(flush=True)
    late()
"""


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setenv("PAAW_CORES", "2")


def test_only_a_command_with_a_spare_core_forks(monkeypatch):
    here = os.getpid()
    assert aside(os.getpid)() == here
    with using_spare_cores():
        found = in_pairs([partial(lambda n: (n, os.getpid() == here), n) for n in range(5)])
        assert found == [(0, True), (1, False), (2, True), (3, False), (4, True)]
        monkeypatch.setenv("PAAW_CORES", "1")
        assert aside(os.getpid)() == here


def test_nothing_forks_once_a_user_has_added_a_rule(monkeypatch):
    monkeypatch.setitem(ACCRUAL_RULES, "mine", lambda career, formula: career.total)
    with using_spare_cores():
        assert aside(os.getpid)() == os.getpid()


def test_a_stage_that_fails_dies_or_speaks_is_done_again_here(capsys):
    here = os.getpid()

    def refusing():
        raise InputError("No.")

    def dying():
        return here if os.getpid() == here else os.kill(os.getpid(), signal.SIGKILL)

    def speaking():
        print("Once.")
        return os.getpid()

    with using_spare_cores():
        with pytest.raises(InputError, match="No"):
            aside(refusing)()
        assert [aside(dying)(), aside(speaking)()] == [here, here]
    assert capsys.readouterr().out == "Once.\n"


def test_no_fork_outlives_a_command_that_ends_or_is_killed():
    before = psutil.Process().children()
    with using_spare_cores():
        aside(partial(time.sleep, 60))
    assert psutil.Process().children() == before

    with subprocess.Popen([sys.executable, "-c", WAITING], stdout=subprocess.PIPE) as command:
        command.stdout.readline()
        assert psutil.Process(command.pid).children()
        command.kill()
        command.communicate(timeout=30)  # The fork shares this pipe, which closes when it dies.


@pytest.mark.parametrize("command", ["run --no-ledger", "compare current-law package"])
def test_results_are_the_same_with_a_spare_core(cli, monkeypatch, tmp_path, command):
    words = [*command.split(), "--set=population.one_in=1000000", "--set=risk.paths=20"]
    monkeypatch.setattr("paaw.reports.pages.vega_script", str)
    forks, fork = [], os.fork
    monkeypatch.setattr(os, "fork", lambda: forks.append(1) or fork())
    assert cli(*words, "--set=years=5", "--out", tmp_path / "one").returncode == 0
    assert not forks
    with using_spare_cores():
        assert cli(*words, "--set=years=5", "--out", tmp_path / "two").returncode == 0
    assert forks

    def results(name):
        files = Path(tmp_path, name).iterdir()
        return {file.name: file.read_bytes() for file in files if file.suffix != ".xlsx"}

    assert results("one") == results("two")
