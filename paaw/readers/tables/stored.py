"""Tables that store their headings apart from their values: Parquet, Stata and JSON."""

import io
import json
import re
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from paaw.errors import InputError
from paaw.readers.amounts import Cell
from paaw.readers.problems import quoted
from paaw.readers.tables.columns import Cells, Row
from paaw.readers.tables.workbook import MAX_CELLS
from paaw.readers.text import check_size

PARQUET = re.compile(rb"PAR1[\0-\x1f]")
STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01")
JSON = re.compile(rb'\s*(?:\[\s*)?\{\s*"')
_NO_ANSWER = re.compile(r"(?i)refus|missing|know|\bdk\b|\bn\.?i\.?u\b|universe|applicable")


def read_stored(data: bytes, name: str, limit: int) -> pa.Table:
    """A Parquet or Stata file, which as plain values may take up ``limit`` bytes."""
    kind = "Parquet" if PARQUET.match(data) else "Stata"
    try:
        table = _parquet(data, name, limit) if kind == "Parquet" else _stata(data)
    except InputError:
        raise
    except Exception:  # Neither library keeps to one kind of error for a damaged file.
        raise InputError(f"{name} is a {kind} file that is damaged or cut short.") from None
    size = table.nbytes
    for chunk in (chunk for column in table.columns for chunk in column.chunks):
        if pa.types.is_dictionary(chunk.type):
            lengths = pc.binary_length(chunk.dictionary.cast(pa.large_binary()))
            size += pc.sum(lengths.take(chunk.indices), min_count=0).as_py()
    check_size(size, limit, f"{name}, unpacked,")
    return table


def stored_cells(column: pa.ChunkedArray) -> Cells:
    """Null is an empty cell. A list or a structure, which no reader wants, is '[...]'."""
    kind, numbers = column.type, None
    if pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        numbers = column.cast(pa.float64()).to_numpy()
        whole = (numbers == np.floor(numbers)) & (abs(numbers) < 2**63)
        digits = pa.array(np.where(whole, numbers, 0).astype(np.int64)).cast(pa.string())
        others = pa.array(numbers, mask=whole | np.isnan(numbers)).cast(pa.string())
        column = pa.chunked_array([pc.if_else(whole, digits, others)])
    elif pa.types.is_timestamp(kind):  # The day that its own clock showed.
        column = (pc.local_timestamp(column) if kind.tz else column).cast(pa.date32(), safe=False)
    try:
        return Cells(column.cast(pa.string()).fill_null(""), numbers)
    except pa.ArrowException:
        return Cells.of(["[...]"] * len(column))


def read_json(text: bytes, name: str) -> Iterator[tuple[str | None, list[Row]]]:
    """A list of records, a record on each line, or an object that holds lists of them by name."""
    decoder = json.JSONDecoder(object_pairs_hook=_record, parse_int=str, parse_constant=str)
    source, found, end = text.decode().rstrip(), [], 0
    try:
        while start := re.compile(r"\S").search(source, end):
            value, end = decoder.raw_decode(source, start.start())
            found += value if isinstance(value, list) else [value]
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}: the JSON is damaged or cut short."
        ) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} cannot be read as JSON: {error}.") from None
    within = found[0].items() if len(found) == 1 else ()
    lists = {key: value for key, value in within if isinstance(value, list) and value}
    for key, records in (lists or {None: found}).items():
        if all(isinstance(record, dict) for record in records):
            keys = list(dict.fromkeys(key for record in records for key in record))
            if len(keys) * len(records) > MAX_CELLS:
                raise InputError(f"{name} has more than {MAX_CELLS:,} cells. Save it as CSV.")
            rows = ([_json_cell(record.get(key)) for key in keys] for record in records)
            yield key, list(enumerate([list(map(_json_cell, keys)), *rows]))


def _record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        if record.setdefault(key, value) is not value:
            raise ValueError(f"a record has the key {quoted(key)} twice. Keep one")
    return record


def _json_cell(value: object) -> Cell:
    if isinstance(value, str):  # JSON can spell half of a character.
        return value.encode(errors="replace").decode().strip()
    return value if isinstance(value, float) else "" if value is None else str(value)


def _parquet(data: bytes, name: str, limit: int) -> pa.Table:
    from pyarrow.parquet import ParquetFile

    about = ParquetFile(pa.BufferReader(data)).metadata
    groups = [about.row_group(place) for place in range(about.num_row_groups)]
    parts = [group.column(place) for group in groups for place in range(about.num_columns)]
    size = sum(max(part.total_uncompressed_size, 4 * part.num_values) for part in parts)
    check_size(size, limit, f"{name}, unpacked,")
    texts = {part.path_in_schema for part in parts if part.physical_type == "BYTE_ARRAY"}
    table = ParquetFile(pa.BufferReader(data), read_dictionary=list(texts)).read()
    for place, field in enumerate(table.schema):
        if frequency := _period_frequency(field):  # Stored as a count from 1970.
            counts = pa.chunked_array([getattr(c, "storage", c) for c in table[place].chunks])
            table = table.set_column(place, field.name, _periods(counts, frequency))
    return table


def _period_frequency(field: pa.Field) -> str | None:
    """Of a column of pandas' periods, whether or not pandas has yet told PyArrow of that type."""
    marks = field.metadata or {}
    if marks.get(b"ARROW:extension:name") == b"pandas.period":
        return str(json.loads(marks[b"ARROW:extension:metadata"])["freq"])
    return getattr(field.type, "freq", None)


def _periods(counts: pa.ChunkedArray, frequency: str) -> pa.ChunkedArray:
    import pandas as pd

    distinct = counts.unique().drop_null()
    frequency = re.sub("^A", "Y", frequency)  # As pandas 1 wrote years.
    labels = [str(pd.Period(ordinal=count, freq=frequency)) for count in distinct.to_pylist()]
    return pa.array(labels, pa.string()).take(pc.index_in(counts, distinct))


def _stata(data: bytes) -> pa.Table:
    """Labels stand for codes where every code has one. A year or a month gains no day."""
    import pandas as pd

    with warnings.catch_warnings(action="ignore"):
        table = pd.read_stata(io.BytesIO(data), convert_dates=False, convert_categoricals=False)
        try:
            meant = pd.read_stata(io.BytesIO(data))
        except ValueError:  # Two codes share a label.
            meant = pd.read_stata(io.BytesIO(data), convert_categoricals=False)
    for name in table.columns:
        stored, column = table[name], meant[name]
        if column.dtype == "category":
            if all(isinstance(label, str) for label in column.cat.categories):
                table[name] = column
            else:  # Numbers, but for a survey's codes.
                table[name] = stored.mask(column.astype(str).str.contains(_NO_ANSWER, na=False))
        elif column.dtype.kind == "M" and (stored != column.dt.year)[stored.notna()].any():
            months = 12 * (column.dt.year - 1960) + column.dt.month - 1
            monthly = ((stored == months) & (column.dt.day == 1))[stored.notna()].all()
            table[name] = column.dt.strftime("%Y-%m") if monthly and stored.any() else column
    with pd.read_stata(io.BytesIO(data), iterator=True) as reader:
        labels = reader.variable_labels()
    return pa.Table.from_pandas(table, preserve_index=False).replace_schema_metadata(labels)
