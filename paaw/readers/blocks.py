"""A large CSV file, a block of lines at a time.

pandas reads a regular block quickly. Any other block is read row by row, which knows the line of
each fault, so one odd row costs a fraction of a second and not a slow reading of the whole file.
"""

import io
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from paaw.readers.columns import Column, Ints
from paaw.readers.delimited import Row, split_rows
from paaw.readers.problems import Problems

BLOCK_BYTES = 2**20


class Shape(NamedTuple):
    width: int
    wanted: Mapping[int, bool]
    """The positions of the columns to keep, and whether each holds numbers."""


class Block(NamedTuple):
    lines: Ints
    columns: dict[int, Column]


def read_blocks(
    data: bytes, start: int, line: int, separator: str, shape: Shape, problems: Problems
) -> Iterator[Block]:
    """The rows of UTF-8 ``data`` from the byte ``start``, which begins line number ``line``."""
    while start < len(data):
        end = _block_end(data, start)
        chunk = data[start:end]
        count = int(np.count_nonzero(np.frombuffer(chunk, np.uint8) == ord("\n")))
        count += not chunk.endswith(b"\n")
        if (columns := _read_regular(chunk, count, separator, shape)) is not None:
            yield Block(np.arange(line, line + count), columns)
        else:
            yield block_of(split_rows(chunk.decode(), separator, line, problems), shape, problems)
        start, line = end, line + count


def block_of(rows: Iterable[Row], shape: Shape, problems: Problems | None = None) -> Block:
    """A block from single rows. With ``problems``, a row wider than the headings is a fault."""
    lines, kept = [], []
    for line, cells in rows:
        if problems and any(cells[shape.width :]):
            problems.add(
                line,
                "the row has more cells than there are headings. Put quotation marks around a "
                'value that holds the separator ("12,345"), or head the extra column.',
            )
        else:
            lines.append(line)
            kept.append(cells + [""] * (shape.width - len(cells)))
    columns = {
        place: Column.of_cells([cells[place] for cells in kept], numeric)
        for place, numeric in shape.wanted.items()
    }
    return Block(np.array(lines, dtype=np.int64), columns)


def _block_end(data: bytes, start: int) -> int:
    """The end of a line, outside quotation marks if they pair up nearby."""
    end = first_end = data.find(b"\n", start + BLOCK_BYTES) + 1 or len(data)
    if data.find(b'"', start, end) < 0:
        return end
    quotes = data.count(b'"', start, end)
    for _ in range(1000):
        if quotes % 2 == 0:
            return end
        start, end = end, data.find(b"\n", end) + 1 or len(data)
        quotes += data.count(b'"', start, end)
    return first_end


def _read_regular(
    chunk: bytes, count: int, separator: str, shape: Shape
) -> dict[int, Column] | None:
    """The columns, if each of the ``count`` lines is one row that fits the headings."""
    numeric = {place for place, holds_numbers in shape.wanted.items() if holds_numbers}
    if chunk.count(separator.encode(), 0, chunk.find(b"\n") + 1 or None) > 10 * shape.width:
        return None
    while True:
        empty: dict[Any, list[str]] = {place: [""] for place in numeric}
        try:
            frame = pd.read_csv(
                io.BytesIO(chunk),
                sep=separator,
                header=None,
                dtype={place: object for place in range(shape.width) if place not in numeric},
                keep_default_na=False,
                na_values=empty,
                skipinitialspace=True,
                skip_blank_lines=False,
                low_memory=False,
            )
        except (ValueError, OverflowError):
            return None
        if len(frame) != count or frame.shape[1] < shape.width:
            return None
        if frame.shape[1] > shape.width and not _blank(frame, shape.width):
            return None
        doubtful = {place for place in numeric if not _plain_numbers(frame[place])}
        if not doubtful:
            return {place: Column.of(frame[place].to_numpy()) for place in shape.wanted}
        numeric -= doubtful


def _blank(frame: pd.DataFrame, start: int) -> bool:
    return bool((frame.iloc[:, start:] == "").to_numpy().all())


def _plain_numbers(column: "pd.Series[float]") -> bool:
    """Fractions that are all under 1,000 may be thousands with a point: 12.345."""
    return column.dtype.kind == "i" or (column.dtype.kind == "f" and not 0 < column.max() < 1000)
