"""Observed prices of pools: a row for each year and year of birth.

A row with an empty price is skipped. A price far from the model's is refused as a wrong unit.
"""

from pathlib import Path

from paaw.errors import InputError
from paaw.readers.cohorts import read_cohorts, report
from paaw.readers.options import DEFAULTS
from paaw.readers.problems import Problems


def read_pool_prices(path: Path) -> tuple[list[tuple[int, int, int, float]], Problems]:
    """Each price's line, year, year of birth and dollars; and where to report more faults."""
    table, problems = read_cohorts(
        path, {"price": ("price", "pool price", "PAAW price")}, {}, DEFAULTS
    )
    table = table.dropna()
    twice = "those born in {born} have a second price in {year}. Keep one."
    report(table[table.duplicated(["year", "born"])], problems, twice)
    problems.check()
    if table.empty:
        raise InputError(f"{path} holds no price. Give at least one.")
    return list(table.itertuples(name=None)), problems
