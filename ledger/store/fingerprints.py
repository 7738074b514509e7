"""What a ledger was made with: a copy of its setup, and a fingerprint of each outside input.

An input is named by its scenario key, and its fingerprint is JSON. The next close seals both.
"""

import hashlib
import json
import tomllib
from collections.abc import Mapping
from typing import Any

from sqlalchemy import Connection, inspect, select

from ledger.store.tables import FINGERPRINT, TABLES

PART = "fingerprint"
"""Their name among the parts of a seal."""
_COPIED = ("origin", "rules", "scenario")
_MOST_NAMED = 5


def has_fingerprints(connection: Connection) -> bool:
    """The first schema has no table for them."""
    return inspect(connection).has_table(FINGERPRINT.name)


def read_fingerprints(connection: Connection) -> dict[str, Any]:
    """Those of the inputs. One that is damaged is None, which nothing matches."""
    return {n: _parsed(value) for n, value in _stored(connection).items() if not _is_copy(n)}


def add_fingerprints(connection: Connection, booked: int, inputs: Mapping[str, Any]) -> None:
    _add(connection, booked, {name: json.dumps(value) for name, value in inputs.items()})


def copy_setup(connection: Connection, booked: int) -> None:
    _add(connection, booked, {f"setup.{n}": value for n, value in _setup(connection).items()})


def setup_edits(connection: Connection) -> list[str]:
    """How the setup differs from its copy, in sentences."""
    if not has_fingerprints(connection):
        return []
    copies, edits = _stored(connection), []
    for column, now in _setup(connection).items():
        then = copies.get(f"setup.{column}")
        if then is None:
            edits.append(f"The copy of setup.{column} is missing from the fingerprint table.")
        elif then != now:
            edits.append(f"setup.{column} was edited: {_difference(column, then, now)}.")
    return edits


def fingerprint_digests(connection: Connection, only: int | None = None) -> dict[int, str]:
    """By the close that seals them. Neither the title nor where a file is kept enters a seal."""
    if not has_fingerprints(connection):
        return {}
    wanted = [] if only is None else [FINGERPRINT.c.booked == only]
    rows = connection.execute(select(FINGERPRINT).where(*wanted)).all()
    files = {row.name for row in rows if isinstance(_parsed(row.value), str)}
    content: dict[int, dict[str, Any]] = {}
    for name, booked, value in rows:
        if name == "setup.scenario":
            value = {k: v for k, v in settings_in(value).items() if k not in {"title", *files}}
        elif not _is_copy(name):
            value = _parsed(value, digits=6)
        content.setdefault(booked, {})[name] = value
    return {
        booked: hashlib.sha256(json.dumps(part, sort_keys=True, default=str).encode()).hexdigest()
        for booked, part in content.items()
    }


def settings_in(scenario: str) -> dict[str, Any]:
    """A stored scenario by ``section.key``, with no need of its plug-ins. Empty if not TOML."""
    try:
        table = tomllib.loads(scenario)
    except (ValueError, TypeError, RecursionError):
        return {}
    settings = {key: value for key, value in table.items() if not isinstance(value, dict)}
    for section in table.keys() - settings.keys():
        settings |= {f"{section}.{key}": value for key, value in table[section].items()}
    return settings


def _difference(column: str, then: str, now: str) -> str:
    if column == "origin":
        return f"it is {now!r}, and was {then!r}"
    old, new = (settings_in(t) if column == "scenario" else _parsed(t) for t in (then, now))
    if not (old and new and isinstance(old, dict) and isinstance(new, dict)):
        return "it cannot be read"
    changed = [
        f"{key} is {str(new.get(key, 'unset'))[:80]}, and was {str(old.get(key, 'unset'))[:80]}"
        for key in sorted({*old, *new})
        if old.get(key) != new.get(key)
    ]
    return "; ".join(changed[:_MOST_NAMED]) or "its text differs, though no setting does"


def _setup(connection: Connection) -> dict[str, str]:
    row = connection.execute(select(TABLES["setup"])).one()
    return {column: getattr(row, column) for column in _COPIED}


def _stored(connection: Connection) -> dict[str, str]:
    if not has_fingerprints(connection):
        return {}
    return {row.name: row.value for row in connection.execute(select(FINGERPRINT))}


def _add(connection: Connection, booked: int, values: Mapping[str, str]) -> None:
    for name, value in values.items():
        connection.execute(FINGERPRINT.insert(), {"name": name, "booked": booked, "value": value})


def _is_copy(name: str) -> bool:
    return str(name).startswith("setup.")


def _parsed(value: str, digits: int = 17) -> Any:
    try:
        return json.loads(value, parse_float=lambda text: float(f"{float(text):.{digits}g}"))
    except (ValueError, TypeError, RecursionError):
        return None
