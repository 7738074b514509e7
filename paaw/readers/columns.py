"""A column of millions of cells, held so that each distinct text is looked at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from paaw.readers.amounts import MAX_DOLLARS, Cell, CellError

Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Codes = NDArray[np.integer[Any]]
Lines = NDArray[np.int32]
T = TypeVar("T")


class Part(NamedTuple):
    """Some rows of a ``Column``. Its texts may repeat, be untrimmed, or still be UTF-8."""

    codes: Codes
    texts: list[str] | NDArray[np.bytes_]

    @classmethod
    def of(cls, cells: Sequence[Cell], amounts: bool) -> Self:
        """Unless the cells are ``amounts``, a workbook's number stands for its digits."""
        numbers = np.array([c if amounts and isinstance(c, float) else -1.0 for c in cells])
        plain = (numbers >= 0) & (numbers < MAX_DOLLARS)
        others = [cells[row] for row in np.flatnonzero(~plain).tolist()]
        written = [c if isinstance(c, str) else repr(c).removesuffix(".0") for c in others]
        places, texts = pd.factorize(np.array(written, dtype=object))
        codes = amount_codes(np.where(plain, numbers, 0))
        codes[~plain] = places
        return cls(codes, texts.tolist())


@dataclass(frozen=True)
class Column:
    codes: Codes
    """Each row's position in ``texts``, whose first is ''. A plain amount is ``~cents`` instead,
    and so is negative: most amounts are distinct, and too many to keep as text."""
    texts: list[str]

    @classmethod
    def join(cls, parts: Sequence[Part], amounts: bool = False) -> Self:
        """One column from its parts, with each text trimmed and listed once."""
        encoded = [part.texts for part in parts if isinstance(part.texts, np.ndarray)]
        places, found = distinct(np.concatenate([np.zeros(1, "S8"), *encoded]))
        every = list(map(bytes.decode, found.tolist()))
        every += [text for part in parts if isinstance(part.texts, list) for text in part.texts]
        texts = list(map(str.strip, every))
        merged = np.arange(len(texts))
        if len(every) > len(found) or texts != every:
            merged, kept = pd.factorize(np.array(texts, dtype=object))
            texts = kept.tolist()
        width = "i8" if amounts else "i4" if len(texts) > 100 else "i1"
        new_codes: Codes = merged.astype(width)
        remaining = {list: new_codes[len(found) :], np.ndarray: new_codes[places[1:]]}
        codes = rest = np.empty(sum(len(part.codes) for part in parts), new_codes.dtype)
        for part in parts:
            own, rest = rest[: len(part.codes)], rest[len(part.codes) :]
            kind = type(part.texts)
            if amounts:
                own[:] = part.codes
                is_text = np.flatnonzero(part.codes >= 0)
                own[is_text] = remaining[kind].take(part.codes[is_text])
            else:
                remaining[kind].take(part.codes, out=own, mode="clip")
            remaining[kind] = remaining[kind][len(part.texts) :]
        return cls(codes, texts)

    def cell(self, row: int) -> Cell:
        code = int(self.codes[row])
        return self.texts[code] if code >= 0 else ~code / 100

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
        return np.flatnonzero(np.isin(self.codes, codes, kind="sort") if codes else [])


def amount_codes(dollars: NDArray[np.float64]) -> Codes:
    """Half a cent rounds up, even where its float lies just below the half."""
    cents = 100 * dollars + 0.500001
    return ~cents.astype(np.int32) if cents.max(initial=0) < 2**31 else ~cents.astype(np.int64)


def distinct(encoded: NDArray[np.bytes_]) -> tuple[Ints, NDArray[np.bytes_]]:
    """Each cell's position among the distinct ones, and those. Compares eight bytes at a time."""
    first, *others = encoded.view(np.uint64).reshape(-1, encoded.itemsize // 8).T
    places, kinds = pd.factorize(first)
    for word in others:
        codes, endings = pd.factorize(word)
        places, kinds = pd.factorize((places * len(endings) + codes).view(np.uint64))
    examples = np.empty(len(kinds), np.int64)
    examples[places] = np.arange(len(places))
    return places, encoded[examples]
