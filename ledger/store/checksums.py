"""Two sums, sealed with a part's digest, from which the audit can tell whose row was edited.

Modulo a prime they are ``Σ h`` and ``Σ k h``, for a hash ``h`` of each row and a hash ``k`` of its
worker's id. If only one worker's rows are changed, added or removed, the second sum moves by ``k``
times as much as the first. They only point: it is the digest that detects.
"""

import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ledger.rows import Rows, count

Words = NDArray[np.uint64]
Sums = tuple[int, int]

_PRIME = 2**31 - 1  # The product of two residues fits in a word.


def checksums(rows: Rows) -> Sums:
    """A value that is zero or null adds nothing, so a new column leaves the sums as they were."""
    total = np.zeros(count(rows), np.uint64)
    for name, column in rows.items():
        if name != "worker_id":
            total += _mix(_words(column) * np.uint64(2 * zlib.crc32(name.encode()) + 1))
    hashes = _mix(total) % _PRIME
    weighted = id_hashes(rows["worker_id"]) * hashes % _PRIME
    return int(hashes.sum()) % _PRIME, int(weighted.sum()) % _PRIME


def id_hashes(ids: NDArray[Any]) -> Words:
    codes = np.fromiter(map(zlib.crc32, map(str.encode, ids.tolist())), np.uint64, len(ids))
    return _mix(codes) % _PRIME


def edited_id_hash(sealed: Sums, found: Sums) -> int | None:
    """The hash of the worker's id, if the difference is one worker's. If not, it is nobody's."""
    plain, weighted = ((now - then) % _PRIME for then, now in zip(sealed, found, strict=True))
    return weighted * pow(plain, -1, _PRIME) % _PRIME if plain else None


def _words(column: NDArray[Any]) -> Words:
    """The same word for a value, whatever else its column holds."""
    if column.dtype.kind != "i":
        values = column.tolist()
        words = {value: _word(value) for value in set(values)}
        column = np.fromiter(map(words.get, values), np.int64, len(values))
    return column.astype(np.uint64)


def _word(value: object) -> int:
    return value if isinstance(value, int) else zlib.crc32(str(value).encode()) if value else 0


def _mix(words: Words) -> Words:
    """The last step of SplitMix64. It takes zero to zero."""
    words = (words ^ (words >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    words = (words ^ (words >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return words ^ (words >> np.uint64(31))
