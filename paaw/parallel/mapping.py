"""One function over many items: on this machine's cores, or on the workers of a Dask scheduler."""

import os
import pickle
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from contextvars import ContextVar
from functools import partial
from itertools import chain, islice
from typing import Any, TypeVar

from paaw.errors import InputError
from paaw.parallel.cluster import Cluster
from paaw.parallel.cores import Cores
from paaw.parallel.lost import WorkerLost
from paaw.parallel.plugins import install_plugins, pack_plugins

Item = TypeVar("Item")
Result = TypeVar("Result")

_QUEUED_PER_WORKER = 2
_in_worker = ContextVar("in_worker", default=False)
_scheduler: ContextVar[str | None] = ContextVar("scheduler", default=None)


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
        if not isinstance(address, str):
            raise InputError("scheduler must be an address, such as client.scheduler.address.")
        Cluster(address).close()
    token = _scheduler.set(address)
    try:
        yield
    finally:
        _scheduler.reset(token)


@contextmanager
def on_one_thread() -> Iterator[None]:
    """A product of matrices that is split among threads differs in its last digit."""
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1, "blas"):
        yield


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
    pool: Cores | Cluster
    if (scheduler := current_scheduler()) is not None:
        pool = Cluster(scheduler)
    else:
        first = list(islice(items, local_cores()))
        items = chain(first, items)
        if len(first) < 2:
            yield from map(on_one_thread()(function), items)
            return
        pool = Cores(len(first))
    with closing(pool):
        yield from _gather(pool, function, items, if_lost)


def _gather(
    pool: Cores | Cluster,
    function: Callable[[Item], Result],
    items: Iterator[Item],
    if_lost: Callable[[Item, WorkerLost], Result] | None,
) -> Iterator[Result]:
    import cloudpickle

    task = partial(_work, pack_plugins(), cloudpickle.dumps(function))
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


def _work(plugins: bytes, function: bytes, item: bytes) -> Any:
    """Plug-ins come first, since the function and the item may be made of their classes."""
    install_plugins(plugins)
    token = _in_worker.set(True)
    try:
        return on_one_thread()(pickle.loads(function))(pickle.loads(item))
    finally:
        _in_worker.reset(token)
