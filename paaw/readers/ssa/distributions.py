"""Three of SSA's distributions as plain CSV: pay, career-average earnings and claiming ages."""

from pathlib import Path

import pandas as pd

from paaw.errors import InputError
from paaw.readers.ssa.folder import Kind
from paaw.readers.ssa.rows import REMEDY, read_rows

NET_COMPENSATION = Kind(
    "the distribution of net compensation (year, lower_bound, wage_earners, aggregate_dollars)",
    r"\bwage_earners\b",
)
CAREER_AVERAGES = Kind(
    "the distribution of AIME (scaled_worker, pct_below_men, pct_below_women)",
    r"\bpct_below_men\b",
)
CLAIMING_AGES = Kind(
    "retired workers' awards by age (sex, year, number_thousands, age62, …)",
    r"\bage62\b",
)

SCALED_WORKERS = {"very_low": 0.25, "low": 0.45, "medium": 1.0, "high": 1.6}
"""Their career-average earnings in average wages (Actuarial Note 2025.3)."""
CLAIMING_COLUMNS = (
    *("age62", "age63", "age64"),
    *(f"age{age}_{when}_fra" for age in (65, 66) for when in ("before", "at", "after")),
    *("age67_69", "age70plus", "disability_conversion"),
)


def read_net_compensation(path: Path) -> pd.DataFrame:
    """Wage earners and their pay by year and bracket. A bracket runs to the next lower bound."""
    headings = ["year", "lower_bound", "wage_earners", "aggregate_dollars"]
    return read_rows(path).table(headings, keys=2).sort_values(headings[:2])


def read_career_averages(path: Path) -> pd.DataFrame:
    """The shares of new retired ``men`` and ``women`` below each scaled worker's career average."""
    source = read_rows(path)
    (name, *columns), rows = source.below(["scaled_worker", "pct_below_men", "pct_below_women"])
    shares = {}
    for row in rows:
        if level := SCALED_WORKERS.get("".join(row.cells[name : name + 1]).lower()):
            shares[level] = [source.number(row, column) / 100 for column in columns]
            if max(shares[level]) > 1:
                raise source.error(row, "a percentage is above 100")
    if len(shares) < len(SCALED_WORKERS):
        raise InputError(f"{path} needs a row for each of {', '.join(SCALED_WORKERS)}. {REMEDY}")
    return pd.DataFrame.from_dict(shares, "index", columns=["men", "women"]).sort_index()


def read_claiming_ages(path: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Men's and women's retired-worker awards, in people, by year and ``CLAIMING_COLUMNS``."""
    source = read_rows(path)
    headings = ["sex", "year", "number_thousands", *CLAIMING_COLUMNS]
    (sex, year, total, *columns), rows = source.below(headings)
    awards: dict[str, dict[int, pd.Series[float]]] = {"male": {}, "female": {}}
    for row in rows:
        by_year = awards.get("".join(row.cells[sex : sex + 1]).lower())
        if by_year is None or source.number(row, year) in by_year:
            raise source.error(row, "each year needs one row for male and one for female")
        percents = [source.number(row, column, optional=True) for column in columns]
        shares = pd.Series(percents, CLAIMING_COLUMNS).fillna(0) / 100
        if abs(shares.sum() - 1) > 0.02:
            raise source.error(row, f"the ages add up to {shares.sum():.0%}, not 100%")
        by_year[int(source.number(row, year))] = shares * 1000 * source.number(row, total)
    if not all(awards.values()):
        raise InputError(f"{path} needs rows for both male and female. {REMEDY}")
    men, women = (pd.DataFrame(by_year).T.sort_index() for by_year in awards.values())
    return men, women
