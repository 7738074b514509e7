"""Case files of SSA's Detailed Calculator (AnyPIA). No message quotes a line: 01 holds an SSN."""

import datetime
import re
from decimal import Decimal

from paaw.law.series import parameters
from paaw.readers.amounts import FIRST_YEAR, LAST_YEAR
from paaw.readers.entries import Draft, Entry
from paaw.readers.problems import Problems

_FIELD_WIDTH = 11
_FIRST_EARNINGS_LINE = 22
_MAXIMUM = "1"
_SHARE_OF_AVERAGE = {"2": Decimal("1.6"), "3": Decimal(1), "4": Decimal("0.45")}
_NOT_USED = {
    "a death": (2,),
    "a disability": (9, 10),
    "military service": (11,),
    "a pension from uncovered work": (12,),
    "family members": range(69, 84),
    "railroad earnings": range(84, 95),
}
_RESAVE = "Open the case in AnyPIA and save it again."

Lines = dict[int, tuple[int, str]]
"""The line number and content of each type of line."""


def is_anypia(text: str) -> bool:
    return bool(re.search(r"^01[\dXx* ]{9}\d{9} *$|^06\d{8} *$", text, re.MULTILINE))


def read_anypia(text: str, name: str) -> Draft:
    draft = Draft(Problems(name))
    lines = _by_type(text, draft.problems)
    _read_person(lines, draft)
    years = _entered_years(lines, draft.problems)
    kinds_line, kinds = lines.get(20, (0, "0" * len(years)))
    if not re.fullmatch(f"[0-4]{{{len(years)},}}", kinds):
        draft.problems.stop(kinds_line, f"type 20 needs a digit, 0 to 4, for each year. {_RESAVE}")
    for place, year in enumerate(years):
        if kinds[place] == "0":
            _read_amount(lines, place, year, draft)
        elif (cents := _standard_earnings(kinds[place], year)) is not None:
            draft.entries.append(Entry(kinds_line, year, year, cents))
        else:
            draft.problems.add(
                kinds_line,
                f"the earnings of {year} rest on a wage index or maximum that SSA has not "
                "published. Enter the amount in AnyPIA.",
            )
    _refuse_surplus(lines, len(years), draft.problems)
    if 7 in lines or 8 in lines:
        draft.warnings.append(
            f"The case asks for projected earnings. Only those entered, {years[0]}-{years[-1]}, "
            "are read."
        )
    if unused := [what for what, types in _NOT_USED.items() if lines.keys() & set(types)]:
        draft.warnings.append(f"The case also gives {' and '.join(unused)}, which is not used.")
    return draft


def _by_type(text: str, problems: Problems) -> Lines:
    lines: Lines = {}
    for number, line in enumerate(text.replace("\xa0", " ").split("\n"), 1):
        if not line.strip() or line.startswith("```"):
            continue
        if not re.match("[0-9]{2}", line):
            problems.add(number, f"the line does not begin with a two-digit type. {_RESAVE}")
        elif (kind := int(line[:2])) not in lines:
            lines[kind] = number, line[2:].rstrip()
        elif kind == 1:
            problems.stop(number, "a second worker begins here. Keep one worker to a file.")
        elif kind <= 8 or 20 <= kind <= 29:
            problems.add(number, f"type {kind:02} appears twice. {_RESAVE}")
    return lines


def _read_person(lines: Lines, draft: Draft) -> None:
    if 1 not in lines:
        return
    number, content = lines[1]
    try:
        (sex,) = re.findall(r"^.{9}([01])\d{8}$", content)
        draft.born = datetime.date(int(content[14:]), int(content[10:12]), int(content[12:14]))
        draft.sex = "M" if sex == "0" else "F"
    except ValueError:
        draft.problems.add(number, f"the sex or the date of birth is not valid. {_RESAVE}")


def _entered_years(lines: Lines, problems: Problems) -> range:
    """The years of type 06, less those that types 07 and 08 ask to be projected."""
    number, span = lines.get(6, (1, ""))
    ends = [span[:4], span[4:]]
    for end, kind in enumerate((7, 8)):
        if kind in lines and not lines[kind][1].startswith("0"):
            number, ends[end] = lines[kind][0], lines[kind][1][7:].strip()
    first, last = (int(end) if re.fullmatch("[0-9]{4}", end) else 0 for end in ends)
    if not FIRST_YEAR <= first <= last <= LAST_YEAR:
        problems.stop(number, f"the first or last year of earnings is missing or wrong. {_RESAVE}")
    return range(first, last + 1)


def _read_amount(lines: Lines, place: int, year: int, draft: Draft) -> None:
    row, column = divmod(place, 10)
    number, content = lines.get(_FIRST_EARNINGS_LINE + row, (lines.get(6, (1, ""))[0], ""))
    field = content[column * _FIELD_WIDTH : (column + 1) * _FIELD_WIDTH]
    if row < 8 and len(field) == _FIELD_WIDTH and re.fullmatch(r" *[0-9]+(\.[0-9]{1,2})?", field):
        draft.entries.append(Entry(number, year, year, int(100 * Decimal(field))))
    else:
        draft.problems.add(number, f"the earnings of {year} are missing or misaligned. {_RESAVE}")


def _refuse_surplus(lines: Lines, year_count: int, problems: Problems) -> None:
    """More amounts than years means that one of the two is wrong."""
    for row in range(8):
        number, content = lines.get(_FIRST_EARNINGS_LINE + row, (0, ""))
        if re.search("[1-9]", content[max(0, year_count - 10 * row) * _FIELD_WIDTH :]):
            problems.add(number, f"there are more amounts than years of earnings. {_RESAVE}")


def _standard_earnings(kind: str, year: int) -> int | None:
    """The cents of a maximum, high, average or low earner."""
    series = parameters()["taxable_maximum" if kind == _MAXIMUM else "wage_index"].by_year
    if year not in series:
        return None
    return int(100 * Decimal(str(series[year])) * _SHARE_OF_AVERAGE.get(kind, 1) + Decimal("0.5"))
