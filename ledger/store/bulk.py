"""Many rows at once, in and out, around the ORM."""

from collections.abc import Collection, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np
from sqlalchemy import Column, ColumnElement, Connection, literal, select

from ledger.rows import Rows, column_of, count, take
from ledger.store.tables import TABLES, key_of

_MOST_PARAMETERS = 990  # Within the limit of every SQLite build.
_ROWS_AT_A_TIME = 2_500
_ROWS_IN_CACHE = 256
FEW_WORKERS = 500


def in_key_order(table: str, rows: Rows) -> Rows:
    """Sorted by code point, which no database's collation can be trusted to do."""
    if not count(rows):
        return rows
    keys = [rows[name] for name in reversed(key_of(table))]
    varying = [key for key in keys if (key != key[0]).any()] or keys
    order = np.argsort(varying[0], kind="stable")
    for key in varying[1:]:
        order = order[np.argsort(key[order], kind="stable")]
    return rows if (order[1:] > order[:-1]).all() else take(rows, order)


def insert(connection: Connection, table: str, rows: Rows) -> None:
    """Multi-row inserts on SQLite, COPY on PostgreSQL."""
    cursor: Any = connection.connection.cursor()
    if connection.dialect.name == "sqlite":
        for part in _slices(rows):
            target, needed = _without_zeros(table, part)
            _insert_values(cursor, target, [column.tolist() for column in needed.values()])
    elif count(rows):
        target, needed = _without_zeros(table, rows)
        with cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for part in _slices(needed):
                for row in zip(*(column.tolist() for column in part.values()), strict=True):
                    copy.write_row(row)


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


def _slices(rows: Rows) -> Iterator[Rows]:
    for start in range(0, count(rows), _ROWS_AT_A_TIME):
        yield {name: column[start : start + _ROWS_AT_A_TIME] for name, column in rows.items()}


def _without_zeros(table: str, rows: Rows) -> tuple[str, Rows]:
    """An amount that is zero in all these rows is left to its default.

    So is any empty column that a migration added, which an older ledger does not have.
    """
    optional = {c.name for c in TABLES[table].columns if c.server_default is not None or c.info}
    needed = {name: c for name, c in rows.items() if name not in optional or c.any()}
    return f"{table} ({', '.join(needed)})", needed


def _insert_values(cursor: Any, target: str, columns: list[list[Any]]) -> None:
    width = len(columns)
    values = list(chain.from_iterable(zip(*columns, strict=True)))
    step = _MOST_PARAMETERS // width * width
    whole_steps = len(values) // step * step

    def statement(size: int) -> str:
        row = f"({','.join('?' * width)})"
        return f"INSERT INTO {target} VALUES {','.join([row] * (size // width))}"

    batches = (values[start : start + step] for start in range(0, whole_steps, step))
    cursor.executemany(statement(step), batches)
    if rest := values[whole_steps:]:
        cursor.execute(statement(len(rest)), rest)
