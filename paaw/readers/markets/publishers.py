"""What each publisher calls its series, and in which units it gives them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from paaw.readers.markets.tables import Table

PLAIN_NAMES: Mapping[str, Sequence[str]] = {
    "wage": ("wage", "wages", "average wage", "wage index", "AWI", "average annual wage"),
    "dividend": ("dividend", "dividends"),
    "prices": ("prices", "price level", "price index", "CPI"),
    "people": ("workers", "employment", "population"),
    "benefits": ("benefits", "benefit payments"),
    "contributions": ("contributions", "net payroll tax contributions", "taxes"),
    "real wage": ("real wage", "real wages"),
    "wage growth": ("wage growth", "real wage growth"),
}
"""The headings under which a plain table, or one of SSA's, holds each kind of series."""


@dataclass(frozen=True, eq=False)
class Publisher:
    names: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The headings of each kind of series."""
    returns: Mapping[str, str] = field(default_factory=dict)
    """The heading of each asset's total return."""
    percent: bool = False
    trailing_dividends: bool = False
    """Whether each dividend covers the twelve months before it."""
    yearly_rates: bool = False
    """Whether a quarter's or a month's amounts are stated as if for a whole year."""


PLAIN = Publisher(PLAIN_NAMES)
FRED = Publisher(PLAIN_NAMES)
FRENCH = Publisher(percent=True)
SHILLER = Publisher({"dividend": ["D"], "prices": ["CPI"]}, trailing_dividends=True)
GOYAL = Publisher(
    {"dividend": ["D12"]},
    {"bills": "Rfree", "bonds": "ltr", "stocks": "CRSP_SPvw"},
    trailing_dividends=True,
)
DAMODARAN = Publisher(
    returns={
        "bills": "3-month T.Bill",
        "bonds": "US T. Bond (10-year)",
        "small": "US Small cap (bottom decile)",
        "stocks": "S&P 500 (includes dividends)",
    }
)
NIPA = Publisher(
    {
        "wage": ["A033RC", "Compensation of employees"],
        "people": ["B230RC", "Population"],
        "dividend": ["B703RC", "Personal dividend income"],
        "prices": ["DPCERG"],
        "benefits": ["W823RC", "Social security", "Social security1", "Social security2"],
        "contributions": [
            "A061RC",
            "Less: Contributions for government social insurance, domestic",
        ],
    },
    yearly_rates=True,
)


def publisher_of(table: Table) -> Publisher:
    if table.line_of_column:
        return NIPA
    if "mktrf" in table.keys:
        return FRENCH
    if {"p", "d", "e", "cpi"} <= table.keys:
        return SHILLER
    if {"d12", "crspspvw"} <= table.keys:
        return GOYAL
    if {"sp500", "3monthtbill"} <= table.keys:
        return DAMODARAN
    dates = str(table.heading_rows[0][table.date_place])
    codes = all(re.fullmatch(r"[A-Z][A-Z\d_]+", table.heading(place)) for place in table.headings)
    return FRED if dates in ("DATE", "observation_date") and codes else PLAIN


def stated_scale(table: Table, place: int) -> float | None:
    """The dollars in one unit, if the column's heading or the table's title says."""
    for text in (" ".join(table.headings[place]), table.title):
        if found := re.search("thousands?|millions?|billions?|trillions?", text.lower()):
            return {"tho": 1e3, "mil": 1e6, "bil": 1e9, "tri": 1e12}[found[0][:3]]
    return None
