"""Observed prices of pools: a row for each year and year of birth."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from paaw.readers.amounts import AmountReader, Cell, CellError
from paaw.readers.headings import words
from paaw.readers.options import DEFAULTS
from paaw.readers.problems import Problems, quoted
from paaw.readers.table import Field, Kind, read_table

_HEADINGS = {
    "year": ("year",),
    "born": ("born", "birth year", "year of birth", "cohort"),
    "price": ("price", "pool price", "paaw price"),
}


class PoolPrice(NamedTuple):
    line: int
    year: int
    born: int
    dollars: float


def read_pool_prices(path: Path) -> tuple[list[PoolPrice], Problems]:
    """The rows, and the means to report any further faults in them by line."""
    kind = Kind(_locate, lambda field: False, "the columns year, born and price")
    table = read_table(path, kind, DEFAULTS)
    amounts = AmountReader(table.columns["price"].texts, None)

    def price(text: str) -> int:
        try:
            return amounts.cents(text)
        except CellError:
            raise CellError(
                f"{quoted(text)} is not a plain price. Write dollars, such as 251300.50."
            ) from None

    def column(field: str, read: Callable[[str], int]) -> list[int]:
        values, faults = table.columns[field].parse(read, 0)
        table.report(table.columns[field], faults, f"under {field}, ")
        return [values[code] for code in table.columns[field].codes]

    rows = zip(column("year", _year), column("born", _year), column("price", price), strict=True)
    table.problems.check()
    found: dict[tuple[int, int], PoolPrice] = {}
    for line, (year, born, cents) in zip(table.lines.tolist(), rows, strict=True):
        first = found.setdefault((year, born), PoolPrice(line, year, born, cents / 100))
        if first.dollars != cents / 100:
            table.problems.add(
                line, f"those born in {born} have a second price in {year}. Keep one row."
            )
    table.problems.check()
    return list(found.values()), table.problems


def _year(text: str) -> int:
    if not (found := re.fullmatch(r"([12])[,. ]?([0-9]{3})(?:[.,]0+)?", text)):
        raise CellError(f"{quoted(text)} is not a year. Write four digits.")
    return int(found[1] + found[2])


def _locate(cells: Sequence[Cell]) -> dict[Field, int] | None:
    names = [words(re.sub(r"[(\[].*", "", str(cell))) for cell in cells]
    places: dict[Field, int] = {}
    for field, headings in _HEADINGS.items():
        found = [place for place, name in enumerate(names) if name in headings]
        if len(found) != 1:
            return None
        places[field] = found[0]
    return places
