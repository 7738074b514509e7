"""A file of any kind as sheets of cells. The kind is told from the content, never from the name."""

import gzip
import io
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from paaw.errors import InputError
from paaw.readers.amounts import Cell
from paaw.readers.options import ReadOptions
from paaw.readers.problems import Problems
from paaw.readers.tables import delimited, stored
from paaw.readers.tables.columns import Grid, Row
from paaw.readers.tables.workbook import is_workbook, read_workbook
from paaw.readers.text import MEGABYTE, check_size, decode, read_bytes

SEPARATORS = ("\t", ";", ",", "|")
MAX_TITLE_ROWS = 200
MAX_COLUMNS = 2_000

_HEAD_BYTES = MEGABYTE // 4


class Limits(NamedTuple):
    file: int = 50 * MEGABYTE
    """Also of a compressed, Parquet or Stata file once it is unpacked."""
    workbook: int = 500 * MEGABYTE
    """Of a workbook's parts, and of JSON."""


SMALL = Limits()
LARGE = Limits(file=2048 * MEGABYTE)


@dataclass(eq=False)
class Sheet:
    """A workbook's sheet, a stored table, or a text as one of its separators splits it."""

    file: str
    content: bytes | list[Row] | pa.Table
    name: str | None = None
    unit: str = "row"
    """What messages call a position. Stored headings are at 0, so that records count from 1."""
    separator: str = ""
    guessed_encoding: str | None = None

    def problems(self) -> Problems:
        return Problems(self.file, self.unit, self.name)

    def head(self) -> list[Row]:
        """The first rows, among which to look for headings. Nothing in them is an error."""
        content = self.content
        if isinstance(content, bytes):
            content = content[:_HEAD_BYTES].decode(errors="ignore").encode()
            content = content[: delimited.line_start(content, MAX_TITLE_ROWS + 10)]
        else:
            content = content[:MAX_TITLE_ROWS]
        rows = Sheet(self.file, content, separator=self.separator).rows(self.problems())
        return [row for row in rows if all(cell == "" for cell in row[1][MAX_COLUMNS:])]

    def rows(self, problems: Problems, first_line: int = 0) -> list[Row]:
        """The rows that are not blank, from ``first_line`` on. Only quotation marks can be bad."""
        if isinstance(rows := self.content, bytes):
            text = rows[delimited.line_start(rows, first_line) :]
            return delimited.split_rows(text, self.separator, max(first_line, 1), problems)
        if not isinstance(rows, list):
            columns = map(_values, rows.columns)
            rows = list(enumerate(map(list, [rows.column_names, *zip(*columns, strict=True)])))
        return [row for row in rows if row[0] >= first_line and any(c != "" for c in row[1])]

    def under(self, headings: Row, problems: Problems) -> Grid:
        if isinstance(content := self.content, bytes):
            return delimited.split_columns(content, self.separator, headings, problems)
        if isinstance(content, list):
            return Grid.of(self.rows(problems, headings[0] + 1))
        table = content[headings[0] :]
        lines = headings[0] + 1 + np.arange(len(table), dtype=np.int32)
        return Grid(lines, lambda place: stored.stored_cells(table.column(place)))


def open_sheets(path: Path, options: ReadOptions, limits: Limits = SMALL) -> list[Sheet]:
    """A text gives a sheet for each separator in it, the likeliest first: read only one of them."""
    name = str(path)
    data = unpacked(read_bytes(path, limits.file), name, limits.file)
    if (sheets := binary_sheets(data, name, limits)) is not None:
        return sheets
    text, guessed = decode(data, name, options.encoding)
    return text_sheets(text, name, limits, guessed)


def unpacked(data: bytes, name: str, limit: int) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    parts: list[bytes] = []
    try:
        with gzip.open(io.BytesIO(data)) as file:
            while part := file.read(MEGABYTE):
                check_size(len(parts) * MEGABYTE + len(part), limit, f"{name}, unpacked,")
                parts.append(part)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{name} is a compressed file that is damaged or cut short.") from None
    return b"".join(parts)


def binary_sheets(data: bytes, name: str, limits: Limits) -> list[Sheet] | None:
    """None for any other file."""
    if is_workbook(data):
        return [Sheet(name, rows, own) for own, rows in read_workbook(data, name, limits.workbook)]
    if stored.PARQUET.match(data) or stored.STATA.match(data):
        return [Sheet(name, stored.read_stored(data, name, limits.file), unit="record")]
    return None


def text_sheets(text: bytes, name: str, limits: Limits, guessed: str | None = None) -> list[Sheet]:
    """``text`` is as ``decode`` gives it."""
    if stored.JSON.match(text):
        check_size(len(text), limits.workbook, name)
        lists = stored.read_json(text, name)
        return [Sheet(name, rows, key, "record", guessed_encoding=guessed) for key, rows in lists]
    head = text[:_HEAD_BYTES]
    if not head.strip():
        raise InputError(f"{name} is empty. Save or download it again.")
    counts = {separator: head.count(separator.encode()) for separator in SEPARATORS}
    likeliest = sorted(filter(counts.get, counts), key=counts.__getitem__, reverse=True)
    return [Sheet(name, text, None, "line", separator, guessed) for separator in likeliest]


def _values(column: pa.ChunkedArray) -> list[Cell]:
    text, numbers = stored.stored_cells(column)
    cells: list[Cell] = [cell.strip() for cell in text.to_pylist()]
    for row in () if numbers is None else np.flatnonzero(~np.isnan(numbers)):
        cells[row] = float(numbers[row])  # type: ignore[index]
    return cells
