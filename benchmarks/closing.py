"""Closing a run's years, beside the barest way to put the same rows in the same database.

Ours is all of ``Recorder``: gathering rows, sorting, sealing, and inserting under keys, checks
and triggers. The bare tables have none of those, and their rows are made into tuples untimed.
Both commit once a year, in turn, by the clock. No spare core writes the years here, as one does
in a command, so none of the work is hidden.
"""

import sqlite3
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any
from unittest.mock import patch

import psutil

from benchmarks.measuring import Line
from benchmarks.servers import postgresql
from ledger.rows import Rows, count
from ledger.store.database import Database
from ledger.store.inserting import insert
from ledger.store.tables import TABLES
from paaw.books.recording import Recorder
from paaw.runs.running import run_scenario
from paaw.scenario.loading import load_scenario


def into_sqlite(quick: bool) -> Iterator[Line]:
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(sqlite3.connect(Path(folder, "bare.db"))) as bare,
    ):
        rows, ours, theirs, agree, _ = _race(str(Path(folder, "ledger.db")), bare, quick)
    case = f"Closing into SQLite, {rows:,} rows"
    yield Line(case, ours, "bare executemany", theirs, "s", 1.5, agree)


def into_postgresql(quick: bool) -> Iterator[Line]:
    """On a server of its own, in a temporary folder."""
    import psycopg

    with postgresql() as url, psycopg.connect(url, client_encoding="utf8") as bare:
        rows, ours, theirs, agree, server = _race(url, bare, quick)
    case = f"Closing into PostgreSQL, {rows:,} rows"
    yield Line(case, ours, "bare COPY", theirs, "s", 1.5, agree)
    yield Line("  the server's processor time alone", server, "bare COPY", theirs, "s", None)


def _race(location: str, bare: Any, quick: bool) -> tuple[int, float, float, bool, float]:
    database = Database(location)
    dialect = "sqlite" if database.path else "postgresql"
    for name, table in TABLES.items():
        columns = (f'"{c.name}" {c.type.compile(_dialect(dialect))}' for c in table.columns)
        bare.execute(f"CREATE TABLE bare_{name} ({', '.join(columns)})")
    bare.commit()
    batches: list[tuple[str, Rows]] = []
    written: dict[str, int] = {}
    ours, theirs = [], []
    backends: set[int] = set()
    server: dict[int, float] = {}

    def noting(connection: Any, table: str, rows: Rows, *more: Any) -> None:
        batches.append((table, rows))
        written[table] = written.get(table, 0) + count(rows)
        insert(connection, table, rows, *more)
        if not database.path:
            backends.add(connection.connection.driver_connection.info.backend_pid)

    record_year = Recorder.__call__

    def both(*arguments: Any) -> None:
        start = time.perf_counter()
        record_year(*arguments)
        ours.append(time.perf_counter() - start)
        server.update({pid: sum(psutil.Process(pid).cpu_times()[:2]) for pid in backends})
        theirs.append(_bare_year(bare, dialect, batches))
        batches.clear()

    size = {"population.one_in": 500_000, "years": 5} if quick else {}
    with (
        patch("ledger.store.journal.insert", noting),
        patch.object(Recorder, "__call__", both),
    ):
        run_scenario(load_scenario(None, {"risk.paths": 0, **size}), db=location)
    with database.reading() as connection:
        agree = all(
            tuple(connection.exec_driver_sql(_totals(name, name)).one())
            == tuple(bare.execute(_totals(name, f"bare_{name}")).fetchone())
            for name in written
        )
    return (
        sum(written.values()),
        sum(ours),
        sum(theirs),
        agree and bool(written),
        sum(server.values()),
    )


def _bare_year(bare: Any, dialect: str, batches: list[tuple[str, Rows]]) -> float:
    """Columns that are zero throughout are left out, as the ledger leaves them out."""
    ready = []
    for table, rows in batches:
        known = TABLES[table].columns
        needed = {n: c for n, c in rows.items() if known[n].server_default is None or c.any()}
        if count(needed):
            tuples = list(zip(*(column.tolist() for column in needed.values()), strict=True))
            ready.append((f"bare_{table} ({', '.join(needed)})", tuples))
    start, cursor = time.perf_counter(), bare.cursor()
    for target, tuples in ready:
        if dialect == "sqlite":
            marks = ",".join("?" * len(tuples[0]))
            cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", tuples)
        else:
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in tuples:
                    copy.write_row(row)
    bare.commit()
    return time.perf_counter() - start


def _totals(table: str, stored_as: str) -> str:
    """The count of rows, and a checksum of each column of integers."""
    integers = [c.name for c in TABLES[table].columns if "INT" in str(c.type)]
    remainders = (f'"{name}" - "{name}" / 1000003 * 1000003' for name in integers)
    sums = "".join(f", coalesce(sum({remainder}), 0)" for remainder in remainders)
    return f"SELECT count(*){sums} FROM {stored_as}"


def _dialect(name: str) -> Any:
    from sqlalchemy.dialects import registry

    return registry.load(name)()
