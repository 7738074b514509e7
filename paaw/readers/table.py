"""A table of many workers, from CSV or a workbook: finding its headings and its rows."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ledger.privacy import mask_numbers
from paaw.errors import InputError
from paaw.readers import headings
from paaw.readers.amounts import Cell, CellError
from paaw.readers.blocks import Block, Shape, block_of, line_numbers, read_blocks
from paaw.readers.columns import Column, Ints, Lines, Part
from paaw.readers.delimited import MAX_COLUMNS, MAX_TITLE_ROWS, SEPARATORS, Row, head_rows
from paaw.readers.options import ReadOptions
from paaw.readers.problems import Problems, quoted
from paaw.readers.text import MEGABYTE, decode, read_bytes
from paaw.readers.workbook import choose_sheet, is_workbook, read_sheets

MAX_TABLE_BYTES = 2048 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_ID_LENGTH = 200

Field = str | int
"""A column's name, or its year in a table with a column for each."""

_DIGITS_AS_ZEROS = str.maketrans("123456789", "0" * 9, "- ")
_NOTE = re.compile(r"```|#|(?:sources?|notes?)\b|\(?\d+ rows", re.IGNORECASE)


class NoHeadingsError(InputError):
    """The file is not the kind of table that was wanted."""


class Kind(NamedTuple):
    """A kind of table. ``locate`` gives the position of each field, or None for other rows."""

    locate: Callable[[Sequence[Cell]], dict[Field, int] | None]
    holds_amounts: Callable[[Field], bool]
    needs: str


class _Header(NamedTuple):
    line: int
    cells: list[Cell]
    places: dict[Field, int]


@dataclass(frozen=True)
class Table:
    lines: Lines
    columns: Mapping[Field, Column]
    problems: Problems
    guessed_encoding: str | None
    ignored: tuple[Cell, ...]
    """The headings of the other columns."""

    def report(self, column: Column, faults: Mapping[int, str], prefix: str = "") -> None:
        """Report each row that holds one of the texts that ``Column.parse`` found bad."""
        rows = column.rows_with(list(faults))
        self.problems.add_rows(rows, self.lines, lambda row: prefix + faults[column.codes[row]])

    def ids(self, field: str, required: bool = True) -> Column:
        """A column of workers' ids, which stay text."""
        column = self.columns[field]
        faults = {0: f"the {field} is empty. Give each row one."} if required else {}
        together = "|".join(column.texts)
        if not together.isascii():
            texts = [unicodedata.normalize("NFC", text) for text in column.texts]
            column = Column.join([Part(column.codes, texts)])
        if (  # Looking at each id is slow, so only if any could be at fault.
            max(map(len, column.texts)) > MAX_ID_LENGTH
            or not (together.isascii() and together.isprintable())
            or "0" * 9 in together.translate(_DIGITS_AS_ZEROS)
        ):
            faults |= column.parse(self._check_id, None)[1]
        self.report(column, faults)
        return column

    def _check_id(self, text: str) -> None:
        if mask_numbers(text) != text:
            raise CellError(
                "the id looks like a Social Security number (nine digits), which is never kept "
                "or printed. Give the workers other ids."
            )
        if len(text) > MAX_ID_LENGTH or re.search(r"[\x00-\x1f\x7f-\x9f]", text):
            raise CellError(
                f"the id {quoted(text)} has a control character, or more than {MAX_ID_LENGTH} "
                "characters. Give a plain one."
            )
        if self.guessed_encoding and not text.isascii():
            raise CellError(
                f"the file is not UTF-8, so the id {quoted(text)} is only a guess. Name the code "
                f"page, which may be --encoding {self.guessed_encoding}, or save it as UTF-8."
            )


def read_table(path: Path, kind: Kind, options: ReadOptions) -> Table:
    """The wanted columns of a table. Other columns are never kept."""
    data, name = read_bytes(path, MAX_TABLE_BYTES), str(path)
    guessed = None
    if is_workbook(data):
        header, blocks, problems = _from_workbook(data, name, kind, options)
    else:
        data, guessed = decode(data, name, options.encoding)
        header, blocks, problems = _from_text(data, name, kind)
    del data
    lines = line_numbers(blocks)
    columns = {
        field: Column.join([b.columns.pop(place) for b in blocks], kind.holds_amounts(field))
        for field, place in header.places.items()
    }
    if len(asides := _rows_that_are_not_data(columns, header)):
        keep = np.ones(len(lines), bool)
        keep[asides] = False
        lines = lines[keep]
        columns = {field: Column(c.codes[keep], c.texts) for field, c in columns.items()}
    if not len(lines):
        problems.stop(header.line, "no rows follow the headings. Check that the export finished.")
    used = set(header.places.values())
    ignored = tuple(c for place, c in enumerate(header.cells) if place not in used and c != "")
    return Table(lines, columns, problems, guessed, ignored)


def _from_text(data: bytes, name: str, kind: Kind) -> tuple[_Header, list[Block], Problems]:
    problems = Problems(name)
    head = data[: MEGABYTE // 4].decode(errors="ignore")
    if not head.strip():
        raise InputError(f"{name} is empty. It needs {kind.needs}.")
    # The likeliest separator first, so that the others need not be tried.
    separators = sorted((s for s in SEPARATORS if s in head), key=head.count, reverse=True)
    for separator in separators:
        if header := _find_header(head_rows(head, separator), kind, problems):
            break
    else:
        raise _no_headings(name, kind)
    start = 0
    for _ in range(header.line):
        start = data.find(b"\n", start) + 1 or len(data)
    shape = _shape(header, kind)
    blocks = list(read_blocks(data, start, header.line + 1, separator, shape, problems))
    return header, blocks, problems


def _from_workbook(
    data: bytes, name: str, kind: Kind, options: ReadOptions
) -> tuple[_Header, list[Block], Problems]:
    fitting = []
    for sheet in read_sheets(data, name, MAX_UNPACKED_BYTES):
        problems = Problems(name, "row", sheet.name)
        head = [(n, row[:MAX_COLUMNS]) for n, row in enumerate(sheet.rows[:MAX_TITLE_ROWS], 1)]
        if header := _find_header(head, kind, problems):
            fitting.append((sheet, header, problems))
    if not fitting:
        raise _no_headings(name, kind)
    names = [sheet.name for sheet, *_ in fitting]
    sheet, header, problems = fitting[choose_sheet(names, options.sheet, name)]
    rows = enumerate(sheet.rows[header.line :], header.line + 1)
    return header, [block_of(rows, _shape(header, kind))], problems


def _find_header(rows: list[Row], kind: Kind, problems: Problems) -> _Header | None:
    for line, cells in rows:
        try:
            places = kind.locate(cells)
        except CellError as error:
            problems.stop(line, str(error))
        if places:
            return _Header(line, cells, places)
    return None


def _no_headings(name: str, kind: Kind) -> NoHeadingsError:
    return NoHeadingsError(
        f"{name} has no row of headings that can be used. It needs {kind.needs}, in a workbook "
        "or separated by commas, semicolons or tabs."
    )


def _shape(header: _Header, kind: Kind) -> Shape:
    # Empty headings at the end are no columns: half of a split 12,345 could hide under one.
    width = 1 + max(place for place, cell in enumerate(header.cells) if cell != "")
    wanted = {p: kind.holds_amounts(f) for f, p in header.places.items()}
    return Shape(width, wanted)


def _rows_that_are_not_data(columns: Mapping[Field, Column], header: _Header) -> Ints:
    """Blank rows, a row of units, repeated headings, and totals and notes at the foot."""
    ids = columns["worker_id"]
    blank = np.flatnonzero(ids.codes == 0)
    for column in columns.values():
        blank = blank[column.codes[blank] == 0]
    named = [header.cells[place] for place in header.places.values()]
    heading = str(header.cells[header.places["worker_id"]])
    repeats = ids.rows_with([ids.texts.index(heading)] if heading in ids.texts else [])

    def cells(row: int) -> list[Cell]:
        return [column.cell(row) for column in columns.values()]

    asides = [row for row in repeats.tolist() if cells(row) == named]
    skipped = set(blank[:100].tolist())
    first = next((row for row in range(len(ids.codes)) if row not in skipped), None)
    if first is not None and headings.is_units(cells(first)):
        asides.append(first)
    skipped = set(blank.tolist())
    for row in range(len(ids.codes) - 1, -1, -1):
        if row not in skipped:
            if not _is_foot(dict(zip(columns, cells(row), strict=True))):
                break
            asides.append(row)
    return np.concatenate([blank, np.array(asides, dtype=np.int64)])


def _is_foot(row: Mapping[Field, Cell]) -> bool:
    filled = [cell for cell in row.values() if cell != ""]
    if len(filled) == 1 and _NOTE.match(str(filled[0])):
        return True
    if row["worker_id"] == "":
        return any(map(headings.is_total, filled))
    year = row.get("year", "")
    is_worker = row.get("birth_date", "") != "" or bool(re.fullmatch(r"\d{4}(\.0)?", str(year)))
    return headings.is_total(row["worker_id"]) and not is_worker
