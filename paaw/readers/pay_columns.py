"""Which columns of a table hold the years and the pay. Figures settle what headings leave open.

Two headings that are equally sure are refused, unless one column is empty, repeats the other or is
the total of the rest. Tax, Medicare, benefits, and real or monthly pay take ``--column``. That
names a run of years by its prefix, and a column with no heading by its number.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from paaw.readers.amounts import parse_years
from paaw.readers.headings import Sense, sense
from paaw.readers.plausibility import in_average_wages, maximums
from paaw.readers.problems import quoted
from paaw.readers.tables.choosing import listed, named_columns, words
from paaw.readers.tables.columns import Floats, Ints
from paaw.readers.tables.table import Table

SETTLE = "Name the right one with --column, or each of several that are to be added."

_HIGHEST_TAX = 0.153  # Both halves, with Medicare (26 USC 1401).
_EMPLOYEES_TAX = 0.0765


class Chosen(NamedTuple):
    places: Sequence[int]
    sure: bool
    """Whether the heading itself says that these are a year's earnings."""


def first_years(table: Table, place: int) -> Ints:
    """Each row's year, or the first of its range; 0 for anything else."""
    column = table.column(place)
    years = [(parse_years(text) or (0,))[0] for text in column.texts]
    return column.each_row(np.array(years, np.int16))


def choose_years(table: Table, ranks: Mapping[int, int]) -> int:
    """Of several, one that holds no years, repeats another or never changes is not meant."""
    kept: dict[int, Ints] = {}
    for place in sorted(ranks, key=ranks.__getitem__) if len(ranks) > 1 else ():
        years = first_years(table, place)
        if years.any() and not any(np.array_equal(years, other) for other in kept.values()):
            kept[place] = years
    changing = [place for place, years in kept.items() if np.ptp(years[years > 0])]
    chosen = table.choose(
        {place: ranks[place] for place in changing or kept or [min(ranks)]},
        "the year of earnings",
        "Head the right one 'year', and rename the other. A range goes in one cell: 1981-1990.",
    )
    assert chosen is not None
    return chosen


def choose_pay(
    table: Table,
    places: Sequence[int],
    named: Sequence[str],
    years: Ints,
    dollars: Callable[[int], Floats],
) -> Chosen:
    """The pay among ``places``. ``dollars`` gives a column's amounts, with 0 for other cells."""
    if named:
        return Chosen(sorted({_named(table, places, name) for name in named}), sure=True)
    senses = {place: sense(table.headings[place]) for place in places}
    best = min(senses.values(), default=Sense.NOT_MONEY)
    if best > Sense.UNKNOWN or (best is Sense.UNKNOWN and Sense.OTHER_MONEY in senses.values()):
        among = f" among {listed(table.headings[place] for place in places)}" if places else ""
        table.problems.stop(
            table.line,
            f"no column{among} is headed as a year's Social Security earnings in dollars. Head "
            "that column 'earnings', or name it with --column.",
        )
    figures = _Figures(table, senses, years, dollars)
    rivals = figures.distinct([place for place in places if senses[place] is best])
    first = rivals[0]
    rivals += [p for p in places if senses[p] > best and figures.rivals(p, first)]
    rivals = figures.settled(rivals)
    ranks = {p: int(p not in rivals) for p in places if senses[p] is not Sense.NOT_MONEY}
    if best is Sense.COVERED:  # As on SSA's own statements, where there is nothing to say.
        ranks = {place: rank for place, rank in ranks.items() if place not in figures.medicare}
    table.choose(ranks, "the pay", SETTLE)
    (chosen,) = rivals
    heading = quoted(table.headings[chosen])
    if best is Sense.PROGRAMME and figures.could_be_tax(chosen):
        table.problems.stop(
            table.line,
            f"{heading} could be the tax that was withheld. If it is the pay, pass --column "
            f"{heading}; otherwise give the earnings that were taxed.",
        )
    if best >= Sense.PROGRAMME and len(ranks) == 1:
        table.notes.append(f"{heading} is read as the pay.")
    return Chosen(rivals, sure=best <= Sense.EARNINGS)


def _named(table: Table, places: Sequence[int], name: str) -> int:
    found = named_columns(table.headings, name) or named_columns(table.headings, f"column {name}")
    ranks = {place: rank for place, rank in found.items() if place in places}
    if (place := table.choose(ranks, f"--column {quoted(name)}", "Rename all but one.")) is None:
        others = listed((table.headings[place] for place in places), "or") if places else "none"
        table.problems.stop(table.line, f"--column {quoted(name)} is not one of these: {others}.")
    return place


class _Figures(NamedTuple):
    table: Table
    senses: Mapping[int, Sense]
    years: Ints
    dollars: Callable[[int], Floats]

    @property
    def medicare(self) -> list[int]:
        return [place for place in self.senses if "medicare" in words(self.table.headings[place])]

    def distinct(self, places: list[int]) -> list[int]:
        """Less those with no amounts, or with the same as another. One always stays."""
        if len(places) == 1:
            return places
        if self.senses[places[0]] is Sense.UNKNOWN:
            places = [place for place in places if self._moves_like_pay(place)] or places
        kept: list[int] = []
        for place in places:
            own = self.dollars(place)
            if own.any() and not any(np.array_equal(own, self.dollars(other)) for other in kept):
                kept.append(place)
        return kept or places[:1]

    def rivals(self, place: int, first: int) -> bool:
        """Whether a column with a less sure heading than ``first`` could still be meant."""
        own, best = self.senses[place], self.senses[first]
        if own is Sense.EXTRA:  # SSA's "earnings" include self-employment; a W-2's "wages" do not.
            whole = best <= Sense.TAXED and "earn" in words(self.table.headings[first])
            could = not whole and self.dollars(place).max(initial=0) > 1  # Else it is yes or no.
        elif own is Sense.UNKNOWN:
            could = best > Sense.EARNINGS and self._moves_like_pay(place)
        elif own is Sense.OTHER_MONEY:  # A bonus is not the pay beside a monthly salary.
            could = best is Sense.EXTRA and self._ratio(place, first) > _HIGHEST_TAX
        elif own is Sense.PROGRAMME:
            could = best > Sense.EARNINGS and not 0.009 < self._ratio(place, first) < _HIGHEST_TAX
        else:
            level = (own, best) == (Sense.PAY, Sense.QUALIFIED)
            could = level or (own is Sense.QUALIFIED and best is not Sense.COVERED)
            could = could and self.dollars(place).any()
        return bool(could) and not np.array_equal(self.dollars(place), self.dollars(first))

    def settled(self, rivals: list[int]) -> list[int]:
        """Only the one that is the total of the other pay, or Social Security's part of that."""
        for place in rivals if len(rivals) > 1 else ():
            paid = {*rivals, *(p for p, own in self.senses.items() if own is Sense.PAY)} - {place}
            total, own = np.sum([self.dollars(p) for p in paid], axis=0), self.dollars(place)
            totals = [total, np.minimum(total, maximums(self.years))]
            if any(np.all(abs(own - each) < 1) for each in totals) and own.any():
                return [place]
        return rivals

    def could_be_tax(self, place: int) -> bool:
        """Medicare's tax is about a quarter of Social Security's, and its earnings no smaller."""
        if ratio := max((self._ratio(other, place) for other in self.medicare), default=0):
            return 0.05 < ratio < 0.5
        return bool(np.all(self.dollars(place) <= _EMPLOYEES_TAX * maximums(self.years) + 1))

    def _ratio(self, place: int, other: int) -> float:
        """The median where ``other`` has amounts, or 0."""
        rows = self.dollars(other) > 0
        ratios = self.dollars(place)[rows] / self.dollars(other)[rows]
        return float(np.median(ratios)) if rows.any() else 0.0

    def _moves_like_pay(self, place: int) -> bool:
        """Large enough, and not a count, the year's maximum or a number that a worker keeps."""
        rows = (self.dollars(place) > 0) & (self.dollars(place) != maximums(self.years))
        amounts = self.dollars(place)[rows]
        if not rows.any() or np.median(in_average_wages(amounts, self.years[rows])) < 0.005:
            return False
        return len(amounts) < 4 or bool(np.mean(abs(np.diff(amounts)) > 1) > 0.5)
