"""What a column's heading says that the column holds."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Literal

from paaw.readers.amounts import FIRST_YEAR, LAST_YEAR, Cell, CellError
from paaw.readers.problems import quoted

SEXES: dict[str, Literal["M", "F"]] = {
    **dict.fromkeys(("m", "male", "man"), "M"),
    **dict.fromkeys(("f", "female", "woman", "w"), "F"),
}

# The product's own name for each column comes first, and wins over the others.
_NAMES = {
    "worker_id": "workerid worker personid person id pid employeeid employee individualid "
    "workernumber workerno identifier name",
    "year": "year workyear taxyear calendaryear earningsyear yearsyouworked yearworked years yr",
    "birth_date": "birthdate dateofbirth dob born birth birthday bdate",
    "sex": "sex gender",
    "claim_month": "claimmonth claimdate claim claimed claiming claimingmonth claimingdate "
    "monthofclaim dateofclaim entitlementmonth entitlementdate",
    "death_year": "deathyear deathdate dateofdeath yearofdeath deathmonth died death dod",
    "spouse_id": "spouseid spouse spouseworkerid partnerid partner marriedto",
    "marriage_year": "marriageyear marriagedate dateofmarriage yearofmarriage marriagemonth "
    "yearmarried marriedyear married marriage",
    "divorce_year": "divorceyear divorcedate dateofdivorce yearofdivorce divorcemonth "
    "yeardivorced divorcedyear divorced divorce",
}
_RANKS = {
    field: {name: rank for rank, name in enumerate(names.split())}
    for field, names in _NAMES.items()
}
_PAY = re.compile(r"earn|wage|income|salar|\bpay\b|amount|compensation|\bdollars\b|\busd\b")
_COVERED = re.compile(r"social ?security|\b(?:ss|ssa|fica|oasdi|oasi|covered|taxed|taxable)\b")
_OTHER = re.compile(
    r"medicare|\bhi\b|\btax(?:es)?\b|withh|\bmax|index|\b(?:non|un|not) ?covered|cumul|average"
    r"|relative|\b(?:real|log|ln|rate|base|limit|cap|age|hours?|credits?|number|no|ssn|cents)\b"
    r"|benefit|month|week|hourly|thousand|million|\b000 ?s?\b|\bk\b|spouse|\bid\b|\bnotes?\b"
)
_YEAR_IN_HEADING = re.compile(r"(\D*)(\d{4})(?:\.0)?(\D*)")
_TOTAL = re.compile(r"(?:grand |sub ?)?totals?|sum", re.IGNORECASE)
_UNIT = re.compile(
    r"[(\[].*[)\]]|[-$%]|usd|us\$|dollars|units?|years?|text|date|[ymd]{2,4}(?:[-/][ymd]{2,4})*",
    re.IGNORECASE,
)


def words(heading: Cell) -> str:
    """A heading as lower-case words, whatever joined them."""
    text = f"{heading:.15g}" if isinstance(heading, float) else heading[:200]
    text = re.sub("(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    return " ".join(re.findall(r"[^\W_]+", text.lower()))


def find_column(headings: Sequence[Cell], field: str) -> int | None:
    """The position of the column that holds ``field``, such as ``birth_date``."""
    ranks = _RANKS[field]
    found = {}
    for place, heading in enumerate(headings):
        if isinstance(heading, str):
            name = words(re.sub(r"[(\[].*", "", heading[:200])).replace(" ", "")
            if name in ranks:
                found[place] = ranks[name]
    return _best(found, headings, field)


def find_earnings(headings: Sequence[Cell]) -> int | None:
    """The position of the Social Security earnings: never Medicare's, a tax or a limit."""
    ranks = {place: earnings_rank(heading) for place, heading in enumerate(headings)}
    return _best({p: rank for p, rank in ranks.items() if rank is not None}, headings, "earnings")


def earnings_rank(heading: Cell) -> int | None:
    """How surely a heading means covered earnings, 0 being surest; None if it does not."""
    text = words(heading)
    if names_something_else(text):
        return None
    if _COVERED.search(text):
        return 0 if _PAY.search(text) else 2
    if text == "earnings":
        return 1
    return 3 if _PAY.search(text) else None


def names_something_else(heading: Cell) -> bool:
    return bool(_OTHER.search(words(heading)))


def year_columns(headings: Sequence[Cell]) -> dict[int, int]:
    """The year of each column headed like ``1990``, ``y1990`` or ``earnings_1990``, by position."""
    families: dict[str, dict[int, int]] = {}
    for place, heading in enumerate(headings):
        found = _YEAR_IN_HEADING.fullmatch(words(heading).removesuffix(" 0"))
        if found and FIRST_YEAR <= int(found[2]) <= LAST_YEAR:
            family = words(f"{found[1]} {found[3]}")
            family = "" if family in ("x", "y", "yr", "year") else family
            families.setdefault(family, {})[place] = int(found[2])
    names = list(families)
    if "" in families:
        return families[""]
    chosen = find_earnings(names)
    return {} if chosen is None else families[names[chosen]]


def is_total(label: Cell) -> bool:
    return bool(_TOTAL.fullmatch(words(label)))


def is_units(row: Sequence[Cell]) -> bool:
    """Whether a row only gives the units of its columns. Other units than dollars are refused."""
    filled = [str(cell) for cell in row if cell != ""]
    if not filled or not all(_UNIT.fullmatch(cell) for cell in filled):
        return False
    return not any(re.search(r"thousand|million|000|cents|\bk\b", words(c)) for c in filled)


def _best(ranks: dict[int, int], headings: Sequence[Cell], field: str) -> int | None:
    best = [place for place, rank in ranks.items() if rank == min(ranks.values())]
    if len(best) > 1:
        raise CellError(
            f"both {quoted(headings[best[0]])} and {quoted(headings[best[1]])} could be the "
            f"{field} column. Head the right one '{field}', and rename the other."
        )
    return best[0] if best else None
