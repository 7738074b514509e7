"""Hashes of the model's own code and of data files, under which results are kept."""

import hashlib
import os
from pathlib import Path


def code_digest(*above: str) -> bytes:
    """Of all that a simulation runs, and of any of paaw's packages ``above`` it."""
    top = Path(__file__).parents[2]
    own = ("law", "readers", "population", "scenario", "simulation", *above)
    return b"".join(map(digest, [top / "ledger", top / "market", *(top / "paaw" / p for p in own)]))


def digest(place: Path) -> bytes:
    """Of a file or a folder. One that cannot be read is left for the run to report."""
    found = hashlib.sha256()
    for file in sorted(place.rglob("*")) if place.is_dir() else [place]:
        if file.is_file() and file.suffix != ".pyc" and os.access(file, os.R_OK):
            with file.open("rb") as content:
                found.update(hashlib.file_digest(content, "sha256").digest())
    return found.digest()
