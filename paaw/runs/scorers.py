"""The people and today's totals for scores, kept in this process and between commands."""

import hashlib
import io
import zipfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from paaw.analysis.solvency.scoring import Scorer
from paaw.books.digests import code_digest, digest
from paaw.files.cache import load_cached, store_cached
from paaw.population.children import Children
from paaw.population.marriages import Marriages
from paaw.population.nation import Block
from paaw.population.people import People
from paaw.scenario.keys import is_file, settings_of
from paaw.scenario.layers import override_layers
from paaw.scenario.loading import resolve
from paaw.scenario.schema import Scenario
from paaw.scenario.today import TODAY
from paaw.simulation.paygo import Totals
from paaw.simulation.world import World

Progress = Callable[[str, float], None]

_OF_TODAY = (
    "seed",
    "start_year",
    "years",
    "population.",
    "economy.",
    "pricing.",
    "paaw.",
    "transition.gdp_growth",
)
_TABLES = {
    "people": [one.name for one in fields(People)],
    "marriages": Marriages._fields,
    "children": Children._fields,
}
_last: dict[str, Scorer] = {}
"""The one that was used last, by its key."""


def scorer_for(scenario: Scenario, progress: Progress) -> Scorer:
    """For today's law, with this scenario's people, economy and prices."""
    settings = {k: v for k, v in settings_of(scenario).items() if k.startswith(_OF_TODAY)}
    files = b"".join(digest(Path(value)) for key, value in settings.items() if is_file(key))
    key = hashlib.sha256(repr(sorted(settings.items())).encode() + files).hexdigest()
    if scorer := _last.get(key):
        return scorer
    today = World.of(resolve(TODAY, override_layers(settings)).scenario)
    unpriced = sorted(item for item in settings.items() if not item[0].startswith("pricing."))
    stamp = hashlib.sha256(f"{unpriced} {np.__version__}".encode() + files + code_digest())
    name = f"people-{stamp.hexdigest()[:32]}.npz"
    if not (scorer := _restored(today, load_cached(name))):
        progress("Drawing the people, who are then kept for later scores", 0)
        scorer = Scorer(today)
        store_cached(name, _stored(scorer))
    _last.clear()
    _last[key] = scorer
    return scorer


def _stored(scorer: Scorer) -> bytes:
    sums, lives, noise = scorer.totals
    arrays: dict[str, Any] = {"sums": sums, "lives": lives} | (
        {} if noise is None else {"noise": noise}
    )
    for table, names in _TABLES.items() if scorer.people else ():
        arrays |= {f"{table}.{n}": getattr(getattr(scorer.people, table), n) for n in names}
    np.savez(file := io.BytesIO(), **arrays)
    return file.getvalue()


def _restored(today: World, content: bytes | None) -> Scorer | None:
    """None if it is missing or damaged: each array in the archive has a checksum."""
    with suppress(
        zipfile.BadZipFile,
        ValueError,
        KeyError,
        EOFError,
        OSError,
        NotImplementedError,
        RuntimeError,
    ):
        found = zipfile.ZipFile(io.BytesIO(content or b""))

        def array(name: str) -> Any:
            return np.load(io.BytesIO(found.read(f"{name}.npy")))

        several = today.nation.blocks > 1
        totals = Totals(array("sums"), int(array("lives")), array("noise") if several else None)
        if several:
            return Scorer(today, totals)
        people, marriages, children = ([array(f"{t}.{n}") for n in _TABLES[t]] for t in _TABLES)
        return Scorer(
            today, totals, Block(People(*people), Marriages(*marriages), Children(*children))
        )
    return None
