"""A table with a date for each row, and its columns as series.

Dates may be 1990, 1990Q1, 1990-01, 199001 or whole dates, or a ``year`` column with ``quarter`` or
``month``.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from paaw.errors import InputError, warn
from paaw.readers.amounts import Cell, CellError
from paaw.readers.figures import figure, is_figure, mark_shown
from paaw.readers.markets.periods import Frequency, date_text, read_periods
from paaw.readers.options import DateOrder, DecimalMark, ReadOptions
from paaw.readers.problems import Problems, quoted, year_spans
from paaw.readers.tables.choosing import choose_column, plain_name
from paaw.readers.tables.columns import Row, at
from paaw.readers.tables.files import Sheet

DATES = (
    *("date", "observationdate", "yyyymm", "yyyyq", "year", "yyyy", "calendaryear", "yr"),
    *("years", "quarter", "month", "period", "time"),
)
EVERY_YEAR = range(10_000)

_UNIT = re.compile(r"[(\[].*[)\]]|[-$%]|usd|percent|units?|dollars|(?:m|b)illions", re.IGNORECASE)


def key(heading: Cell) -> str:
    """A heading's plain name, without a footnote letter."""
    return plain_name(re.sub(r"(?<=\w{4})\s[a-z]\s*(?=[(\[]|$)", "", date_text(heading)))


def warn_unused(name: object, periods: pd.Index) -> None:
    if years := sorted({period.year for period in periods}):
        message = f"{name} has unusable values in {year_spans(years)}, outside the chosen years."
        warn(f"{message} They are left out.")


@dataclass(eq=False)
class DatedTable:
    """Cells are read only when their column is wanted, so a fault elsewhere does no harm."""

    sheet: Sheet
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
        return self.sheet.problems().name

    @cached_property
    def headings(self) -> dict[int, list[str]]:
        """Whatever stands over each column but the dates', by position."""
        found = {
            place: [str(at(row, place)) for row in self.heading_rows if at(row, place) != ""]
            for place in range(max(map(len, self.heading_rows)))
            if place != self.date_place
        }
        return {
            p: own for p, own in found.items() if own and key(own[0]) not in (*DATES, "unnamed0")
        }

    @cached_property
    def keys(self) -> set[str]:
        return {key(cell) for cells in self.headings.values() for cell in cells}

    @cached_property
    def figure_places(self) -> list[int]:
        """The columns that hold more than remarks."""
        return [place for place in self.headings if any(map(is_figure, self.cells(place)))]

    @cached_property
    def periods(self) -> pd.PeriodIndex:
        is_treasurys = "10yr" in self.keys  # Its archive has dates such as 01/02/03.
        order = self.options.date_order or (DateOrder.MONTH_FIRST if is_treasurys else None)
        lines, century = [line for line, _ in self.rows], 2000 if is_treasurys else None
        return read_periods(self.labels, lines, order, century, self.sheet.problems())

    @property
    def frequency(self) -> Frequency:
        return Frequency(self.periods.freqstr)

    def heading(self, place: int) -> str:
        named = [cell for cell in self.headings[place] if not _UNIT.fullmatch(cell)]
        return " ".join((named or self.headings[place])[-1].split())

    def cells(self, place: int) -> list[Cell]:
        return [at(cells, place) for _, cells in self.rows]

    def candidates(self, names: Sequence[str]) -> dict[int, int]:
        """Ranked as ``names`` are. A heading spelt just so is surer than one that resembles it."""
        ranks: dict[int, int] = {}
        for rank, (name, same) in enumerate((n, s) for n in names for s in (date_text, key)):
            for place, cells in self.headings.items():
                if same(name) and same(name) in map(same, cells):
                    ranks.setdefault(place, rank)
        return ranks

    def choose(self, names: Sequence[str], what: str, remedy: str, exact: bool) -> int | None:
        """The one column that holds ``what``. A copy of a column is no rival to it.

        Those passed over are named, unless ``names`` are ``exact``: a user's or a publisher's own.
        """
        ranks = self.candidates(names)
        firsts = {tuple(self.cells(place)): place for place in reversed(ranks)}
        ranks = {place: ranks[place] for place in sorted(firsts.values())}
        shown = [" ".join(self.headings.get(p, ())) for p in range(max(self.headings) + 1)]
        notes: list[str] = []
        try:
            place = choose_column(shown, ranks, what, remedy, notes)
        except CellError as error:
            raise InputError(f"{self.name}: {error}") from None
        if notes and not exact:
            warn(f"{self.name}: {notes[0]}")
        return place

    def figures(self, place: int, problems: Problems) -> tuple[list[float], dict[int, str]]:
        """Each row's number, or NaN, and why each bad one is bad. Undated ones are ``problems``."""
        for line, cells in self.strays:
            if is_figure(at(cells, place)):
                label = quoted(at(cells, self.date_place))
                problems.add(line, f"{label} is not a date. Write 1990, 1990Q1 or 1990-01-31.")
        headings, own = self.heading_rows[0], self.date_place
        for twin in (p for p in range(own + 1, place) if at(headings, p) == headings[own] != ""):
            if self.cells(twin) != self.cells(own):
                raise InputError(
                    f"{self.name} has tables side by side. Give them one column of dates."
                )
        width = max(*self.headings, own) + 1
        signed = any("%" in str(cell) for cell in self.cells(place))
        values, faults = [np.nan] * len(self.rows), {}
        for row, (_, cells) in enumerate(self.rows):
            cell = at(cells, place)
            try:
                if self.sheet.separator == "," and any(map(is_figure, cells[width:])):
                    raise CellError(
                        "the row has more cells than there are headings. Put quotation marks "
                        "around a number with a comma in it."
                    )
                if signed and is_figure(cell) and "%" not in str(cell):
                    raise CellError(f"{quoted(cell)} lacks the % of the others. Write all alike.")
                values[row] = figure(cell, self._mark)
            except CellError as error:
                faults[row] = str(error)
        return values, faults

    def series(self, place: int, years: range = EVERY_YEAR) -> pd.Series:
        """In order of date, with NaN where a value is missing, or is bad outside ``years``."""
        problems, periods = self.sheet.problems(), self.periods
        figures, faults = self.figures(place, problems)
        for row in np.flatnonzero(periods.duplicated()).tolist():
            faults[row] = f"{periods[row]} appears twice. Keep one row."
        for row, fault in faults.items():
            if periods[row].year in years:
                problems.add(
                    self.line_of_column[place] if self.line_of_column else self.rows[row][0], fault
                )
        problems.check()
        name = f"{self.sheet.file} ({quoted(self.heading(place))[1:-1]})"
        warn_unused(name, bad := periods[list(faults)])
        values = pd.Series(figures, periods, dtype=float, name=name).mask(periods.isin(bad))
        return values[~periods.duplicated()].sort_index()

    @cached_property
    def _mark(self) -> DecimalMark | None:
        cells = (at(row, place) for _, row in self.rows for place in self.headings)
        return self.options.decimal_mark or mark_shown(cells, self.sheet.separator)
