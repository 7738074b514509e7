"""A column of millions of cells, held so that each distinct text is looked at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from paaw.readers.amounts import Cell, CellError

Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
T = TypeVar("T")


@dataclass(frozen=True)
class Column:
    codes: NDArray[np.int32]
    """Each row's position in ``texts``: 0, for '', where the cell is empty or a number."""
    texts: list[str]
    numbers: NDArray[np.float64] | None = None
    """NaN where the cell is not a number."""

    @classmethod
    def of(cls, cells: NDArray[Any]) -> Self:
        """From numbers, or from objects that are text or NaN."""
        if cells.dtype != object:
            return cls(np.zeros(len(cells), np.int32), [""], cells.astype(np.float64, copy=False))
        codes, texts = pd.factorize(cells)
        return cls(codes.astype(np.int32) + 1, ["", *texts.tolist()])

    @classmethod
    def of_cells(cls, cells: Sequence[Cell], numeric: bool) -> Self:
        """From a workbook's cells. Unless the column is ``numeric``, a number is its digits."""
        if not numeric:
            texts = [c if isinstance(c, str) else repr(c).removesuffix(".0") for c in cells]
            return cls.of(np.array(texts, dtype=object))
        text = cls.of(np.array([c if isinstance(c, str) else "" for c in cells], dtype=object))
        numbers = np.array([np.nan if isinstance(c, str) else c for c in cells], dtype=np.float64)
        return cls(text.codes, text.texts, numbers)

    @classmethod
    def join(cls, parts: Sequence["Column"]) -> Self:
        """One column from its parts, with each text trimmed and listed once."""
        every = ["", *(text.strip() for part in parts for text in part.texts)]
        merged, texts = pd.factorize(np.array(every, dtype=object))
        size = sum(len(part.codes) for part in parts)
        codes = np.zeros(size, np.int32)
        numbers = np.empty(size) if any(part.numbers is not None for part in parts) else None
        row, offset = 0, 1
        for part in parts:
            rows = slice(row, row + len(part.codes))
            if len(part.texts) > 1:
                codes[rows] = merged[offset:].take(part.codes)
            if numbers is not None:
                numbers[rows] = np.nan if part.numbers is None else part.numbers
            row, offset = rows.stop, offset + len(part.texts)
        return cls(codes, texts.tolist(), numbers)

    def cell(self, row: int) -> Cell:
        if self.numbers is not None and not np.isnan(self.numbers[row]):
            return float(self.numbers[row])
        return self.texts[int(self.codes[row])]

    def empty(self) -> Bools:
        blank: Bools = self.codes == 0
        return blank if self.numbers is None else blank & np.isnan(self.numbers)

    def keep(self, rows: Bools) -> "Column":
        return Column(
            self.codes[rows], self.texts, None if self.numbers is None else self.numbers[rows]
        )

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

    def rows_with(self, codes: Sequence[int]) -> Ints:
        if not codes:
            return np.empty(0, np.int64)
        wanted = np.zeros(len(self.texts), bool)
        wanted[list(codes)] = True
        return np.flatnonzero(wanted[self.codes])
