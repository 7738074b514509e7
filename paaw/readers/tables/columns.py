"""Columns of millions of cells, held so that each distinct text is looked at once."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from paaw.readers.amounts import Cell, CellError

Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Floats = NDArray[np.float64]
T = TypeVar("T")

Row = tuple[int, list[Cell]]
"""The line on which a row begins, and its cells, trimmed."""


class Column(NamedTuple):
    codes: Ints
    """Each row's position in ``texts``."""
    texts: list[str]
    """Distinct and trimmed. The first is ''."""

    def cell(self, row: int) -> str:
        return self.texts[int(self.codes[row])]

    def each_row(self, values: NDArray[Any]) -> NDArray[Any]:
        """``values[codes]``, without NumPy's copy of the codes in 64 bits."""
        return np.asarray(pc.take(values, self.codes))

    def rows_with(self, codes: Sequence[int]) -> Ints:
        return np.flatnonzero(np.isin(self.codes, codes, kind="sort") if codes else [])

    def parse(self, read: Callable[[str], T], otherwise: T) -> tuple[list[T], dict[int, str]]:
        """The value of each text, ``otherwise`` for a bad one, and why each bad one is bad."""
        values, faults = [], {}
        for code, text in enumerate(self.texts):
            try:
                values.append(read(text))
            except CellError as error:
                values.append(otherwise)
                faults[code] = str(error)
        return values, faults


class Cells(NamedTuple):
    """A column as it was written. A number that the file stored as one is in both fields."""

    text: pa.ChunkedArray
    numbers: Floats | None = None
    """NaN for text. Unlike the text 12.345, a stored number leaves no doubt."""

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> "Cells":
        texts = list(map(as_text, cells))
        numbers = np.array([np.nan if isinstance(c, str) else c for c in cells])
        return cls(pa.chunked_array([texts], pa.string()), numbers)

    def take(self, rows: Ints) -> "Cells":
        return Cells(self.text.take(rows), None if self.numbers is None else self.numbers[rows])

    def distinct(self) -> Column:
        chunks = pa.chunked_array([pa.array([""]), *self.text.chunks]).dictionary_encode().chunks
        written = chunks[-1].dictionary
        codes = np.concatenate([chunk.indices.to_numpy() for chunk in chunks])[1:]
        if not (texts := pc.utf8_trim_whitespace(written)).equals(written):
            merged = texts.dictionary_encode()
            codes, texts = merged.indices.to_numpy().take(codes), merged.dictionary
        return Column(codes, texts.to_numpy(zero_copy_only=False).tolist())


class Grid(NamedTuple):
    """The rows under a row of headings."""

    lines: Ints
    cells: Callable[[int], Cells]
    """A column, by position."""

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "Grid":
        lines = np.array([line for line, _ in rows], np.int32)
        return cls(lines, lambda place: Cells.of([at(cells, place) for _, cells in rows]))


def at(cells: Sequence[Cell], place: int) -> Cell:
    return cells[place] if place < len(cells) else ""


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")
