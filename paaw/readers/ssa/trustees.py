"""The single-year tables of a Trustees Report."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from paaw.errors import InputError
from paaw.readers.amounts import CellError
from paaw.readers.figures import figure
from paaw.readers.options import DEFAULTS, DecimalMark
from paaw.readers.ssa.folder import Kind
from paaw.readers.ssa.rows import REMEDY
from paaw.readers.tables.files import open_sheets

WORKBOOK = Kind(
    "the Trustees' single-year tables (SingleYearTRTables_TR….xlsx)",
    r"SingleYear|TRTables",
    (".xlsx",),
)
ALTERNATIVES = ("intermediate", "low-cost", "high-cost")

_HISTORY = "historical"
_YEAR = re.compile(r"(\d{4})(?:\.0)?\s*[a-z]?")
_FOOTNOTE = re.compile(r"^[a-z]\s*(?![a-z])|(?<=\d)\s*[a-z]$")
_YEARS_AND_MONTHS = re.compile(r"(\d\d):(\d\d?)")
_LEVELS_OF_2000 = {
    "Selected Economic Variables": (52, 32_155, 3_992, 10_251),  # CPI, wage, payroll and GDP.
    "Social Security Area Population": (81_980, 170_138, 35_501),
    "Covered Workers and Beneficiaries": (154_718, 38_556),
    "OASI Beneficiaries With Benefits": (28_505,),
    "DI Beneficiaries With Benefits": (5_036,),
    "Annual Income Rates, Cost Rates, and Balances —": (10.85, 8.98),
}
"""The first columns as the 2026 report prints them. Columns are taken by place, so are checked."""


@dataclass(frozen=True)
class TrusteesReport:
    path: Path
    sheets: dict[str, dict[int, list[str]]]
    """The cells of each, by row."""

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
        for line, row in self.sheets[sheet].items():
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
        for words, levels in _LEVELS_OF_2000.items():
            printed = found.get(2000, []) if words in _title(self.sheets[sheet]) else []
            for place, (value, known) in enumerate(zip(printed, levels, strict=False), 2):
                if not known / 2 < value < known * 2:
                    raise InputError(
                        f"{self.path}, sheet {sheet}: column {place} has {value:g} for 2000, and "
                        f"should have about {known:g}. Its unit or its place has changed. {REMEDY}"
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
    sheets = {
        sheet.name.strip(): {n: list(map(str, cells)) for n, cells in sheet.rows(sheet.problems())}
        for sheet in open_sheets(path, DEFAULTS)
        if sheet.name
    }
    if not sheets:
        raise InputError(f"{path} is not a workbook. Give {WORKBOOK.description}.")
    return TrusteesReport(path, sheets)


def _title(rows: Mapping[int, Sequence[str]]) -> str:
    return " ".join(" ".join(rows[line][0] for line in (1, 2, 3) if line in rows).split())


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
    if age := _YEARS_AND_MONTHS.fullmatch(cell):
        return int(age[1]) + int(age[2]) / 12
    try:
        return figure(_FOOTNOTE.sub("", cell), DecimalMark.POINT)
    except CellError:
        raise InputError(f"{where}: {cell[:30]!r} is not a number. {REMEDY}") from None
