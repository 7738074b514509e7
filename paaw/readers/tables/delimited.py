"""CSV text, split by PyArrow, with the line on which each row begins."""

import re
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from paaw.readers.problems import Problems
from paaw.readers.tables.columns import Cells, Grid, Ints, Row

PIECE_BYTES = 2**21

_ROW_END = b"\r\xff\r"  # Decoded text holds neither byte.


class _Piece(NamedTuple):
    length: int
    """In lines."""
    lines: Ints
    column: Callable[[int], pa.Array]
    too_wide: Ints


class _Ragged(NamedTuple):
    cells: pa.Array
    starts: Ints
    widths: Ints
    lines: Ints


def split_rows(text: bytes, separator: str, first_line: int, problems: Problems) -> list[Row]:
    """The rows that are not blank, each as wide as it was written."""
    ragged = _ragged(_well_quoted(text, separator, first_line, problems), separator)
    cells = [cell.strip() for cell in ragged.cells.to_pylist()]
    spans = zip(ragged.lines.tolist(), ragged.starts.tolist(), ragged.widths.tolist(), strict=True)
    rows = ((first_line + line, cells[start : start + width]) for line, start, width in spans)
    return [row for row in rows if any(row[1])]


def split_columns(text: bytes, separator: str, headings: Row, problems: Problems) -> Grid:
    """The columns under ``headings``, which is a row of ``text``. Uses every core."""
    line, names = headings
    # Empty headings at the end are no columns: half of a split 12,345 could hide under one.
    width = 1 + max(place for place, name in enumerate(names) if name != "")
    start = line_start(text, line)
    if text.find(b'"', start) >= 0 or not text.endswith(b"\n"):
        text, start = _well_quoted(text[start:], separator, line, problems), 0

    def split(span: slice) -> _Piece:
        piece = memoryview(text)[span]
        return _regular(piece, separator, len(names), width) or _irregular(piece, separator, width)

    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        pieces = list(pool.map(split, _spans(text, start)))
    lines = []
    for piece in pieces:
        lines.append(np.add(piece.lines, line, dtype=np.int32))
        problems.add_rows(
            piece.too_wide,
            range(line, line + piece.length),
            lambda _: (
                "the row has more cells than there are headings. Put quotation marks around a "
                'value that holds the separator ("12,345"), or head the extra column.'
            ),
        )
        line += piece.length
    return Grid(
        np.concatenate(lines)[1:],
        lambda place: Cells(pa.chunked_array([piece.column(place) for piece in pieces])[1:]),
    )


def line_start(text: bytes, line: int) -> int:
    start = 0
    for _ in range(line - 1):
        start = text.find(b"\n", start) + 1 or len(text)
    return start


def _well_quoted(text: bytes, separator: str, line: int, problems: Problems) -> bytes:
    """Whole lines, with quotes only around cells. PyArrow would let an open one swallow rows."""
    text = text if text.endswith(b"\n") else text + b"\n"
    ends = f"{separator}\\n"
    strict = rf'^(?:(?:"(?:[^"]|"")*"|[^"{ends}]*)[{ends}])*$'
    if (
        b'"' not in text
        or pc.match_substring_regex(pa.scalar(text, "large_binary"), strict).as_py()
    ):
        return text
    counted = 0

    def mend(cell: re.Match[bytes]) -> bytes:
        nonlocal line, counted
        if cell[1]:
            return cell[1]
        if cell[0].lstrip().startswith(b'"'):
            line, counted = line + text.count(b"\n", counted, cell.start()), cell.start()
            problems.add(line, "a quotation mark is not closed at the end of its cell. Close it.")
        return b'"%s"' % cell[0].replace(b'"', b'""')

    loose = rf'(?<![^{ends}])(?: *+("(?:[^"]++|"")*+") *+(?=[{ends}])|[^"{ends}]*+"[^{ends}]*+)'
    return re.sub(loose.encode(), mend, text)


def _spans(text: bytes, start: int) -> Iterator[slice]:
    """Runs of whole rows."""
    while start < len(text):
        end = text.find(b"\n", start + PIECE_BYTES) + 1 or len(text)
        counted, quotes = start, 0
        while text.find(b'"', counted, end) >= 0:
            counted, quotes = end, quotes + text.count(b'"', counted, end)
            if quotes % 2:
                end = text.find(b"\n", text.find(b'"', end)) + 1
        yield slice(start, end)
        start = end


def _read(text: bytes | memoryview, separator: str, width: int, ragged: bool) -> list[pa.Array]:
    names = list(map(str, range(width)))
    kind = pa.large_binary() if ragged else pa.string()
    table = csv.read_csv(
        pa.py_buffer(text),
        csv.ReadOptions(
            use_threads=False, block_size=min(len(text), 2**31 - 1), column_names=names
        ),
        csv.ParseOptions(
            delimiter=separator, newlines_in_values=ragged, ignore_empty_lines=not ragged
        ),
        csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, kind)),
    )
    return [c.chunk(0) if c.num_chunks == 1 else c.combine_chunks() for c in table.columns]


def _regular(text: memoryview, separator: str, written: int, width: int) -> _Piece | None:
    """None unless each line is one row of ``written`` cells, which are empty from ``width`` on."""
    length = np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n"))
    with suppress(pa.ArrowInvalid):
        columns = _read(text, separator, written, ragged=False)
        if len(columns[0]) == length and not any(_filled(c).any() for c in columns[width:]):
            return _Piece(
                int(length), np.arange(length, dtype=np.int32), columns.__getitem__, np.arange(0)
            )
    return None


def _irregular(text: memoryview, separator: str, width: int) -> _Piece:
    whole = text.tobytes()
    cells, starts, widths, lines = _ragged(whole, separator)
    so_far = np.r_[0, np.cumsum(_filled(cells))]
    filled = so_far[starts + widths] - so_far[starts]
    too_wide = filled > so_far[starts + np.minimum(widths, width)] - so_far[starts]
    rows = np.flatnonzero((filled > 0) & ~too_wide)

    def column(place: int) -> pa.Array:  # Past its last cell, a row has its end, which is empty.
        return cells.take(starts[rows] + np.minimum(widths[rows], place)).cast(pa.string())

    return _Piece(whole.count(b"\n"), lines[rows], column, lines[too_wide])


def _ragged(text: bytes, separator: str) -> _Ragged:
    """PyArrow takes only rows of one width. So each cell becomes a row, as does each row's end."""
    mark = separator.encode()
    (cells,) = _read(text.replace(mark, b"\r").replace(b"\n", _ROW_END), separator, 1, ragged=True)
    ends = np.flatnonzero(pc.equal(cells, b"\xff").to_numpy(zero_copy_only=False))
    starts = np.r_[0, ends[:-1] + 1]
    lines = np.r_[0, np.cumsum(pc.count_substring(cells, b"\xff").to_numpy())[ends[:-1]]]
    for stand_in, meant in ((_ROW_END, b"\n"), (b"\r", mark), (b"\xff", b"")):
        cells = pc.replace_substring(cells, stand_in, meant)
    return _Ragged(cells.cast(pa.large_string()), starts, ends - starts, lines)


def _filled(cells: pa.Array) -> Ints:
    lengths: Ints = pc.binary_length(pc.utf8_trim_whitespace(cells)).to_numpy()
    return np.sign(lengths)
