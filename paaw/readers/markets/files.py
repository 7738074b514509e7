"""Series by name, from whatever files a command is given.

A source is ``FILE``, ``FILE:COLUMN``, ``FILE:SHEET`` or ``FILE:SHEET:COLUMN``. Every series is a
pandas Series on a PeriodIndex, named for where it came from.
"""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from paaw.errors import InputError
from paaw.readers.markets import publishers
from paaw.readers.markets.periods import Frequency
from paaw.readers.markets.publishers import PLAIN_NAMES, Publisher, publisher_of, stated_scale
from paaw.readers.markets.tables import Table, key, read_tables
from paaw.readers.options import DEFAULTS, ReadOptions
from paaw.readers.problems import quoted

_FRENCH_MISSING = (-99.99, -999.0)
_MOST_LISTED = 25


class Found(NamedTuple):
    table: Table
    place: int

    @property
    def publisher(self) -> Publisher:
        return publisher_of(self.table)


class MarketFiles:
    """Reads each file once, however many series come from it."""

    def __init__(self, options: ReadOptions = DEFAULTS) -> None:
        self._options = options
        self._tables: dict[str, list[Table]] = {}

    def has(self, source: str, kind: str) -> bool:
        """Whether the source has a column headed as one of the kinds in ``PLAIN_NAMES``."""
        tables, _ = self.select(source)
        return any(_find_kind(table, kind) is not None for table in tables)

    def levels(self, source: str, kind: str, frequency: Frequency = Frequency.YEARLY) -> pd.Series:
        """A wage, dividend, price index or head count: its mean over each whole period.

        Shiller's and Goyal's dividends already cover twelve months, so December's is the year's.
        """
        found = self._find(source, kind, frequency)
        values = _amounts(found)
        trailing = kind == "dividend" and found.publisher.trailing_dividends
        return _coarsen(values, frequency, "last" if trailing else "mean")

    def wage(self, source: str, per: str | None = None) -> pd.Series:
        """The yearly wage, divided by a head count if given. The NIPA's is always divided."""
        wage = self.levels(source, "wage")
        found = self._find(source, "wage", Frequency.YEARLY)
        if per is None and found.publisher is publishers.NIPA:
            per = found.table.file
        if per is None:
            return wage
        people = self.levels(per, "people")
        return (wage / people).rename(f"{wage.name} per {people.name}")

    def prices_in_month(self, source: str, month: int, frequency: Frequency) -> pd.Series:
        """The price index in one month of each period, counted from 1; -1 is the last.

        An index that is not monthly gives its nearest value.
        """
        values = _amounts(self._find(source, "prices", Frequency.MONTHLY, coarsest=frequency))
        periods = pd.PeriodIndex(values.index)
        if periods.freqstr == Frequency.DAILY:
            return _coarsen(values, frequency, "mean")
        months = 12 // frequency.per_year
        wanted = months if month == -1 else month
        first, last = ((periods.asfreq("M", end).month - 1) % months + 1 for end in ("S", "E"))
        return _coarsen(values[(first <= wanted) & (wanted <= last)], frequency, "any")

    def flow(
        self, source: str, kind: str, frequency: Frequency, scale: float | None = None
    ) -> pd.Series:
        """Dollars paid in each whole period. ``scale`` is the dollars in one unit of the file."""
        found = self._find(source, kind, frequency)
        values = _amounts(found)
        if scale is None and found.publisher is publishers.FRED:
            raise InputError(
                f"{values.name} does not state its unit. Give --scale the dollars paid for each "
                "unit: 1e9 for billions, or 0.25e9 for billions at a yearly rate, by quarter."
            )
        if scale is None:
            scale = stated_scale(*found) or 1.0
            if found.publisher.yearly_rates:
                scale /= found.table.frequency.per_year
        return _coarsen(values * scale, frequency, "sum")

    def finest(self, source: str, kind: str) -> Frequency:
        """Quarterly if the source allows it, and otherwise yearly."""
        found = self._find(source, kind, Frequency.QUARTERLY, coarsest=Frequency.YEARLY)
        yearly = found.table.frequency is Frequency.YEARLY
        return Frequency.YEARLY if yearly else Frequency.QUARTERLY

    def wage_growth(self, source: str) -> pd.Series:
        found = self._find(source, "wage growth", Frequency.YEARLY)
        return _compound(_rates(found, typical=0.2), Frequency.YEARLY)

    def returns(
        self, source: str, frequency: Frequency = Frequency.YEARLY, names: Sequence[str] = ()
    ) -> dict[str, pd.Series]:
        """Each asset's return over each whole period, as a fraction; or only those in ``names``.

        The assets of Goyal's and Damodaran's files are ``bills``, ``bonds``, ``small`` and
        ``stocks``. French's has its factors, and ``bills`` and ``stocks`` only when named.
        """
        tables, column = self.select(source)
        if column is not None:
            found = self._find(source, "returns", frequency)
            return {found.table.heading(found.place): _compound(_rates(found), frequency)}
        table = _best(_tables_of_returns(tables), source, frequency)
        publisher = publisher_of(table)
        if publisher is publishers.FRENCH:
            return _french(table, frequency, names)
        places = _asset_places(table, publisher)
        wanted = {key(name) for name in names}
        return {
            name: _compound(_rates(Found(table, place)), frequency)
            for name, place in places.items()
            if not names or key(name) in wanted
        }

    def select(self, source: str) -> tuple[list[Table], str | None]:
        """The tables that a source names, and its column if it names one."""
        file, rest = _split(source)
        if file not in self._tables:
            self._tables[file] = read_tables(Path(file), self._options)
        tables = self._tables[file]
        sheet, _, column = rest.partition(":")
        for name, left in ((sheet, column), (self._options.sheet or "", rest)):
            if named := [t for t in tables if name and (t.sheet or "").lower() == name.lower()]:
                return named, left or None
        return tables, rest or None

    def _find(
        self, source: str, kind: str, frequency: Frequency, coarsest: Frequency | None = None
    ) -> Found:
        tables, column = self.select(source)
        places = {t: t.find(column) if column else _find_kind(t, kind) for t in tables}
        fitting = [table for table in tables if places[table] is not None]
        if not fitting and not column and _is_one_unnamed_series(tables):
            fitting, places = tables, {tables[0]: tables[0].figure_places[0]}
        if not fitting:
            headings = list(dict.fromkeys(t.heading(p) for t in tables for p in t.headings))
            more = ", ..." if len(headings) > _MOST_LISTED else ""
            raise InputError(
                f"{tables[0].file} has no column headed {quoted(column or kind)}. It has "
                f"{', '.join(map(quoted, headings[:_MOST_LISTED]))}{more}. Rename one, or name "
                f"it as {tables[0].file}:COLUMN."
            )
        table = _best(fitting, source, frequency, coarsest)
        return Found(table, places[table] or 0)


def _split(source: str) -> tuple[str, str]:
    """A file's name may itself hold a colon, as on Windows."""
    for end in (len(source), *(colon.start() for colon in re.finditer(":", source))):
        if end and Path(source[:end]).exists():
            return source[:end], source[end + 1 :]
    return source, ""


def _find_kind(table: Table, kind: str) -> int | None:
    places = (table.find(name) for name in publisher_of(table).names.get(kind, ()))
    return next((place for place in places if place is not None), None)


def _is_one_unnamed_series(tables: list[Table]) -> bool:
    """As from FRED. A lone column headed 'wage' is still not taken for dividends."""
    alone = len(tables) == 1 and len(tables[0].figure_places) == 1
    return alone and all(_find_kind(tables[0], kind) is None for kind in PLAIN_NAMES)


def _best(
    tables: list[Table], source: str, frequency: Frequency, coarsest: Frequency | None = None
) -> Table:
    """The table at that frequency; failing that a finer one, or a coarser one if allowed."""
    order = list(Frequency)
    place, limit = order.index(frequency), order.index(coarsest or frequency)
    for wanted in (*order[place:], *reversed(order[limit:place])):
        fitting = [table for table in tables if table.frequency is wanted]
        if len(fitting) > 1 and publisher_of(fitting[0]) is not publishers.NIPA:
            sheets = list(dict.fromkeys(table.sheet for table in fitting))
            if len(sheets) == 1:
                raise InputError(f"{fitting[0].name} has several tables that fit. Keep one.")
            raise InputError(
                f"{fitting[0].file} has several sheets that fit: "
                f"{', '.join(map(quoted, sheets[:_MOST_LISTED]))}. Name one, as "
                f"{fitting[0].file}:SHEET."
            )
        if fitting:
            return fitting[0]  # A NIPA series is the same in every table that has it.
    raise InputError(
        f"{source} is {tables[0].frequency.label}, but the other series are {frequency.label}. "
        "Give a finer series, or pass --yearly."
    )


def _tables_of_returns(tables: list[Table]) -> list[Table]:
    """Damodaran's first table has nominal returns, and later ones repeat its headings.

    Goyal's yearly and quarterly Rfree is the rate at the period's end, not what bills earned over
    it, so his months are compounded instead.
    """
    known = [table for table in tables if publisher_of(table).returns]
    return [max(known, key=lambda table: table.frequency.per_year)] if known else tables


def _asset_places(table: Table, publisher: Publisher) -> dict[str, int]:
    if publisher.returns:
        found = {name: table.find(heading) for name, heading in publisher.returns.items()}
        return {name: place for name, place in found.items() if place is not None}
    if publisher in (publishers.SHILLER, publishers.NIPA):
        raise InputError(
            f"{table.file} holds no total returns. Use French's, Goyal's or Damodaran's file."
        )
    others = {_find_kind(table, kind) for kind in PLAIN_NAMES}
    columns = [place for place in table.figure_places if place not in others]
    names = [re.sub(r"\s*[(\[%].*", "", table.heading(place)) for place in columns]
    if len(set(map(key, names))) < len(names):
        raise InputError(f"{table.name} has two columns with one heading. Rename one.")
    plain = [key(name) if key(name) in publishers.DAMODARAN.returns else name for name in names]
    return dict(zip(plain, columns, strict=True))


def _french(table: Table, frequency: Frequency, names: Sequence[str]) -> dict[str, pd.Series]:
    """Mkt-RF is a difference of two returns, so each is compounded by itself."""
    places = {key(table.heading(place)): place for place in table.figure_places}
    rates = {name: _rates(Found(table, place)) for name, place in places.items()}
    found = {name.upper(): _compound(values, frequency) for name, values in rates.items()}
    if "mktrf" not in rates:
        raise InputError(f"{table.name} has no figures under Mkt-RF. Download it again.")
    market, extra = found.pop("MKTRF"), {}
    if "rf" in rates:
        bills = found.pop("RF")
        stocks = _compound((rates["mktrf"] + rates["rf"]).rename(str(market.name)), frequency)
        market = (stocks - bills).rename(str(market.name))
        extra = {"bills": bills, "stocks": stocks.rename(f"{market.name} plus RF")}
    found["Mkt-RF"] = market
    wanted = {key(name) for name in names}
    return {n: v for n, v in (found | extra).items() if key(n) in wanted} if names else found


def _amounts(found: Found) -> pd.Series:
    """Early NIPA benefits are zero, which stands for no program."""
    values = found.table.column(found.place)
    if found.publisher is publishers.NIPA:
        return values.where(values != 0)
    if (values <= 0).any():
        bad = values[values <= 0]
        raise InputError(
            f"{values.name} is {bad.iloc[0]:g} in {bad.index[0]}, but must be positive. Give "
            "amounts, not logs or growth rates, and leave the cell empty where there is none."
        )
    return values


def _rates(found: Found, typical: float = 0.5) -> pd.Series:
    """Fractions. ``typical`` is more than the size that a yearly rate usually has."""
    values = found.table.column(found.place)
    if found.publisher is publishers.FRENCH:
        values = values.where(~values.isin(_FRENCH_MISSING))
    percent = found.publisher.percent or found.table.says_percent(found.place)
    values = values / 100 if percent else values
    size, scale = values.abs(), np.sqrt(found.table.frequency.per_year)
    if size.median() * scale > typical or values.min() <= -1 or values.max() > 5:
        worst = values[size == size.max()]
        advice = "Check that the column holds returns, not prices."
        if not percent:
            advice = "If these are percentages, add % to the heading, or write 5% as 0.05."
        raise InputError(
            f"{values.name} reads as {worst.iloc[0]:+,.0%} in {worst.index[0]}. {advice}"
        )
    is_stocks = key(found.table.heading(found.place)) in ("mktrf", "stocks")
    if percent and is_stocks and len(values) > 10 and size.max() < 0.01:
        raise InputError(
            f"{values.name} should be in percent, but never moves by even 1%. "
            "If these are fractions, multiply them by 100."
        )
    return values


def _compound(rates: pd.Series, frequency: Frequency) -> pd.Series:
    if pd.PeriodIndex(rates.index).freqstr == Frequency.DAILY:
        raise InputError(f"{rates.name} is daily. Give monthly, quarterly or yearly returns.")
    return _coarsen(1 + rates, frequency, "prod") - 1


def _coarsen(values: pd.Series, frequency: Frequency, how: str) -> pd.Series:
    """Combine finer periods. One that lacks a part is missing, so a gap is never papered over."""
    periods = pd.PeriodIndex(values.index)
    have = Frequency(periods.freqstr)
    if have is frequency:
        return values
    groups = values.groupby(periods.asfreq(frequency.value))
    if how == "any":
        return groups.first()
    parts = have.per_year / frequency.per_year * (0.6 if have is Frequency.DAILY else 1)
    return groups.agg(how).where(groups.count() >= parts)
