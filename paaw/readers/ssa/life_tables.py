"""The Chief Actuary's cohort life tables."""

from pathlib import Path

import pandas as pd

from paaw.readers.ssa.folder import Kind, find_file
from paaw.readers.ssa.rows import by_year_and_age, read_columns, refuse

LIFE_TABLES = tuple(
    Kind(
        f"SSA's cohort life table for {sex} (CohLifeTables_{sex[0].upper()}_Alt2_TR….csv)",
        rf"life table functions.*Alternative 2\b.*\b{sex}\b.*\bBirth\b"
        rf"|\ACohLifeTables_{sex[0]}_Alt2",
    )
    for sex in ("males", "females")
)

_LAST_AGE = 119


def read_cohort_life_tables(folder: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Men's and women's, from the latest intermediate tables under ``folder``."""
    heads: dict[Path, str] = {}
    men, women = (read_life_table(find_file(folder, kind, heads)) for kind in LIFE_TABLES)
    return men, women


def read_life_table(path: Path) -> pd.DataFrame:
    """Death probabilities, with a row for each year and a column for each age from 0 to 119."""
    table, problems = read_columns(path, ["Year", "x", "q(x)"], keys=2)
    refuse(~table["q(x)"].between(0, 1, "right"), problems, "q(x) must be above 0 and at most 1")
    return by_year_and_age(table, "q(x)", _LAST_AGE, problems)
