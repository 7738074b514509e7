"""A column as amounts, dollars or rates, checked against what it claims to be."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from paaw.errors import InputError, warn
from paaw.readers.markets.dated import DatedTable, key, warn_unused
from paaw.readers.markets.publishers import FACTORS, FRED, FRENCH, NIPA, SSA, publisher_of

_UNITS = {
    "thousands": r"thousand|'000|\b000s|[_$]k\b",
    "millions": r"million|[\W_]mn\b|\$m\b",
    "billions": r"billion|[\W_]bn\b|\$b\b",
    "trillions": r"trillion|[\W_]tr?n\b",
}
_NO_LEVEL = re.compile(
    r"(?:\b|_)(?:log|ln|growth|change|yield|pc[1ah]|chg|ch1|cc[ah])(?:\b|_)|(?:%|percent)(?! of \d)"
)
_LARGEST_STEP = {"prices": 2, "people": 2, "wage": 3, "real wage": 3, "dividend": 10}
"""The factor by which a level may move in one period, far beyond any in the US record."""
_NATIONAL_YEARS = (1940, 1950, 1960, 1980, 2000, 2020)
_NATIONAL_BILLIONS = {
    "benefits": (0.035, 0.95, 11, 119, 401, 1078),
    "contributions": (1.9, 5.5, 16, 166, 706, 1459),
}
"""NIPA table 2.1, series W823RC and A061RC (BEA, August 2021)."""
_LEAVE_EMPTY = ". Leave a cell empty if it has no value, or skip the year with --from or --to"
_SCALE = (
    "Give --scale the dollars paid for each unit: 1e9 for billions, or 0.25e9 for billions at a "
    "yearly rate, by quarter."
)


class Found(NamedTuple):
    table: DatedTable
    place: int
    years: range
    """A bad value outside them is taken as missing."""

    @property
    def headings(self) -> str:
        return " ".join(self.table.headings[self.place]).lower()

    def amounts(self, kind: str) -> pd.Series:
        """In the file's unit, which cancels from a ratio or a growth rate if it never changes."""
        values = self.table.series(self.place, self.years)
        if claim := _NO_LEVEL.search(self.headings):
            raise InputError(
                f"{values.name} is headed '{claim[0].strip('_')}', so it holds no amounts. Give "
                "levels, not logs or rates."
            )
        if publisher_of(self.table) is NIPA:  # Early benefits are zero, for no program.
            values = values.where(values != 0)
        fault = "is {value:g} in {when}, but must be positive. Give amounts, not logs or rates"
        values = self._without(values, values <= 0, fault + _LEAVE_EMPTY)
        step = values / values.shift(1, freq=self.table.frequency.value).reindex(values.index)
        jumps = step.where(step > 1, 1 / step) > _LARGEST_STEP.get(kind, 100)
        # Of the two sides of a jump, the fault is laid on one outside the chosen years if any is.
        early = jumps & ((pd.PeriodIndex(values.index) - 1).year < self.years.start)
        bad = (jumps & ~early) | early.shift(-1, fill_value=False)
        fault = "jumps to {value:g} in {when}. Give amounts in one unit throughout"
        return self._without(values, bad, fault + _LEAVE_EMPTY)

    def dollars(self, kind: str, scale: float | None) -> pd.Series:
        """Benefits or contributions paid in each period. ``scale`` is the dollars in one unit."""
        values, publisher = self.amounts(kind), publisher_of(self.table)
        per_year, title = self.table.frequency.per_year, self.table.title.lower()
        stated = power_stated(self.headings) or power_stated(title)
        yearly_rate = publisher is NIPA and "not seasonally adjusted" not in title
        values *= scale or 1000**stated / (per_year if yearly_rate else 1)
        share = _share_of_nation(values * per_year, kind)
        headed = self.place in self.table.candidates(publisher.names.get(kind, ()))
        national = headed and publisher in (NIPA, SSA)
        if scale is None and not stated and (national or publisher in (NIPA, FRED)):
            # Units are a thousand apart, so only one can come within twenty times the known level.
            for power, unit in enumerate(("dollars", *_UNITS) if national else ()):
                if 1 / 20 < share * 1000**power < 20:
                    note = f"states no unit. It is read in {unit}, as nothing else fits its level."
                    warn(f"{values.name} {note}")
                    return values.mul(1000**power)
            raise InputError(f"{values.name} does not state its unit. {_SCALE}")
        doubt = f"{values.name} reads as {share:.0e} times Social Security's {kind}. {_SCALE}"
        if share < 0.01 or share > 100:
            if national and scale is None:
                raise InputError(doubt)
            if national or scale is None or publisher is FRED:
                warn(doubt)
        return values

    def rates(self, name: str) -> pd.Series:
        """Fractions. ``name`` is an asset's, or 'wage growth'."""
        values, name = self.table.series(self.place, self.years), key(name)
        if french := publisher_of(self.table) is FRENCH:
            values = values.where(~values.isin((-99.99, -999)))
        marks = " ".join([self.headings, *map(str, self.table.cells(self.place))])
        percent = french or "%" in marks or bool(re.search("percent|pct", self.headings))
        # Values outside the chosen years show the unit too, unless they are codes for none.
        size = values[values.abs().between(0, 99, "neither")].abs() / (100 if percent else 1)
        values = values / 100 if percent else values
        risky = name in (*FACTORS, "stocks", "small", "bonds") or (french and name != "rf")
        least = 0.01 if risky else 0.002 if name == "wagegrowth" else 0
        if percent and len(size) > 10 and size.max() < least:
            raise InputError(
                f"{values.name} should be in percent, but never moves by even {least:.1%}. "
                "If these are fractions, multiply them by 100."
            )
        advice = "If these are percentages, add % to the heading, or write 5% as 0.05"
        advice = "Check that the column holds returns, not prices" if percent else advice
        usual = 0.2 if name in ("wagegrowth", "bills") else 0.5
        if size.median() * np.sqrt(self.table.frequency.per_year) > usual:
            raise InputError(f"{values.name} usually reads as {size.median():,.0%}. {advice}.")
        fault = "reads as {value:+,.0%} in {when}. "
        return self._without(values, (values <= -1) | (values > 5), fault + advice)

    def yields(self) -> pd.Series:
        """Real yields, which are published in percent to two decimals, as fractions."""
        values = self.table.series(self.place, self.years)
        fault = "is {value:g} in {when}, too large for a real yield. Give percent, as published"
        values = self._without(values, values.abs() > 15, fault)
        finer = ((values - values.round(2)).abs() > 1e-6).any()
        if 0 < values.abs().max() < 0.05 and (finer or values.std() < 0.003):
            raise InputError(f"{values.name} looks like fractions. Give percent, such as 1.8.")
        return values / 100

    def _without(self, values: pd.Series, bad: pd.Series, fault: str) -> pd.Series:
        for when in values.index[bad]:
            if when.year in self.years:
                raise InputError(f"{values.name} {fault.format(value=values[when], when=when)}.")
        warn_unused(values.name, values.index[bad])
        return values.mask(bad)


def power_stated(text: str) -> int:
    """The power of a thousand that a heading or a title names first; 0 if none."""
    found = (re.search(unit, text) for unit in _UNITS.values())
    return min(((at.start(), n) for n, at in enumerate(found, 1) if at), default=(0, 0))[1]


def _share_of_nation(dollars: pd.Series, kind: str) -> float:
    """A yearly flow's usual ratio to the known one. NaN if none of its years is near those."""
    years = pd.PeriodIndex(dollars.index).year
    known = 1e9 * np.exp(np.interp(years, _NATIONAL_YEARS, np.log(_NATIONAL_BILLIONS[kind])))
    return float((dollars / known)[(years >= 1940) & (years <= 2060)].dropna().median())
