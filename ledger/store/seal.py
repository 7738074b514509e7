"""Seals: SHA-256 hashes of a close's content, each chained to the one before.

A seal depends on values alone: not on the database, the order of rows or the time. A column that
is zero or null throughout is left out, so a migration can add columns and keep old seals valid.
"""

import hashlib
import json
from collections.abc import Mapping

import numpy as np

from ledger.rows import Rows, column_of, count, split_by
from ledger.store.bulk import in_key_order
from ledger.store.checksums import Sums, checksums
from ledger.store.tables import BY_YEAR, REPORTED


def digests(table: str, rows: Rows) -> dict[str, str]:
    """Hashes of rows booked in one close, by ``table`` or, for large tables, ``table year``.

    The hash of what was reported about workers is followed by its two checksums.
    """
    if table in BY_YEAR:
        return {f"{table} {y}": _digest(table, part) for y, part in split_by(rows, "year").items()}
    return {table: _digest(table, rows)} if count(rows) else {}


def checksums_in(digest: str | None) -> Sums:
    """Those of a part with no rows, and so no digest, are zero."""
    _, plain, weighted = (digest or "none 0 0").split()
    return int(plain), int(weighted)


def seal_of(
    previous: str, year: int, rules: str, lambda_: float | None, parts: Mapping[str, str]
) -> str:
    content = json.dumps([previous, year, rules, lambda_, parts], sort_keys=True)
    return hashlib.sha256(content.encode()).hexdigest()


def _digest(table: str, rows: Rows) -> str:
    digest = hashlib.sha256()
    for name, column in sorted(in_key_order(table, rows).items()):
        if column.dtype != np.int64:
            column = column_of(column.tolist())
        if column.dtype == np.int64:
            content = column.astype("<i8").tobytes() if column.any() else b""
        else:
            values = column.tolist()
            content = json.dumps(values, default=repr).encode() if any(values) else b""
        if content:
            digest.update(f"{name} {column.dtype.kind} {len(content)}\n".encode())
            digest.update(content)
    sums = checksums(rows) if table in REPORTED else ()
    return " ".join([digest.hexdigest(), *map(str, sums)])
