"""A large CSV file, a block of lines at a time.

A regular block is read as arrays. Any other is read row by row, which knows the line of each
fault, so one odd row costs a fraction of a second and not a slow reading of the whole file.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from paaw.readers.columns import Lines, Part
from paaw.readers.delimited import Row, split_rows
from paaw.readers.problems import Problems
from paaw.readers.regular import RegularLines

BLOCK_BYTES = 2**20


class Shape(NamedTuple):
    width: int
    wanted: Mapping[int, bool]
    """The positions of the columns to keep, and whether each holds amounts."""


class Block(NamedTuple):
    lines: Sequence[int]
    columns: dict[int, Part]


def read_blocks(
    data: bytes, start: int, line: int, separator: str, shape: Shape, problems: Problems
) -> Iterator[Block]:
    """The rows of UTF-8 ``data`` from the byte ``start``, which begins line number ``line``."""
    while start < len(data):
        chunk = data[start : _block_end(data, start)]
        if block := _read_regular(chunk, line, separator, shape):
            yield block
        else:
            yield block_of(split_rows(chunk.decode(), separator, line, problems), shape, problems)
        start += len(chunk)
        line += len(block.lines) if block else chunk.count(b"\n")


def line_numbers(blocks: Sequence[Block]) -> Lines:
    """The line of each row of ``blocks``."""
    lines = np.empty(sum(len(block.lines) for block in blocks), np.int32)
    row = 0
    for own in (block.lines for block in blocks):
        lines[row : row + len(own)] = (
            np.arange(own.start, own.stop) if isinstance(own, range) else own
        )
        row += len(own)
    return lines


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
        place: Part.of([cells[place] for cells in kept], amounts)
        for place, amounts in shape.wanted.items()
    }
    return Block(lines, columns)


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


def _read_regular(chunk: bytes, line: int, separator: str, shape: Shape) -> Block | None:
    """The block, if each of its lines is one row that fits the headings."""
    rows = RegularLines.split(chunk if chunk.endswith(b"\n") else chunk + b"\n", separator)
    if rows is None or rows.lengths.shape[1] < shape.width or rows.lengths[:, shape.width :].any():
        return None
    columns = {}
    for place, amounts in shape.wanted.items():
        if (part := rows.column(place, amounts)) is None:
            return None
        columns[place] = part
    return Block(range(line, line + len(rows.lengths)), columns)
