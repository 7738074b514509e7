"""The earnings of many workers: a row for each worker and year, or a column for each year."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from paaw.readers import headings
from paaw.readers.amounts import LAST_YEAR, Cell, CellError, dollars, not_a_year, parse_years
from paaw.readers.headings import Sense
from paaw.readers.ids import field_place, read_ids
from paaw.readers.options import ReadOptions
from paaw.readers.pay import EMPTY, NO_DATA, UNRECORDED, PayReader
from paaw.readers.pay_columns import SETTLE, choose_years
from paaw.readers.problems import Problems, quoted
from paaw.readers.tables.choosing import named_columns, words
from paaw.readers.tables.columns import Column, Ints
from paaw.readers.tables.files import LARGE, open_sheets
from paaw.readers.tables.table import Table, find_table
from paaw.readers.wide import read_wide

_NEEDS = "the columns worker_id, year and earnings, or worker_id and a column for each year"


class EarningsRows(NamedTuple):
    """The good rows of an earnings file. The others are in ``problems``, not yet raised."""

    lines: Ints
    ids: Column
    years: Ints
    cents: Ints
    problems: Problems
    notes: list[str]

    def take(self, rows: Ints) -> "EarningsRows":
        ids = Column(self.ids.codes[rows], self.ids.texts)
        return self._replace(
            lines=self.lines[rows], ids=ids, years=self.years[rows], cents=self.cents[rows]
        )


def read_earnings_rows(path: Path, options: ReadOptions) -> EarningsRows:
    table = find_table(open_sheets(path, options, LARGE), _heads, _NEEDS, str(path), options)
    worker = field_place(table, "worker_id")
    assert worker is not None
    read = _read_wide if _is_wide(table, worker, options) else _read_long
    rows = read(table, worker, options)
    if min(rows.years.min() - 1, rows.cents.min(), rows.ids.codes.min() - 1) < 0:
        for code, which in ((UNRECORDED, "are not yet recorded"), (NO_DATA, "stand for no data")):
            if count := np.count_nonzero(rows.cents == code):
                rows.notes.append(f"Amounts that {which} ({count:,}) are left out.")
        rows = rows.take(
            np.flatnonzero((rows.years > 0) & (rows.cents >= 0) & (rows.ids.codes > 0))
        )
    return _without_duplicates(rows, options.sum_duplicates)


def _heads(cells: Sequence[Cell]) -> bool:
    workers, filled = headings.candidates(cells, "worker_id"), sum(cell != "" for cell in cells)
    if filled == 2 and {"id", "name"} & set(map(words, cells)):
        return False  # A title, such as "Name, 2024".
    long = filled > 2 and headings.year_candidates(cells)
    return bool(workers and (long or headings.year_columns(cells)))


def _is_wide(table: Table, worker: int, options: ReadOptions) -> bool:
    """Beside a column for each year, a ``year`` is the survey's if each worker has one row."""
    dated = headings.year_columns(table.headings)
    years = [place for place in headings.year_candidates(table.headings) if place not in dated]
    if not years or len(dated) < 2:
        return not years
    if options.column:
        named = (named_columns(table.headings, name) for name in options.column)
        return all(found.keys() <= dated.keys() for found in named)
    senses = {p: headings.sense(h) for p, h in enumerate(table.headings) if p not in dated}
    if not (paid := [place for place in senses if senses[place] < Sense.UNKNOWN]):
        return True
    if np.bincount(table.column(worker).codes)[1:].max(initial=0) <= 1:
        table.choose({paid[0]: 0, min(dated): 0}, "the pay", SETTLE)
    return False


def _read_long(table: Table, worker: int, options: ReadOptions) -> EarningsRows:
    year = choose_years(table, headings.year_candidates(table.headings))
    places = [place for place in range(len(table.headings)) if place not in (worker, year)]
    paid = [place for place in places if headings.sense(table.headings[place]) < Sense.UNKNOWN]
    table = table.without_asides([worker, year], places if options.column else paid or places)
    ids, column = read_ids(table, worker), table.column(year)
    values, faults = column.parse(_single_year, 0)
    table.report(column, faults)
    years = column.each_row(np.array(values, np.int16))
    reader = PayReader(table, years, options)
    cents = reader.cents(reader.choose(places), len(ids.texts) - 1)
    if table.sheet.unit == "record":  # A stored null is deliberate, where an empty cell may not be.
        cents[cents == EMPTY] = NO_DATA
    table.problems.add_rows(
        np.flatnonzero(cents == EMPTY),
        table.grid.lines,
        lambda _: "the earnings are empty. Write the amount, 0 or NA, or pass --missing ''.",
    )
    return EarningsRows(table.grid.lines, ids, years, cents, table.problems, table.notes)


def _read_wide(table: Table, worker: int, options: ReadOptions) -> EarningsRows:
    table = table.without_asides([worker], headings.year_columns(table.headings))
    ids = read_ids(table, worker)
    years, cents = read_wide(table, options, len(ids.texts) - 1)
    return EarningsRows(
        table.grid.lines.repeat(len(years)),
        Column(ids.codes.repeat(len(years)), ids.texts),
        np.tile(years, len(cents)),
        cents.ravel(),
        table.problems,
        table.notes,
    )


def _single_year(text: str) -> int:
    if (span := parse_years(text)) is None or span[0] != span[1]:
        raise CellError(not_a_year(text))
    return span[0]


def _without_duplicates(rows: EarningsRows, add_up: bool) -> EarningsRows:
    ids, years = rows.ids.codes, rows.years
    if np.all((ids[1:] > ids[:-1]) | ((ids[1:] == ids[:-1]) & (years[1:] > years[:-1]))):
        return rows
    keys = ids * np.int64(LAST_YEAR + 1) + years
    ordered = np.sort(keys)
    if np.all(ordered[1:] != ordered[:-1]):
        return rows
    _, firsts, group = np.unique(keys, return_index=True, return_inverse=True)
    if add_up:
        totals = np.zeros(len(firsts), np.int64)
        np.add.at(totals, group, rows.cents)
        return rows.take(firsts)._replace(cents=totals)

    def twice(row: int) -> str:
        first = firsts[group[row]]
        return (
            f"{rows.years[row]} appears twice for worker {quoted(rows.ids.cell(row))} "
            f"({dollars(rows.cents[first])} on {rows.problems.unit} {rows.lines[first]}, and "
            f"{dollars(rows.cents[row])}). "
            "Keep one row, or pass --sum-duplicates if these are two jobs."
        )

    rows.problems.add_rows(np.flatnonzero(firsts[group] != np.arange(len(keys))), rows.lines, twice)
    return rows
