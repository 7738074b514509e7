"""CSV lines that all have the same number of cells, read as arrays of bytes.

This is what makes a large panel quick: no Python object is made for any cell. pandas' own parser is
slower, because it makes one for each id, and it reads 12.345 or ``inf`` as a number without asking.
"""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from paaw.readers.amounts import MAX_DOLLARS
from paaw.readers.columns import Bools, Ints, Part, amount_codes, distinct

Bytes = NDArray[np.uint8]

_LONGEST_CELL = 64
_WITNESSES = 3
_NEWLINE, _SPACE, _QUOTE, _COMMA, _POINT, _ZERO = b'\n ",.0'
_FIRST_BYTES = (255 * np.tri(_LONGEST_CELL + 1, _LONGEST_CELL, -1, np.uint8)).view(np.uint64)
"""Row n is a mask that keeps the first n bytes of a cell."""


class RegularLines:
    """Lines of UTF-8 that end in a line feed, and where each of their cells lies."""

    def __init__(self, text: Bytes, starts: Ints, lengths: Ints) -> None:
        self._text, self._starts, self.lengths = text, starts, lengths

    @classmethod
    def split(cls, chunk: bytes, separator: str) -> "RegularLines | None":
        """None unless each line is one row, as wide as the others, and plainly quoted."""
        text = np.frombuffer(chunk + bytes(_LONGEST_CELL), np.uint8)
        newlines = text == _NEWLINE
        count = np.count_nonzero(newlines)
        ends = np.flatnonzero(newlines | (text == ord(separator)))
        if has_quotes := b'"' in chunk:
            quotes = text == _QUOTE
            ends = ends[~np.logical_xor.accumulate(quotes)[ends]]
        width, left_over = divmod(len(ends), count)
        if left_over or not width or not newlines[ends[width - 1 :: width]].all():
            return None
        starts = np.empty_like(ends)
        starts[0] = 0
        np.add(ends[:-1], 1, out=starts[1:])
        if b" " in chunk:
            starts += text[starts] == _SPACE
        if has_quotes:
            quoted = text[starts] == _QUOTE
            closed = quoted & (text[ends - 1] == _QUOTE)
            if np.any(quoted != closed) or np.count_nonzero(quotes) != 2 * quoted.sum():
                return None
            starts += quoted
            ends -= quoted
        lengths = np.subtract(ends, starts, out=ends)
        return cls(text, starts.reshape(count, width), lengths.reshape(count, width))

    def column(self, place: int, amounts: bool) -> Part | None:
        """The cells in one position; None if any is unusually long."""
        lengths = self.lengths[:, place]
        if (longest := int(lengths.max())) > _LONGEST_CELL:
            return None
        size = 8 * max(1, -(-longest // 8))
        from_each_byte = sliding_window_view(self._text, size).view(f"V{size}")[:, 0]
        words = from_each_byte[self._starts[:, place]].view(np.uint64).reshape(-1, size // 8)
        words &= _FIRST_BYTES[:, : size // 8].take(lengths, axis=0)
        if not amounts:
            return _text_part(words)
        dollars, plain = _numbers(np.ascontiguousarray(words.view(np.uint8).T[:longest]))
        others = np.flatnonzero(~plain)
        dollars[others] = 0
        codes, rest = amount_codes(dollars), _text_part(words[others])
        codes[others] = rest.codes
        return Part(codes, rest.texts)


def _text_part(words: NDArray[np.uint64]) -> Part:
    """Only the first of a run of equal cells, such as one worker's ids, need be looked up."""
    changes = np.zeros(len(words), bool)
    changes[:1] = True
    for word in words.T:
        changes[1:] |= word[1:] != word[:-1]
    cells = words.view(f"S{8 * words.shape[1]}")[:, 0]
    if 2 * np.count_nonzero(changes) > len(words):
        places, texts = distinct(cells)
    else:
        firsts = np.flatnonzero(changes)
        places, texts = distinct(cells[firsts])
        places = places.repeat(np.diff(firsts, append=len(words)))
    return Part(places.astype(np.min_scalar_type(len(texts))), texts)


def _numbers(characters: Bytes) -> tuple[NDArray[np.float64], Bools]:
    """Each cell's value, and whether it is plainly a number. Row k has every cell's kth byte."""
    digits = characters - np.uint8(_ZERO)
    is_digit = digits < 10
    is_mark = max(characters == _POINT, characters == _COMMA, key=np.count_nonzero)
    plain: Bools = np.logical_and.reduce(is_digit | is_mark | (characters == 0))
    plain &= np.logical_or.reduce(is_digit)
    values: NDArray[Any] = np.zeros(len(plain), "u4" if len(characters) < 10 else "f8")
    for scale, digit in zip(is_digit * np.uint8(9) + np.uint8(1), digits * is_digit, strict=True):
        values *= scale
        values += digit
    dollars = values.astype(np.float64)
    if is_mark.any():
        marks, decimals = np.zeros((2, len(dollars)), np.uint8)
        for mark, digit in zip(is_mark, is_digit, strict=True):
            marks += mark
            decimals += digit & (marks > 0)
        dollars /= (10.0 ** np.arange(_LONGEST_CELL + 1)).take(decimals)
        plain &= (marks <= 1) & ((decimals != 3) | (dollars >= 1000))  # 12.345 may be thousands.
        # A few stay text, to show which decimal mark the file has and to be checked against it.
        plain[np.flatnonzero(plain & (marks > 0))[:_WITNESSES]] = False
    return dollars, plain & (dollars < MAX_DOLLARS)
