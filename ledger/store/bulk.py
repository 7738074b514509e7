"""Reading many rows at once, around the ORM, and putting them in order."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Column, ColumnElement, Connection, literal, select

from ledger.rows import Rows, column_of, count, take
from ledger.store.tables import TABLES, key_of

_ROWS_IN_CACHE = 256
FEW_WORKERS = 500


def in_key_order(table: str, rows: Rows) -> Rows:
    """Sorted by code point, which no database's collation can be trusted to do."""
    if not count(rows):
        return rows
    keys = [rows[name] for name in key_of(table)]
    if _ascend(keys):
        return rows
    order = np.arange(count(rows))
    for key in reversed(keys):
        order = order[np.argsort(key[order], kind="stable")]
    return take(rows, order)


def read(
    connection: Connection, table: str, *where: ColumnElement[bool], only: Collection[str] = ()
) -> Rows:
    """The rows that meet the conditions, in no particular order."""
    columns = [column for column in TABLES[table].columns if not only or column.name in only]
    result = connection.execute(select(*_as_stored(connection, columns)).where(*where))
    assert result.cursor
    values: list[list[Any]] = [[] for _ in columns]
    while batch := result.cursor.fetchmany(_ROWS_IN_CACHE):
        for found, part in zip(values, zip(*batch, strict=True), strict=True):
            found += part
    result.close()
    return {column.name: column_of(found) for column, found in zip(columns, values, strict=True)}


def read_for_workers(
    connection: Connection,
    table: str,
    ids: Sequence[str],
    *where: ColumnElement[bool],
    year: int | None = None,
) -> Rows:
    """The rows of some workers, and perhaps of others. It seeks for a few, and scans for many."""
    columns, few = TABLES[table].c, len(ids) <= FEW_WORKERS
    if year is not None:
        where += (columns.year == year,)
    elif few and "year" in columns:
        where += (columns.year.in_(years_in(connection, table)),)
    return read(connection, table, *[columns.worker_id.in_(ids)] * few, *where)


def years_in(connection: Connection, table: str) -> list[int]:
    """The distinct years, found by one seek each."""
    seeks = connection.exec_driver_sql(
        f"WITH RECURSIVE found(year) AS (SELECT min(year) FROM {table} UNION ALL SELECT "
        f"(SELECT min(year) FROM {table} WHERE year > found.year) FROM found "
        "WHERE found.year IS NOT NULL) SELECT year FROM found WHERE year IS NOT NULL ORDER BY year"
    )
    return list(seeks.scalars())


def _as_stored(connection: Connection, columns: list[Column[Any]]) -> list[ColumnElement[Any]]:
    """With a constant for each that this ledger's schema is too old to have."""
    if not any(column.info for column in columns):
        return list(columns)
    version = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
    return [
        column
        if column.info.get("since", "") <= str(version)
        else literal(column.type.python_type() if column.server_default else None)
        for column in columns
    ]


def _ascend(keys: list[NDArray[Any]]) -> bool:
    """Whether each row comes after the one before. A key is compared only while some rows tie."""
    ahead = np.zeros(len(keys[0]) - 1, bool)
    for key in keys:
        ahead |= key[1:] > key[:-1]
        if ahead.all():
            return True
        if (key[1:] != key[:-1])[~ahead].any():
            break
    return False
