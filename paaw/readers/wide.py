"""A table with a column for each year, turned into one with a row for each."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from paaw.readers import headings
from paaw.readers.amounts import not_a_year
from paaw.readers.headings import Sense
from paaw.readers.options import ReadOptions
from paaw.readers.pay import PayReader
from paaw.readers.pay_columns import SETTLE
from paaw.readers.tables.choosing import words
from paaw.readers.tables.columns import Cells, Grid, Ints
from paaw.readers.tables.table import Table

Family = dict[int, int]
"""The columns that share a name, such as ``earn1990`` and ``earn1991``: positions by year."""


def read_wide(table: Table, options: ReadOptions, workers: int = 1) -> tuple[Ints, Ints]:
    """The years, and the cents in each of them for each row."""
    families = _families(table, merge=not options.column)
    years = np.array(sorted({year for family in families.values() for year in family}), np.int16)
    count, names = len(table.grid.lines), list(families)
    by_row = np.arange(count * len(years)).reshape(len(years), count).T.ravel()
    blank = Cells(pa.chunked_array([pa.repeat("", count)]))

    def cells(place: int) -> Cells:
        family = families[names[place]]
        parts = [table.grid.cells(family[year]) if year in family else blank for year in years]
        text = pa.chunked_array(
            [chunk for part in parts for chunk in part.text.chunks], pa.string()
        )
        if all(part.numbers is None for part in parts):
            return Cells(text).take(by_row)
        numbers = [np.full(count, np.nan) if own is None else own for _, own in parts]
        return Cells(text, np.concatenate(numbers)).take(by_row)

    unnamed = "years alone" if "earnings" in names else "earnings"
    named = [(headings.dated(name) or (name,))[0] or unnamed for name in options.column]
    grid = Grid(table.grid.lines.repeat(len(years)), cells)
    long = replace(table, headings=[name or unnamed for name in names], grid=grid)
    reader = PayReader(long, np.tile(years, count), replace(options, column=named))
    chosen = reader.choose(range(len(names)))
    read = {year for place in chosen.places for year in families[names[place]]}
    own = np.isin(years, list(read))
    for place, name in enumerate(() if named or own.all() else long.headings):
        kind, several = headings.sense(name), len(families[names[place]]) > 1
        could = kind < Sense.UNKNOWN or (kind is Sense.UNKNOWN and several)
        if could and reader.dollars(place).reshape(count, -1)[:, ~own].max() > 100:
            long.choose({chosen.places[0]: 0, place: 0}, "the pay of some years", SETTLE)
    return years[own], reader.cents(chosen, workers, wide=True).reshape(count, -1)[:, own]


def _families(table: Table, merge: bool) -> dict[str, Family]:
    """If ``merge``, a name that goes on under another spelling, as earn to earnings, is one."""
    columns = headings.year_columns(table.headings)
    families: dict[str, Family] = {}
    for place, heading in enumerate(table.headings):
        if place in columns:
            name, year = columns[place]
            repeated = families.setdefault(name, {}).setdefault(year, place) != place
            if repeated and (not name or headings.sense(name) <= Sense.PAY):
                remedy = "Keep one, or add them together."
                table.problems.stop(table.line, f"two columns are headed {year}. {remedy}")
        elif re.match(r"\d\D*\d", str(heading)) and headings.sense(heading) is Sense.UNKNOWN:
            table.problems.stop(table.line, not_a_year(heading))
    for heading in table.headings:
        short = re.fullmatch(r"(\D+?) ?\d\d", words(heading))
        if short and short[1] in families and headings.sense(short[1]) < Sense.UNKNOWN:
            table.problems.stop(table.line, not_a_year(heading))
    for name in sorted(families, key=len) if merge else ():
        for longer in (name + ending for ending in ("s", "ing", "ings")):
            if longer in families and not families[longer].keys() & families[name].keys():
                families[longer] |= families.pop(name)
                break
    return families
