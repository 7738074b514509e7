"""Writing a close: its rows and then its seal, in the caller's transaction."""

import json
from collections.abc import Mapping
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from ledger.errors import LedgerError
from ledger.rows import Rows
from ledger.store.bulk import in_key_order
from ledger.store.fingerprints import PART, fingerprint_digests
from ledger.store.inserting import insert
from ledger.store.seal import digests, seal_of
from ledger.store.tables import BY_YEAR, REGISTERS, TABLES
from ledger.terms import Rules

_CLOSED = TABLES["closed_year"]


class AlreadyClosedError(LedgerError):
    """A year that was closed again came to something else."""


class Close(NamedTuple):
    """All of a close that can be worked out without the database."""

    rules: Rules
    year: int
    lambda_: float | None
    rows: dict[str, Rows]
    digests: dict[str, str]


def last_closed(connection: Connection) -> int | None:
    year: int | None = connection.scalar(select(func.max(_CLOSED.c.year)))
    return year


def stored_seal(connection: Connection, year: int | None) -> str | None:
    seal: str | None = connection.scalar(select(_CLOSED.c.seal).where(_CLOSED.c.year == year))
    return seal


def prepare_close(
    rules: Rules,
    year: int,
    lambda_: float | None,
    rows: Mapping[str, Rows],
    imported: Mapping[str, str] | None = None,
) -> Close:
    """``rows`` are by table. They are sealed with the digests of any rows ``imported`` earlier."""
    ordered = {t: in_key_order(t, rows[t]) for t in (*REGISTERS, *BY_YEAR) if t in rows}
    parts = dict(imported or {})
    for table, part in ordered.items():
        parts |= digests(table, part)
    return Close(rules, year, lambda_, ordered, parts)


def write_close(connection: Connection, close: Close) -> str:
    """Closing a year again changes nothing if the content is the same, and is refused if not."""
    rules, year, lambda_, ordered, parts = close
    previous = "" if year == rules.opening_year else stored_seal(connection, year - 1)
    if previous is None:
        raise LedgerError(f"{year} cannot be closed before {year - 1}.")
    if made_with := fingerprint_digests(connection, year).get(year):
        parts = parts | {PART: made_with}
    seal = seal_of(previous, year, rules.text, lambda_, parts)
    if (earlier := stored_seal(connection, year)) is not None:
        if earlier != seal:
            raise AlreadyClosedError(f"{year} is already closed, with different content.")
        return seal
    for table, part in ordered.items():
        insert(connection, table, part)
    closed = {"rules": rules.text, "digests": json.dumps(parts, sort_keys=True)}
    connection.execute(_CLOSED.insert(), closed | {"year": year, "lambda": lambda_, "seal": seal})
    return seal
