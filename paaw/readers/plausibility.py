"""Amounts that read as numbers, but are not a year's dollars."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from paaw.law.formula import FIRST_WAGE_YEAR
from paaw.law.statute import current_law
from paaw.readers.amounts import LAST_YEAR, dollars
from paaw.readers.options import ReadOptions
from paaw.readers.tables.columns import Floats, Ints
from paaw.readers.tables.table import Table

NO_CODES = "none"

_CODES = np.array(
    [100 * (10**digits - below) for digits in range(4, 11) for below in range(1, 5)]
    + [100 * 10**digits - 1 for digits in range(5, 8)]
    + [100 * int(digit * count) for digit in "78" for count in range(6, 11)]
)
"""In cents: 9996 to 9999, 99999.99 and their longer forms, and runs of sevens or eights."""
_CODES = np.union1d(_CODES, 100 * (_CODES[_CODES > 100 * 2**24] / 100).astype("f4").astype(int))
"""A Stata float holds 99999999 as 100000000."""
_REAL = re.compile(
    r"(?i)\b(?:constant|real|(?<!not )inflation.adjusted) (?:\d{4} )?(?:dollars|earnings|wages?)"
    r"|\b(?:19|20)\d\d dollars"
)
_SAMPLE = 20_000
_CAREER = 15
"""Fewer amounts than this may all be small, as a student's are."""
_CROWD = 10


def in_average_wages(amounts: Floats, years: Ints) -> Floats:
    wages = current_law(LAST_YEAR).wage_index[np.arange(FIRST_WAGE_YEAR, LAST_YEAR + 1)]
    return amounts / wages.take(years - FIRST_WAGE_YEAR, mode="clip")


def maximums(years: Ints) -> Floats:
    caps = current_law(LAST_YEAR).taxable_maximum
    return caps.values.take(years - caps.first_year, mode="clip")


def check_codes(table: Table, heading: str, cents: Ints, options: ReadOptions) -> None:
    """Refuse a survey's code for no data that is commoner than chance would make it."""
    if NO_CODES in options.missing:
        return
    rows = np.flatnonzero(pc.is_in(cents, pa.array(_CODES)))
    sample = cents[:: (step := 1 + len(cents) // (50 * _SAMPLE))].copy()
    for code in np.unique(cents[rows]):
        own = rows[cents[rows] == code]
        fewest = 3 if code < 100 * 10**4 else 2 if code < 100 * 10**6 else 1
        nearby = np.count_nonzero((sample >= code - 100_00) & (sample < code - 5_00)) * step / 95
        alike = np.count_nonzero(abs(cents[rows] - code) < 5_00)
        common = alike >= fewest and len(own) >= 3 * nearby + 6 * nearby**0.5
        # The same in every year is somebody's way to say "at the maximum".
        if common and np.any((cents > 0) & (cents != code)):
            table.problems.add(
                int(table.grid.lines[own[0]]),
                f"{heading} has {dollars(code)} in {len(own):,} of its rows, which looks like a "
                f"code for no data. Pass --missing {code / 100:.12g} to leave them out, or "
                f"--missing {NO_CODES} if they are dollars.",
            )


def check_description(table: Table, place: int) -> None:
    if said := _REAL.search(table.description(place)):
        table.notes.append(
            f"The file says '{said[0]}', but amounts are read as the dollars of their own year. "
            "If they were adjusted for inflation, give them as they were paid."
        )


def check_level(
    table: Table, heading: str, cents: Ints, years: Ints, workers: int, trust: int
) -> None:
    """Refuse pay by the hour, week or month, or in thousands or cents; warn where it could be true.

    ``trust`` is 1 for a heading that means a year's earnings, and 2 for one that the user named.
    A month of average pay is 0.083 average wages, and SSA's "very low" earner has 0.25.
    """
    some = slice(None, None, max(1, len(cents) // _SAMPLE))
    rows = (cents[some] > 0) & (years[some] >= FIRST_WAGE_YEAR)
    if (count := np.count_nonzero(rows)) < 5:
        return
    amounts = cents[some][rows] / 100
    middle, high = np.quantile(in_average_wages(amounts, years[some][rows]), [0.5, 0.9])
    if high < 0.3 and (middle < 0.13 or workers >= _CROWD):
        could_be = "pay by the month, week or hour, or in thousands"
    elif middle > 20 and np.ptp(amounts):
        could_be = "in cents, or a running total"
    else:
        return
    doubt = (
        f"half of the amounts under {heading} are {'below' if middle < 1 else 'above'} "
        f"{dollars(round(np.median(amounts)) * 100)}, which is {middle:.1%} of the average wage. "
        f"They could be {could_be}."
    )
    stark = count >= _CAREER and not 0.13 <= middle < 1
    if stark and trust < 2 and (not trust or workers >= _CROWD or high < 0.005):
        remedy = f" Give each year's dollars or, if these are, pass --column {heading}."
        table.problems.add(table.line, doubt + remedy)
    else:
        table.notes.append(f"H{doubt[1:]} They are read as each year's dollars.")
