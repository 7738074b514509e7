"""Many rows into PostgreSQL, by COPY in its binary format.

A row is the number of its fields, and then the length and the bytes of each, most significant
first. A null has the length -1.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import BigInteger, Column, Connection, Double, Text

from ledger.errors import LedgerError
from ledger.rows import Rows, count, slices
from ledger.store.tables import TABLES

_HEADER, _TRAILER = b"PGCOPY\n\xff\r\n\0" + bytes(8), b"\xff\xff"
_ROWS_AT_A_TIME = 2_048


def insert(connection: Connection, table: str, rows: Rows) -> None:
    cursor: Any = connection.connection.cursor()
    with cursor.copy(f"COPY {table} ({', '.join(rows)}) FROM STDIN (FORMAT binary)") as copy:
        copy.write(_HEADER)
        for part in slices(rows, _ROWS_AT_A_TIME):
            copy.write(_encoded(table, part))
        copy.write(_TRAILER)


def _encoded(table: str, rows: Rows) -> bytes:
    """Laid out as records of one width, from which any padding is then taken."""
    fields: list[NDArray[Any]] = [np.full(count(rows), len(rows), ">i2")]
    used = {}
    for name, column in rows.items():
        lengths, values = _field(TABLES[table].c[name], column)
        fields += lengths, values
        if lengths.min() < values.itemsize:
            end = sum(field.itemsize for field in fields)
            used[end] = np.arange(values.itemsize) < lengths[:, None]
    records = np.rec.fromarrays(fields).tobytes()
    if not used:
        return records
    cells = np.frombuffer(records, np.uint8).reshape(count(rows), -1)
    kept = np.ones(cells.shape, bool)
    for end, part in used.items():
        kept[:, end - part.shape[1] : end] = part
    return cells[kept].tobytes()


def _field(stored: Column[Any], column: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """The length of each value, and the values at one width."""
    null = np.equal(column, np.array(None)) if column.dtype == object else np.False_
    column = np.where(null, 0, column) if null.any() else column
    if isinstance(stored.type, Text):
        try:
            values = column.astype("S")
        except UnicodeEncodeError:
            values = np.array([str(text).encode() for text in column.tolist()])
        lengths = np.strings.str_len(values)
    else:
        kind = {BigInteger: ">i8", Double: ">f8"}.get(type(stored.type), ">i4")
        if kind == ">i4" and np.abs(column).max() >= 2**31:
            raise LedgerError(f"A value of {stored} is too large for the ledger.")
        values = column.astype(kind)
        lengths = np.full(len(values), values.itemsize)
    return np.where(null, -1, lengths).astype(">i4"), values
