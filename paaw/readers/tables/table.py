"""A table with one row of headings, found among a file's sheets."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from paaw.errors import InputError
from paaw.readers.amounts import Cell, CellError
from paaw.readers.options import ReadOptions
from paaw.readers.problems import Problems
from paaw.readers.tables.choosing import choose_column, choose_sheet, words
from paaw.readers.tables.columns import Column, Grid, as_text
from paaw.readers.tables.files import Sheet

_TOTAL = re.compile(r"(?:grand |sub ?)?totals?|sum")
_NOTE = re.compile(r"```|#|(?:sources?|notes?)\b|\(?\d+ rows", re.IGNORECASE)
_UNIT = re.compile(
    r"[(\[].*[)\]]|[-$%]|usd|us\$|dollars|units?|years?|text|date|[ymd]{2,4}(?:[-/][ymd]{2,4})*",
    re.IGNORECASE,
)


class NoHeadingsError(InputError):
    """The file is not the kind of table that was wanted."""


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    line: int
    """Of the headings."""
    headings: Sequence[Cell]
    grid: Grid
    problems: Problems
    """Gathered, and not yet raised."""
    notes: list[str] = field(default_factory=list)
    _columns: dict[int, Column] = field(default_factory=dict, init=False)

    def choose(self, ranks: Mapping[int, int], what: str, remedy: str) -> int | None:
        try:
            return choose_column(self.headings, ranks, what, remedy, self.notes)
        except CellError as error:
            self.problems.stop(self.line, str(error))

    def description(self, place: int) -> str:
        """What the file says of a column besides its heading: a title above, or Stata's label."""
        if isinstance(stored := self.sheet.content, pa.Table):
            labels = stored.schema.metadata or {}
            return str(labels.get(str(self.headings[place]).encode(), b"").decode(errors="replace"))
        above = self.sheet.head() if self.line > 1 else []
        return " ".join(as_text(cell) for line, row in above if line < self.line for cell in row)

    def column(self, place: int) -> Column:
        if place not in self._columns:
            self._columns[place] = self.grid.cells(place).distinct()
        return self._columns[place]

    def report(self, column: Column, faults: Mapping[int, str], prefix: str = "") -> None:
        """Report each row that holds one of the texts that ``Column.parse`` found bad."""
        rows = column.rows_with(list(faults))
        self.problems.add_rows(rows, self.grid.lines, lambda r: prefix + faults[column.codes[r]])

    def without_asides(self, keys: Sequence[int], others: Iterable[int] = ()) -> "Table":
        """Less the rows that in these columns are blank, units, headings, totals or notes.

        ``keys`` are the columns that every true row fills: a label, and then any dates.
        """
        with ThreadPoolExecutor() as pool:
            labels, *_ = pool.map(self.column, keys)
        texts = {place: self.grid.cells(place).text for place in (*keys, *others)}
        keep = np.ones(len(self.grid.lines), bool)
        for aside in (dict.fromkeys(texts, ""), {p: as_text(self.headings[p]) for p in texts}):
            if aside[keys[0]] in labels.texts:
                rows = labels.rows_with([labels.texts.index(aside[keys[0]])])
                for place, text in texts.items() if len(rows) else ():
                    same = pc.equal(pc.utf8_trim_whitespace(text.take(rows)), aside[place])
                    rows = rows[same.to_numpy()]
                keep[rows] = False
        kept = range(len(keep)) if keep.all() else np.flatnonzero(keep)

        def cells(row: int) -> list[str]:
            return [text[row].as_py().strip() for text in texts.values()]

        if len(kept) and is_units(cells(kept[0])):
            kept = kept[1:]
        while len(kept) and _is_foot(cells(kept[-1]), len(keys)):
            kept = kept[:-1]
        if not len(kept):
            self.problems.stop(self.line, "no rows follow the headings. Check the export.")
        if len(kept) == len(keep):
            return self
        rows = np.asarray(kept)
        return replace(
            self, grid=Grid(self.grid.lines[rows], lambda p: self.grid.cells(p).take(rows))
        )


def find_table(
    sheets: Sequence[Sheet],
    heads: Callable[[Sequence[Cell]], bool],
    needs: str,
    file: str,
    options: ReadOptions,
) -> Table:
    """The table under the first row that ``heads`` one. ``needs`` says what that takes."""
    fitting = []
    for sheet in sheets:
        if headings := next((row for row in sheet.head() if heads(row[1])), None):
            fitting.append((sheet, headings))
            if sheet.separator:
                break
    if not fitting:
        raise NoHeadingsError(
            f"{file} has no row of headings that can be used. It needs {needs}, in a workbook "
            "or separated by commas, semicolons or tabs."
        )
    sheet, headings = fitting[choose_sheet([s.name for s, _ in fitting], options.sheet, file)]
    problems = sheet.problems()
    line, cells = headings
    width = 1 + max(place for place, cell in enumerate(cells) if cell != "")
    return Table(sheet, line, all_named(cells[:width]), sheet.under(headings, problems), problems)


def all_named(headings: Sequence[Cell]) -> list[Cell]:
    return [f"column {number}" if cell == "" else cell for number, cell in enumerate(headings, 1)]


def is_total(label: Cell) -> bool:
    return bool(_TOTAL.fullmatch(words(label)))


def is_units(row: Sequence[Cell]) -> bool:
    """Whether a row only gives the units of its columns. Other units than dollars are refused."""
    filled = [str(cell) for cell in row if cell != ""]
    if not filled or not all(_UNIT.fullmatch(cell) for cell in filled):
        return False
    return not any(re.search(r"thousand|million|000|cents|\bk\b", words(c)) for c in filled)


def _is_foot(cells: Sequence[str], keys: int) -> bool:
    filled = [cell for cell in cells if cell]
    if len(filled) == 1 and _NOTE.match(filled[0]):
        return True
    dated = any(re.search(r"\d{4}", cell) for cell in cells[1:keys])  # A worker called Total.
    return any(map(is_total, filled)) if not cells[0] else is_total(cells[0]) and not dated
