"""A table of amounts with a row for each year and year of birth."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from paaw.errors import InputError
from paaw.readers.markets.dated import DATES, DatedTable
from paaw.readers.markets.layouts import read_tables
from paaw.readers.markets.periods import date_text
from paaw.readers.markets.units import power_stated
from paaw.readers.options import ReadOptions
from paaw.readers.problems import Problems, quoted
from paaw.readers.tables.choosing import choose_sheet

Names = Mapping[str, Sequence[str]]
"""The headings that each column may have, the surest first."""

_BORN = {"born": ("born", "birth year", "year of birth", "cohort")}


def read_cohorts(
    path: Path, needed: Names, optional: Names, options: ReadOptions
) -> tuple[pd.DataFrame, Problems]:
    """``year``, ``born`` and dollars by line, NaN if missing; and where to report more faults."""
    needed = {**_BORN, **needed}
    tables = read_tables(path, options, ("year", "calendaryear", *DATES))
    fitting = [table for table in tables if all(map(table.candidates, needed.values()))]
    if not fitting or len({table.sheet for table in fitting}) < len(fitting):
        *names, last = needed
        raise InputError(f"{path} needs one table headed year, {', '.join(names)} and {last}.")
    table = fitting[choose_sheet([t.sheet.name for t in fitting], options.sheet, str(path))]
    problems, lines = table.sheet.problems(), [line for line, _ in table.rows]
    found = pd.DataFrame({"year": table.periods.year}, lines)
    for name, headings in {**needed, **optional}.items():
        place = table.choose(headings, f"the {name} column", "Rename one.", exact=False)
        if place is not None:
            found[name] = (_years if name == "born" else _dollars)(table, place, problems)
            problems.check()
    return found, problems


def _years(table: DatedTable, place: int, problems: Problems) -> list[int]:
    years = []
    for (line, _), cell in zip(table.rows, table.cells(place), strict=True):
        if not (found := re.fullmatch(r"([12])[,. ]?([0-9]{3})(?:[.,]0+)?", date_text(cell))):
            problems.add(line, f"{quoted(cell)} is not a year of birth. Write four digits.")
        years.append(int(found[1] + found[2]) if found else 0)
    return years


def _dollars(table: DatedTable, place: int, problems: Problems) -> list[float]:
    heading = " ".join(table.headings[place])
    scaled = power_stated(heading.lower()) or re.search("(?i)thousands|illions", table.title)
    if scaled or re.search("(?i)%|percent", f"{heading} {table.cells(place)}"):
        raise InputError(f"{table.name}: {quoted(heading)} is scaled. Give plain dollars.")
    values, faults = table.figures(place, problems)
    for row, fault in faults.items():
        problems.add(table.rows[row][0], fault)
    return values


def report(bad: pd.DataFrame, problems: Problems, message: str) -> None:
    """A fault for each of these rows. ``message`` may name their columns in braces."""
    for line, row in zip(bad.index, bad.to_dict("records"), strict=True):
        problems.add(line, message.format_map({str(name): cell for name, cell in row.items()}))
