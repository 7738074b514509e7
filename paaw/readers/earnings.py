"""The earnings of many workers: a row for each worker and year, or a column for each year."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from paaw.readers import headings
from paaw.readers.amounts import (
    LAST_YEAR,
    NOT_YET_RECORDED,
    AmountReader,
    Cell,
    CellError,
    dollars,
    not_a_year,
    parse_years,
)
from paaw.readers.columns import Column, Ints, Lines
from paaw.readers.options import ReadOptions
from paaw.readers.problems import Problems, quoted
from paaw.readers.table import Field, Kind, Table, read_table

_NO_ROW = -1
_MISSING = ("", "NA", ".")  # As spreadsheets, R and Stata fill a year without earnings.


class EarningsRows(NamedTuple):
    """The good rows of an earnings file. The others are in ``problems``, not yet raised."""

    lines: Lines
    ids: Column
    years: NDArray[np.int16]
    cents: Ints
    problems: Problems
    warnings: tuple[str, ...] = ()

    def take(self, rows: Ints) -> "EarningsRows":
        ids = Column(self.ids.codes[rows], self.ids.texts)
        return EarningsRows(
            self.lines[rows], ids, self.years[rows], self.cents[rows], self.problems
        )


def read_earnings_rows(path: Path, options: ReadOptions) -> EarningsRows:
    table = read_table(path, _EARNINGS, options)
    ids = table.ids("worker_id")
    fields = [field for field in table.columns if field not in ("worker_id", "year")]
    texts = (text for field in fields for text in table.columns[field].texts)
    amounts = AmountReader(texts, options.decimal_mark)
    warnings = _unrecorded([table.columns[field] for field in fields])
    if "year" in table.columns:
        years, cents = _years(table), _cents(table, "earnings", amounts)
        rows = EarningsRows(table.lines, ids, years, cents, table.problems)
        if min(years.min(), cents.min(), ids.codes.min() - 1) < 0:
            rows = rows.take(np.flatnonzero((years >= 0) & (cents >= 0) & (ids.codes > 0)))
    else:
        grid = np.column_stack([_cents(table, field, amounts) for field in fields])
        row, column = np.nonzero((grid >= 0) & (ids.codes > 0)[:, None])
        rows = EarningsRows(
            table.lines[row],
            Column(ids.codes[row], ids.texts),
            np.array(fields, dtype=np.int16)[column],
            grid[row, column],
            table.problems,
        )
    return _without_duplicates(rows, options.sum_duplicates)._replace(warnings=warnings)


def _locate(cells: Sequence[Cell]) -> dict[Field, int] | None:
    if (worker := headings.find_column(cells, "worker_id")) is None:
        return None
    if (year := headings.find_column(cells, "year")) is not None:
        earnings = headings.find_earnings(cells)
        if earnings in (None, year):
            return None
        return {"worker_id": worker, "year": year, "earnings": earnings or 0}
    places: dict[Field, int] = {}
    for place, heading in headings.year_columns(cells).items():
        if places.setdefault(heading, place) != place:
            raise CellError(f"two columns are headed {heading}. Keep one, or add them together.")
    if len(places) == 1 and len(cells) == 2 and headings.words(cells[worker]) in ("id", "name"):
        return None  # A title, such as "Name, 2024".
    for place, cell in enumerate(cells):
        digits = sum(character.isdigit() for character in str(cell))
        if places and place not in places.values() and str(cell)[:1].isdigit() and digits > 1:
            raise CellError(not_a_year(cell))
    return {"worker_id": worker, **places} if places else None


_EARNINGS = Kind(
    _locate,
    holds_amounts=lambda field: field not in ("worker_id", "year"),
    needs="the columns worker_id, year and earnings, or worker_id and a column for each year",
)


def _unrecorded(columns: Sequence[Column]) -> tuple[str, ...]:
    count = 0
    for column in columns:
        codes = [code for code, text in enumerate(column.texts) if NOT_YET_RECORDED.fullmatch(text)]
        count += len(column.rows_with(codes))
    return (f"Amounts that are not yet recorded ({count:,}) are left out.",) if count else ()


def _years(table: Table) -> NDArray[np.int16]:
    """Each row's year, or _NO_ROW for a bad one."""
    column = table.columns["year"]

    def single_year(text: str) -> int:
        if (span := parse_years(text)) is None or span[0] != span[1]:
            raise CellError(not_a_year(text))
        return span[0]

    values, faults = column.parse(single_year, _NO_ROW)
    table.report(column, faults)
    return np.array(values, np.int16)[column.codes]


def _cents(table: Table, field: Field, amounts: AmountReader) -> Ints:
    """Each row's cents, or _NO_ROW for a bad amount or none. Reuses the column's array."""
    column = table.columns[field]
    wide = field != "earnings"

    def amount(text: str) -> int:
        if (wide and text in _MISSING) or NOT_YET_RECORDED.fullmatch(text):
            return _NO_ROW
        return amounts.cents(text)

    values, faults = column.parse(amount, _NO_ROW)
    rows = np.flatnonzero(column.codes >= 0)
    written = Column(column.codes[rows], column.texts)
    prefix = f"under {field}, " if wide else ""
    table.problems.add_rows(
        rows[written.rows_with(list(faults))],
        table.lines,
        lambda row: prefix + faults[column.codes[row]],
    )
    cents = np.asarray(column.codes, np.int64)
    np.invert(cents, out=cents)
    cents[rows] = np.array(values)[written.codes]
    return cents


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
