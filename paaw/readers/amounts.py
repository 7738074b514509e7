"""Years and amounts of money, as people write them."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal

from paaw.readers.options import DecimalMark
from paaw.readers.problems import quoted

Cell = str | float
"""A float is a number that the file stored as one."""

FIRST_YEAR = 1937
LAST_YEAR = 2200
MAX_DOLLARS = 10**10

NOT_YET_RECORDED = re.compile(r"not\s+(?:yet\s+)?recorded(?:\s+yet)?", re.IGNORECASE)
DASHES = "-‐‑‒–—−"  # noqa: RUF001

_CURRENCY = re.compile(r"^(?:US\$|USD|\$) ?| ?(?:US\$|USD|\$)$", re.IGNORECASE)
_SPACED = re.compile(r"\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d*)?")
_NUMBERS = {
    mark: re.compile(
        rf"(?:\d+|[1-9]\d{{0,2}}(?:{group}\d{{3}})+|(?={point}\d))"
        rf"(?:{point}\d*)?(?:[eE][-+]?\d{{1,3}})?",
        re.ASCII,
    )
    for mark, group, point in ((DecimalMark.POINT, ",", r"\."), (DecimalMark.COMMA, r"\.", ","))
}
_TWO_WAYS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_YEARS = re.compile(
    rf"(\d{{4}})(?:[.,]0+)?(?: ?(?:[{DASHES}]|to|through|thru) ?(\d{{4}}|\d\d))?[*:]?", re.ASCII
)


class CellError(ValueError):
    """A cell that cannot be read. The message has the cause and the remedy, but not the place."""


def parse_years(cell: Cell) -> tuple[int, int] | None:
    """The first and last year of ``1987`` or ``1981-1990``; None for anything else."""
    text = f"{cell:.15g}" if isinstance(cell, float) else _plain(cell)
    if re.fullmatch(r"[12][,. ]\d{3}", text):  # A spreadsheet's number format, applied to years.
        text = text[0] + text[2:]
    if not (found := _YEARS.fullmatch(text)):
        return None
    first = int(found[1])
    last = int(found[2] or first)
    if last < 100:
        last = first + (last - first) % 100
        if last - first > 30:  # 1990-01 is a month.
            return None
    first, last = sorted((first, last))
    return (first, last) if first >= FIRST_YEAR and last <= LAST_YEAR else None


def not_a_year(cell: Cell) -> str:
    start = "the year is empty" if cell == "" else f"{quoted(cell)} is not a year of earnings"
    return f"{start}. Write four digits, from {FIRST_YEAR} to {LAST_YEAR}."


class AmountReader:
    """Reads the amounts of one file, which together show what its decimal mark is."""

    def __init__(self, cells: Iterable[Cell], stated: DecimalMark | None) -> None:
        self._stated = stated
        self.shown = stated or _decimal_mark(cells)

    def cents(self, cell: Cell) -> int:
        """The amount to the nearest cent."""
        text = repr(cell) if isinstance(cell, float) else _bare(cell)
        if len(text) < 10 and text.isascii() and text.isdigit():
            return 100 * int(text)
        if len(text) == 1 and text in DASHES:  # The accounting format's zero.
            return 0
        if re.match(rf"[{DASHES}(] ?\$?\d|\d[\d.,]*-$", text) and re.search("[1-9]", text):
            raise CellError(
                f"{quoted(cell)} is negative. Give the year's net earnings or 0, or name a code "
                "for no data with --missing."
            )
        mark = DecimalMark.POINT if isinstance(cell, float) else self._mark_for(text)
        digits = text.removeprefix("-")
        if len(digits) > 40 or not _NUMBERS[mark].fullmatch(digits):
            raise CellError(self._why_not(cell, digits))
        if mark is DecimalMark.COMMA:
            digits = digits.replace(".", "").replace(",", ".")
        dollars = Decimal(digits.replace(",", ""))
        if dollars >= MAX_DOLLARS:
            raise CellError(f"{quoted(cell)} is too large for a year's earnings. Give dollars.")
        return int((100 * dollars).to_integral_value(ROUND_HALF_UP))

    def _mark_for(self, text: str) -> DecimalMark:
        if not self._stated and _TWO_WAYS.fullmatch(text):
            doubtful = self.shown is None if "." in text else self.shown is DecimalMark.COMMA
            if doubtful:
                whole, rest = text[:-4], text[-3:]
                raise CellError(
                    f"{quoted(text)} could be about ${whole} or ${whole},{rest}. Say which mark "
                    "comes before the cents: --decimal-mark point or --decimal-mark comma."
                )
        return self.shown or DecimalMark.POINT

    def _why_not(self, cell: Cell, digits: str) -> str:
        if self.shown and len(digits) <= 40 and marks_that_fit(digits):
            return (
                f"{quoted(cell)} does not fit the decimal {self.shown} of the file's amounts. "
                "Write them all one way, or check --decimal-mark."
            )
        return (
            f"{quoted(cell)} is not an amount. Write dollars, such as 12345.67 or $12,345, or name "
            "a code for no data with --missing."
        )


def is_amount(cell: Cell) -> bool:
    """Whether a cell is a number under either decimal mark."""
    return isinstance(cell, float) or bool(marks_that_fit(_bare(cell)))


def dollars(cents: int) -> str:
    return f"${cents / 100:,.2f}".removesuffix(".00")


def _decimal_mark(cells: Iterable[Cell]) -> DecimalMark | None:
    """The mark that most amounts need. 12,345 counts for the point: cents have two digits."""
    votes = dict.fromkeys(DecimalMark, 0)
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            text = _bare(cell)
            marks = marks_that_fit(text)
            if len(marks) == 1 or (marks and "," in text):
                votes[marks[0]] += 1
                if votes[marks[0]] > 1_000:
                    break
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def marks_that_fit(text: str) -> list[DecimalMark]:
    return [mark for mark, pattern in _NUMBERS.items() if pattern.fullmatch(text)]


def _plain(text: str) -> str:
    """Ordinary digits and spaces for full-width and no-break ones. A superscript is no digit."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", re.sub("[¹²³⁰-⁹]", "*", text))
    return text.strip()


def _bare(text: str) -> str:
    text = _CURRENCY.sub("", _plain(text)).strip().removeprefix("+")
    return re.sub("[ '’]", "", text) if _SPACED.fullmatch(text) else text
