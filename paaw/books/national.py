"""The λ and prices of a scenario's national run, which records and panels take as given."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from pydantic import TypeAdapter, ValidationError

from ledger.terms import Basis
from paaw.analysis.personal.futures import YEARS, Futures, futures_of
from paaw.books.digests import code_digest, digest
from paaw.books.inputs import plug_ins
from paaw.errors import InputError
from paaw.files.cache import load_cached, store_cached
from paaw.law.series import parameters
from paaw.scenario.economy import MOST_YEARS
from paaw.scenario.keys import is_file, settings_of
from paaw.scenario.schema import Scenario
from paaw.simulation.accounts import simulate
from paaw.simulation.world import World

Progress = Callable[[str, float], None]
Found = TypeVar("Found")

_BASIS, _FUTURES = TypeAdapter(Basis), TypeAdapter(Futures)
_UNUSED: dict[str, Any] = {"title": True, "risk": {"paths"}}


def national_basis(scenario: Scenario, through: int, progress: Progress | None = None) -> Basis:
    """Run the nation, for longer than the scenario if need be, or take the last such run."""
    years = max(scenario.years, through - scenario.start_year + 1)
    if years > MOST_YEARS:
        raise InputError(
            f"{through} is too far ahead: a scenario runs for at most {MOST_YEARS} years, "
            f"through {scenario.start_year + MOST_YEARS - 1}."
        )
    scenario = scenario.model_copy(update={"years": years})
    return _kept(scenario, "nation", _BASIS, lambda world: simulate(world).basis, progress)


def national_futures(scenario: Scenario, progress: Progress | None = None) -> Futures:
    """Always for the same years, so that nothing in the cache depends on who asked."""
    scenario = scenario.model_copy(update={"years": YEARS})
    return _kept(scenario, f"futures-{scenario.risk.paths}", _FUTURES, futures_of, progress)


def _kept(
    scenario: Scenario,
    kind: str,
    form: TypeAdapter[Found],
    work: Callable[[World], Found],
    progress: Progress | None,
) -> Found:
    name = _cache_name(scenario, kind)
    if name and (stored := load_cached(name)):
        with suppress(ValidationError):
            return form.validate_json(stored)

    if progress:
        progress("Running the nation for this scenario's λ and prices", 0)
    stored = form.dump_json(work(World.with_accounts(scenario)))
    if name:
        store_cached(name, stored)
    # Read back as from the cache, which turns a 0 into 0.0: a seal tells the two apart.
    return form.validate_json(stored)


def _cache_name(scenario: Scenario, kind: str) -> str | None:
    """A hash of all that the run depends on, or None if that includes a user's own code."""
    settings = settings_of(scenario)
    if plug_ins(settings):
        return None
    found = hashlib.sha256(scenario.model_dump_json(exclude=_UNUSED).encode() + code_digest())
    found.update(f"{np.__version__} {parameters()}".encode())
    found.update(b"".join(digest(Path(value)) for key, value in settings.items() if is_file(key)))
    return f"{kind}-{found.hexdigest()[:32]}.json"
