"""Who the workers are: births, and claims, deaths and marriages where given."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ledger.retraction import NONE
from paaw.readers import dates, headings
from paaw.readers.amounts import Cell, CellError
from paaw.readers.columns import Bools, Column, Ints, Lines
from paaw.readers.options import DateOrder, ReadOptions
from paaw.readers.problems import Problems, quoted
from paaw.readers.table import Field, Kind, Table, read_table

OPTIONAL = ("sex", "claim_month", "death_year", "spouse_id", "marriage_year", "divorce_year")

_YEARS = ("death_year", "marriage_year", "divorce_year")
_NOT_GIVEN = ("", "na", "n/a", "nat", "nan", "null", "none", ".", "-")
_YOUNGEST_AGE = 14  # Settles the century of a two-digit year that follows birth.


class WorkerRows(NamedTuple):
    """The rows of a workers file. Its faults are in ``problems``, not yet raised."""

    lines: Lines
    frame: pd.DataFrame
    repeated: Bools
    """Whether each row only adds a marriage to a worker of an earlier row."""
    problems: Problems
    nones: pd.DataFrame
    """Whether each row's claim, death, spouse, marriage and divorce is the word ``none``."""
    ignored: tuple[Cell, ...]


def read_worker_rows(path: Path, options: ReadOptions, optional: Collection[str]) -> WorkerRows:
    kind = Kind(
        partial(_locate, optional=optional),
        holds_amounts=lambda field: False,
        needs="the columns worker_id and birth_date",
    )
    table = read_table(path, kind, options)
    ids = table.ids("worker_id")
    dated = [f for f in ("birth_date", "claim_month", *_YEARS) if f in table.columns]
    order = options.date_order or dates.order_shown(
        text for field in dated for text in table.columns[field].texts
    )
    born = _births(table, order)
    birth_years = born.astype("datetime64[Y]").astype(np.int64) + 1970
    birth_years[np.isnat(born)] = 0
    months = _months_after_birth(table, "claim_month", dates.month_of, order, birth_years)
    claims = (months - 12 * 1970).astype("datetime64[M]")
    claims[months == 0] = np.datetime64("NaT")
    years = {
        f: _months_after_birth(table, f, dates.year_of, order, birth_years) // 12 for f in _YEARS
    }
    frame = pd.DataFrame(
        {
            "worker_id": _texts(ids),
            "birth_date": born.astype("datetime64[s]"),
            "sex": _sexes(table),
            "claim_month": claims.astype("datetime64[s]"),
            "death_year": _nullable(years["death_year"]),
            "spouse_id": _spouses(table),
            "marriage_year": _nullable(years["marriage_year"]),
            "divorce_year": _nullable(years["divorce_year"]),
        }
    )
    _check_order_of_events(table, months // 12, years)
    repeated = pd.Series(ids.codes).duplicated().to_numpy() & (ids.codes > 0)
    if repeated.any():
        _check_repeats(table, frame, repeated, several_marriages="spouse_id" in optional)
    if "spouse_id" in table.columns:
        _check_spouses(table, frame)
    nones = pd.DataFrame({f: _says_none(table, f) & frame[f].isna() for f in OPTIONAL[1:]})
    return WorkerRows(table.lines, frame, repeated, table.problems, nones, table.ignored)


def _says_none(table: Table, field: str) -> Bools:
    if (column := table.columns.get(field)) is None:
        return np.zeros(len(table.lines), bool)
    return np.array([text.lower() == NONE.value for text in column.texts])[column.codes]


def _locate(cells: Sequence[Cell], optional: Collection[str]) -> dict[Field, int] | None:
    fields = ("worker_id", "birth_date", *optional)
    if headings.find_column(cells, "birth_date") is None:
        return None
    found = {field: headings.find_column(cells, field) for field in fields}
    places: dict[Field, int] = {f: place for f, place in found.items() if place is not None}
    return places if "worker_id" in places else None


def _texts(column: Column) -> "pd.Series[str]":
    return pd.Series(np.array(column.texts, dtype=object)[column.codes], dtype=str)


def _nullable(years: Ints) -> pd.arrays.IntegerArray:
    return pd.arrays.IntegerArray(years, years == 0)


def _births(table: Table, order: DateOrder | None) -> np.ndarray:
    def birth(text: str) -> str:
        if not text:
            raise CellError("the date is empty. Write it as YYYY-MM-DD.")
        return dates.birth_date(text, order).isoformat()

    column = table.columns["birth_date"]
    values, faults = column.parse(birth, "NaT")
    table.report(column, faults, "under birth_date, ")
    return np.array(values, dtype="datetime64[D]")[column.codes]


def _months_after_birth(
    table: Table,
    field: str,
    read: Callable[[str, DateOrder | None], dates.When],
    order: DateOrder | None,
    birth_years: Ints,
) -> Ints:
    """Months since the year 0, or 0 where no date is given."""
    if (column := table.columns.get(field)) is None:
        return np.zeros(len(table.lines), np.int64)

    def month(text: str) -> int:
        if text.lower() in _NOT_GIVEN:
            return -1
        when = read(text, order)
        return 12 * when.year + max(when.month - 1, 0)

    values, faults = column.parse(month, -1)
    table.report(column, faults, f"under {field}, ")
    months: Ints = np.array(values, dtype=np.int64)[column.codes]
    earliest = 12 * (birth_years + _YOUNGEST_AGE)
    months = np.where(
        months < 0, 0, np.where(months < 1200, earliest + (months - earliest) % 1200, months)
    )
    table.problems.add_rows(
        np.flatnonzero((months > 0) & (months // 12 < birth_years)),
        table.lines,
        lambda row: f"the {field} {quoted(column.cell(row))} is before the birth. Correct one.",
    )
    return months


def _sexes(table: Table) -> "pd.Series[str]":
    def sex(text: str) -> str:
        if text.lower() in headings.SEXES or text.lower() in (*_NOT_GIVEN, "u", "x", "unknown"):
            return headings.SEXES.get(text.lower(), "")
        raise CellError(f"the sex {quoted(text)} is not understood. Write M or F, or nothing.")

    column = table.columns.get("sex", Column(np.zeros(len(table.lines), np.int32), [""]))
    values, faults = column.parse(sex, "")
    table.report(column, faults)
    return _texts(Column(column.codes, values))


def _spouses(table: Table) -> "pd.Series[str]":
    if "spouse_id" not in table.columns:
        return pd.Series(index=range(len(table.lines)), dtype=str)
    column = table.ids("spouse_id", required=False)
    ids = set(table.columns["worker_id"].texts[1:])
    given = np.array([text in ids or text.lower() not in _NOT_GIVEN for text in column.texts])
    return _texts(column).where(given[column.codes])


def _check_order_of_events(table: Table, claim_years: Ints, years: dict[str, Ints]) -> None:
    for earlier, later, fault in (
        (years["marriage_year"], years["divorce_year"], "the divorce is before the marriage"),
        (years["marriage_year"], years["death_year"], "the marriage is after the death"),
        (claim_years, years["death_year"], "the claim is after the death"),
    ):
        _report(table, (later > 0) & (later < earlier), f"{fault}. Correct one of the dates.")


def _check_repeats(
    table: Table, frame: pd.DataFrame, repeated: Bools, several_marriages: bool
) -> None:
    same_person = frame.duplicated(["worker_id", "birth_date", "sex", "claim_month", "death_year"])
    faulty = ~same_person
    if several_marriages:
        faulty |= frame.duplicated(["worker_id", "spouse_id", "marriage_year"])
        faulty |= frame["spouse_id"].isna()
    table.problems.add_rows(
        np.flatnonzero(repeated & faulty.to_numpy()),
        table.lines,
        lambda row: (
            f"worker {quoted(frame['worker_id'].iloc[row])} appears twice. Keep one row, or one "
            "for each marriage with the worker's own details the same in all."
        ),
    )


def _check_spouses(table: Table, frame: pd.DataFrame) -> None:
    spouses = frame["spouse_id"]
    _report(
        table,
        (spouses == frame["worker_id"]).to_numpy(),
        "the spouse is the worker. Give the spouse's own id.",
    )
    table.problems.add_rows(
        np.flatnonzero(spouses.notna() & ~spouses.isin(frame["worker_id"])),
        table.lines,
        lambda row: f"the spouse {quoted(spouses.iloc[row])} has no row. Add one for the spouse.",
    )


def _report(table: Table, faulty: Bools, message: str) -> None:
    table.problems.add_rows(np.flatnonzero(faulty), table.lines, lambda row: message)
