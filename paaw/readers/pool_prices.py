"""Observed prices of pools: a row for each year and year of birth."""

import math
import re
from pathlib import Path
from typing import NamedTuple

from paaw.errors import InputError
from paaw.readers.amounts import Cell, CellError
from paaw.readers.markets.figures import figure, is_figure, mark_shown
from paaw.readers.markets.tables import Table, read_tables
from paaw.readers.options import DEFAULTS, DecimalMark
from paaw.readers.problems import Problems, quoted

_BORN = ("born", "birth year", "year of birth", "cohort")
_PRICE = ("price", "pool price", "PAAW price")


class PoolPrice(NamedTuple):
    line: int
    year: int
    born: int
    dollars: float


def read_pool_prices(path: Path) -> tuple[list[PoolPrice], Problems]:
    """The rows that have a price, and the means to report any further faults in them by line."""
    fitting = [
        (table, born, price)
        for table in read_tables(path, DEFAULTS)
        if (born := _find(table, _BORN)) is not None and (price := _find(table, _PRICE)) is not None
    ]
    if len(fitting) != 1:
        raise InputError(f"{path} needs one table, with the columns year, born and price.")
    table, born_place, price_place = fitting[0]
    problems, width = (
        Problems(table.name, "row" if table.sheet else "line"),
        max(table.headings) + 1,
    )
    padded = [(line, [*cells, *[""] * width]) for line, cells in table.rows]
    usual = DecimalMark.POINT if table.separator in (",", None) else None
    mark = mark_shown(cells[price_place] for _, cells in padded) or usual
    for line, cells in table.strays:
        if any(map(is_figure, cells[price_place : price_place + 1])):
            problems.add(line, "a price has no year. Write four digits.")
    found: dict[tuple[int, int], PoolPrice] = {}
    for (line, cells), year in zip(padded, table.periods.year.tolist(), strict=True):
        try:
            if any(map(is_figure, cells[max(width, table.date_place + 1) :])):
                raise CellError("the row has too many cells. Quote a number with a comma in it.")
            born, dollars = _year(cells[born_place]), figure(cells[price_place], mark)
            if (year, born) in found:
                raise CellError(f"those born in {born} have a second price in {year}. Keep one.")
            if not math.isnan(dollars):
                found[year, born] = PoolPrice(line, year, born, dollars)
        except CellError as error:
            problems.add(line, str(error))
    problems.check()
    if not found:
        raise InputError(f"{path} holds no price. Give at least one.")
    return list(found.values()), problems


def _find(table: Table, names: tuple[str, ...]) -> int | None:
    return next((place for name in names if (place := table.find(name)) is not None), None)


def _year(cell: Cell) -> int:
    text = f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()
    if not (found := re.fullmatch(r"([12])[,.\s]?([0-9]{3})(?:[.,]0+)?", text)):
        raise CellError(f"{quoted(cell)} is not a year of birth. Write four digits.")
    return int(found[1] + found[2])
