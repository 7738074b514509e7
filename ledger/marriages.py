"""Joining the marriages that an import reports to those already recorded.

A marriage is one fact about two people. Both partners' rows of ``life`` list it, whichever of
them reported it, and nobody has two at once.

It stands until neither row reports it. Of two years of divorce, the earlier stands.
"""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from ledger.history import Record
from ledger.retraction import NONE
from ledger.units import NEVER

Report = tuple[Any, Any, Any]
"""A partner and the years of marriage and divorce. Any can be None, for not given, or ``NONE``.

A retraction applies to each of the worker's marriages that fits the rest of the report.
"""


class Wedding(NamedTuple):
    """The partners are in order of id."""

    one: str
    other: str
    year: int

    def __str__(self) -> str:
        return f"marriage of {self.one} and {self.other} in {self.year}"


Divorces = dict[Wedding, int | None]
"""Marriages, each with its year of divorce if it has one."""


def partners_of(lives: Iterable[Record]) -> set[str]:
    return {partner for life in lives for partner, _, _ in _listed(life)}


def merge_marriages(
    lives: Mapping[str, Record],
    reports: Mapping[str, Sequence[Report]],
    newly_dead: Collection[str],
    faults: list[str],
    changes: list[str],
    warnings: list[str],
) -> dict[str, str | None]:
    """The ``marriages`` column of each worker for whom it changes.

    ``lives`` has the recorded marriages and the new deaths of those who report, of their partners,
    and of their partners' partners. Whatever is overruled is described in ``changes``.
    A divorce after a death is a fault only if this import gives one of the two, since a ledger may
    hold such a pair already.
    """
    recorded: Divorces = {
        _wedding(who, partner, year): divorce
        for who, life in lives.items()
        for partner, year, divorce in _listed(life)
    }
    given, retracted, undivorced = _read_reports(lives, reports, faults)
    kept = {w: None if w in undivorced else divorce for w, divorce in recorded.items()}
    merged = {w: divorce for w, divorce in kept.items() if w not in retracted}
    merged |= {w: divorce or kept.get(w) for w, divorce in given.items()}

    def at_stake() -> list[Wedding]:
        return [w for w in merged if w.one in lives and w.other in lives]

    def ends(wedding: Wedding) -> int:
        deaths = (lives[who]["death_year"] for who in wedding[:2])
        return min(year or NEVER for year in (merged[wedding], *deaths))

    def overlaps() -> Iterator[tuple[Wedding, Wedding]]:
        pairs = (p for own in _by_worker(at_stake()).values() for p in combinations(own, 2))
        for a, b in dict.fromkeys(pairs):
            if a in merged and b in merged and a.year < ends(b) and b.year < ends(a):
                yield (a, b) if a in given else (b, a)

    # A couple's new year of marriage goes first, since it keeps their recorded divorce.
    for new, old in overlaps():
        if new in given and old not in given and new[:2] == old[:2]:
            divorce = merged.pop(old)
            if new not in undivorced and new not in recorded:
                merged[new] = merged[new] or divorce
    for new, old in overlaps():
        if new in given and old not in given:
            del merged[old]
    faults += [
        f"The {a} overlaps the {b}. Give the divorce or death that ended the earlier, or correct "
        "one of them."
        for a, b in overlaps()
    ]
    faults += [
        f"The {wedding} is after a death or divorce in {ends(wedding)}. Correct one of the dates."
        for wedding in at_stake()
        if ends(wedding) < wedding.year
    ]
    faults += [
        f"The {wedding} has a divorce in {divorce}, after a death in {ends(wedding)}. Correct one "
        "of the dates, or give the divorce_year as none."
        for wedding in at_stake()
        if (divorce := merged[wedding])
        and wedding.year <= ends(wedding) < divorce
        and (given.get(wedding) or wedding.one in newly_dead or wedding.other in newly_dead)
    ]
    changes += _overruled(recorded, merged, retracted)
    warnings += [
        f"The {wedding} is not changed by the word none, since another row still gives it."
        for wedding in given
        if wedding in retracted
        or (wedding in undivorced and recorded.get(wedding) and given[wedding])
    ]
    own = _by_worker(merged)
    moved = {who for wedding, _ in recorded.items() ^ merged.items() for who in wedding[:2]}
    return {who: _column(who, own[who], merged) for who in sorted(moved)}


def _read_reports(
    lives: Mapping[str, Record], reports: Mapping[str, Sequence[Report]], faults: list[str]
) -> tuple[Divorces, set[Wedding], set[Wedding]]:
    """The marriages reported, those retracted, and those whose divorce is retracted."""
    given: Divorces = {}
    retracted: set[Wedding] = set()
    undivorced: set[Wedding] = set()
    for who, own in reports.items():
        for partner, year, divorce in own:
            fitting = [
                _wedding(who, p, y)
                for p, y, _ in _listed(lives[who])
                if partner in (None, NONE, p) and year in (None, NONE, y)
            ]
            if NONE in (partner, year):
                retracted.update(fitting)
            elif partner is None:
                undivorced.update(fitting if divorce is NONE else ())
            elif partner not in lives:
                faults.append(f"Worker {who} is married to {partner}, who is not in the ledger.")
            elif year := year or _year_from(reports.get(partner, ()), who, fitting):
                wedding = _wedding(who, partner, year)
                undivorced.update([wedding] if divorce is NONE else ())
                # Where the partners give two years of divorce, the earlier stands.
                years = (y for y in (given.get(wedding), divorce) if y not in (None, NONE))
                given[wedding] = min(years, default=None)
            else:
                faults.append(f"Worker {who} is married to {partner}. Give the marriage_year.")
    return given, retracted, undivorced


def _year_from(partners_own: Sequence[Report], who: str, recorded: list[Wedding]) -> int | None:
    """A marriage with no year is the couple's latest, as the partner or else the ledger has it."""
    years = [y for p, y, _ in partners_own if p == who and y not in (None, NONE)]
    return max(years or [wedding.year for wedding in recorded], default=None)


def _overruled(recorded: Divorces, merged: Divorces, retracted: set[Wedding]) -> Iterator[str]:
    for wedding, divorce in recorded.items():
        if wedding not in merged:
            fate = "retracts" if wedding in retracted else "replaces with one that overlaps it"
            yield f"The ledger has the {wedding}, which this import {fate}."
        elif divorce and merged[wedding] != divorce:
            yield (
                f"The {wedding} has the divorce_year {divorce} in the ledger, not "
                f"{merged[wedding] or NONE}."
            )


def _wedding(who: str, partner: str, year: int) -> Wedding:
    return Wedding(min(who, partner), max(who, partner), year)


def _listed(life: Record) -> list[Any]:
    return json.loads(life["marriages"]) if life["marriages"] else []


def _by_worker(weddings: Iterable[Wedding]) -> defaultdict[str, list[Wedding]]:
    found = defaultdict(list)
    for wedding in weddings:
        for who in wedding[:2]:
            found[who].append(wedding)
    return found


def _column(who: str, own: Iterable[Wedding], divorces: Divorces) -> str | None:
    listed = sorted([w.other if w.one == who else w.one, w.year, divorces[w]] for w in own)
    return json.dumps(listed) if listed else None
