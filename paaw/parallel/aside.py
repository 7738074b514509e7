"""A stage of a command's work on a spare core, while the command goes on with another.

The stage runs in a fork of the process, which already holds its inputs. That is safe only on Linux,
and in a process that is paaw's own: a plug-in's threads would be missing there, and its open files
shared. Anywhere else the stage waits until its result is asked for.
"""

import contextlib
import ctypes
import gc
import io
import os
import pickle
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from functools import cache, partial
from typing import BinaryIO, NoReturn, TypeVar

from paaw.parallel.plugins import has_plugins

Result = TypeVar("Result")

_SET_PARENT_DEATH_SIGNAL = 1
_forks: ContextVar[dict[int, BinaryIO] | None] = ContextVar("forks", default=None)
"""The file in which each will leave its result, by process id. None where none may be made."""


@contextlib.contextmanager
def using_spare_cores() -> Iterator[None]:
    """Within it ``aside`` may fork. No fork outlives it."""
    forks: dict[int, BinaryIO] = {}
    token = _forks.set(forks)
    try:
        yield
    finally:
        _forks.reset(token)
        for process, file in forks.items():
            os.kill(process, signal.SIGKILL)
            os.waitpid(process, 0)
            file.close()


def aside(work: Callable[[], Result]) -> Callable[[], Result]:
    """Begin ``work``, and give a function that waits for its result, which must pickle.

    It must have no other effect. If it fails, warns or prints there, it is done again here, so a
    user sees the same on any number of cores.
    """
    forks = _forks.get()
    if forks is None or has_plugins() or not may_fork():
        return cache(work)
    parent = os.getpid()
    try:
        file = os.fdopen(os.memfd_create("result"), "w+b")
    except OSError:
        return cache(work)
    if (process := fork()) is None:
        file.close()
        return cache(work)
    if not process:
        _answer(work, file, parent)
    forks[process] = file
    return cache(partial(_result, work, process, forks))


def in_pairs(works: Sequence[Callable[[], Result]]) -> list[Result]:
    """The result of each. Every second one is set aside."""
    others = aside(lambda: [work() for work in works[1::2]]) if works[1:] else list
    own = [work() for work in works[::2]]
    return [(others() if place % 2 else own)[place // 2] for place in range(len(works))]


def may_fork() -> bool:
    if _forks.get() is None:
        return False
    from paaw.parallel.mapping import current_scheduler, local_cores

    is_main = threading.current_thread() is threading.main_thread()
    can_fork = hasattr(os, "memfd_create") and sys.platform == "linux"
    if not (can_fork and is_main) or signal.getsignal(signal.SIGCHLD) == signal.SIG_IGN:
        return False
    return current_scheduler() is None and local_cores() > 1


def fork() -> int | None:
    """As ``os.fork``, with None if the system refuses."""
    gc.freeze()  # A search for garbage would make both processes copy every page that it reads.
    try:
        with warnings.catch_warnings(action="ignore"):  # Of the progress bar's thread.
            return os.fork()
    except OSError:
        return None


def dies_with(parent: int) -> bool:
    """Have this fork killed when its parent dies. False if that has happened already."""
    ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
    return os.getppid() == parent


def _answer(work: Callable[[], object], file: BinaryIO, parent: int) -> NoReturn:
    """In the fork. It dies with its parent, whose locks it shares, and tidies nothing away."""
    status = 1
    try:
        if dies_with(parent):
            _forks.set(None)
            sys.stdout = sys.stderr = said = io.StringIO()
            pickle.dump(work(), file, pickle.HIGHEST_PROTOCOL)
            file.flush()
            status = int(bool(said.getvalue()))
    finally:
        os._exit(status)


def _result(work: Callable[[], Result], process: int, forks: dict[int, BinaryIO]) -> Result:
    failed = os.waitpid(process, 0)[1]
    with forks.pop(process) as file:
        file.seek(0)
        found: Result = work() if failed else pickle.load(file)
    return found
