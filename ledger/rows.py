"""Rows of a table, held as one array for each column."""

from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Rows = dict[str, NDArray[Any]]
"""Columns of integers are int64, and any others hold Python objects. No columns means no rows."""


def count(rows: Rows) -> int:
    return len(next(iter(rows.values()), ()))


def column_of(values: Sequence[Any]) -> NDArray[Any]:
    try:
        return np.frombuffer(array("q", values), np.int64)  # Unlike NumPy, it takes only integers.
    except (TypeError, OverflowError):
        return np.array(values, object)


def rows_of(records: Sequence[Mapping[str, Any]]) -> Rows:
    names = records[0] if records else ()
    return {name: column_of([record[name] for record in records]) for name in names}


def records_of(rows: Rows) -> list[dict[str, Any]]:
    columns = (column.tolist() for column in rows.values())
    return [dict(zip(rows, values, strict=True)) for values in zip(*columns, strict=True)]


def join(parts: Iterable[Rows]) -> Rows:
    filled = [part for part in parts if count(part)]
    names = filled[0] if filled else ()
    return {name: np.concatenate([part[name] for part in filled]) for name in names}


def take(rows: Rows, chosen: NDArray[Any]) -> Rows:
    return {name: column[chosen] for name, column in rows.items()}


def slices(rows: Rows, size: int) -> Iterator[Rows]:
    for start in range(0, count(rows), size):
        yield {name: column[start : start + size] for name, column in rows.items()}


def with_constants(rows: Rows, **constants: int) -> Rows:
    size = count(rows)
    return {name: np.full(size, value) for name, value in constants.items()} | rows if size else {}


def split_by(rows: Rows, name: str) -> dict[int, Rows]:
    """The rows for each value of an integer column, in order of value."""
    if not count(rows):
        return {}
    column = rows[name]
    if (column == column[0]).all():
        return {int(column[0]): rows}
    order = np.argsort(column, kind="stable")
    values, starts = np.unique(column[order], return_index=True)
    parts = np.split(order, starts[1:])
    return {int(value): take(rows, part) for value, part in zip(values, parts, strict=True)}
