"""Real death of a forked process, at a chosen step or a seeded moment."""

import multiprocessing
import os
import random
import sys
import time
import traceback

import pytest
from sqlalchemy import Engine, event

FORKS = [
    pytest.mark.skipif(not hasattr(os, "fork"), reason="These tests fork"),
    pytest.mark.filterwarnings("ignore:.*multi-threaded.*fork:DeprecationWarning"),
]
KILLED = 9
SMALL = {"population.one_in": 1_000_000, "years": 1, "risk.paths": 0}
_STEPS = {"open", "os.mkdir", "os.rmdir", "os.rename", "os.link", "os.remove", "os.chmod"}


def steps_of(work, within, kill_at=None):
    """The steps that ``work`` took, and whether it was killed on reaching step ``kill_at``."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        taken = 0

        def step(name):
            nonlocal taken
            if taken == kill_at:
                os._exit(KILLED)
            taken += 1
            os.write(writing, f"{name}\n".encode())

        def watch(name, arguments):
            if name in _STEPS and str(within) in str(arguments[0]):
                step(name)
            elif name == "ctypes.dlsym" and arguments[1] == "renameat2":
                step("exchange")

        sys.addaudithook(watch)
        event.listen(Engine, "before_cursor_execute", lambda *call: step(call[2].split()[0]))
        event.listen(Engine, "commit", lambda connection: step("COMMIT"))
        try:
            work()
        except BaseException:
            traceback.print_exc()
            os._exit(1)
        os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as pipe:
        steps = pipe.read().split()
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    assert status in (0, KILLED)
    return steps, status == KILLED


def started(work, *arguments):
    child = multiprocessing.get_context("fork").Process(target=work, args=arguments)
    child.start()
    return child


def killed(count, prepare, work):
    """So many of ``prepare``'s results, each left by a SIGKILL in its own part of ``work``."""
    subject, began = prepare(), time.monotonic()
    started(work, subject).join()
    duration, moments, done = time.monotonic() - began, random.Random(1), 0
    while done < count:
        child = started(work, subject := prepare())
        child.join(duration * (done + moments.random()) / count)
        child.kill()
        child.join()
        if child.exitcode == 0:  # It finished first, so aim earlier.
            duration *= 0.98 if count > 10 else 0.8
            continue
        assert child.exitcode == -KILLED
        done += 1
        yield subject


def listing(folder):
    """What someone sees who only looks: every file's content, hidden ones too."""
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
