"""The Chief Actuary's population of the Social Security area on 1 July."""

from pathlib import Path

import pandas as pd

from paaw.readers.ssa.folder import Kind
from paaw.readers.ssa.rows import by_year_and_age, read_rows

# The January and December files, and the other alternatives, differ only in their names.
POPULATION = Kind(
    "SSA's July population by age and sex (SSPopJul_….csv)",
    r"\A(?![^\n]*(PopJan|PopDec|Alt[13])).*\bM Tot\b.*\bF Tot\b",
)
OPEN_AGE = 100


def read_population(path: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Men and women by year and age last birthday. The last column is 100 and over."""
    table = read_rows(path).table(["Year", "Age", "M Tot", "F Tot"], keys=2)
    men, women = (by_year_and_age(path, table, "Age", sex, OPEN_AGE) for sex in ("M Tot", "F Tot"))
    return men, women
