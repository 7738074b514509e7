"""SSA's earnings table as running text: pasted from ssa.gov, or taken from the PDF statement.

Browsers and PDF readers break the lines anywhere, so the text is read as a stream of words. A row
is a year, the Social Security amount and the Medicare amount. SSA puts a comma in every amount
from 1,000 up, so four bare digits are always a year.
"""

import bisect
import re
import unicodedata
from itertools import takewhile
from typing import NamedTuple

from paaw.readers.amounts import DASHES, NOT_YET_RECORDED, CellError, parse_years
from paaw.readers.dates import MONTHS, birth_date
from paaw.readers.entries import Draft, Entry
from paaw.readers.options import DateOrder
from paaw.readers.problems import Problems, year_spans

FIRST_MEDICARE_YEAR = 1966

_MONTH = rf"\b(?:{'|'.join(month[:3] for month in MONTHS)})[a-z]{{0,6}}\.?"
_DATE = (
    rf"{_MONTH}\s{{1,9}}\d\d?,?\s{{1,9}}\d{{4}}|\b\d\d? {_MONTH} \d{{4}}"
    r"|\b\d\d?[-/.]\d\d?[-/.]\d{4}|\b\d{4}-\d\d-\d\d"
)
_BORN = re.compile(
    rf"(?:date\s+of\s+birth|birth[\s_]?date|\bborn(?:\s+on)?|\bdob)\W{{0,80}}(?:is\s)?({_DATE})",
    re.IGNORECASE,
)
_TOKEN = re.compile(
    rf"(?P<aside>{_DATE}|(?:medicare\s+)?began\s+(?:in\s+)?1966\)?)"
    rf"|(?P<unknown>{NOT_YET_RECORDED.pattern})"
    rf"|(?P<year>\d{{4}}(?:\s{{0,3}}(?:[{DASHES}]|to|through)\s{{0,3}}\d{{4}}|-\d\d)?)"
    r"\*?(?=[\s$]|not|\Z)"
    r"|(?P<amount>\$ *\d{4,7}(?:\.\d\d)?|(?:\$ *)?\d{1,3}(?:,\d{3}){0,2}(?:\.\d\d)?)"
    r"\*?(?=[\s$]|medicare|\Z|(?<=,\d{3})(?:19|20)\d\d\b)"
    r"|(?P<word>earnings(?=\d)|worked(?=\d)|\S+)",
    re.IGNORECASE | re.ASCII,
)
_SSA_HEADING = re.compile(
    r"taxed\s+(?:for\s+)?(?:social\s+security|medicare)|your\s+taxed", re.IGNORECASE
)


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


class _Row(NamedTuple):
    line: int
    years: tuple[int, int]
    values: list[_Token]
    in_prose: bool

    @property
    def whole(self) -> bool:
        """Whether it has all the cells of a row of SSA's table."""
        if not self.values:
            return False
        if self.values[0].kind == "unknown" or self.years[0] < FIRST_MEDICARE_YEAR:
            return len(self.values) > 1 or not self.in_prose or self.values[0].kind == "unknown"
        first, *others = self.values
        return bool(others) and (
            others[0].kind == "unknown" or ("$" in first.text) == ("$" in others[0].text)
        )


def has_ssa_headings(text: str) -> bool:
    return bool(_SSA_HEADING.search(text))


def read_statement_text(text: str, name: str, unit: str = "line") -> Draft:
    draft = Draft(Problems(name, unit))
    rows = _rows(unicodedata.normalize("NFKC", text).replace("\u200b", ""))
    taken = [row for row in rows if row.whole]
    single = [row for row in rows if len(row.values) == 1 and not row.whole and not row.in_prose]
    if len(single) > len(taken):  # The Medicare column was not copied.
        taken = sorted(taken + single, key=lambda row: row.line)
    if any("$" in row.values[0].text for row in taken if not row.in_prose):
        taken = [row for row in taken if not (row.in_prose and row.values[0].text[0].isdigit())]
    seen: dict[tuple[int, int], int | None] = {}
    for row in taken:
        cents = _cents(row.values[0])
        if row.years not in seen or seen[row.years] != cents:  # A row pasted twice counts once.
            draft.entries.append(Entry(row.line, *row.years, cents))
        seen[row.years] = cents
    _account_for_every_year(rows, draft)
    return draft


def find_birth(text: str, order: DateOrder | None, draft: Draft) -> None:
    """Take the date of birth from words such as "date of birth: June 9, 1965"."""
    if found := _BORN.search(text.replace("\xa0", " ")):
        try:
            draft.born = birth_date(" ".join(found[1].split()), order)
        except CellError as error:
            draft.warnings.append(f"The date of birth is not read: {error}")


def _rows(text: str) -> list[_Row]:
    """Each year in the text, with the amounts that directly follow it."""
    ends = [found.start() for found in re.finditer("\n", text)]
    tokens = [
        _Token(
            found.lastgroup or "",
            found[found.lastgroup or 0],
            bisect.bisect(ends, found.start()) + 1,
        )
        for found in _TOKEN.finditer(text)
    ]
    words: dict[int, int] = {}
    for token in tokens:
        words[token.line] = words.get(token.line, 0) + (token.kind == "word")
    rows = []
    for place, token in enumerate(tokens):
        following = tokens[place + 1 : place + 3]
        values = list(takewhile(lambda value: value.kind in ("amount", "unknown"), following))
        if token.kind == "word" and len(values) == 2 and (glued := re.search(r"\d{4}", token.text)):
            if years := parse_years(glued[0]):  # A spoilt row, which must not vanish.
                rows.append(_Row(token.line, years, [], in_prose=False))
        elif token.kind == "year" and (years := parse_years("".join(token.text.split()))):
            before = tokens[place - 1] if place else _Token("word", "", 0)
            after = tokens[place + 1 + len(values) : place + 2 + len(values)]
            starts_line = before.line < token.line
            after_cell = before.kind != "word" or before.text.lower() == "earnings"
            runs_on = (after_cell and not starts_line) or any(
                then.line == token.line and then.kind in ("year", "aside") for then in after
            )
            stands_alone = words[token.line] <= 2 and (starts_line or after_cell)
            rows.append(_Row(token.line, years, values, not (stands_alone or (values and runs_on))))
    return rows


def _cents(value: _Token) -> int | None:
    if value.kind == "unknown":
        return None
    whole, _, cents = re.sub(r"[$, ]", "", value.text).partition(".")
    return 100 * int(whole) + int(cents or 0)


def _account_for_every_year(rows: list[_Row], draft: Draft) -> None:
    """SSA's table skips no year, so one that is in the text but was not read is a broken row."""
    read = {year for e in draft.entries for year in range(e.first_year, e.last_year + 1)}
    if not read:
        return
    first_line, last_line = draft.entries[0].line, draft.entries[-1].line
    missing = set(range(min(read), max(read))) - read
    for row in rows:
        first, last = row.years
        if first in read and last in read:
            continue
        at_edge = last == min(read) - 1 or first == max(read) + 1
        near = first_line - 3 <= row.line <= last_line + 3
        if near and (first in missing or (at_edge and (row.values or not row.in_prose))):
            draft.problems.add(
                row.line,
                f"the row for {first} is not a year with its Social Security and Medicare amounts. "
                "Copy the whole table again, or correct the row.",
            )
    if missing:
        draft.warnings.append(
            f"The table has no row for {year_spans(sorted(missing))}, although SSA lists every "
            "year. Check that all of it was copied."
        )
