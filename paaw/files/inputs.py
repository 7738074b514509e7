"""The files that a command has read, on which none of its outputs may land."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from paaw.errors import InputError

_READ: ContextVar[set[Path] | None] = ContextVar("inputs", default=None)


@contextmanager
def guarding_inputs() -> Iterator[None]:
    """The span of one command. Inside another such span, it is part of that one."""
    outer = _READ.get()
    token = _READ.set(set() if outer is None else outer)
    try:
        yield
    finally:
        _READ.reset(token)


def note_input(path: str | os.PathLike[str]) -> None:
    if (read := _READ.get()) is not None:
        read.add(Path(path).absolute())


def is_input(path: Path) -> bool:
    """Under any spelling, and through any link."""
    for read in _READ.get() or ():
        with suppress(OSError, ValueError):
            if path.samefile(read):
                return True
    return False


def refuse_input(path: Path) -> None:
    if is_input(path):
        raise InputError(
            f"{path} is one of this command's inputs, and an output would replace it. Move it, or "
            "write somewhere else."
        )
