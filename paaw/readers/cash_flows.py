"""A user's own projection: taxes and benefits by year and year of birth."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from paaw.errors import InputError
from paaw.readers.amounts import Cell, CellError
from paaw.readers.delimited import MAX_TITLE_ROWS, SEPARATORS, Row, head_rows, split_rows
from paaw.readers.headings import is_total, words
from paaw.readers.markets.figures import figure, is_figure, mark_shown
from paaw.readers.options import DEFAULTS, DecimalMark, ReadOptions
from paaw.readers.problems import Problems, quoted
from paaw.readers.text import MEGABYTE, decode, read_bytes
from paaw.readers.workbook import choose_sheet, is_workbook, read_sheets

_NAMES = {
    "year": ("year", "calendaryear"),
    "born": ("born", "birthyear", "yearofbirth", "cohort"),
    "taxes": ("taxes", "tax", "contributions"),
    "benefits": ("benefits", "benefit"),
    "payroll": ("payroll", "taxablepayroll"),
    "accrued_benefits": ("accruedbenefits",),
    "price_indexed_benefits": ("priceindexedbenefits",),
}
_NEEDED = ("year", "born", "taxes", "benefits")
_SCALED = re.compile(r"thousand|[mbr]illion|\b(000s?|[mbt]n|percent)\b")
_OLDEST = 130
_LARGEST = 1e60


def read_cash_flows(path: Path, years: range, options: ReadOptions = DEFAULTS) -> pd.DataFrame:
    """``year, born, taxes, benefits``, with any of the further ``_NAMES`` that are given.

    The table must begin with the first of ``years``, stay within them, and skip none.
    """
    heading, rows, problems = _rows(path, options)
    places = _places(heading[1]) or {}
    for place in places.values():
        if _SCALED.search(words(heading[1][place])):
            problems.stop(heading[0], f"{quoted(heading[1][place])} is scaled. Give plain dollars.")
    width = max(place for place, cell in enumerate(heading[1]) if cell != "") + 1
    rows = [row for row in rows if not _is_aside(row[1], heading[1])]
    amounts = [place for name, place in places.items() if name not in ("year", "born")]
    mark = options.decimal_mark or mark_shown(
        cells[place] for _, cells in rows for place in amounts if place < len(cells)
    )
    found: dict[tuple[float, float], tuple[int, dict[str, float]]] = {}
    for line, cells in rows:
        try:
            if any(cell != "" for cell in cells[width:]) or len(cells) <= max(places.values()):
                raise CellError("the cells do not match the headings. Quote any that hold commas.")
            record = _record({name: cells[place] for name, place in places.items()}, years, mark)
            earlier, _ = found.setdefault((record["year"], record["born"]), (line, record))
            if earlier != line:
                raise CellError(f"its year and cohort are on {problems.unit} {earlier}. Keep one.")
        except CellError as error:
            problems.add(line, str(error))
    problems.check()
    if not found:
        problems.stop(heading[0], "no rows follow the headings. Check that the export finished.")
    table = pd.DataFrame([record for _, record in found.values()]).astype(
        {"year": int, "born": int}
    )
    if missing := sorted(set(range(years[0], table["year"].max())) - set(table["year"])):
        raise InputError(
            f"{path} has no row for {missing[0]}. Give every year from {years[0]}, or move the "
            "valuation with --set start_year=YEAR."
        )
    return table


def _record(cells: dict[str, Cell], years: range, mark: DecimalMark | None) -> dict[str, float]:
    year, born = _year(cells.pop("year")), _year(cells.pop("born"))
    if year not in years:
        raise CellError(
            f"{year} is outside {years[0]} to {years[-1]}. Delete the row, or move the valuation "
            "with --set start_year=YEAR."
        )
    if not 0 <= year - born <= _OLDEST:
        raise CellError(f"nobody born in {born} is alive in {year}. Check the two columns.")
    record = {name: figure(c, mark) if is_figure(c) else math.nan for name, c in cells.items()}
    for name, amount in record.items():
        if math.isnan(amount) or not 0 <= amount < _LARGEST or "%" in str(cells[name]):
            raise CellError(f"{name} is {quoted(cells[name])}. Give dollars, 0 or more.")
    if record.get("accrued_benefits", 0) > record["benefits"] + 1:
        raise CellError("accrued_benefits is more than benefits, of which it is a part.")
    return {"year": year, "born": born, **record}


def _year(cell: Cell) -> int:
    text = f"{cell:.15g}" if isinstance(cell, float) else cell
    if not (found := re.fullmatch(r"([12])[,. \xa0]?(\d{3})([.,]0+)?", text)):
        raise CellError(f"{quoted(cell)} is not a year. Write four digits.")
    return int(found[1] + found[2])


def _is_aside(cells: Sequence[Cell], heading: Sequence[Cell]) -> bool:
    """A blank row, the headings again, a total, or a note by itself."""
    filled = [cell for cell in cells if cell != ""]
    note = len(filled) == 1 and bool(re.match(r"#|```|sources?\b|notes?\b", str(filled[0]), re.I))
    return not filled or cells == heading or note or is_total(filled[0])


def _places(cells: Sequence[Cell]) -> dict[str, int] | None:
    keys = [words(re.sub(r"[(\[].*", "", str(cell))).replace(" ", "") for cell in cells]
    places = {name: [n for n, key in enumerate(keys) if key in own] for name, own in _NAMES.items()}
    if not all(places[name] for name in _NEEDED) or any(len(at) > 1 for at in places.values()):
        return None
    return {name: at[0] for name, at in places.items() if at}


def _rows(path: Path, options: ReadOptions) -> tuple[Row, list[Row], Problems]:
    """The row of headings, and those below it."""
    data, name = read_bytes(path, 50 * MEGABYTE), str(path)
    fitting: list[tuple[Row, list[Row], Problems]] = []
    if is_workbook(data):
        for sheet in read_sheets(data, name, 200 * MEGABYTE):
            rows = list(enumerate(sheet.rows, 1))
            if heading := next((row for row in rows[:MAX_TITLE_ROWS] if _places(row[1])), None):
                fitting.append((heading, rows[heading[0] :], Problems(name, "row", sheet.name)))
        if fitting:
            return fitting[choose_sheet([str(f[2].sheet) for f in fitting], options.sheet, name)]
    else:
        text = decode(data, name, options.encoding).utf8.decode()
        for separator in SEPARATORS:
            head = head_rows(text[: MEGABYTE // 4], separator)
            if heading := next((row for row in head if _places(row[1])), None):
                body, problems = "\n".join(text.split("\n")[heading[0] :]), Problems(name)
                return (
                    heading,
                    list(split_rows(body, separator, heading[0] + 1, problems)),
                    problems,
                )
    raise InputError(
        f"{name} needs one column each headed year, born, taxes and benefits, in a workbook or "
        "separated by commas, semicolons or tabs. `paaw run current-law` writes an example, "
        "cash_flows.csv."
    )
