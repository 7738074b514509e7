"""Calling a task in another process, where it cannot slow the pages and can be stopped."""

import multiprocessing
import signal
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from threading import Event
from typing import Any

from paaw import LedgerError
from paaw.api.serving.refusal import Refusal
from paaw.api.serving.tasks import Report
from paaw.errors import InputError

_POLL_SECONDS = 0.05
_FORKING = "forkserver" in multiprocessing.get_all_start_methods()
_CONTEXT: Any = multiprocessing.get_context("forkserver" if _FORKING else "spawn")


class Cancelled(Exception):
    """The task was stopped on request."""


def warm_up() -> None:
    """Import the model once, in the background, so that each task then starts at once."""
    if _FORKING:
        from multiprocessing import forkserver

        _CONTEXT.set_forkserver_preload(["paaw.web.app", "paaw.reports.run_report"])
        forkserver.ensure_running()


def call(
    task: Callable[[Report], Any],
    seconds: float,
    stop: Event,
    report: Report = lambda share, stage: None,
) -> Any:
    """Return ``task(report)``. However this ends, the process has ended too."""
    reader, writer = _CONTEXT.Pipe(duplex=False)
    process = _CONTEXT.Process(target=_serve, args=(writer, task))
    with reader:
        with writer:
            process.start()
        try:
            return _outcome(reader, seconds, stop, report)
        finally:
            process.kill()
            process.join()


def _outcome(reader: Connection, seconds: float, stop: Event, report: Report) -> Any:
    deadline = time.monotonic() + seconds
    while not stop.is_set():
        if time.monotonic() > deadline:
            raise Refusal(
                f"It was stopped after {seconds:g} seconds, the limit here. Ask for a smaller "
                "sample or fewer years, or use the command line."
            )
        if reader.poll(_POLL_SECONDS):
            try:
                kind, content = reader.recv()
            except EOFError:
                raise Refusal(
                    "The work ended without a result, perhaps for lack of memory.", 500
                ) from None
            if kind == "result":
                return content
            if kind == "refusal":
                raise content
            report(*content)
    raise Cancelled


def _serve(writer: Connection, task: Callable[[Report], Any]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends this.
    try:
        outcome = "result", task(lambda *step: writer.send(("progress", step)))
    except Refusal as refusal:
        outcome = "refusal", refusal
    except (InputError, LedgerError, OSError) as error:
        outcome = "refusal", Refusal(str(error))
    except Exception as error:
        # Only the place is logged: the message could quote someone's record.
        traceback.print_tb(error.__traceback__)
        print(type(error).__name__, file=sys.stderr)
        outcome = "refusal", Refusal("This is a fault in paaw. The server's log says where.", 500)
    with suppress(BrokenPipeError):
        writer.send(outcome)
