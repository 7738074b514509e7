"""The periods of a time series: years, quarters, months or days."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from enum import StrEnum

import numpy as np
import pandas as pd

from paaw.errors import InputError
from paaw.readers.amounts import Cell, CellError
from paaw.readers.dates import order_shown, parse_date
from paaw.readers.options import DateOrder
from paaw.readers.problems import Problems, quoted

_YEAR = re.compile(r"(\d{1,4}|[12][,. ]\d{3})(?:[.,]0+)?(?: ?\[?[a-z*]\]?)?", re.ASCII)
_QUARTER = re.compile(r"(\d{4})\W*q([1-4])|q([1-4])\W*(\d{4})", re.ASCII)
_SHILLER = re.compile(r"(\d{4})[.,](0[1-9]|1[0-2]?)0*", re.ASCII)
_SERIAL = re.compile(r"\d{5}")  # A spreadsheet's count of days, which is refused by name.
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})", re.ASCII)


class Frequency(StrEnum):
    """From the coarsest to the finest, with pandas's codes."""

    YEARLY = "Y-DEC"
    QUARTERLY = "Q-DEC"
    MONTHLY = "M"
    DAILY = "D"

    @property
    def per_year(self) -> int:
        return {"Y-DEC": 1, "Q-DEC": 4, "M": 12, "D": 365}[self.value]

    @property
    def label(self) -> str:
        return self.name.lower()


def date_text(cell: Cell) -> str:
    text = f"{cell:.12g}" if isinstance(cell, float) else cell
    return unicodedata.normalize("NFKC", text[:60]).strip().lower()


def looks_dated(text: str) -> bool:
    """Whether a label is a date in some order of day and month."""
    if any(form.fullmatch(text) for form in (_YEAR, _QUARTER, _SHILLER, _SERIAL)):
        return True
    for order in DateOrder:
        with suppress(CellError):
            return bool(parse_date(text, order))
    return False


def read_periods(
    labels: Sequence[str],
    lines: Sequence[int],
    order: DateOrder | None,
    century: int | None,
    problems: Problems,
) -> pd.PeriodIndex:
    """One period for each label. Whole dates a month, a quarter or a year apart stand for those."""
    order = order or order_shown(labels) or _order_of_fixed_day(labels)
    read = []
    for line, label in zip(lines, labels, strict=True):
        try:
            read.append(_period(label, order, century))
        except CellError as error:
            problems.stop(line, str(error))
        if read[-1][0] is not read[0][0]:
            problems.stop(
                line,
                f"{quoted(label)} is {read[-1][0].label}, but the table begins with "
                f"{read[0][0].label} dates. Write them all one way.",
            )
    frequency, ordinals = read[0][0], np.array([ordinal for _, ordinal in read])
    periods = pd.PeriodIndex.from_ordinals(ordinals, freq=frequency.value)
    if frequency in (Frequency.DAILY, Frequency.MONTHLY) and np.ptp(ordinals):
        days = np.diff(np.unique(ordinals)).min() * 365 / frequency.per_year
        for coarser in list(Frequency)[:3]:
            if days * coarser.per_year > 310:
                return periods.asfreq(coarser.value)
    return periods


def coarsen(values: pd.Series, frequency: Frequency, how: str) -> pd.Series:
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


def compound(rates: pd.Series, frequency: Frequency) -> pd.Series:
    if pd.PeriodIndex(rates.index).freqstr == Frequency.DAILY:
        raise InputError(f"{rates.name} is daily. Give monthly, quarterly or yearly returns.")
    return coarsen(1 + rates, frequency, "prod") - 1


def _period(text: str, order: DateOrder | None, century: int | None) -> tuple[Frequency, int]:
    """With the number of such periods since the start of 1970."""
    if found := _SHILLER.fullmatch(text):  # 1871.1 is October.
        return Frequency.MONTHLY, 12 * (int(found[1]) - 1970) + int(found[2].ljust(2, "0")) - 1
    if found := _YEAR.fullmatch(text):
        return Frequency.YEARLY, int(re.sub(r"\D", "", found[1])) - 1970
    if found := _QUARTER.fullmatch(text):
        year, quarter = int(found[1] or found[4]), int(found[2] or found[3])
        return Frequency.QUARTERLY, 4 * (year - 1970) + quarter - 1
    year, month, day = parse_date(text, order)
    if year < 100:
        if century is None:
            raise CellError(f"{quoted(text)} has no century. Write the year in full.")
        year += century
    if day:
        return Frequency.DAILY, (datetime.date(year, month, day) - datetime.date(1970, 1, 1)).days
    if month:
        return Frequency.MONTHLY, 12 * (year - 1970) + month - 1
    return Frequency.YEARLY, year - 1970


def _order_of_fixed_day(labels: Sequence[str]) -> DateOrder | None:
    """A series that runs over years on the first of the month shows where its day stands."""
    parts = [found.groups() for label in labels if (found := _YEAR_LAST.match(label))]
    if len({year for *_, year in parts}) > 2:
        for place, order in enumerate((DateOrder.DAY_FIRST, DateOrder.MONTH_FIRST)):
            if all(int(part[place]) == 1 for part in parts):
                return order
    return None
