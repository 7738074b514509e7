"""Large batches, which go around SQLite's trigger, and reach PostgreSQL as bytes."""

import numpy as np
import pytest
from sqlalchemy import event

from ledger.errors import LedgerError
from ledger.rows import records_of, rows_of, with_constants
from ledger.store.bulk import in_key_order, read
from ledger.store.database import Database
from ledger.store.guards import guard_differences
from ledger.store.inserting import insert
from ledger.store.sqlite_batches import LARGE_BATCH
from tests.ledger.toy import Ledger, person, steady


def earnings(worker_id="A", booked=2027):
    ids = np.array(["A"] * (LARGE_BATCH - 1) + [worker_id], object)
    rows = {"worker_id": ids, "revision": np.arange(LARGE_BATCH)}
    return with_constants(rows, year=2027, booked=booked, cents=1)


def closed(database):
    ledger = Ledger(database)
    ledger.load([person("A", 1990)], steady("A", 2026, 2026))
    ledger.close(2026)
    return ledger


def test_large_batch_is_refused_as_its_rows_would_be_and_leaves_the_guards(database):
    ledger = closed(database)
    with database.connected() as held:
        with pytest.raises(KeyboardInterrupt), held.writing() as connection:  # noqa: PT012
            insert(connection, "worker", rows_of([{"worker_id": "B", "booked": 2027, "cohort": 1}]))
            insert(connection, "earnings", earnings("B"))
            raise KeyboardInterrupt
        with held.writing() as connection:
            insert(connection, "earnings", earnings())
        for rows, why in (
            (earnings("B") | {"year": np.full(LARGE_BATCH, 2028)}, "no worker"),
            (earnings(booked=2026) | {"year": np.full(LARGE_BATCH, 2028)}, "append-only"),
            (earnings(), "UNIQUE|unique"),
        ):
            with pytest.raises(LedgerError, match=why), held.writing() as connection:
                insert(connection, "earnings", rows)
    assert ledger.query("SELECT count(*) FROM earnings WHERE year > 2026") == [(LARGE_BATCH,)]
    with database.reading() as connection:
        assert guard_differences(connection) == []


def test_ctrl_c_inside_a_statement_is_still_ctrl_c_and_stores_nothing(database):
    def interrupt(*_):
        raise KeyboardInterrupt

    ledger = closed(database)
    with pytest.raises(KeyboardInterrupt), database.connected() as held, held.writing() as one:  # noqa: PT012
        insert(one, "earnings", earnings())
        event.listen(one, "after_cursor_execute", interrupt)
        one.exec_driver_sql("SELECT 1")
    assert ledger.query("SELECT count(*) FROM earnings WHERE year > 2026") == [(0,)]


def test_large_batch_does_not_hide_an_edited_trigger(tmp_path):
    with closed(Database(tmp_path / "a.db")).database.writing() as connection:
        connection.exec_driver_sql("DROP TRIGGER earnings_insert")
        connection.exec_driver_sql(
            "CREATE TRIGGER earnings_insert BEFORE INSERT ON earnings BEGIN SELECT 1; END"
        )
        insert(connection, "earnings", earnings())
        (found,) = guard_differences(connection)
    assert "earnings_insert is not the one" in found


def test_any_text_null_or_number_comes_back_as_it_went_in(database):
    Ledger(database)
    same = {"booked": 2025, "revision": 0, "standing": "worker"}
    names = ("worker_id", "death_year", "claim_month", "claim_factor", "benefit")
    lives = [
        dict(zip(names, values, strict=True)) | same
        for values in (
            ("0", None, "", 1, -(2**63)),
            ("Zoë\t'\"\\N", -(2**31) + 1, None, 0.1 + 0.2, 0),
            ("李", 2**31 - 1, "2030-01", 5e-324, 2**63 - 1),
        )
    ]
    workers = with_constants({"worker_id": rows_of(lives)["worker_id"]}, booked=2025, cohort=1990)
    with database.writing() as connection:
        insert(connection, "worker", workers)
        insert(connection, "life", rows_of(lives))
        assert records_of(in_key_order("life", read(connection, "life", only=lives[0]))) == lives


def test_year_too_large_for_postgresql_is_refused_and_not_wrapped(new_postgres_url):
    database = closed(Database(new_postgres_url())).database
    with pytest.raises(LedgerError, match="too large"), database.writing() as connection:
        insert(connection, "earnings", earnings(booked=2**32 + 2027))
