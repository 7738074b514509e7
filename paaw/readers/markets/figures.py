"""Signed numbers, percentages and the marks that publishers put where a value is missing."""

import math
import re
import unicodedata
from collections.abc import Iterable

from paaw.readers.amounts import DASHES, Cell, CellError
from paaw.readers.options import DecimalMark
from paaw.readers.problems import quoted

_MISSING = re.compile(rf"[{DASHES}. ]*|#?n/?[ad]|\(na\)|nan|null|none", re.IGNORECASE)
_TRIMMINGS = re.compile(r"US\$|USD|[$%]|\[[a-z]\]|^\+|(?<=\d)[ '’](?=\d{3}(?!\d))")
_FORMS = {
    mark: re.compile(
        rf"-?(?:\d+|[1-9]\d{{0,2}}(?:{group}\d{{3}})+|(?={point}\d))"
        rf"(?:{point}\d*)?(?:[eE][-+]?\d{{1,3}})?",
        re.ASCII,
    )
    for mark, group, point in ((DecimalMark.POINT, ",", r"\."), (DecimalMark.COMMA, r"\.", ","))
}


def is_figure(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(_marks(_bare(cell)))


def mark_shown(cells: Iterable[Cell]) -> DecimalMark | None:
    """The decimal mark that most numbers need; None if all can be read with either."""
    fits = [_marks(_bare(cell)) for cell in cells if isinstance(cell, str)]
    votes = [marks[0] for marks in fits if len(marks) == 1]
    return max(DecimalMark, key=votes.count) if votes else None


def figure(cell: Cell, mark: DecimalMark | None) -> float:
    """The number in a cell, without any percent sign. NaN if it is marked as missing."""
    if isinstance(cell, float):
        return cell
    if _MISSING.fullmatch(cell):
        return math.nan
    text = _bare(cell)
    marks = _marks(text)
    if not marks:
        raise CellError(f"{quoted(cell)} is not a number. Correct it, or leave the cell empty.")
    if mark is None and len(marks) == 2 and re.search("[.,]", text):
        raise CellError(
            f"{quoted(cell)} could have decimals or thousands. Pass --decimal-mark point or "
            "--decimal-mark comma."
        )
    if mark is not None and mark not in marks:
        raise CellError(
            f"{quoted(cell)} does not fit the decimal {mark} of the other numbers. Write them all "
            "one way, or check --decimal-mark."
        )
    if (mark or marks[0]) is DecimalMark.COMMA:
        text = text.replace(".", "").replace(",", ".")
    value = float(text.replace(",", ""))
    if not math.isfinite(value):
        raise CellError(f"{quoted(cell)} is too large. Correct it.")
    return value


def _bare(text: str) -> str:
    text = _TRIMMINGS.sub("", unicodedata.normalize("NFKC", text[:80])).strip()
    return re.sub(rf"^[{DASHES}] ?(.*)|^\((.*)\)$|(.*\d)-$", r"-\1\2\3", text)


def _marks(text: str) -> list[DecimalMark]:
    return [mark for mark, form in _FORMS.items() if form.fullmatch(text)]
