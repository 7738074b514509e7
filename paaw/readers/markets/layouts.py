"""Finding the dated tables in a file, whether their dates run down or across."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from paaw.errors import InputError
from paaw.readers.amounts import Cell
from paaw.readers.figures import is_figure
from paaw.readers.markets.dated import DATES, DatedTable, key
from paaw.readers.markets.periods import date_text, looks_dated
from paaw.readers.markets.publishers import FACTORS
from paaw.readers.options import ReadOptions
from paaw.readers.tables.choosing import words
from paaw.readers.tables.columns import Row, at
from paaw.readers.tables.files import Sheet, open_sheets

_SUMMARY = re.compile(r"(?:grand |sub ?)?total|sum\b|average|mean|median")
_LETTER = re.compile(r"[^\W\d]")
_MAX_HEADING_ROWS = 4

_DatePlace = Callable[[Sequence[Cell]], int | None]
"""Where the dates stand, if these cells are a row of headings."""


def read_tables(path: Path, options: ReadOptions, dates: Sequence[str] = DATES) -> list[DatedTable]:
    """Every dated table in a file. ``dates`` are the headings of dates, the surest first."""
    sheets = open_sheets(path, options)
    tables: list[DatedTable] = []
    for date_place in (partial(_headed, dates), _unheaded):
        for sheet in sheets:
            if not (tables and sheet.separator):
                tables += _tables(sheet, date_place, options)
        if tables:
            return tables
    raise InputError(
        f"{path} has no dated table: nothing is headed 'year' or 'date', or no rows follow. Give "
        "a workbook, or text separated by commas, semicolons or tabs."
    )


def _tables(sheet: Sheet, date_place: _DatePlace, options: ReadOptions) -> list[DatedTable]:
    head, problems = sheet.head(), sheet.problems()
    first = next((line for line, cells in head if date_place(cells) is not None), None)
    if first is None and sheet.separator:
        return []
    title = " ".join(str(cell) for line, cells in head if line < (first or 0) for cell in cells)
    rows = sheet.rows(problems, first or 0)
    starts = [n for n, (_, cells) in enumerate(rows) if date_place(cells) is not None]
    tables: list[DatedTable] = []
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
        line, cells = rows[start]
        table = DatedTable(sheet, options, title, [cells], date_place(cells) or 0)
        if _runs_across(cells):
            _fill_across(table, line, rows[start + 1 : end])
        else:
            _fill_down(table, rows[start + 1 : end])
        if table.rows and tables and _continues(tables[-1], table):
            tables[-1].rows += table.rows
            tables[-1].labels += table.labels
            tables[-1].strays += table.strays
        elif table.rows and table.headings:
            tables.append(table)
    if tables:
        problems.check()
    return tables


def _continues(earlier: DatedTable, later: DatedTable) -> bool:
    """Headings repeated part-way down, unlike French's yearly block under his monthly one."""
    same = earlier.heading_rows[0] == later.heading_rows[0] and not later.line_of_column
    return same and abs(len(earlier.labels[0]) - len(later.labels[0])) != len("01")


def _headed(dates: Sequence[str], cells: Sequence[Cell]) -> int | None:
    if len(cells) < 2 or _runs_across(cells):
        return None if len(cells) < 2 else 0
    if is_figure(cells[1]) or is_figure(cells[0]):  # Most rows of figures, quickly.
        return None
    keys = [key(cell) if isinstance(cell, str) and _LETTER.search(cell) else "" for cell in cells]
    place = next((keys.index(name) for name in dates if name in keys), None)
    if place is None and "" in cells and FACTORS.intersection(keys):  # French's have no heading.
        return _unheaded(cells) or cells.index("")
    return place


def _unheaded(cells: Sequence[Cell]) -> int | None:
    """The column before the first heading."""
    first = next(place for place, cell in enumerate(cells) if cell != "")
    return first - 1 if first and not any(map(is_figure, cells)) else None


def _runs_across(cells: Sequence[Cell]) -> bool:
    """The BEA's layout: 'Line', a description and perhaps a series code, then the periods."""
    return str(cells[0]).lower() == "line" and any(looks_dated(date_text(c)) for c in cells[2:5])


def _fill_down(table: DatedTable, rows: list[Row]) -> None:
    keys = list(map(key, table.heading_rows[0]))
    undated: list[Row] = []
    in_notes = False
    for line, cells in rows:
        if looks_dated(label := _label(cells, keys, table.date_place)):
            table.rows.append((line, cells))
            table.labels.append(label)
            table.strays += undated
            undated, in_notes = [], False
        elif not any(is_figure(c) for place, c in enumerate(cells) if place != table.date_place):
            in_notes = bool(table.rows)
            filled = sum(cell != "" for cell in cells)
            if not table.rows and filled > 1 and len(table.heading_rows) < _MAX_HEADING_ROWS:
                table.heading_rows.append(cells)
        elif not any(_SUMMARY.match(words(cell)) for cell in cells):
            (undated if in_notes else table.strays).append((line, cells))


def _label(cells: Sequence[Cell], keys: list[str], place: int) -> str:
    """A row's date, which Goyal packs as 19904, and others spread over two columns."""
    label = date_text(at(cells, place))
    if keys[place] in ("yyyymm", "yyyyq"):  # Less a spreadsheet's thousands mark.
        label = re.sub(r"^(\d{2,3})[,. ](\d{3})$", r"\1\2", label)
    if keys[place] == "yyyyq":
        return re.sub(r"^(\d{4})([1-4])(?:\.0+)?$", r"\1q\2", label)
    if keys[place] in ("", "quarter", "month", "period", "time") and len(label) < 4:
        return ""  # A count, which must not pass for a year.
    if keys[place] == "year" and label:
        if "month" in keys:
            return f"{label}-{date_text(at(cells, keys.index('month')))}"
        if "quarter" in keys:
            return f"{label}q{date_text(at(cells, keys.index('quarter')))[-1:]}"
    return label


def _fill_across(table: DatedTable, line: int, rows: list[Row]) -> None:
    """Turn the table on its side. The BEA's web site puts quarters under their years."""
    labels = [date_text(cell) for cell in table.heading_rows[0]]
    if rows and re.fullmatch(r"q[1-4]|[a-z]{3}", date_text(at(rows[0][1], len(labels) - 1))):
        parts = rows.pop(0)[1]
        for place in range(2, len(labels)):
            labels[place] = labels[place] or labels[place - 1]
        labels = [f"{year} {date_text(at(parts, p))}" for p, year in enumerate(labels)]
    dated = [place for place, label in enumerate(labels) if place > 1 and looks_dated(label)]
    rows = [row for row in rows if any(is_figure(at(row[1], place)) for place in dated)]
    table.heading_rows = [
        ["", *(re.sub(r"\\\d+\\", "", str(at(cells, place))) for _, cells in rows)]
        for place in range(1, min(dated, default=0))
    ]
    table.line_of_column = [line, *(number for number, _ in rows)]
    table.labels = [labels[place] for place in dated]
    table.rows = [(line, ["", *(at(cells, place) for _, cells in rows)]) for place in dated]
