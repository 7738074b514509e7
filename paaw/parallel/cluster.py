"""The workers of a Dask scheduler."""

import pickle
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from paaw.errors import InputError
from paaw.parallel.lost import WorkerLost

CONNECT_SECONDS = 10
NO_WORKERS_SECONDS = 120


class Cluster:
    """The scheduler itself gives a dead worker's items to the others."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--scheduler needs Dask. Install it with: pip install 'paaw[cluster]'"
            ) from None
        self._address = address
        try:
            if not address.strip():
                raise ValueError("the address is empty")
            self._client: Any = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(
                f"No Dask scheduler answers at {address!r} ({error}). Give the address that "
                "`dask scheduler` printed, such as tcp://HOST:8786, or leave out --scheduler."
            ) from None
        self._threads, self._counted_at = 0, -float("inf")

    def size(self) -> int:
        return max(self._count(), 1)

    def submit(self, task: Callable[[], Any]) -> Callable[[], Any]:
        # As bytes, so that the scheduler needs no copy of paaw.
        return partial(self._wait, self._client.submit(_by_value(), pickle.dumps(task), pure=False))

    def close(self) -> None:
        self._client.close()

    def _count(self) -> int:
        if time.monotonic() > self._counted_at + 1:
            try:
                self._threads = sum(self._client.nthreads().values())
            except Exception as error:
                raise self._gone() from error
            self._counted_at = time.monotonic()
        return self._threads

    def _wait(self, future: Any) -> Any:
        from asyncio import CancelledError

        from distributed import KilledWorker

        last_seen = time.monotonic()
        while not future.done():
            try:
                future.exception(timeout=1)
            except TimeoutError:
                last_seen = time.monotonic() if self._count() else last_seen
            except (Exception, CancelledError) as error:
                raise self._gone() from error
            if time.monotonic() - last_seen > NO_WORKERS_SECONDS:
                raise InputError(
                    f"The scheduler at {self._address} has had no workers for "
                    f"{NO_WORKERS_SECONDS} seconds. Start some with: dask worker {self._address}"
                )
        if future.cancelled():
            raise self._gone()
        try:
            return future.result()
        except KilledWorker:
            raise WorkerLost from None
        except ModuleNotFoundError as error:
            raise InputError(
                f"A worker of {self._address} cannot import {error.name}. Install the same paaw "
                "and plug-in packages on every worker."
            ) from None

    def _gone(self) -> InputError:
        return InputError(
            f"The scheduler at {self._address} stopped answering. Start it again, and repeat "
            "the command."
        )


def _by_value() -> Callable[[bytes], Any]:
    """A nested function travels whole, where a top-level one travels as its name."""

    def paaw(task: bytes) -> Any:
        return pickle.loads(task)()

    return paaw
