"""What each publisher calls its series, and in which units it gives them.

A user's own table has ``wage``, ``dividend``, ``cpi``, ``real_wage``, ``wage_growth``,
``benefits``, ``contributions`` or ``workers``, and any other column is a return. Returns are
fractions unless marked with %, and French's are percent.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from paaw.readers.markets.dated import DatedTable

PLAIN_NAMES: Mapping[str, Sequence[str]] = {
    "wage": ("wage", "wages", "average wage", "wage index", "AWI", "average annual wage"),
    "dividend": ("dividend", "dividends"),
    "prices": ("CPI", "prices", "price level", "price index", "CPIAUCNS", "CWUR0000SA0"),
    "people": ("workers", "employment", "population", "PAYEMS"),
    "benefits": ("benefits", "benefit payments"),
    "contributions": ("contributions", "net payroll tax contributions", "taxes"),
    "real wage": ("real wage", "real wages"),
    "wage growth": ("wage growth", "real wage growth"),
}
"""The headings under which a plain table, or one of SSA's or FRED's, holds each kind of series."""

FACTORS = frozenset(("mktrf", "smb", "hml", "rmw", "cma", "mom", "umd", "wml", "strev", "ltrev"))
"""The keys of French's factors, each a difference between two returns."""


@dataclass(frozen=True, eq=False)
class Publisher:
    names: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The headings of each kind of series."""
    returns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The headings of each asset's total return."""


PLAIN, FRED, SSA = (Publisher(PLAIN_NAMES) for _ in range(3))
FRENCH = Publisher()
SHILLER = Publisher({"dividend": ["D"], "prices": ["CPI"]})
GOYAL = Publisher(
    {**PLAIN_NAMES, "dividend": ["dividend", "D12"]},
    {"bills": ["Rfree"], "bonds": ["ltr"], "stocks": ["CRSP_SPvw", "ret"]},
)
DAMODARAN = Publisher(
    returns={
        "bills": ["3-month T.Bill"],
        "bonds": ["US T. Bond (10-year)"],
        "small": ["US Small cap (bottom decile)"],
        "stocks": ["S&P 500 (includes dividends)"],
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
    }
)


def publisher_of(table: DatedTable) -> Publisher:
    keys, dates = table.keys, table.heading_rows[0][table.date_place]
    if table.line_of_column:
        return NIPA
    says_french = FACTORS & keys or re.search(r"(?i)\b(?:french|crsp|bloomberg)\b", table.title)
    if "mktrf" in keys or (dates == "" and says_french):
        return FRENCH
    if {"p", "d", "e", "cpi"} <= keys:
        return SHILLER
    if "d12" in keys and (keys & {"crspspvw", "ret", "ltr", "rfree", "e12"} or len(keys) == 1):
        return GOYAL
    if {"sp500", "3monthtbill"} <= keys:
        return DAMODARAN
    if "netpayrolltaxcontributions" in keys:
        return SSA
    codes = all(re.fullmatch(r"[A-Z][A-Z\d_]+", table.heading(place)) for place in table.headings)
    return FRED if dates in ("DATE", "observation_date") and codes else PLAIN
