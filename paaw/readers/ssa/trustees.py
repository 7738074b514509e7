"""The single-year tables of a Trustees Report."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from paaw.errors import InputError
from paaw.readers.ssa.folder import Kind
from paaw.readers.ssa.rows import REMEDY
from paaw.readers.text import MEGABYTE, read_bytes

WORKBOOK = Kind(
    "the Trustees' single-year tables (SingleYearTRTables_TR….xlsx)",
    r"SingleYear|TRTables",
    ".xlsx",
)
ALTERNATIVES = ("intermediate", "low-cost", "high-cost")

_HISTORY = "historical"
_YEAR = re.compile(r"(\d{4})(?:\.0)?\s*[a-z]?")
_NUMBER = re.compile(r"(?:[a-z]\s*)?(-?(?:\d{1,3}(?:,\d{3})+|\d*)(?:\.\d+)?)\s*[a-z]?")
_YEARS_AND_MONTHS = re.compile(r"(\d\d):(\d\d?)")


@dataclass(frozen=True)
class TrusteesReport:
    path: Path
    sheets: dict[str, list[list[str]]]

    @property
    def year(self) -> int:
        """The year of the report, from its sheets' titles."""
        for rows in self.sheets.values():
            if found := re.search(r"(\d{4}) (OASDI )?Trustees Report", _title(rows)):
                return int(found[1])
        raise InputError(f"{self.path} does not name a Trustees Report in its titles. {REMEDY}")

    def table(self, name: str, alternative: str = "intermediate") -> pd.DataFrame:
        """A table's history, then its projection, by year and in the units printed.

        ``name`` is a sheet's, such as ``"IV.B1"``, or words of its title, which change less from
        year to year. Columns are numbered from 0 in their printed order. A dash or a bare footnote
        letter is NaN. For the table of benefit amounts, ``alternative`` is the start of an
        earner's label, such as ``"scaled medium"``, and an age of 66:6 reads as 66.5.
        """
        sheet = self._sheet(name)
        wanted = alternative.lower()
        blocks: dict[str, slice] = {_HISTORY: slice(1, None)}
        labels: list[str] = []
        found: dict[int, list[float]] = {}
        for line, row in enumerate(self.sheets[sheet], 1):
            if not (year := _YEAR.fullmatch(row[0])):
                if starting := _blocks(row):
                    blocks = starting
                    labels += starting
                continue
            for label, columns in blocks.items():
                if label.startswith((_HISTORY, wanted)):
                    where = f"{self.path}, sheet {sheet}, row {line}"
                    if int(year[1]) in found:
                        raise InputError(f"{where}: {year[1]} appears twice. {REMEDY}")
                    cells = row[columns]
                    while cells and not cells[-1]:
                        cells.pop()
                    found[int(year[1])] = [_value(cell, where) for cell in cells]
        choices = [label for label in labels if not label.startswith(_HISTORY)]
        if not found or not any(label.startswith(wanted) for label in choices):
            raise InputError(
                f"{self.path}, sheet {sheet} has no figures for {alternative!r}. "
                + (f"Choose from: {', '.join(choices)}." if choices else REMEDY)
            )
        return pd.DataFrame(list(found.values()), index=pd.Index(list(found), name="year"))

    def _sheet(self, name: str) -> str:
        if name in self.sheets:
            return name
        named = [key for key, rows in self.sheets.items() if name.lower() in _title(rows).lower()]
        if len(named) != 1:
            raise InputError(
                f"{self.path} has {'several tables' if named else 'no table'} called {name!r}. "
                f"Choose from: {', '.join(named or self.sheets)}."
            )
        return named[0]


def read_trustees(path: Path) -> TrusteesReport:
    from paaw.readers.workbook import read_sheets

    sheets = read_sheets(read_bytes(path, 20 * MEGABYTE), str(path), 200 * MEGABYTE)
    return TrusteesReport(
        path,
        {
            sheet.name.strip(): [[str(cell).strip() for cell in row] or [""] for row in sheet.rows]
            for sheet in sheets
        },
    )


def _title(rows: Sequence[Sequence[str]]) -> str:
    return " ".join(" ".join(row[0] for row in rows[:3]).split())


def _blocks(row: Sequence[str]) -> dict[str, slice]:
    """The blocks that a row of labels opens, and their columns: one below, or several abreast."""
    cells = [cell.lower() for cell in row]
    if not any(cells[1:]):
        label = re.fullmatch(r"([a-z -]{5,30}):\s*[a-z]?", cells[0])
        return {label[1]: slice(1, None)} if label and label[1] not in ("notes", "source") else {}
    starts = [at for at, cell in enumerate(cells) if cell.startswith((_HISTORY, *ALTERNATIVES))]
    if not starts:
        return {}
    # A label may be centred over its columns, so only the distance between labels is used.
    width = starts[1] - starts[0] if len(starts) > 1 else len(cells)
    return {cells[at]: slice(1 + n * width, 1 + (n + 1) * width) for n, at in enumerate(starts)}


def _value(cell: str, where: str) -> float:
    cell = cell.replace("−", "-")
    if re.fullmatch(r"[a-z]?|[—–-]+", cell):
        return math.nan
    if age := _YEARS_AND_MONTHS.fullmatch(cell):
        return int(age[1]) + int(age[2]) / 12
    number = _NUMBER.fullmatch(cell)
    try:
        value = float(number[1].replace(",", "") if number else cell)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{where}: {cell[:30]!r} is not a number. {REMEDY}")
    return value
