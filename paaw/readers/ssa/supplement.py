"""Tables of the Annual Statistical Supplement, saved as CSV in their printed layout."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from paaw.errors import InputError
from paaw.readers.ssa.folder import Kind
from paaw.readers.ssa.rows import REMEDY, Row, Rows, read_rows, without_footnotes

OLDEST = 119


def supplement_kind(number: str) -> Kind:
    return Kind(
        f"Table {number} of the Annual Statistical Supplement", rf"\bTable\s{re.escape(number)}\s"
    )


@dataclass(frozen=True)
class SupplementTable:
    source: Rows
    title: str
    headings: list[str]
    """The first row of them, without the one over the rows' labels."""
    panels: dict[str, list[Row]]
    """Rows of figures by the label above them, in lower case."""

    @property
    def year(self) -> int:
        """The last year that the title names."""
        years = re.findall(r"\b(?:19|20)\d\d\b", self.title)
        if not years:
            raise InputError(f"{self.source.path}: the title names no year. {REMEDY}")
        return int(years[-1])

    def panel(self, label: str | None = None) -> pd.DataFrame:
        """A panel, by default the first. Rows keep their labels; columns count from 0."""
        rows = self._rows(label)
        width = max(at for row in rows for at, cell in enumerate(row.cells) if cell)
        values = [
            [self.source.number(row, column, optional=True) for column in range(1, width + 1)]
            for row in rows
        ]
        return pd.DataFrame(values, index=[without_footnotes(row.cells[0]) for row in rows])

    def by_year(self, label: str | None = None) -> pd.DataFrame:
        """A panel whose rows are years."""
        table = self.panel(label)
        previous = 0
        for row, name in zip(self._rows(label), table.index, strict=True):
            if not re.fullmatch(r"\d{4}", name) or int(name) <= previous:
                raise self.source.error(row, f"{name[:30]!r} is not a later year than the last")
            previous = int(name)
        return table.set_axis(table.index.astype(np.int64))

    def _rows(self, label: str | None) -> list[Row]:
        key = next(iter(self.panels)) if label is None else label.lower()
        if key not in self.panels:
            raise InputError(f"{self.source.path} has no panel headed {label!r}. {REMEDY}")
        return self.panels[key]


def read_supplement(path: Path) -> SupplementTable:
    source = read_rows(path)
    start = next((at for at, row in enumerate(source.rows) if row.cells[0].startswith("Table")), -1)
    panels: dict[str, list[Row]] = {}
    label, complete = "", False
    for row in source.rows[start + 2 :]:
        if complete := row.cells[0].upper().startswith(("SOURCE", "NOTE")):
            break
        if row.cells[0]:
            panels.setdefault(label, []).append(row)
        elif not any(row.cells[2:]):
            label = without_footnotes(row.cells[1]).lower()
    if start < 0 or not panels or not complete:
        raise InputError(
            f"{path} is not a whole Supplement table, from its title to its source note. {REMEDY}"
        )
    title, headings = source.rows[start : start + 2]
    names = [without_footnotes(cell) for cell in headings.cells[1:]]
    return SupplementTable(source, " ".join(title.cells), names, panels)


def age_range(label: str) -> tuple[int, int] | None:
    """The first and last age of a label such as "62–64", or None if it is not of ages."""
    if found := re.fullmatch(r"(\d+)(?:\s*[-–—]\s*(\d+))?", label):
        return int(found[1]), int(found[2] or found[1])
    if found := re.fullmatch(r"under (\d+)", label.lower()):
        return 0, int(found[1]) - 1
    if found := re.fullmatch(r"(\d+) or older", label.lower()):
        return int(found[1]), OLDEST
    return None
