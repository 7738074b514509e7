"""Finding the dated tables in a file, whether their dates run down or across."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path

import pandas as pd

from paaw.errors import InputError
from paaw.readers.amounts import Cell, CellError
from paaw.readers.delimited import SEPARATORS, Row, head_rows, split_rows
from paaw.readers.headings import words
from paaw.readers.markets.figures import figure, is_figure, mark_shown
from paaw.readers.markets.periods import Frequency, date_text, looks_dated, read_periods
from paaw.readers.options import DateOrder, DecimalMark, ReadOptions
from paaw.readers.problems import Problems, quoted
from paaw.readers.text import MAX_TEXT_BYTES, MEGABYTE, decode, read_bytes
from paaw.readers.workbook import is_workbook, read_sheets

_DATE_HEADINGS = (
    *("date", "observationdate", "yyyymm", "yyyyq", "year", "yyyy", "calendaryear", "yr"),
    *("years", "quarter", "month", "period", "time"),
)
_UNIT = re.compile(r"[(\[].*[)\]]|[-$%]|usd|percent|units?|dollars|(?:m|b)illions", re.IGNORECASE)
_SUMMARY = re.compile(r"(?:grand |sub ?)?total|sum\b|average|mean|median")
_MAX_HEADING_ROWS = 4


@lru_cache(maxsize=4096)
def key(heading: Cell) -> str:
    """A heading without its case, spacing, bracketed unit or footnote letter."""
    text = re.sub(r"(?<=\S)\s*[(\[].*", "", date_text(heading), flags=re.DOTALL)
    return words(re.sub(r"(?<=\w{4})\s[a-z]$", "", text)).replace(" ", "")


@dataclass(eq=False)
class Table:
    """Cells are read only when their column is wanted, so a fault elsewhere does no harm."""

    file: str
    sheet: str | None
    separator: str | None
    options: ReadOptions
    title: str
    heading_rows: list[list[Cell]]
    date_place: int
    rows: list[Row] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    strays: list[Row] = field(default_factory=list)
    """Rows with figures but no date."""
    line_of_column: Sequence[int] = ()
    """For a table whose dates ran across."""

    @property
    def name(self) -> str:
        return f"{self.file}, sheet {quoted(self.sheet)}" if self.sheet else self.file

    @cached_property
    def headings(self) -> dict[int, list[str]]:
        """Whatever stands over each column but the dates', by position."""
        width = max(map(len, self.heading_rows))
        found = {
            place: [str(_at(row, place)) for row in self.heading_rows if _at(row, place) != ""]
            for place in range(width)
        }
        return {
            place: cells
            for place, cells in found.items()
            if cells and place != self.date_place and not _heads_row_labels(cells[0])
        }

    @cached_property
    def keys(self) -> set[str]:
        return {key(cell) for cells in self.headings.values() for cell in cells}

    def heading(self, place: int) -> str:
        named = [cell for cell in self.headings[place] if not _UNIT.fullmatch(cell)]
        return " ".join((named or self.headings[place])[-1].split())

    def find(self, name: str) -> int | None:
        """The column headed ``name``; one spelt just so wins over one that only resembles it."""
        for same in (date_text, key):
            places = [p for p, cells in self.headings.items() if same(name) in map(same, cells)]
            if len(places) > 1 and not self.line_of_column:
                raise InputError(
                    f"{self.name} has {len(places)} columns headed {quoted(name)}. Rename all but "
                    "one."
                )
            if places:
                return places[0]
        return None

    @cached_property
    def periods(self) -> pd.PeriodIndex:
        is_treasurys = "10yr" in self.keys  # Its archive has dates such as 01/02/03.
        order = self.options.date_order or (DateOrder.MONTH_FIRST if is_treasurys else None)
        lines = [line for line, _ in self.rows]
        century = 2000 if is_treasurys else None
        return read_periods(self.labels, lines, order, century, self._problems())

    @property
    def frequency(self) -> Frequency:
        return Frequency(self.periods.freqstr)

    @cached_property
    def figure_places(self) -> list[int]:
        """The columns that hold more than remarks."""
        return [p for p in self.headings if any(is_figure(_at(row, p)) for _, row in self.rows)]

    def says_percent(self, place: int) -> bool:
        signed = ["%" in str(_at(cells, place)) for _, cells in self.rows]
        return any(signed) or bool(re.search("%|percent|pct", str(self.headings[place]).lower()))

    def column(self, place: int) -> pd.Series:
        """In order of date, with NaN where a value is missing."""
        problems, values = self._problems(), []
        for line, cells in self.strays:
            if is_figure(_at(cells, place)):
                label = quoted(_at(cells, self.date_place))
                problems.add(line, f"{label} is not a date. Write 1990, 1990Q1 or 1990-01-31.")
        width = max(max(self.headings), self.date_place) + 1
        signed = any("%" in str(_at(cells, place)) for _, cells in self.rows)
        seen: dict[int, tuple[int, Cell]] = {}
        for row, ((line, cells), ordinal) in enumerate(zip(self.rows, self._ordinals, strict=True)):
            line = self.line_of_column[place] if self.line_of_column else line
            cell = _at(cells, place)
            try:
                if self.separator == "," and any(map(is_figure, cells[width:])):
                    raise CellError(
                        "the row has more cells than there are headings. Put quotation marks "
                        "around a number with a comma in it."
                    )
                if signed and is_figure(cell) and "%" not in str(cell):
                    raise CellError(f"{quoted(cell)} lacks the % of the others. Write all alike.")
                if ordinal in seen:
                    raise CellError(
                        f"{self.periods[row]} appears twice ({quoted(seen[ordinal][1])} and "
                        f"{quoted(cell)}). Keep one row."
                    )
                seen[ordinal] = line, cell
                values.append(figure(cell, self._mark))
            except CellError as error:
                problems.add(line, str(error))
        problems.check()
        name = f"{self.file} ({quoted(self.heading(place))[1:-1]})"
        return pd.Series(values, self.periods, dtype=float, name=name).sort_index()

    @cached_property
    def _ordinals(self) -> list[int]:
        return [period.ordinal for period in self.periods]

    @cached_property
    def _mark(self) -> DecimalMark | None:
        cells = (_at(row, place) for _, row in self.rows for place in self.headings)
        usual = DecimalMark.POINT if self.separator in (",", None) else None
        return self.options.decimal_mark or mark_shown(cells) or usual

    def _problems(self) -> Problems:
        return Problems(self.name, "row" if self.sheet else "line")


def read_tables(path: Path, options: ReadOptions) -> list[Table]:
    """Every dated table in a workbook or a text file."""
    data, name = read_bytes(path, MAX_TEXT_BYTES), str(path)
    tables: list[Table] = []
    if is_workbook(data):
        for sheet in read_sheets(data, name, 500 * MEGABYTE):
            rows = [(n, row) for n, row in enumerate(sheet.rows, 1) if any(c != "" for c in row)]
            tables += _tables(rows, name, sheet.name, None, options)
    else:
        text = decode(data, name, options.encoding).utf8.decode()
        for separator in sorted(SEPARATORS, key=text.count, reverse=True):
            head = head_rows(text, separator)
            start = next((n for n, cells in head if _date_place(cells) is not None), None)
            if start is not None:
                problems = Problems(name)
                body = "\n".join(text.split("\n")[start:])
                rows = [row for row in head if row[0] <= start and any(row[1])]
                rows += split_rows(body, separator, start + 1, problems)
                if tables := list(_tables(rows, name, None, separator, options)):
                    problems.check()
                    break
    if not tables:
        raise InputError(
            f"{name} has no dated table. It needs a row of headings, one of them 'year' or "
            "'date', with figures below, in a workbook or separated by commas, semicolons or tabs."
        )
    return tables


def _tables(
    rows: list[Row], file: str, sheet: str | None, separator: str | None, options: ReadOptions
) -> Iterator[Table]:
    starts = [n for n, (_, cells) in enumerate(rows) if _date_place(cells) is not None]
    title = " ".join(str(cell) for _, cells in rows[: min(starts, default=0)] for cell in cells)
    previous = None
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
        line, cells = rows[start]
        table = Table(file, sheet, separator, options, title, [cells], _date_place(cells) or 0)
        if _runs_across(cells):
            _fill_across(table, line, rows[start + 1 : end])
        else:
            _fill_down(table, rows[start + 1 : end])
        if not table.rows or not table.headings:
            continue
        if previous and _continues(previous, table):
            previous.rows += table.rows
            previous.labels += table.labels
            previous.strays += table.strays
        else:
            previous = table
            yield table


def _continues(earlier: Table, later: Table) -> bool:
    """Headings repeated part-way down, unlike French's yearly block under his monthly one."""
    same = earlier.heading_rows[0] == later.heading_rows[0] and not later.line_of_column
    return same and abs(len(earlier.labels[0]) - len(later.labels[0])) != len("01")


def _date_place(cells: Sequence[Cell]) -> int | None:
    """Where the dates stand, if this is a row of headings."""
    if len(cells) < 2:
        return None
    if _runs_across(cells):
        return 0
    if is_figure(cells[0]) or is_figure(cells[1]):  # Most rows of figures, quickly.
        return None
    keys = [key(cell) if isinstance(cell, str) else "0" for cell in cells]
    for name in _DATE_HEADINGS:
        if name in keys:
            return keys.index(name)
    return keys.index("") if {"", "mktrf"} <= set(keys) else None  # French's dates have none.


def _runs_across(cells: Sequence[Cell]) -> bool:
    """The BEA's layout: 'Line', a description and perhaps a series code, then the periods."""
    return str(cells[0]).lower() == "line" and any(looks_dated(date_text(c)) for c in cells[2:5])


def _heads_row_labels(heading: str) -> bool:
    return key(heading) in (*_DATE_HEADINGS, "unnamed0")


def _fill_down(table: Table, rows: list[Row]) -> None:
    keys = [key(cell) for cell in table.heading_rows[0]]
    undated: list[Row] = []
    in_notes = False
    for line, cells in rows:
        label = _label(cells, keys, table.date_place)
        has_figures = any(is_figure(c) for p, c in enumerate(cells) if p != table.date_place)
        if looks_dated(label):
            table.rows.append((line, cells))
            table.labels.append(label)
            table.strays += undated
            undated, in_notes = [], False
        elif not has_figures:
            in_notes = bool(table.rows)
            filled = sum(cell != "" for cell in cells)
            if not table.rows and filled > 1 and len(table.heading_rows) < _MAX_HEADING_ROWS:
                table.heading_rows.append(cells)
        elif not any(_SUMMARY.match(words(cell)) for cell in cells):
            (undated if in_notes else table.strays).append((line, cells))


def _label(cells: Sequence[Cell], keys: list[str], place: int) -> str:
    """A row's date, which Goyal packs as 19904, and others spread over two columns."""
    label = date_text(_at(cells, place))
    if keys[place] == "yyyyq":
        return re.sub(r"^(\d{4})([1-4])(?:\.0+)?$", r"\1q\2", label)
    if keys[place] in ("quarter", "month", "period", "time") and len(label) < 4:
        return ""  # A count, which must not pass for a year.
    if keys[place] == "year" and label:
        if "month" in keys:
            return f"{label}-{date_text(_at(cells, keys.index('month')))}"
        if "quarter" in keys:
            return f"{label}q{date_text(_at(cells, keys.index('quarter')))[-1:]}"
    return label


def _fill_across(table: Table, line: int, rows: list[Row]) -> None:
    """Turn the table on its side. The BEA's web site puts quarters under their years."""
    labels = [date_text(cell) for cell in table.heading_rows[0]]
    if rows and re.fullmatch(r"q[1-4]|[a-z]{3}", date_text(_at(rows[0][1], len(labels) - 1))):
        parts = rows.pop(0)[1]
        for place in range(2, len(labels)):
            labels[place] = labels[place] or labels[place - 1]
        labels = [f"{year} {date_text(_at(parts, p))}" for p, year in enumerate(labels)]
    dated = [place for place, label in enumerate(labels) if place > 1 and looks_dated(label)]
    if not dated:
        return
    rows = [row for row in rows if any(is_figure(_at(row[1], place)) for place in dated)]
    table.heading_rows = [
        ["", *(re.sub(r"\\\d+\\", "", str(_at(cells, place))) for _, cells in rows)]
        for place in range(1, dated[0])
    ]
    table.line_of_column = [line, *(number for number, _ in rows)]
    table.labels = [labels[place] for place in dated]
    table.rows = [(line, ["", *(_at(cells, place) for _, cells in rows)]) for place in dated]


def _at(cells: Sequence[Cell], place: int) -> Cell:
    return cells[place] if place < len(cells) else ""
