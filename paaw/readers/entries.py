"""One person's earnings record, put together from the entries of any format."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Literal, NamedTuple

from ledger.childhood import CHECK_THE_DATES, YOUNGEST_EARNER
from paaw.errors import InputError
from paaw.readers.amounts import dollars
from paaw.readers.options import ReadOptions
from paaw.readers.problems import Problems, year_spans
from paaw.readers.ranges import exceeds_maximums, spread

Sex = Literal["M", "F"]


@dataclass(frozen=True)
class Record:
    earnings: Mapping[int, int]
    """Social Security earnings in cents, by year, oldest first. Not necessarily capped."""
    born: datetime.date | None = None
    sex: Sex | None = None
    not_yet_recorded: tuple[int, ...] = ()
    """Years whose earnings are unknown. They are not in ``earnings``."""
    warnings: tuple[str, ...] = ()
    paid_by: int | None = None
    """The first year by whose end there were earnings. A range's total proves only its last."""

    def warnings_if_born(self, year: int) -> tuple[str, ...]:
        if self.paid_by is None or (age := self.paid_by - year) >= YOUNGEST_EARNER:
            return self.warnings
        early = f"There are earnings by {self.paid_by}, at the age of {age}. {CHECK_THE_DATES}"
        return (*self.warnings, early)


class Entry(NamedTuple):
    """The total for a year or a range of years. ``cents`` is None if not yet recorded."""

    line: int
    first_year: int
    last_year: int
    cents: int | None


@dataclass
class Draft:
    """What a format's reader has found so far."""

    problems: Problems
    entries: list[Entry] = field(default_factory=list)
    born: datetime.date | None = None
    sex: Sex | None = None
    warnings: list[str] = field(default_factory=list)
    has_columns: bool = False

    def finish(self, options: ReadOptions) -> Record:
        """The record, or an error that lists every fault."""
        if (options.column or options.missing) and not self.has_columns:
            self.warnings.append(
                "The record is in one of SSA's own layouts, whose Social Security earnings are "
                "read as they stand. So --column and --missing are not used."
            )
        earnings: dict[int, int] = {}
        unknown: set[int] = set()
        for entry in self.entries:
            if entry.cents is None:
                unknown.update(range(entry.first_year, entry.last_year + 1))
                continue
            for year, cents in sorted(spread(entry.cents, self._years(entry)).items()):
                if year in earnings and not options.sum_duplicates:
                    self.problems.add(
                        entry.line,
                        f"{year} appears twice ({dollars(earnings[year])} and {dollars(cents)}). "
                        "Keep one row, or pass --sum-duplicates if these are two jobs.",
                    )
                    break
                if cents and self.born and year < self.born.year:
                    self.problems.add(
                        entry.line,
                        f"there are earnings in {year}, before the birth in {self.born.year}. "
                        "Correct the year or the date of birth.",
                    )
                earnings[year] = earnings.get(year, 0) + cents
        self.problems.check()
        return Record(
            MappingProxyType(dict(sorted(earnings.items()))),
            self.born,
            self.sex,
            tuple(sorted(unknown - earnings.keys())),
            (*self._cautions(sorted(unknown - earnings.keys())), *self.warnings),
            min((entry.last_year for entry in self.entries if entry.cents), default=None),
        )

    def _years(self, entry: Entry) -> range:
        """Those of an entry's years that follow birth, or else its last."""
        born = self.born.year if self.born else entry.first_year
        return range(min(max(entry.first_year, born), entry.last_year), entry.last_year + 1)

    def _cautions(self, unknown: list[int]) -> list[str]:
        cautions = []
        totals = {
            f"{e.first_year}-{e.last_year}": exceeds_maximums(e.cents, self._years(e))
            for e in sorted(self.entries, key=lambda entry: entry.first_year)
            if e.first_year < e.last_year and e.cents
        }
        if totals:
            cautions.append(
                f"The record gives only totals for {', '.join(totals)}. Each is spread over its "
                "years by the wage index, within each year's taxable maximum, which is an "
                "approximation. The table at ssa.gov has every year."
            )
        if over := [span for span, exceeds in totals.items() if exceeds]:
            cautions.append(
                f"The total for {', '.join(over)} is more than those years' taxable maximums "
                "together. Each year counts at its maximum, and the excess earns no benefit."
            )
        if unknown:
            cautions.append(
                f"Earnings for {year_spans(unknown)} are not yet recorded, and are left out."
            )
        return cautions


def settle_birth(record: Record, born: datetime.date | None, name: str) -> datetime.date:
    """The date of birth: ``born``, from ``--born``, or else the record's own."""
    if born and record.born and born != record.born:
        raise InputError(
            f"{name} gives the date of birth as {record.born}, but --born is {born}. "
            "Leave out --born, or correct one of them."
        )
    born = born or record.born
    if born is None:
        raise InputError(f"{name} gives no date of birth. Pass it as --born YYYY-MM-DD.")
    if early := [year for year, cents in record.earnings.items() if cents and year < born.year]:
        raise InputError(
            f"{name} has earnings in {year_spans(early)}, before the birth in {born.year}. "
            "Check --born."
        )
    return born
