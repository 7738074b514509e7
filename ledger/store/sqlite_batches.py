"""Many rows into SQLite: several to a statement, and checked together.

SQLite runs a trigger for each row, which costs more than storing it. So a large batch makes the
checks of the table's insert trigger once, and goes in without it. The trigger is dropped and put
back within the writer's transaction: no other client, and no ledger left by a kill, ever lacks it.
"""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from sqlalchemy import Connection

from ledger.rows import Rows, count, slices

LARGE_BATCH = 1_000
_OF_WORKERS = ("earnings", "entry")
_MOST_PARAMETERS = 990  # Within the limit of every SQLite build.
_MOST_IN_A_STATEMENT = 32
_ROWS_AT_A_TIME = 2_048


def insert(connection: Connection, table: str, rows: Rows) -> None:
    """A batch that fails the checks meets the trigger, which refuses it in its own words."""
    raw: Any = connection.connection.driver_connection
    if count(rows) >= LARGE_BATCH and _would_pass(raw, table, rows, connection.info):
        with _without_trigger(raw, f"{table}_insert"):
            _insert_values(raw, table, rows)
    else:
        _insert_values(raw, table, rows)


def _would_pass(raw: sqlite3.Connection, table: str, rows: Rows, memory: dict[str, Any]) -> bool:
    """No row is of a closed year or an unknown worker. The table's key refuses any that clashes."""
    sealed = "SELECT 1 FROM closed_year WHERE year >= ?"
    if "booked" not in rows or raw.execute(sealed, [int(rows["booked"].min())]).fetchone():
        return False
    if table not in _OF_WORKERS:
        return True
    known = memory.setdefault("workers", set())
    new = [one for one in rows["worker_id"].tolist() if one not in known]
    unknown = "SELECT 1 FROM json_each(?) WHERE value NOT IN (SELECT worker_id FROM worker)"
    if raw.execute(unknown, [json.dumps(list(dict.fromkeys(new)))]).fetchone():
        return False
    known.update(new)
    return True


@contextmanager
def _without_trigger(raw: sqlite3.Connection, name: str) -> Iterator[None]:
    """It goes back as it was found, so that the audit still sees any change made to it."""
    stored = "SELECT sql FROM sqlite_master WHERE type = 'trigger' AND name = ?"
    found = raw.execute(stored, [name]).fetchone()
    raw.execute(f"DROP TRIGGER IF EXISTS {name}")
    try:
        yield
    finally:
        if found and raw.in_transaction:  # A full disk may have rolled it all back already.
            raw.execute(found[0])


def _insert_values(raw: sqlite3.Connection, table: str, rows: Rows) -> None:
    """An integer that is the same in a run of rows is written in the statement, and not bound."""
    for part in slices(rows, _ROWS_AT_A_TIME):
        same = {n: c[0] for n, c in part.items() if c.dtype == np.int64 and (c == c[0]).all()}
        bound = [name for name in part if name not in same]
        values = np.empty((count(part), len(bound)), object)
        for place, name in enumerate(bound):
            values[:, place] = part[name]
        start = f"INSERT OR FAIL INTO {table} ({', '.join([*same, *bound])}) VALUES "
        row = f"({','.join([*map(str, same.values()), *'?' * len(bound)])})"
        size = min(_MOST_IN_A_STATEMENT, _MOST_PARAMETERS // len(part))
        whole = len(values) // size
        if whole:
            batches = values[: whole * size].reshape(whole, size * len(bound))
            raw.executemany(start + ",".join([row] * size), batches.tolist())
        if len(rest := values[whole * size :]):
            raw.executemany(start + row, rest.tolist())
