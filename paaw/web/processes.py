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
from paaw.api.program import reuse_freed_memory
from paaw.api.serving.refusal import Refusal
from paaw.api.serving.tasks import Report
from paaw.errors import InputError

_POLL_SECONDS = 0.05
_FORKING = "forkserver" in multiprocessing.get_all_start_methods()
_CONTEXT: Any = multiprocessing.get_context("forkserver" if _FORKING else "spawn")


class Cancelled(Exception):
    """The task was stopped on request."""


def _unheard(share: float, stage: str) -> None:
    pass


def warm_up() -> None:
    """Import the model once, in the background, so that each task then starts at once."""
    if _FORKING:
        from multiprocessing import forkserver

        _CONTEXT.set_forkserver_preload(["paaw.web.app", "paaw.reports.run_report"])
        forkserver.ensure_running()


class Worker:
    """A process that starts when it is first needed, and again after a task that it did not end."""

    def __init__(self) -> None:
        self._running: tuple[Any, Connection] | None = None

    def call(
        self, task: Callable[[Report], Any], seconds: float, stop: Event, report: Report = _unheard
    ) -> Any:
        """Return ``task(report)``."""
        if not (self._running and self._running[0].is_alive()):
            self.end()
            ours, theirs = _CONTEXT.Pipe()
            with theirs:
                process = _CONTEXT.Process(target=_serve, args=(theirs,))
                process.start()
            self._running = process, ours
        try:
            self._running[1].send(task)
            kind, content = _outcome(self._running[1], seconds, stop, report)
        except BaseException:
            self.end()
            raise
        if kind == "refusal":
            raise content
        return content

    def end(self) -> None:
        if self._running:
            (process, connection), self._running = self._running, None
            process.kill()
            process.join()
            connection.close()


def call(
    task: Callable[[Report], Any], seconds: float, stop: Event, report: Report = _unheard
) -> Any:
    """Return ``task(report)``. However this ends, its process has ended too."""
    worker = Worker()
    try:
        return worker.call(task, seconds, stop, report)
    finally:
        worker.end()


def _outcome(reader: Connection, seconds: float, stop: Event, report: Report) -> tuple[str, Any]:
    deadline = time.monotonic() + seconds
    while not stop.is_set():
        if time.monotonic() > deadline:
            raise Refusal(
                f"It was stopped after {seconds:g} second{'s' * (seconds != 1)}, the limit here. "
                "Ask for a smaller sample or fewer years, or use the command line."
            )
        if reader.poll(_POLL_SECONDS):
            try:
                kind, content = reader.recv()
            except EOFError:
                raise Refusal(
                    "The work ended without a result, perhaps for lack of memory.", 500
                ) from None
            if kind != "progress":
                return kind, content
            report(*content)
    raise Cancelled


def _serve(server: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends this.
    reuse_freed_memory()
    with suppress(BrokenPipeError, ConnectionResetError, EOFError):
        while True:
            server.send(_done(server.recv(), lambda *step: server.send(("progress", step))))


def _done(task: Callable[[Report], Any], report: Report) -> tuple[str, Any]:
    try:
        return "result", task(report)
    except Refusal as refusal:
        return "refusal", refusal
    except (InputError, LedgerError, OSError) as error:
        return "refusal", Refusal(str(error))
    except Exception as error:
        # Only the place is logged: the message could quote someone's record.
        traceback.print_tb(error.__traceback__)
        print(type(error).__name__, file=sys.stderr)
        return "refusal", Refusal("This is a fault in paaw. The server's log says where.", 500)
