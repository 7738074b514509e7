"""One function over many items: on this machine's cores, or on the workers of a Dask scheduler."""

import os
import pickle
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from importlib import import_module
from itertools import chain, islice
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

from paaw.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")

CONNECT_SECONDS = 10
NO_WORKERS_SECONDS = 120
_QUEUED_PER_WORKER = 2
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_PLUGIN_PREFIX = "paaw_plugin_"
_REGISTRIES = {
    "ledger.accrual": "ACCRUAL_RULES",
    "ledger.balancing": "BALANCING_RULES",
    "paaw.scenario.pricing": "PRICING_MODELS",
}

_in_worker = ContextVar("in_worker", default=False)
_scheduler: ContextVar[str | None] = ContextVar("scheduler", default=None)
_installing = threading.Lock()
_installed: list[bytes] = []


class WorkerLost(OSError):
    """The process that had an item ended without a result, each time that it was tried."""

    def __init__(self) -> None:
        super().__init__(
            "A worker process ended without a result, perhaps for lack of memory. Use a smaller "
            "sample, or fewer cores with PAAW_CORES."
        )


def local_cores() -> int:
    """How many may be used here: one inside a worker, since pools do not nest."""
    import multiprocessing

    import loky

    if _in_worker.get() or multiprocessing.current_process().daemon:
        return 1
    chosen = os.environ.get("PAAW_CORES", "").strip()
    if chosen and not (chosen.isdecimal() and int(chosen)):
        raise InputError(f"PAAW_CORES is {chosen!r}. Set it to a whole number from 1, or unset it.")
    return int(chosen or loky.cpu_count())


@contextmanager
def using_scheduler(address: str | None) -> Iterator[None]:
    """Within it, ``map_in_order`` runs there. One that does not answer is refused at once."""
    if address is not None:
        _Cluster(address).close()
    token = _scheduler.set(address)
    try:
        yield
    finally:
        _scheduler.reset(token)


def current_scheduler() -> str | None:
    return None if _in_worker.get() else _scheduler.get()


def map_in_order(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    if_lost: Callable[[Item, WorkerLost], Result] | None = None,
) -> Generator[Result, None, None]:
    """Like ``map``, with two items for each worker in flight. Nothing starts until it is read.

    ``function``, the items and the results must pickle, and an item may be run more than once.
    An item's exception is raised in its turn. If an item keeps killing its worker, ``if_lost``
    stands in for its result, or ``WorkerLost`` is raised. Closing the iterator stops the work.
    """
    items = iter(items)
    pool: _Cores | _Cluster
    if (scheduler := current_scheduler()) is not None:
        pool = _Cluster(scheduler)
    else:
        first = list(islice(items, local_cores()))
        items = chain(first, items)
        if len(first) < 2:
            yield from map(function, items)
            return
        pool = _Cores(len(first))
    with closing(pool):
        yield from _gather(pool, function, items, if_lost)


def plugin_sources() -> dict[str, tuple[str, bytes]]:
    """The path and text of each file that ``load_plugin`` has run, by the name of its module."""
    files = {n: m.__file__ for n, m in list(sys.modules.items()) if n.startswith(_PLUGIN_PREFIX)}
    return {n: (f, Path(f).read_bytes()) for n, f in files.items() if f and Path(f).is_file()}


def _gather(
    pool: "_Cores | _Cluster",
    function: Callable[[Item], Result],
    items: Iterator[Item],
    if_lost: Callable[[Item, WorkerLost], Result] | None,
) -> Iterator[Result]:
    import cloudpickle

    task = partial(_work, _pack_plugins(), cloudpickle.dumps(function))
    flying: deque[tuple[Item, Callable[[], Any]]] = deque()
    while True:
        for item in islice(items, max(_QUEUED_PER_WORKER * pool.size() - len(flying), 0)):
            flying.append((item, pool.submit(partial(task, cloudpickle.dumps(item)))))
        if not flying:
            return
        item, wait = flying.popleft()
        try:
            result = wait()
        except WorkerLost as error:
            if if_lost is None:
                raise
            result = if_lost(item, error)
        yield result


class _Cores:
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


class _Cluster:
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


def _follow(parent: int) -> None:
    """Ctrl-C is for the parent, which ends its workers. If it is killed, they end themselves."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


def _work(plugins: bytes, function: bytes, item: bytes) -> Any:
    """Plug-ins come first, since the function and the item may be made of their classes."""
    with _installing:
        if _installed != [plugins]:
            _install_plugins(plugins)
            _installed[:] = [plugins]
    token = _in_worker.set(True)
    try:
        return pickle.loads(function)(pickle.loads(item))
    finally:
        _in_worker.reset(token)


def _pack_plugins() -> bytes:
    """Files go as their text, to be run again. Rules made in a script or notebook are pickled."""
    import cloudpickle

    sources = plugin_sources()
    rules: dict[tuple[str, str], bytes | None] = {}
    for home, registry in _REGISTRIES.items():
        for name, rule in getattr(sys.modules.get(home), registry, {}).items():
            module = getattr(rule, "__module__", "")
            if module != home:
                rules[home, name] = None
                # One that cannot travel is missed only by a scenario that names it.
                with suppress(TypeError, pickle.PicklingError):
                    rules[home, name] = None if module in sources else cloudpickle.dumps(rule)
    return pickle.dumps((sources, rules))


def _install_plugins(packed: bytes) -> None:
    sources, rules = pickle.loads(packed)
    registries = {home: getattr(import_module(home), _REGISTRIES[home]) for home, _ in rules}
    for home, name in rules:
        registries[home].pop(name, None)  # A cluster's worker may hold an earlier command's.
    for name, (file, text) in sources.items():
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = file
        exec(compile(text, file, "exec"), module.__dict__)
    for (home, name), rule in rules.items():
        if rule:
            registries[home][name] = pickle.loads(rule)
