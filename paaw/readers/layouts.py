"""Where the figures stand in a person's own table, which may have a title or lack headings."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from paaw.readers import headings
from paaw.readers.amounts import NOT_YET_RECORDED, Cell, is_amount, parse_years
from paaw.readers.headings import Sense
from paaw.readers.problems import Problems
from paaw.readers.tables.choosing import words
from paaw.readers.tables.columns import Row, at
from paaw.readers.tables.files import MAX_COLUMNS, MAX_TITLE_ROWS

_SPACED_CELL = re.compile(
    rf"(?i:{NOT_YET_RECORDED.pattern})|\d{{4}} ?[-–] ?\d{{4}}\b"
    r"|(?:\$\s*)?(?:\d{1,3}(?:[\xa0\u202f]\d{3})+\b\S*|\S+)"
)


class Layout(NamedTuple):
    start: int
    """The position of the first row after any headings."""
    headings: Sequence[Cell] = ()
    years: dict[int, int] | None = None
    """The columns that could hold the years, with their ranks. None if the years run across."""

    @property
    def names_pay(self) -> bool:
        senses = [headings.sense(cell) for cell in self.headings if cell != ""]
        plain = len(senses) <= 2 and Sense.OTHER_MONEY not in senses
        return self.years is None or plain or min(senses) < Sense.UNKNOWN


def split_on_spaces(text: str) -> list[Row]:
    lines = enumerate(text.split("\n"), 1)
    return [(number, _SPACED_CELL.findall(line)) for number, line in lines if line.strip()]


def find_headings(rows: Sequence[Row], dated: bool = True) -> Layout | None:
    """Headings that name the years, below any title. If ``dated``, years must follow."""
    for place, (_, cells) in enumerate(rows[:MAX_TITLE_ROWS]):
        if not 2 <= len(cells) <= MAX_COLUMNS:
            continue
        below = [row for _, row in rows[place + 1 : place + 6] if len(row) > 1]
        years = {
            column: rank
            for column, rank in headings.year_candidates(cells).items()
            if any(parse_years(at(row, column)) for row in below) or not (dated or rank)
        }
        if _heads_years(cells) and not any(_changes(below, column) for column in years):
            return Layout(place + 1, cells)
        layout = Layout(place + 1, cells, years)
        worded = not any(map(is_amount, cells))
        if 0 in years.values() and (worded or min(map(headings.sense, cells)) < Sense.UNKNOWN):
            return layout
    return None


def find_other_headings(rows: Sequence[Row]) -> Layout | None:
    """Any words that stand over every column of the first row that has a year and an amount."""
    for place, (_, cells) in enumerate(rows[:MAX_TITLE_ROWS]):
        if any(map(parse_years, cells)) and sum(map(is_figure, cells)) > 1:
            years = {column: 0 for column, cell in enumerate(cells) if parse_years(cell)}
            for above in range(max(place - 2, 0), place):  # A row of units may come between.
                names = rows[above][1]
                unnamed = {c for c, cell in enumerate(cells) if cell != "" and at(names, c) == ""}
                if unnamed <= {min(years)} and not any(map(is_amount, names)):
                    return Layout(above + 1, names, years)
            break
    return None


def find_spaced_headings(text: str, rows: Sequence[Row], problems: Problems) -> Layout | None:
    """Where only spaces part the cells, so that a heading may be several words."""
    lines = text.split("\n")
    for place, (line, cells) in enumerate(rows[:MAX_TITLE_ROWS]):
        run = 1 < len(cells) <= MAX_COLUMNS and sum(not parse_years(cell) for cell in cells) <= 1
        if run and _heads_years(cells):
            return Layout(place + 1, cells)
        below = rows[place + 1 : place + 6]
        widths = {len(row) for _, row in below if any(map(parse_years, row[:3]))}
        names = [words(cell) for cell in cells[:MAX_COLUMNS]]
        if "year" not in names or not widths or any(map(is_amount, cells)):
            continue
        if names[:3] == ["year", "earnings", "earnings"]:  # AnyPIA's page: annual, then maximum.
            return Layout(place + 1, ["year", "Social Security earnings", "age"], {0: 0})
        apart: list[Cell] = list(re.split(r"\s{2,}|\t", lines[line - 1].strip()))
        for split in (apart, cells):
            fits = 2 <= len(split) <= max(widths)
            if fits and (layout := find_headings([(line, split), *below])):
                return layout._replace(start=place + 1)
        if "medicare" in names and "security" not in names[: names.index("medicare")]:
            problems.stop(line, "the columns cannot be told apart. Separate them with tabs.")
    return None


def find_bare_rows(rows: Sequence[Row]) -> tuple[int, Layout]:
    """For a table with no headings: how many rows begin with a year and an amount, and where."""
    starts = Counter(next((p for p, c in enumerate(cells) if c != ""), 0) for _, cells in rows)
    counts = {
        year: sum(bool(parse_years(at(c, year))) and is_figure(at(c, year + 1)) for _, c in rows)
        for year, _ in starts.most_common(5)
    }
    year = max(counts, key=counts.__getitem__, default=0)
    return counts.get(year, 0), Layout(0, (), {year: 0})


def is_figure(cell: Cell) -> bool:
    text = str(cell)
    return is_amount(cell) or text.strip("$ ") == "-" or bool(NOT_YET_RECORDED.match(text))


def _changes(rows: Sequence[Sequence[Cell]], column: int) -> bool:
    return len({parse_years(at(row, column)) for row in rows} - {None}) > 1


def _heads_years(cells: Sequence[Cell]) -> bool:
    """Whether a row is a run of years, and not a year with amounts that look like years."""
    columns = headings.year_columns(cells)
    years = [year for _, year in columns.values()]
    others = [cell for place, cell in enumerate(cells) if place not in columns and cell != ""]
    if any(str(cells[place]).startswith("$") for place in columns) or any(map(is_amount, others)):
        return False
    labelled = any(0 in headings.candidates(others, field) for field in ("year", "worker_id"))
    in_order = years in (sorted(set(years)), sorted(set(years), reverse=True))
    return len(years) >= 4 or (in_order and len(years) >= 3 - labelled)
