"""The rows and numbers of one of SSA's CSV files, with errors that name the line."""

import csv
import io
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from paaw.errors import InputError
from paaw.readers.text import read_text

REMEDY = "Replace the file with a fresh copy."

_GROUPED = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_FOOTNOTE = re.compile(r"\[[a-zA-Z]\]")
_NO_VALUE = {"", "...", "…", "--", "—", "(X)"}


class Row(NamedTuple):
    line: int
    cells: list[str]


class Rows(NamedTuple):
    path: Path
    rows: list[Row]
    """Those that are not empty."""
    separator: str

    def number(self, row: Row, column: int, *, optional: bool = False) -> float:
        """A cell's value. SSA's marks for no value give NaN if it is ``optional``."""
        cell = row.cells[column] if column < len(row.cells) else ""
        text = without_footnotes(cell).replace(" ", "") if "[" in cell or " " in cell else cell
        if optional and text in _NO_VALUE:
            return math.nan
        if "," in text and self.separator != ";" and _GROUPED.fullmatch(text):
            text = text.replace(",", "")
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not 0 <= value < math.inf:
            found = repr(cell[:30]) if cell else "nothing"
            raise self.error(row, f"column {column + 1} should hold a number, and has {found}")
        return value

    def error(self, row: Row, problem: str) -> InputError:
        return InputError(f"{self.path}, line {row.line}: {problem}. {REMEDY}")

    def below(self, headings: Sequence[str]) -> tuple[list[int], list[Row]]:
        """Where those headings stand, and the rows under them."""
        wanted = [heading.lower() for heading in headings]
        for at, row in enumerate(self.rows[:20]):
            names = [cell.lower() for cell in row.cells]
            if set(wanted) <= set(names) and self.rows[at + 1 :]:
                return [names.index(name) for name in wanted], self.rows[at + 1 :]
        raise InputError(
            f"{self.path} has no rows under the headings {', '.join(headings)}. {REMEDY}"
        )

    def table(self, headings: Sequence[str], keys: int) -> pd.DataFrame:
        """Columns of numbers by heading, indexed by line. The first ``keys`` name a row."""
        columns, rows = self.below(headings)
        values = [[self.number(row, column) for column in columns] for row in rows]
        table = pd.DataFrame(values, columns=list(headings), index=[row.line for row in rows])
        repeated = table.duplicated(list(headings[:keys])).to_numpy()
        if repeated.any():
            problem = f"its {' and '.join(headings[:keys])} repeat an earlier row's"
            raise self.error(rows[repeated.argmax()], problem)
        return table


def read_rows(path: Path) -> Rows:
    text = read_text(path)
    head = re.sub(r'"[^"]*"', "", text[:5000])
    separator = max(",;\t", key=lambda mark: sum(mark in line for line in head.split("\n")[:-1]))
    if head.count(";") > head.count(",") / 2:
        separator = ";"
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows = []
    try:
        for cells in reader:
            stripped = [cell.strip() for cell in cells]
            if any(stripped):
                rows.append(Row(reader.line_num, stripped))
    except csv.Error:
        raise InputError(f"{path}, line {reader.line_num}: this is not CSV. {REMEDY}") from None
    return Rows(path, rows, separator)


def without_footnotes(cell: str) -> str:
    return " ".join(_FOOTNOTE.sub("", cell).split())


def by_year_and_age(
    path: Path, table: pd.DataFrame, age: str, value: str, last_age: int
) -> pd.DataFrame:
    """One column as a grid of years by ages, which must have no gap."""
    if not table["Year"].between(1800, 2400).all():
        line = table.index[~table["Year"].between(1800, 2400)][0]
        raise InputError(f"{path}, line {line}: the first column should hold a year. {REMEDY}")
    years = range(int(table["Year"].min()), int(table["Year"].max()) + 1)
    grid = table.pivot(index="Year", columns=age, values=value)
    grid = grid.reindex(index=years, columns=range(last_age + 1))
    gaps = grid.isna().to_numpy().nonzero()
    if gaps[0].size:
        raise InputError(f"{path} has no row for {years[gaps[0][0]]}, age {gaps[1][0]}. {REMEDY}")
    return grid
