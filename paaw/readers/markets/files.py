"""Series by name, from whatever files a command is given.

A source is ``FILE``, ``FILE:COLUMN``, ``FILE:SHEET`` or ``FILE:SHEET:COLUMN``. Every series is a
pandas Series on a PeriodIndex, named for where it came from.
"""

import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from paaw.errors import InputError
from paaw.readers.markets.dated import EVERY_YEAR, DatedTable, key
from paaw.readers.markets.layouts import read_tables
from paaw.readers.markets.periods import Frequency, coarsen, compound
from paaw.readers.markets.publishers import (
    DAMODARAN,
    FRENCH,
    GOYAL,
    NIPA,
    PLAIN_NAMES,
    SHILLER,
    publisher_of,
)
from paaw.readers.markets.units import Found
from paaw.readers.options import DEFAULTS, ReadOptions
from paaw.readers.problems import quoted
from paaw.readers.tables.choosing import listed


class MarketFiles:
    """Reads each file once. A bad value before ``first`` or after ``last`` is taken as missing."""

    def __init__(
        self, options: ReadOptions = DEFAULTS, first: int | None = None, last: int | None = None
    ) -> None:
        self._options = options
        self._years = range(first or 0, (last or EVERY_YEAR.stop) + 1)
        self._tables: dict[str, list[DatedTable]] = {}

    def has(self, source: str, kind: str) -> bool:
        """Whether the source has a column headed as one of the kinds in ``PLAIN_NAMES``."""
        return any(table.candidates(_names(table, kind)) for table in self.select(source)[0])

    def levels(self, source: str, kind: str, frequency: Frequency = Frequency.YEARLY) -> pd.Series:
        """A wage, dividend, price index or head count: its mean over each whole period.

        Shiller's and Goyal's dividends already cover twelve months, so December's is the year's.
        """
        found = self._find(source, kind, frequency)
        trailing = kind == "dividend" and publisher_of(found.table) in (SHILLER, GOYAL)
        return coarsen(found.amounts(kind), frequency, "last" if trailing else "mean")

    def wage(self, source: str, per: str | None = None) -> pd.Series:
        """The yearly wage, divided by a head count if given. The NIPA's is always divided."""
        wage, table = self.levels(source, "wage"), self.select(source)[0][0]
        if per is None and publisher_of(table) is not NIPA:
            return wage
        people = self.levels(per or table.sheet.file, "people")
        return (wage / people).rename(f"{wage.name} per {people.name}")

    def prices_in_month(self, source: str, month: int, frequency: Frequency) -> pd.Series:
        """The price index in one month of each period, counted from 1; -1 is the last.

        An index that is not monthly gives its nearest value.
        """
        values = self._find(source, "prices", Frequency.MONTHLY, frequency).amounts("prices")
        periods = pd.PeriodIndex(values.index)
        if periods.freqstr == Frequency.DAILY:
            return coarsen(values, frequency, "mean")
        months = 12 // frequency.per_year
        wanted = months if month == -1 else month
        first, last = ((periods.asfreq("M", end).month - 1) % months + 1 for end in ("S", "E"))
        return coarsen(values[(first <= wanted) & (wanted <= last)], frequency, "any")

    def flow(
        self, source: str, kind: str, frequency: Frequency, scale: float | None = None
    ) -> pd.Series:
        """Dollars paid in each whole period. ``scale`` is the dollars in one unit of the file."""
        return coarsen(self._find(source, kind, frequency).dollars(kind, scale), frequency, "sum")

    def is_yearly(self, source: str, kind: str) -> bool:
        """Whether the source has nothing finer."""
        found = self._find(source, kind, Frequency.QUARTERLY, Frequency.YEARLY)
        return found.table.frequency is Frequency.YEARLY

    def wage_growth(self, source: str) -> pd.Series:
        found = self._find(source, "wage growth", Frequency.YEARLY)
        return compound(found.rates("wage growth"), Frequency.YEARLY)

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
            name = found.table.heading(found.place)
            return {name: compound(found.rates(name), frequency)}
        # Damodaran's first table has nominal returns, and later ones repeat its headings. Goyal's
        # yearly and quarterly Rfree is the rate at the period's end, so his months are compounded.
        if known := [table for table in tables if publisher_of(table).returns]:
            tables = [max(known, key=lambda table: table.frequency.per_year)]
        table = _one(_at_frequency(tables, source, frequency))
        wanted, french = set(map(key, names)), publisher_of(table) is FRENCH
        rates = {
            name: Found(table, place, self._years).rates(name)
            for name, place in _assets(table, names).items()
            if french or not names or key(name) in wanted
        }
        returns = {name: compound(values, frequency) for name, values in rates.items()}
        if french and (bills := returns.pop("RF", None)) is not None:
            totals = {"bills": bills}
            if "Mkt-RF" in rates:  # A difference of two returns, so each is compounded by itself.
                stocks = compound(rates["Mkt-RF"] + rates["RF"], frequency)
                market = str(returns.pop("Mkt-RF").name)
                returns["Mkt-RF"] = (stocks - bills).rename(market)
                totals["stocks"] = stocks.rename(f"{market} plus RF")
            returns |= totals if names else {}
        return {
            name: values for name, values in returns.items() if not names or key(name) in wanted
        }

    def select(self, source: str) -> tuple[list[DatedTable], str | None]:
        """The tables that a source names, and its column if it names one."""
        file, rest = _split(source)
        if file not in self._tables:
            self._tables[file] = read_tables(Path(file), self._options)
        tables = self._tables[file]
        sheet, _, column = rest.partition(":")
        for name, left in ((sheet, column), (self._options.sheet or "", rest)):
            if named := [
                t for t in tables if name and (t.sheet.name or "").lower() == name.lower()
            ]:
                return named, left or None
        return tables, rest or None

    def _find(
        self, source: str, kind: str, frequency: Frequency, coarsest: Frequency | None = None
    ) -> Found:
        tables, column = self.select(source)
        file, only = tables[0].sheet.file, tables[0]
        names = {table: [column] if column else _names(table, kind) for table in tables}
        # As from FRED. A lone column headed 'wage' is still not taken for dividends.
        if not column and len(tables) == len(only.figure_places) == 1 and not _claimed(only):
            names[only] = [only.heading(only.figure_places[0])]
        if not (fitting := [table for table in tables if table.candidates(names[table])]):
            headings = dict.fromkeys(t.heading(place) for t in tables for place in t.headings)
            raise InputError(
                f"{file} has no column headed {quoted(column or kind)}. It has "
                f"{listed(headings)}. Rename one, or name it as {file}:COLUMN."
            )
        fitting = _at_frequency(fitting, source, frequency, coarsest)
        if publisher_of(fitting[0]) is NIPA:  # A series is the same in every table with its code.
            codes = {t.heading(next(iter(t.candidates(names[t])))): t for t in reversed(fitting)}
            fitting = list(reversed(codes.values()))
        table, remedy = _one(fitting), f"Name one as {file}:COLUMN, or rename one."
        place = table.choose(names[table], f"the {kind}", remedy, exact=bool(column))
        return Found(table, place or 0, self._years)


def _split(source: str) -> tuple[str, str]:
    """A file's name may itself hold a colon, as on Windows."""
    for end in (len(source), *(colon.start() for colon in re.finditer(":", source))):
        if end and Path(source[:end]).exists():
            return source[:end], source[end + 1 :]
    return source, ""


def _names(table: DatedTable, kind: str) -> Sequence[str]:
    return publisher_of(table).names.get(kind, ())


def _claimed(table: DatedTable) -> set[int]:
    """The columns headed as one kind of series or another."""
    return {place for kind in PLAIN_NAMES for place in table.candidates(_names(table, kind))}


def _at_frequency(
    tables: list[DatedTable], source: str, frequency: Frequency, coarsest: Frequency | None = None
) -> list[DatedTable]:
    """Those at that frequency; failing that a finer one, or a coarser one if allowed."""
    order = list(Frequency)
    place, limit = order.index(frequency), order.index(coarsest or frequency)
    for wanted in (*order[place:], *reversed(order[limit:place])):
        if fitting := [table for table in tables if table.frequency is wanted]:
            return fitting
    raise InputError(
        f"{source} is {tables[0].frequency.label}, but the other series are {frequency.label}. "
        "Give a finer series, or pass --yearly."
    )


def _one(tables: list[DatedTable]) -> DatedTable:
    file, sheets = tables[0].sheet.file, dict.fromkeys(str(table.sheet.name) for table in tables)
    if len(sheets) > 1:
        raise InputError(
            f"{file} has several sheets that fit: {listed(sheets)}. Name one, as {file}:SHEET."
        )
    if len(tables) > 1:
        raise InputError(f"{tables[0].name} has several tables that fit. Keep one.")
    return tables[0]


def _assets(table: DatedTable, wanted: Sequence[str]) -> dict[str, int]:
    """The columns of returns, by the names that estimates give them."""
    publisher = publisher_of(table)
    if publisher in (SHILLER, NIPA):
        raise InputError(
            f"{table.sheet.file} holds no total returns. Use French's, Goyal's or Damodaran's file."
        )
    if publisher.returns:
        others = {name: [name] for name in wanted if key(name) not in publisher.returns}
        headings = {**publisher.returns, **others}.items()
        found = {name: table.choose(own, name, "Rename one.", exact=True) for name, own in headings}
        return {name: place for name, place in found.items() if place is not None}
    places = sorted(set(table.figure_places) - _claimed(table))
    names = [re.sub(r"\s*[(\[%].*", "", table.heading(place)) for place in places]
    if len(set(map(key, names))) < len(names):
        raise InputError(f"{table.name} has two columns with one heading. Rename one.")
    usual = ("Mkt-RF", "SMB", "HML", "RF") if publisher is FRENCH else DAMODARAN.returns
    spelling = {key(name): name for name in usual}
    return {spelling.get(key(name), name): p for name, p in zip(names, places, strict=True)}
