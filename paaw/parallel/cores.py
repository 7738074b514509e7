"""Worker processes on this machine."""

import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from paaw.parallel.lost import WorkerLost
from paaw.parallel.memory import reuse_freed_memory

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Cores:
    """Loky starts fresh interpreters that, unlike multiprocessing's, never run ``__main__``."""

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._executor = self._start(workers)
        self._unfinished: dict[Callable[[], Any], Any] = {}

    def size(self) -> int:
        return self._workers

    def submit(self, task: Callable[[], Any]) -> Callable[[], Any]:
        from loky import BrokenProcessPool

        self._unfinished[task] = None
        with suppress(BrokenProcessPool):
            self._unfinished[task] = self._executor.submit(task)
        return partial(self._wait, task)

    def close(self) -> None:
        self._executor.shutdown(kill_workers=True)

    def _wait(self, task: Callable[[], Any]) -> Any:
        """One death breaks the whole pool. The oldest task is then tried alone, to place blame."""
        from loky import BrokenProcessPool

        if future := self._unfinished.pop(task):
            with suppress(BrokenProcessPool):
                return future.result()
        self.close()
        self._executor = self._start(1)
        try:
            return self._executor.submit(task).result()
        except BrokenProcessPool:
            raise WorkerLost from None
        finally:
            self.close()
            self._executor = self._start(self._workers)
            for other, future in list(self._unfinished.items()):
                if not future or not future.done() or future.exception():
                    self.submit(other)

    @staticmethod
    def _start(workers: int) -> Any:
        from loky import ProcessPoolExecutor
        from loky.backend import get_context

        return ProcessPoolExecutor(
            workers,
            context=get_context("loky"),
            initializer=_follow,
            initargs=(os.getpid(),),
            env=_ONE_THREAD,
        )


def _follow(parent: int) -> None:
    """Ctrl-C is for the parent, which ends its workers. If it is killed, they end themselves."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    reuse_freed_memory()

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
