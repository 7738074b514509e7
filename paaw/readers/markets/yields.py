"""Par yields on inflation-indexed Treasuries, from FRED's DFII series or the Treasury's file."""

import re
from collections.abc import Sequence

import pandas as pd

from paaw.errors import InputError
from paaw.readers.markets.dated import EVERY_YEAR, DatedTable, key
from paaw.readers.markets.files import MarketFiles
from paaw.readers.markets.periods import Frequency
from paaw.readers.markets.units import Found
from paaw.readers.problems import quoted

_MATURITY = re.compile(r"dfii(\d+)|(\d+)(?:yr|years?|y)")
_NOMINAL = re.compile(r"d?gs\d+|\d+(?:mo|months?)")
_DAYS_BACK = 7


def read_par_yields(
    files: MarketFiles, sources: Sequence[str], when: str | None = None
) -> tuple[str, dict[float, float], list[float]]:
    """The date used, the yields as fractions by maturity, and the maturities with no quote then.

    ``when`` is a year or a month, to be averaged over, or a day; the default is the last day that
    all the maturities reach. A weekend or a holiday takes the last quotes before it.
    """
    asked, years = _period(when) if when else None, EVERY_YEAR
    if asked is not None:
        start = asked - (_DAYS_BACK if asked.freqstr == Frequency.DAILY else 0)
        years = range(start.year, asked.year + 1)
    quotes: dict[float, pd.Series] = {}
    for source in sources:
        for maturity, values in _columns(files.select(source)[0], years):
            earlier = quotes.get(maturity)
            quotes[maturity] = values if earlier is None else values.combine_first(earlier)
    table = pd.DataFrame(quotes).sort_index().sort_index(axis=1).dropna(how="all")
    if table.empty:
        raise InputError(f"{', '.join(sources)} has no yields. Download it again.")
    days = pd.PeriodIndex(table.index)
    ends = [values.index.max() for values in quotes.values() if len(values)]
    period = asked or min(ends)
    if period.freqstr == Frequency.DAILY:
        chosen = table[(days <= period) & (days > period - _DAYS_BACK)].tail(1)
        period = chosen.index[0] if len(chosen) else period
    else:
        chosen = table[days.asfreq(period.freqstr) == period]
    if chosen.empty:
        raise InputError(
            f"There are no yields for {period}: they run from {days[0]} to {days[-1]}. "
            "Change --date."
        )
    # A maturity first issued late in the period would give the mean of different days.
    whole = chosen.count() >= 0.9 * len(chosen)
    means = chosen.mean()[whole]
    yields = dict(zip(means.index.tolist(), means.tolist(), strict=True))
    return str(period), yields, whole.index[~whole].tolist()


def _columns(tables: list[DatedTable], years: range) -> list[tuple[float, pd.Series]]:
    found = []
    for table in tables:
        if any(map(_NOMINAL.fullmatch, table.keys)):
            raise InputError(
                f"{table.name} holds nominal yields. Download the real yield curve, or FRED's "
                "DFII series."
            )
        for place in table.headings:
            if named := _MATURITY.fullmatch(key(table.heading(place))):
                values = Found(table, place, years).yields().dropna()
                days = pd.PeriodIndex(values.index).asfreq("D", "S")
                found.append((float(named[1] or named[2]), values.set_axis(days)))
    if not found:
        raise InputError(
            f"{tables[0].sheet.file} has no real yields. It needs columns headed like 'DFII10' or "
            "'10 YR', in percent."
        )
    return found


def _period(when: str) -> pd.Period:
    if re.fullmatch(r"\d{4}(-\d\d){0,2}", when):
        try:
            return pd.Period(when, {4: "Y", 7: "M", 10: "D"}[len(when)])
        except ValueError:
            pass
    raise InputError(f"--date: {quoted(when)} is not a date. Write 2005, 2005-06 or 2005-06-30.")
