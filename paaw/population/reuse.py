"""Cohorts kept from one scenario to the next, for as long as they are the same people."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar

MOST_BYTES = 400 * 2**20
"""About two thirds of a sample of 1 in 1,000. The cohorts that do not fit are drawn again."""

Drawn = TypeVar("Drawn")


@dataclass
class _Kept:
    cohorts: dict[Hashable, Any] = field(default_factory=dict)
    size: int = 0


_last = _Kept()
_current: ContextVar[_Kept | None] = ContextVar("kept", default=None)


@contextmanager
def reusing_draws() -> Iterator[None]:
    """Within it, a cohort that this process's last such block drew is not drawn again."""
    global _last
    kept = _Kept()
    token = _current.set(kept)
    try:
        yield
    finally:
        _current.reset(token)
        _last = kept if kept.cohorts else _last


def drawn_once(key: Hashable, draw: Callable[[], Drawn]) -> Drawn:
    """``key`` is all that ``draw`` depends on. The arrays of what is kept become read-only."""
    kept = _current.get()
    if kept is None:
        return draw()
    cohort: Drawn | None = kept.cohorts.get(key)
    if cohort is not None:
        return cohort
    cohort = _last.cohorts.get(key)
    if cohort is None:
        cohort = draw()
    arrays = [value for value in vars(cohort).values() if hasattr(value, "nbytes")]
    size = kept.size + sum(array.nbytes for array in arrays)
    if size <= MOST_BYTES:
        kept.cohorts[key], kept.size = cohort, size
        for array in arrays:
            array.setflags(write=False)
    return cohort
