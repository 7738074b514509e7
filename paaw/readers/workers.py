"""Who the workers are: births, and claims, deaths and marriages where given."""

from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ledger.retraction import NONE
from paaw.law.at_claim import OLDEST_CLAIM_AGE
from paaw.law.lives import YOUNGEST_MARRIAGE
from paaw.readers import dates, headings
from paaw.readers.amounts import Cell, CellError
from paaw.readers.ids import field_place, read_ids
from paaw.readers.options import DateOrder, ReadOptions
from paaw.readers.problems import Problems, quoted
from paaw.readers.tables.columns import Bools, Column, Ints
from paaw.readers.tables.files import LARGE, open_sheets
from paaw.readers.tables.table import Table, find_table

OPTIONAL = ("sex", "claim_month", "death_year", "spouse_id", "marriage_year", "divorce_year")

_YEARS = ("death_year", "marriage_year", "divorce_year")
NOT_GIVEN = ("", "na", "n/a", "nat", "nan", "null", "none", ".", "-")
_YOUNGEST_AGE = 14  # Settles the century of a two-digit year that follows birth.


class WorkerRows(NamedTuple):
    """The rows of a workers file. Its faults are in ``problems``, not yet raised."""

    lines: Ints
    frame: pd.DataFrame
    repeated: Bools
    """Whether each row only adds a marriage to a worker of an earlier row."""
    problems: Problems
    nones: pd.DataFrame
    """Whether each row's claim, death, spouse, marriage and divorce is the word ``none``."""
    ignored: tuple[Cell, ...]
    notes: list[str]
    table: Table


def read_worker_rows(
    path: Path, options: ReadOptions, optional: Collection[str], whole_dates: bool = True
) -> WorkerRows:
    table, places = _open(path, options, optional, whole_dates)
    ids = read_ids(table, places["worker_id"])
    columns = {field: table.column(place) for field, place in places.items()}
    dated = (column for f, column in columns.items() if f.endswith(("_date", "_month", "_year")))
    order = options.date_order or dates.order_shown(t for column in dated for t in column.texts)
    blank = Column(np.zeros(len(ids.codes), np.int8), [""])
    columns = dict.fromkeys(OPTIONAL, blank) | columns
    if "spouse_id" in places:
        columns["spouse_id"] = read_ids(table, places["spouse_id"], required=False)
    born = read_births(table, columns["birth_date"], order, whole_dates)
    birth_years = born.astype("datetime64[Y]").astype(np.int64) + 1970
    birth_years[np.isnat(born)] = 0
    months = months_after_birth(table, columns, "claim_month", dates.month_of, order, birth_years)
    claims = (months - 12 * 1970).astype("datetime64[M]")
    claims[months == 0] = np.datetime64("NaT")
    years = {
        f: months_after_birth(table, columns, f, dates.year_of, order, birth_years) // 12
        for f in _YEARS
    }
    frame = pd.DataFrame(
        {
            "worker_id": _texts(ids),
            "birth_date": born.astype("datetime64[s]"),
            "sex": _sexes(table, columns["sex"]),
            "claim_month": claims.astype("datetime64[s]"),
            "death_year": _nullable(years["death_year"]),
            "spouse_id": _spouses(columns["spouse_id"], ids),
            "marriage_year": _nullable(years["marriage_year"]),
            "divorce_year": _nullable(years["divorce_year"]),
        }
    )
    _check_order_of_events(table, months // 12, years)
    since_birth = {f: y * (y >= birth_years) for f, y in years.items()}  # Others are reported.
    _check_ages(table, since_birth, birth_years, "the worker")
    repeated = pd.Series(ids.codes).duplicated().to_numpy() & (ids.codes > 0)
    if repeated.any():
        _check_repeats(table, frame, repeated, several_marriages="spouse_id" in optional)
    if "spouse_id" in places:
        _check_spouses(table, frame, since_birth, birth_years)
    nones = pd.DataFrame({f: _says_none(columns[f]) & frame[f].isna() for f in OPTIONAL[1:]})
    _note_unused_years(table, frame, nones)
    ignored = tuple(h for place, h in enumerate(table.headings) if place not in places.values())
    return WorkerRows(
        table.grid.lines, frame, repeated, table.problems, nones, ignored, table.notes, table
    )


def _open(
    path: Path, options: ReadOptions, optional: Collection[str], whole_dates: bool
) -> tuple[Table, dict[str, int]]:
    births = ("birth_date",) if whole_dates else ("birth_date", "birth_year")

    def heads(cells: Sequence[Cell]) -> bool:
        born = any(headings.candidates(cells, field) for field in births)
        return born and bool(headings.candidates(cells, "worker_id"))

    needs = f"the columns worker_id and {' or '.join(births)}"
    table = find_table(open_sheets(path, options, LARGE), heads, needs, str(path), options)
    born = next(field for field in births if headings.candidates(table.headings, field))
    found = {"worker_id": "worker_id", "birth_date": born, **{field: field for field in optional}}
    places = {f: p for f, name in found.items() if (p := field_place(table, name)) is not None}
    worker, birth, *others = places.values()
    return table.without_asides([worker, birth], others), places


def _says_none(column: Column) -> Bools:
    return np.array([text.lower() == NONE.value for text in column.texts])[column.codes]


def _texts(column: Column) -> "pd.Series[str]":
    return pd.Series(pd.Series(column.texts, dtype=str).array.take(column.codes))


def _nullable(years: Ints) -> pd.arrays.IntegerArray:
    return pd.arrays.IntegerArray(years, years == 0)


def read_births(table: Table, column: Column, order: DateOrder | None, whole: bool) -> np.ndarray:
    def birth(text: str) -> str:
        if not text:
            raise CellError("the date is empty. Write it as YYYY-MM-DD.")
        if not whole and (year := dates.year_of(text, order).year) >= 100:
            return f"{year}-07-01"
        return dates.birth_date(text, order).isoformat()

    values, faults = column.parse(birth, "NaT")
    table.report(column, faults, "under birth_date, ")
    return np.array(values, dtype="datetime64[D]")[column.codes]


def months_after_birth(
    table: Table,
    columns: Mapping[str, Column],
    field: str,
    read: Callable[[str, DateOrder | None], dates.When],
    order: DateOrder | None,
    birth_years: Ints,
    youngest: int = _YOUNGEST_AGE,
) -> Ints:
    """Months since the year 0, or 0 where no date is given."""
    if len((column := columns[field]).texts) == 1:
        return np.zeros(len(column.codes), np.int64)

    def month(text: str) -> int:
        if text.lower() in NOT_GIVEN:
            return -1
        when = read(text, order)
        return 12 * when.year + max(when.month - 1, 0)

    values, faults = column.parse(month, -1)
    table.report(column, faults, f"under {field}, ")
    months: Ints = np.array(values, dtype=np.int64)[column.codes]
    earliest = 12 * (birth_years + youngest)
    months = np.where(
        months < 0, 0, np.where(months < 1200, earliest + (months - earliest) % 1200, months)
    )
    table.problems.add_rows(
        np.flatnonzero((months > 0) & (months // 12 < birth_years)),
        table.grid.lines,
        lambda row: f"the {field} {quoted(column.cell(row))} is before the birth. Correct one.",
    )
    return months


def _sexes(table: Table, column: Column) -> "pd.Series[str]":
    known = dict.fromkeys((*NOT_GIVEN, "u", "x", "unknown"), "") | headings.SEXES
    if {text.removesuffix(".0") for text in column.texts if known.get(text.lower()) != ""} == {
        "1",
        "2",
    }:
        known |= {"1": "M", "2": "F"}  # ISO 5218, as the Census Bureau's surveys have it.
        table.notes.append("The sex is read as 1 for men and 2 for women.")

    def sex(text: str) -> str:
        if (found := known.get(text.lower().removesuffix(".0"))) is None:
            raise CellError(f"the sex {quoted(text)} is not understood. Write M or F, or nothing.")
        return found

    values, faults = column.parse(sex, "")
    table.report(column, faults)
    return _texts(Column(column.codes, values))


def _spouses(column: Column, workers: Column) -> "pd.Series[str]":
    ids = set(workers.texts[1:] if len(column.texts) > 1 else ())
    given = np.array([text in ids or text.lower() not in NOT_GIVEN for text in column.texts])
    return _texts(column).where(given[column.codes])


def _check_order_of_events(table: Table, claim_years: Ints, years: dict[str, Ints]) -> None:
    for earlier, later, fault in (
        (years["marriage_year"], years["divorce_year"], "the divorce is before the marriage"),
        (years["marriage_year"], years["death_year"], "the marriage is after the death"),
        (years["divorce_year"], years["death_year"], "the divorce is after the death"),
        (claim_years, years["death_year"], "the claim is after the death"),
    ):
        _report(table, (later > 0) & (later < earlier), f"{fault}. Correct one of the dates.")


def _check_ages(table: Table, years: Mapping[str, Ints], birth_years: Ints, who: str) -> None:
    def check(field: str, year: Ints, youngest: int) -> None:
        age = year - birth_years
        odd = (age < youngest) | (age > OLDEST_CLAIM_AGE)
        table.problems.add_rows(
            np.flatnonzero((year > 0) & (birth_years > 0) & odd),
            table.grid.lines,
            lambda row: (
                f"the {field} is {year[row]}, but {who} is born in {birth_years[row]}. It must be "
                f"at an age from {youngest} to {OLDEST_CLAIM_AGE}. Correct one of the dates."
            ),
        )

    for field, year in years.items():
        if year.any():
            check(field, year, 0 if field == "death_year" else YOUNGEST_MARRIAGE)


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
        table.grid.lines,
        lambda row: (
            f"worker {quoted(frame['worker_id'].iloc[row])} appears twice. Keep one row, or one "
            "for each marriage with the worker's own details the same in all."
        ),
    )


def _check_spouses(
    table: Table, frame: pd.DataFrame, years: Mapping[str, Ints], birth_years: Ints
) -> None:
    spouses = frame["spouse_id"]
    _report(
        table,
        (spouses == frame["worker_id"]).to_numpy(),
        "the spouse is the worker. Give the spouse's own id.",
    )
    (firsts,) = (~frame["worker_id"].duplicated()).to_numpy().nonzero()
    place = pd.Index(frame["worker_id"].iloc[firsts]).get_indexer(pd.Index(spouses))
    table.problems.add_rows(
        np.flatnonzero(spouses.notna() & (place < 0)),
        table.grid.lines,
        lambda row: f"the spouse {quoted(spouses.iloc[row])} has no row. Add one for the spouse.",
    )
    shared = {field: years[field] for field in ("marriage_year", "divorce_year")}
    _check_ages(table, shared, np.append(birth_years[firsts], 0)[place], "the spouse")


def _note_unused_years(table: Table, frame: pd.DataFrame, nones: pd.DataFrame) -> None:
    """Beside the word ``none``, such years say which marriage is meant."""
    years = ["marriage_year", "divorce_year"]
    dated, retracts = frame[years].notna().any(axis=1), nones[["spouse_id", *years]].any(axis=1)
    lines = table.grid.lines[(dated & ~retracts & frame["spouse_id"].isna()).to_numpy()]
    if len(lines):
        more = f" and {len(lines) - 1:,} more" * (len(lines) > 1)
        table.notes.append(
            f"On {table.problems.unit} {lines[0]}{more}, a marriage_year or divorce_year has no "
            "spouse_id, and so is ignored. Give the spouse's id, and a row for the spouse."
        )


def _report(table: Table, faulty: Bools, message: str) -> None:
    table.problems.add_rows(np.flatnonzero(faulty), table.grid.lines, lambda row: message)
