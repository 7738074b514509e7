"""Kills, a full disk and rival writers. PAAW_KILLS=100 repeats the kills that many times."""

import multiprocessing
import os
import random
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from ledger.errors import LedgerError
from ledger.store.database import Database
from tests.ledger.toy import Ledger, crowd, person, steady

KILLS = int(os.environ.get("PAAW_KILLS", "4"))
resource = pytest.importorskip("resource", reason="These tests fork, and limit the size of files")
pytestmark = pytest.mark.filterwarnings("ignore:.*multi-threaded.*fork:DeprecationWarning")
PEOPLE, EARNINGS = crowd(300)


def whole_job(location):
    ledger = Ledger(Database(location))
    ledger.load(PEOPLE, EARNINGS)
    ledger.close(2033)
    return ledger


def start(work, *arguments):
    child = multiprocessing.get_context("fork").Process(target=work, args=arguments)
    child.start()
    return child


def test_after_a_kill_the_ledger_is_whole_and_the_job_can_be_repeated(new_location):
    seal = whole_job(new_location()).seal
    location, began = new_location(), time.monotonic()
    start(whole_job, location).join()
    duration, moments = time.monotonic() - began, random.Random(1)
    killed = 0
    while killed < KILLS:
        location = new_location()
        child = start(whole_job, location)
        child.join(duration * (killed + moments.random()) / KILLS)
        child.kill()
        child.join()
        if child.exitcode == 0:  # It finished first, so aim earlier.
            duration *= 0.8
            continue
        assert child.exitcode == -9
        killed += 1
        ledger = Ledger(Database(location))
        assert ledger.audit() == []
        assert ledger.query("SELECT count(*) FROM earnings")[0][0] in (0, len(EARNINGS))
        assert whole_job(location).seal == seal


@pytest.mark.parametrize("room", [0.3, 0.9])
def test_full_disk_is_named_and_loses_nothing(tmp_path, room):
    whole, location = whole_job(tmp_path / "whole.db"), tmp_path / "full.db"

    def fill_the_disk():
        limit = int(room * whole.database.path.stat().st_size)
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
        with pytest.raises(LedgerError, match="Free some disk space"):
            whole_job(location)

    child = start(fill_the_disk)
    child.join()
    assert child.exitcode == 0
    assert Ledger(Database(location)).audit() == []
    assert whole_job(location).seal == whole.seal


def test_two_writers_lose_nothing_and_a_reader_sees_only_whole_years(new_location):
    seal, location = whole_job(new_location()).seal, new_location()
    halves = [PEOPLE[:150], PEOPLE[150:]]

    def load(people):
        ids = {one["worker_id"] for one in people}
        earnings = {key: pay for key, pay in EARNINGS.items() if key[0] in ids}
        Ledger(Database(location)).load(people, earnings)

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(load, halves))
        ledger = Ledger(Database(location))
        closers = [pool.submit(ledger.close, 2033) for _ in range(2)]
        while not all(closer.done() for closer in closers):
            unsealed = (
                "SELECT count(*) FROM entry WHERE booked NOT IN (SELECT year FROM closed_year)"
            )
            assert ledger.query(unsealed) == [(0,)]
    closed = [row["year"] for closer in closers for row in closer.result()]
    assert (sorted(closed), ledger.seal) == (list(range(2025, 2034)), seal)


def test_import_between_two_years_of_a_close_is_taken_in(database):
    ledger = Ledger(database)
    ledger.load([person("A", 2006)], steady("A", 2026, 2028))
    for closed in ledger.closing(2028):
        if closed["year"] == 2026:
            ledger.load([person("B", 2006)], steady("B", 2026, 2028))
    assert ledger.years("B") == ledger.years("A")
    assert ledger.audit() == []
