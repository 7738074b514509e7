"""The one way to choose a column, or a sheet: never by a guess."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

from paaw.errors import InputError
from paaw.readers.amounts import Cell, CellError
from paaw.readers.problems import quoted

_MOST_NAMED = 12


def words(heading: Cell) -> str:
    """A heading as lower-case words, whatever joined them."""
    text = f"{heading:.15g}" if isinstance(heading, float) else heading[:200]
    text = re.sub("(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    return " ".join(re.findall(r"[^\W_]+", text.lower()))


def plain_name(heading: Cell) -> str:
    """A heading without its case, its spacing or a unit in brackets."""
    text = heading if isinstance(heading, float) else re.sub(r"(?s)[(\[].*", "", heading[:200])
    return words(text).replace(" ", "")


def known_as(headings: Sequence[Cell], names: Sequence[str]) -> dict[int, int]:
    """Candidates for ``choose_column``, ranked as their plain names are in ``names``."""
    found = enumerate(map(plain_name, headings))
    return {place: names.index(name) for place, name in found if name in names}


def choose_column(
    headings: Sequence[Cell], ranks: Mapping[int, int], what: str, remedy: str, notes: list[str]
) -> int | None:
    """The position of the one column that is surest to hold ``what``; None with no candidate.

    ``ranks`` has each candidate, 0 for the surest. Two of the best rank are refused by name, with
    ``remedy``. If any other was passed over, a sentence in ``notes`` says so.
    """
    best = [place for place, rank in ranks.items() if rank == min(ranks.values())]
    if len(best) > 1:
        names = listed(headings[place] for place in best)
        raise CellError(
            f"{'both' if len(best) == 2 else 'each of'} {names} could be {what}. {remedy}"
        )
    if others := [headings[place] for place in ranks if place not in best]:
        notes.append(
            f"{quoted(headings[best[0]])} is read as {what}, and not {listed(others, 'or')}."
        )
    return best[0] if best else None


def named_columns(headings: Sequence[Cell], name: str) -> dict[int, int]:
    """Candidates for a name that a user typed: spelt just so, or else in other case or spacing."""
    exact = {place: 0 for place, heading in enumerate(headings) if heading == name.strip()}
    return exact or {p: 0 for p, h in enumerate(headings) if words(h) == words(name) != ""}


def choose_sheet(fitting: Sequence[str | None], wanted: str | None, name: str) -> int:
    """The position of the sheet to read, among those that hold the right kind of table."""
    names = [sheet.casefold() for sheet in fitting if sheet is not None]
    if wanted is not None and wanted.casefold() in names:
        return names.index(wanted.casefold())
    if len(names) > 1:
        raise InputError(
            f"{name} has several sheets that could be read: {', '.join(map(quoted, fitting))}. "
            "Choose one with --sheet."
        )
    return 0


def listed(headings: Iterable[Cell], joined: str = "and") -> str:
    *names, last = map(quoted, headings)
    if len(names) >= _MOST_NAMED:
        names, last = names[:_MOST_NAMED], f"{len(names) + 1 - _MOST_NAMED:,} more"
    return f"{', '.join(names)} {joined} {last}" if names else last
