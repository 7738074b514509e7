"""The pay in each row of a table, in cents, for one person or for millions."""

import re
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from paaw.readers.amounts import MAX_DOLLARS, NOT_YET_RECORDED, AmountReader
from paaw.readers.options import DecimalMark, ReadOptions
from paaw.readers.pay_columns import Chosen, choose_pay
from paaw.readers.plausibility import check_codes, check_description, check_level
from paaw.readers.tables.choosing import listed
from paaw.readers.tables.columns import Cells, Column, Floats, Ints
from paaw.readers.tables.table import Table

EMPTY, NO_DATA, UNRECORDED, BAD = -1, -2, -3, -4
"""What stands for the cents of a cell that has none."""

_NO_DATA = re.compile(
    r"NA|<NA>|NaN|nan|NULL|null|\.[a-z]?"
)  # As R, pandas, SQL and Stata write it.
_BATCH = 2**16


class _Amounts(NamedTuple):
    cents: Ints
    written: Ints
    """The rows that are not plain numbers, whose cells are ``texts``."""
    texts: Column
    faults: dict[int, str]


class PayReader:
    """The amounts of a table whose rows have these ``years``, which are 0 where there is none."""

    def __init__(self, table: Table, years: Ints, options: ReadOptions) -> None:
        self._table, self._years, self._options = table, years, options
        self._read: dict[int, _Amounts] = {}

    def choose(self, places: Sequence[int]) -> Chosen:
        return choose_pay(self._table, places, self._options.column, self._years, self.dollars)

    def dollars(self, place: int) -> Floats:
        """With 0 for a cell that holds no amount."""
        return np.maximum(self._amounts(place).cents, 0) / 100

    def cents(self, chosen: Chosen, workers: int = 1, wide: bool = False) -> Ints:
        """The sum of the chosen columns. Whatever is wrong goes to the table's problems."""
        table, options = self._table, self._options
        columns = []
        for place in chosen.places:
            cents, rows, *_ = self._amounts(place)
            bad = np.flatnonzero(cents[rows] == BAD)
            table.problems.add_rows(bad, table.grid.lines[rows], partial(self._fault, place, wide))
            check_codes(table, listed([table.headings[place]]), cents, options)
            check_description(table, place)
            columns.append(cents)
        total = added(columns)
        if not table.problems.report():
            heading = listed(table.headings[place] for place in chosen.places)
            trust = chosen.sure + bool(options.column)
            check_level(table, heading, total, self._years, workers, trust)
        return total

    def _fault(self, place: int, wide: bool, row: int) -> str:
        _, rows, texts, faults = self._amounts(place)
        under = f"under {self._years[rows[row]]}, " if wide else ""
        return under + faults[texts.codes[row]]

    def _amounts(self, place: int) -> _Amounts:
        if place not in self._read:
            self._read[place] = _read(self._table.grid.cells(place), self._options)
        return self._read[place]


def added(columns: Sequence[Ints]) -> Ints:
    """A sum has no cents only where none of its parts has."""
    if len(columns) == 1:
        return columns[0]
    every = np.array(columns)
    total: Ints = np.where(every.max(0) < 0, every.min(0), np.maximum(every, 0).sum(0))
    return total


def _read(cells: Cells, options: ReadOptions) -> _Amounts:
    """Plain numbers are read as arrays, and each other text once."""
    text, numbers = cells
    if numbers is not None:
        text = pc.if_else(np.isnan(numbers), text, "")
    batches = [batch[0] for batch in pa.table([text], [""]).to_batches(_BATCH)]
    reader = AmountReader(_marked(batches), options.decimal_mark)
    mark = "," if reader.shown is DecimalMark.COMMA else "."
    cents = np.empty(len(text), np.int64)
    parts = np.split(cents, np.cumsum([len(batch) for batch in batches]))
    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        list(pool.map(lambda batch, part: np.copyto(part, _plain(batch, mark)), batches, parts))
    if numbers is not None:
        cents = np.where(np.isnan(numbers), cents, _cents(numbers))
    codes = [number for number in map(_number, options.missing) if number is not None]
    codes += [float(np.float32(code)) for code in codes if 2**24 < code < MAX_DOLLARS]  # Stata's.
    missing = {code.strip().casefold() for code in options.missing}

    def amount(cell: str) -> int:
        if cell.casefold() in missing or _NO_DATA.fullmatch(cell) or _number(cell) in codes:
            return NO_DATA
        return (
            EMPTY
            if not cell
            else UNRECORDED
            if NOT_YET_RECORDED.match(cell)
            else reader.cents(cell)
        )

    rows = np.flatnonzero(cents < 0)
    texts = cells.take(rows).distinct() if len(rows) else Column(rows, [""])
    values, faults = texts.parse(amount, BAD)
    cents[rows] = np.array(values).take(texts.codes)
    for code in _cents(np.array(codes)):
        cents[(cents == code) & (cents >= 0)] = NO_DATA
    return _Amounts(cents, rows, texts, faults)


def _marked(batches: Sequence[pa.Array]) -> Iterator[str]:
    for batch in batches:
        for cell in batch.filter(pc.invert(pc.ascii_is_decimal(batch))).unique():
            yield cell.as_py()


def _plain(cells: pa.Array, mark: str) -> Ints:
    """The cents of digits with at most one decimal mark; BAD for all else, and for 12.345."""
    lengths = pc.binary_length(cells).to_numpy()
    rest = pc.ascii_trim(cells, "0123456789")
    marked = pc.equal(rest, mark).to_numpy(zero_copy_only=False)
    plain = (marked | (pc.binary_length(rest).to_numpy() == 0)) & (lengths > marked)
    short = np.flatnonzero(marked & (lengths <= len("123.456")))
    plain[short] &= pc.find_substring(cells.take(short), mark).to_numpy() != lengths[short] - 4
    if not plain.all():
        cells = pc.if_else(plain, cells, "-1")
    if mark != ".":
        cells = pc.replace_substring(cells, mark, ".")
    return _cents(cells.cast(pa.float64()).to_numpy())


def _cents(dollars: Floats) -> Ints:
    """Half a cent rounds up, even where its float lies just below the half."""
    if not 0 <= dollars.min(initial=0) <= dollars.max(initial=0) < MAX_DOLLARS:
        fit = (dollars >= 0) & (dollars < MAX_DOLLARS)
        return np.where(fit, _cents(np.where(fit, dollars, 0)), BAD)
    return (100 * dollars + 0.500001).astype(np.int64)


def _number(text: str) -> float | None:
    with suppress(ValueError):
        return float(text)
    return None
