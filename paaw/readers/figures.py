"""Signed numbers, percentages and the marks that publishers put where a value is missing."""

import math
import re
import unicodedata
from collections.abc import Iterable
from itertools import islice

from paaw.readers.amounts import DASHES, Cell, CellError, marks_that_fit
from paaw.readers.options import DecimalMark
from paaw.readers.problems import quoted

_MISSING = re.compile(rf"(?i)(?:[{DASHES}.… ]|\[[a-z]\])*|#?n/?[ad]|\((?:na|x)\)|nan|null|none")
_TRIMMINGS = re.compile(r"US\$|USD|[$%]|\[[a-zA-Z]\]|^\+|(?<=\d)[ '’](?=\d{3}(?!\d))")
_PLAIN = re.compile(r"-?\d{1,20}(?:\.\d+)?", re.ASCII)
_VOTERS = 2_000


def is_figure(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(_PLAIN.fullmatch(cell) or _read(cell)[1])


def mark_shown(cells: Iterable[Cell], separator: str) -> DecimalMark | None:
    """The decimal mark that most numbers need; None if all can be read with either."""
    fits = (_read(c)[1] for c in cells if isinstance(c, str) and ("." in c or "," in c))
    votes = list(islice((marks[0] for marks in fits if len(marks) == 1), _VOTERS))
    usual = DecimalMark.POINT if separator in (",", "") else None
    return max(DecimalMark, key=votes.count) if votes else usual


def figure(cell: Cell, mark: DecimalMark | None) -> float:
    """The number in a cell, without any percent sign. NaN if it is marked as missing."""
    if isinstance(cell, float) or (mark is DecimalMark.POINT and _PLAIN.fullmatch(cell)):
        return float(cell)
    if _MISSING.fullmatch(cell):
        return math.nan
    text, marks = _read(cell)
    if not marks:
        raise CellError(f"{quoted(cell)} is not a number. Correct it.")
    if mark is None and len(marks) == 2 and re.search("[.,]", text):
        raise CellError(
            f"{quoted(cell)} could have decimals or thousands. Write it so that it reads one way, "
            "or pass --decimal-mark point or --decimal-mark comma."
        )
    if mark is not None and mark not in marks:
        raise CellError(
            f"{quoted(cell)} does not fit the decimal {mark} of the other numbers. Write them all "
            "one way, or check --decimal-mark."
        )
    if (mark or marks[0]) is DecimalMark.COMMA:
        text = text.replace(".", "").replace(",", ".")
    if not math.isfinite(value := float(text.replace(",", ""))):
        raise CellError(f"{quoted(cell)} is too large. Correct it.")
    return value


def _read(cell: str) -> tuple[str, list[DecimalMark]]:
    """The bare number, and the decimal marks under which it is one."""
    text = _TRIMMINGS.sub("", unicodedata.normalize("NFKC", cell[:80])).strip()
    text = re.sub(rf"^[{DASHES}] ?(.*)|^\((.*)\)$|(.*\d)-$", r"-\1\2\3", text)
    return text, marks_that_fit(text.removeprefix("-"))
