"""The earnings of many workers: a row for each worker and year, or a column for each year."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from paaw.readers import headings
from paaw.readers.amounts import (
    FIRST_YEAR,
    LAST_YEAR,
    MAX_DOLLARS,
    NOT_YET_RECORDED,
    AmountReader,
    Cell,
    CellError,
    dollars,
    not_a_year,
    parse_years,
)
from paaw.readers.columns import Column, Ints
from paaw.readers.options import ReadOptions
from paaw.readers.problems import Problems, quoted
from paaw.readers.table import Field, Kind, Table, read_table

_NO_ROW = -1
_MISSING = ("", "NA", ".")  # As spreadsheets, R and Stata fill a year without earnings.


class EarningsRows(NamedTuple):
    """The good rows of an earnings file. The others are in ``problems``, not yet raised."""

    lines: Ints
    ids: Column
    years: Ints
    cents: Ints
    problems: Problems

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
            np.array(fields, dtype=np.int64)[column],
            grid[row, column],
            table.problems,
        )
    return _without_duplicates(rows, options.sum_duplicates)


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
    holds_numbers=lambda field: field != "worker_id",
    needs="the columns worker_id, year and earnings, or worker_id and a column for each year",
)


def _years(table: Table) -> Ints:
    """Each row's year, or _NO_ROW for a bad one."""
    column = table.columns["year"]

    def single_year(text: str) -> int:
        if (span := parse_years(text)) is None or span[0] != span[1]:
            raise CellError(not_a_year(text))
        return span[0]

    values = np.array(column.parse(single_year, _NO_ROW)[0])
    if column.numbers is None:
        years: Ints = values[column.codes]
    else:
        with np.errstate(invalid="ignore"):
            years = column.numbers.astype(np.int64)
        odd = np.flatnonzero((years != column.numbers) | (years < FIRST_YEAR) | (years > LAST_YEAR))
        years[odd] = values[column.codes[odd]]
    bad = np.flatnonzero(years == _NO_ROW)
    table.problems.add_rows(bad, table.lines, lambda row: not_a_year(column.cell(row)))
    return years


def _cents(table: Table, field: Field, amounts: AmountReader) -> Ints:
    """Each row's cents, or _NO_ROW for a bad amount or none."""
    column = table.columns[field]
    wide = field != "earnings"

    def amount(text: str) -> int:
        if (wide and text in _MISSING) or NOT_YET_RECORDED.fullmatch(text):
            return _NO_ROW
        return amounts.cents(text)

    def fault(row: int) -> str:
        try:
            amounts.cents(column.cell(row))
        except CellError as error:
            return f"under {field}, {error}" if wide else str(error)
        raise AssertionError("only a cell that was refused is described")

    parsed, faults = column.parse(amount, _NO_ROW)
    values = np.array(parsed, dtype=np.int64)
    is_fault = np.zeros(len(values), bool)
    is_fault[list(faults)] = True
    if column.numbers is None:
        cents, bad = values[column.codes], np.flatnonzero(is_fault[column.codes])
    else:
        odd = np.flatnonzero(~((column.numbers >= 0) & (column.numbers < MAX_DOLLARS)))
        with np.errstate(invalid="ignore", over="ignore"):
            scaled = column.numbers * 100
            scaled += 0.500001  # Half a cent rounds up, though its float may lie just below.
            cents = scaled.astype(np.int64)
        cents[odd] = values[column.codes[odd]]
        bad = odd[is_fault[column.codes[odd]] | ~np.isnan(column.numbers[odd])]
    table.problems.add_rows(bad, table.lines, fault)
    return cents


def _without_duplicates(rows: EarningsRows, add_up: bool) -> EarningsRows:
    keys = rows.ids.codes * np.int64(LAST_YEAR + 1)
    keys += rows.years
    if np.all(keys[1:] > keys[:-1]) or np.all(np.diff(np.sort(keys))):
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
