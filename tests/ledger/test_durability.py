"""Kills, a full disk, a server's restart and rival writers, on ledgers that cover families.

PAAW_KILLS=250 kills each kind of work that many times.
"""

import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from ledger.audit import audit_ledger
from ledger.errors import LedgerError
from ledger.store import schema
from ledger.store.database import Database
from paaw.law.top_ups import FAMILY_TERMS
from tests.files.kills import FORKS, killed, started
from tests.ledger.saved import restored, version_of
from tests.ledger.toy import Ledger, crowd, person, steady

KILLS = int(os.environ.get("PAAW_KILLS", "2"))
resource = pytest.importorskip("resource", reason="These tests fork, and limit the size of files")
pytestmark = FORKS
PEOPLE, EARNINGS = crowd(300)


def covered(location):
    return Ledger(Database(location), family=FAMILY_TERMS)


def imported(location):
    ledger = covered(location)
    ledger.load(PEOPLE, EARNINGS)
    return ledger


def whole_job(location):
    ledger = imported(location)
    ledger.close(2029)
    return ledger


def assert_whole_and_repeatable(location, seal):
    ledger = covered(location)
    assert ledger.audit() == []
    assert ledger.query("SELECT count(*) FROM earnings")[0][0] in (0, len(EARNINGS))
    assert whole_job(location).seal == seal


@pytest.fixture(scope="module")
def seal(tmp_path_factory):
    ledger = whole_job(tmp_path_factory.mktemp("whole") / "whole.db")
    assert ledger.query("SELECT sum(recognition_top_up) FROM entry")[0][0] > 0
    return ledger.seal


def test_a_killed_import_stores_all_or_nothing(new_location, seal):
    for location in killed(KILLS, new_location, imported):
        assert_whole_and_repeatable(location, seal)


def test_a_killed_close_keeps_whole_years(new_location, seal):
    def prepare():
        imported(location := new_location())
        return location

    for location in killed(KILLS, prepare, lambda location: covered(location).close(2029)):
        assert covered(location).query("SELECT count(*) FROM earnings") == [(len(EARNINGS),)]
        assert_whole_and_repeatable(location, seal)


def test_a_killed_migration_leaves_the_old_schema_or_the_new(new_location, tmp_path):
    def prepare():
        database = Database(new_location())
        return database, restored(database, "import", tmp_path)["seal"]

    for database, seal in killed(KILLS, prepare, lambda made: schema.upgrade_ledger(made[0])):
        assert version_of(database) in ("0001", schema.HEAD)
        for _ in range(2):
            audit = audit_ledger(database, schema.open_ledger(database))
            assert (audit.findings, audit.seal) == ([], seal)
            schema.upgrade_ledger(database)
        assert version_of(database) == schema.HEAD


def test_a_server_that_stops_at_once_loses_no_closed_year(own_postgres, seal):
    ledger, closed = imported(own_postgres.url), []
    stop = threading.Timer(0.03, own_postgres.stop, [signal.SIGQUIT])  # With no checkpoint.

    def close():
        for year in ledger.closing(2045):
            closed.append(year["year"])
            if year["year"] == 2026:
                stop.start()

    with pytest.raises(LedgerError, match=r"server is running|Nothing of the interrupted"):
        close()
    stop.join()
    own_postgres.start()
    assert ledger.last_closed in (closed[-1], closed[-1] + 1)
    assert ledger.audit() == []
    ledger.close(max(ledger.last_closed, 2029))
    assert ledger.query("SELECT seal FROM closed_year WHERE year = 2029") == [(seal,)]


def test_a_servers_full_disk_is_named_and_loses_nothing(own_postgres, seal):
    """No file may grow beyond a megabyte, which a larger import's earnings would need."""
    ledger, (people, earnings) = whole_job(own_postgres.url), crowd(1200)
    more = people[300:], {key: pay for key, pay in earnings.items() if key not in EARNINGS}
    own_postgres.stop(signal.SIGINT)
    own_postgres.start(largest_file=2**20)
    with pytest.raises(LedgerError, match="Free some disk space"):
        ledger.load(*more)
    own_postgres.stop(signal.SIGQUIT)
    own_postgres.start()
    assert_whole_and_repeatable(own_postgres.url, seal)
    assert ledger.load(*more).new_earnings == len(more[1])


@pytest.mark.parametrize("room", [0.3, 0.9])
def test_full_disk_is_named_and_loses_nothing(tmp_path, room):
    whole, location = whole_job(tmp_path / "whole.db"), tmp_path / "full.db"

    def fill_the_disk():
        limit = int(room * whole.database.path.stat().st_size)
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
        with pytest.raises(LedgerError, match="Free some disk space"):
            whole_job(location)

    child = started(fill_the_disk)
    child.join()
    assert child.exitcode == 0
    assert_whole_and_repeatable(location, whole.seal)


def test_two_writers_lose_nothing_and_a_reader_sees_only_whole_years(new_location, seal):
    location = new_location()
    halves = [PEOPLE[:150], PEOPLE[150:]]

    def load(people):
        ids = {one["worker_id"] for one in people}
        earnings = {key: pay for key, pay in EARNINGS.items() if key[0] in ids}
        covered(location).load(people, earnings)

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(load, halves))
        ledger = covered(location)
        closers = [pool.submit(ledger.close, 2029) for _ in range(2)]
        while not all(closer.done() for closer in closers):
            unsealed = (
                "SELECT count(*) FROM entry WHERE booked NOT IN (SELECT year FROM closed_year)"
            )
            assert ledger.query(unsealed) == [(0,)]
    closed = [row["year"] for closer in closers for row in closer.result()]
    assert (sorted(closed), ledger.seal) == (list(range(2025, 2030)), seal)


def test_import_between_two_years_of_a_close_is_taken_in(database):
    ledger = Ledger(database)
    ledger.load([person("A", 2006)], steady("A", 2026, 2028))
    for closed in ledger.closing(2028):
        if closed["year"] == 2026:
            ledger.load([person("B", 2006)], steady("B", 2026, 2028))
    assert ledger.years("B") == ledger.years("A")
    assert ledger.audit() == []
