"""What a user can say to settle a file that could be read in two ways."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum


class DateOrder(StrEnum):
    MONTH_FIRST = "mdy"
    DAY_FIRST = "dmy"


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


@dataclass(frozen=True)
class ReadOptions:
    """Each field is the command-line flag of the same name. None means: tell from the file."""

    encoding: str | None = None
    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    sheet: str | None = None
    sum_duplicates: bool = False
    column: Sequence[str] = ()
    """The columns of pay, which are summed."""
    missing: Sequence[str] = ()
    """Codes for no data."""


DEFAULTS = ReadOptions()
