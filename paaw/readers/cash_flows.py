"""A user's own projection: taxes and benefits by year and year of birth."""

from pathlib import Path

import pandas as pd

from paaw.errors import InputError
from paaw.readers.cohorts import read_cohorts, report
from paaw.readers.options import DEFAULTS, ReadOptions

_NEEDED = {"taxes": ("taxes", "tax", "contributions"), "benefits": ("benefits", "benefit")}
_OPTIONAL = {
    "payroll": ("payroll", "taxable payroll"),
    "accrued_benefits": ("accrued_benefits",),
    "price_indexed_benefits": ("price_indexed_benefits",),
}
_MOVE = "or move the valuation with --set start_year=YEAR."
_OLDEST = 130
_LARGEST = 1e60


def read_cash_flows(path: Path, years: range, options: ReadOptions = DEFAULTS) -> pd.DataFrame:
    """``year, born, taxes, benefits``, with any of the ``_OPTIONAL`` columns that are given.

    The table must begin with the first of ``years``, stay within them, and skip none.
    """
    table, problems = read_cohorts(path, _NEEDED, _OPTIONAL, options)
    outside = f"{{year}} is outside {years[0]} to {years[-1]}. Delete the row, {_MOVE}"
    report(table[~table["year"].isin(years)], problems, outside)
    unborn = "nobody born in {born} is alive in {year}. Check the two columns."
    report(table[~(table["year"] - table["born"]).between(0, _OLDEST)], problems, unborn)
    for name in table.columns[2:]:
        bad = table[~table[name].between(0, _LARGEST)]
        report(bad, problems, f"{name} is missing or out of range. Give dollars, 0 or more.")
    if "accrued_benefits" in table:
        above = table[table["accrued_benefits"] > table["benefits"] + 1]
        report(above, problems, "accrued_benefits is more than benefits, of which it is a part.")
    first = table.assign(line=table.index).groupby(["year", "born"])["line"].transform("min")
    twice = f"its year and cohort are on {problems.unit} {{first}}. Keep one."
    report(table.assign(first=first)[first != table.index], problems, twice)
    problems.check()
    if missing := sorted(set(range(years[0], table["year"].max())) - set(table["year"])):
        raise InputError(
            f"{path} has no row for {missing[0]}. Give every year from {years[0]}, {_MOVE}"
        )
    return table.reset_index(drop=True)
