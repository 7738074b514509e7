"""Importing workers and earnings. Rows wait, unposted, for the close that they are booked in."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from ledger.childhood import paid_as_children
from ledger.errors import LedgerError
from ledger.history import Record
from ledger.keeping import last_intake, next_open, require_imported
from ledger.marriages import merge_marriages, partners_of
from ledger.privacy import refuse_numbers
from ledger.register import latest
from ledger.retraction import NONE
from ledger.rows import Rows, count, records_of, rows_of, split_by, take, with_constants
from ledger.store.bulk import in_key_order, read_for_workers, years_in
from ledger.store.database import Database
from ledger.store.inserting import insert
from ledger.store.schema import Setup
from ledger.terms import LAST_AGE
from ledger.units import LARGEST_AMOUNT, NEVER

Appraiser = Callable[[list[Record], Callable[[list[str]], Iterator[tuple[int, Rows]]]], None]
"""Sets ``claim_factor``, ``standing`` and ``benefit`` in each person, from the statute.

It is given a function that reads back any workers' earnings before the reform, by year.
"""

LONGEST_ID = 200
_MOST_LISTED = 50
_MOST_NAMED = 5
_WORKER = ("worker_id", "cohort", "birth_date", "sex")
_FACTS = ("death_year", "claim_month", "marriages")
_LIFE = (*_FACTS, "claim_factor", "standing", "benefit")


@dataclass
class Imported:
    booked: int
    """The next close, which takes in whatever concerns closed years."""
    new_workers: int = 0
    revised_workers: int = 0
    new_earnings: int = 0
    late_earnings: int = 0
    """Those of the new earnings that are for years already closed."""
    corrected_earnings: int = 0
    unchanged_earnings: int = 0
    warnings: list[str] = field(default_factory=list)


def import_records(
    database: Database,
    setup: Setup,
    people: Sequence[Record],
    earnings: Rows,
    appraise: Appraiser,
    correct: bool = False,
) -> Imported:
    """Store whatever is new, all of it or none.

    Each of ``people`` has a ``worker_id``; one who is new also needs ``cohort``, ``birth_date``
    and ``sex``. ``death_year``, ``claim_month`` and ``marriages`` are optional, and one that is
    left out stays as it was; ``NONE`` retracts it. ``earnings`` has ``person``, a position in
    ``people``, ``year`` and ``cents``. A change to what is already recorded is refused unless
    ``correct`` is true.
    """
    require_imported(database, setup)
    ids = [person["worker_id"] for person in people]
    _check_ids(ids)
    with database.writing() as connection:
        done = Imported(next_open(connection, setup))
        faults: list[str] = []
        changes: list[str] = []
        known = _known(connection, ids)
        merged = [
            _merge(person, known.get(person["worker_id"]), faults, changes) for person in people
        ]
        _refuse(faults, "")
        _warn_of_sexes(people, known, done)
        overruled = _marry(connection, people, merged, known, faults, done.warnings)
        changes += overruled
        done.warnings = [*done.warnings, *overruled][:_MOST_LISTED]
        ids = [person["worker_id"] for person in merged]
        _check_lifetimes(merged, earnings, faults, done.warnings)
        _refuse(faults, "")
        new = [
            {n: person[n] for n in _WORKER} for person in merged if person["worker_id"] not in known
        ]
        _store(connection, "worker", rows_of(new), done.booked)
        touched = _store_earnings(connection, setup, ids, earnings, done, changes)
        _refuse(
            _earnings_after_death(connection, merged, known),
            "Correct the death, or give those earnings as 0 in the same import, with --correct.",
        )
        if not correct:
            _refuse(changes, "Pass --correct to book the new figures as corrections.")
        moved = [
            person
            for person, earned in zip(merged, touched, strict=True)
            if earned or _differs(person, known.get(person["worker_id"]), _FACTS)
        ]
        appraise(moved, lambda chosen: _history(connection, chosen, setup.rules.start_year))
        lives = [
            {name: person[name] for name in ("worker_id", "revision", *_LIFE)}
            for person in moved
            if _differs(person, known.get(person["worker_id"]), _LIFE)
        ]
        _store(connection, "life", rows_of(lives), done.booked)
        done.new_workers, done.revised_workers = len(new), len(lives) - len(new)
        if lives or touched.any():
            stored = done.new_earnings + done.corrected_earnings
            row = {"id": last_intake(connection) + 1, "workers": len(lives), "earnings": stored}
            _store(connection, "intake", rows_of([row]), done.booked)
    return done


def _check_ids(ids: Sequence[str]) -> None:
    refuse_numbers(ids)
    for worker_id in ids:
        if not 0 < len(worker_id) <= LONGEST_ID or not worker_id.isprintable():
            raise LedgerError(
                f"The worker id {worker_id[:40]!r} cannot be stored. An id is 1 to {LONGEST_ID} "
                "printable characters."
            )


def _known(connection: Connection, ids: list[str]) -> dict[str, Record]:
    lives = records_of(latest(read_for_workers(connection, "life", ids)))
    workers = {
        row["worker_id"]: row for row in records_of(read_for_workers(connection, "worker", ids))
    }
    return {life["worker_id"]: workers[life["worker_id"]] | life for life in lives}


def _merge(person: Record, known: Record | None, faults: list[str], changes: list[str]) -> Record:
    """What the ledger would know of a person after this import."""
    who = f"Worker {person['worker_id']}"
    given = {name: value for name, value in person.items() if value is not None}
    if known is None and "cohort" not in given:
        faults.append(
            f"{who} is not in the ledger. Give a date of birth, with --workers or --born."
        )
    before = known or {}
    for name in ("birth_date", "sex"):
        if before.get(name) and given.get(name, before[name]) != before[name]:
            faults.append(
                f"{who} has the {name} {before[name]} in the ledger, not {given[name]}. That "
                "cannot change: correct the file, or use a new id."
            )
    for name in ("death_year", "claim_month"):
        if before.get(name) and given.get(name, before[name]) != before[name]:
            changes.append(f"{who} has the {name} {before[name]} in the ledger, not {given[name]}.")
        if given.get(name) is NONE:
            given[name] = None
    return {
        **dict.fromkeys((*_WORKER, *_FACTS)),
        **before,
        **given,
        "marriages": before.get("marriages"),
        "revision": before.get("revision", -1) + 1,
    }


def _warn_of_sexes(people: Sequence[Record], known: dict[str, Record], done: Imported) -> None:
    given = (person["worker_id"] for person in people if person.get("sex"))
    if late := [who for who in given if who in known and not known[who]["sex"]]:
        more = f" and {len(late) - _MOST_NAMED:,} more" if len(late) > _MOST_NAMED else ""
        done.warnings.append(
            f"The sex of {', '.join(late[:_MOST_NAMED])}{more} was not stored: only a worker's "
            "first import records it. It changes no figure."
        )


def _marry(
    connection: Connection,
    people: Sequence[Record],
    merged: list[Record],
    known: dict[str, Record],
    faults: list[str],
    warnings: list[str],
) -> list[str]:
    """Set ``marriages`` in ``merged``, which gains any partner whom the import does not list.

    Returns what this overrules in the ledger.
    """
    reports = {p["worker_id"]: p["marriages"] for p in people if p.get("marriages")}
    lives = {person["worker_id"]: person for person in merged}
    wanted = partners_of(merged) | {
        partner for own in reports.values() for partner, _, _ in own if isinstance(partner, str)
    }
    for _ in ("partners", "their partners"):
        if missing := sorted(wanted - lives.keys() - known.keys()):
            known |= _known(connection, missing)
        found = [known[who] for who in sorted(wanted - lives.keys()) if who in known]
        lives |= {life["worker_id"]: life | {"revision": life["revision"] + 1} for life in found}
        wanted = partners_of(found)
    overruled: list[str] = []
    listed = {person["worker_id"] for person in merged}
    died = _new_deaths(merged, known)
    for who, column in merge_marriages(lives, reports, died, faults, overruled, warnings).items():
        lives[who]["marriages"] = column
        if who not in listed:
            merged.append(lives[who])
    return overruled


def _check_lifetimes(
    people: Sequence[Record], earnings: Rows, faults: list[str], warnings: list[str]
) -> None:
    born = np.array([person["cohort"] for person in people], np.int64)
    died = np.array([person["death_year"] or NEVER for person in people], np.int64)
    last = np.minimum(died, born + LAST_AGE)
    who, year, cents = earnings["person"], earnings["year"], earnings["cents"]
    outside = (cents != 0) & ((year < born[who]) | (year > last[who]))
    warnings += paid_as_children(born, who, year, cents, lambda n: people[n]["worker_id"])
    for row in np.flatnonzero(outside | (cents < 0) | (cents >= LARGEST_AMOUNT))[
        : _MOST_LISTED + 1
    ]:
        person = who[row]
        faults.append(
            f"Worker {people[person]['worker_id']} has earnings in {year[row]}, outside a life "
            f"from {born[person]} to {last[person]}. Correct the year, or the birth or death."
            if outside[row]
            else f"Worker {people[person]['worker_id']} has impossible earnings in {year[row]}."
        )


def _new_deaths(people: Sequence[Record], known: dict[str, Record]) -> dict[str, int]:
    """Of workers who are in the ledger already."""
    return {
        person["worker_id"]: person["death_year"]
        for person in people
        if (before := known.get(person["worker_id"]))
        and person["death_year"] not in (None, before["death_year"])
    }


def _earnings_after_death(
    connection: Connection, people: Sequence[Record], known: dict[str, Record]
) -> list[str]:
    """Call it once this import's earnings are stored, since they may correct those at fault."""
    died = _new_deaths(people, known)
    later: dict[str, list[int]] = {}
    for year in years_in(connection, "earnings") if died else ():
        if dead := [who for who, death_year in died.items() if death_year < year]:
            rows = latest(read_for_workers(connection, "earnings", dead, year=year))
            for who in set(dead).intersection(rows["worker_id"][rows["cents"] != 0]):
                later.setdefault(who, []).append(year)
    return [
        f"Worker {who} has earnings in the ledger for {', '.join(map(str, years))}, after the "
        f"death in {died[who]}."
        for who, years in sorted(later.items())
    ]


def _store_earnings(
    connection: Connection,
    setup: Setup,
    ids: list[str],
    earnings: Rows,
    done: Imported,
    changes: list[str],
) -> np.ndarray:
    """Returns which people have new or corrected earnings."""
    touched, names = np.zeros(len(ids), bool), np.array(ids, object)
    recorded_years = set(years_in(connection, "earnings"))
    for year, rows in split_by(earnings, "year").items():
        rows = rows | {"worker_id": names[rows["person"]]}
        old_cents, revision = np.full(count(rows), -1), np.zeros(count(rows), np.int64)
        if year in recorded_years:
            old = latest(read_for_workers(connection, "earnings", ids, year=year))
            place = pd.Index(old["worker_id"], dtype="object").get_indexer(
                pd.Index(rows["worker_id"], dtype="object")
            )
            found = place >= 0
            old_cents[found] = old["cents"][place[found]]
            revision[found] = old["revision"][place[found]] + 1
        fresh = old_cents != rows["cents"]
        corrected = np.flatnonzero(fresh & (revision > 0))
        changes += [
            f"Worker {rows['worker_id'][row]} has ${old_cents[row] / 100:,.2f} for {year} in the "
            f"ledger, not ${rows['cents'][row] / 100:,.2f}."
            for row in corrected[: max(_MOST_LISTED + 1 - len(changes), 0)]
        ]
        added = int(fresh.sum()) - len(corrected)
        done.new_earnings += added
        done.late_earnings += added if max(year, setup.rules.opening_year) < done.booked else 0
        done.corrected_earnings += len(corrected)
        done.unchanged_earnings += count(rows) - int(fresh.sum())
        touched[rows.pop("person")[fresh]] = True
        _store(
            connection,
            "earnings",
            take(rows | {"revision": revision}, fresh),
            max(year, done.booked),
        )
    return touched


def _history(connection: Connection, ids: list[str], before: int) -> Iterator[tuple[int, Rows]]:
    for year in years_in(connection, "earnings"):
        if year < before:
            yield year, latest(read_for_workers(connection, "earnings", ids, year=year))


def _differs(person: Record, known: Record | None, names: Sequence[str]) -> bool:
    return known is None or any(person[name] != known[name] for name in names)


def _store(connection: Connection, table: str, rows: Rows, booked: int) -> None:
    insert(connection, table, in_key_order(table, with_constants(rows, booked=booked)))


def _refuse(problems: list[str], remedy: str) -> None:
    if problems:
        more = ["There are more."] if len(problems) > _MOST_LISTED else []
        ending = f"Nothing was stored. {remedy}".strip()
        raise LedgerError("\n".join([*problems[:_MOST_LISTED], *more, ending]))
