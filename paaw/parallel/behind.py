"""Work that a spare core does in order, while the command goes on to prepare more of it."""

import contextlib
import os
import pickle
import select
import signal
import socket
import time
import traceback
from collections.abc import Callable, Iterator
from typing import NoReturn, TypeVar

from paaw.parallel.aside import dies_with, fork, may_fork

Item = TypeVar("Item")

_LONGEST_ANSWER = 2**17
_GRACE_SECONDS = 2


@contextlib.contextmanager
def behind(work: Callable[[Item], object], backlog: int) -> Iterator[Callable[[Item], object]]:
    """Gives a function that hands an item to ``work``, in a fork if one may be made.

    The block ends when every item is done. The first failure ends the work, and is raised at a
    later item or at the end. Ctrl-C gives the item in hand a moment to be done.
    """
    if not (backlog and may_fork()):
        yield work
        return
    parent, (ours, theirs) = os.getpid(), socket.socketpair(type=socket.SOCK_SEQPACKET)
    with ours:
        with theirs:
            if (process := fork()) == 0:
                _serve(work, theirs, parent)
        if process is None:
            yield work
            return
        queue = _Queue(ours, backlog)
        try:
            yield queue.put
        except Exception:
            queue.wait()  # A failure among the earlier items came first.
            raise
        else:
            queue.wait()
        finally:
            ours.shutdown(socket.SHUT_RDWR)
            _end(process)


def _end(process: int) -> None:
    deadline = time.monotonic() + _GRACE_SECONDS
    while not os.waitpid(process, os.WNOHANG)[0]:
        if time.monotonic() > deadline:  # It may be waiting for another writer.
            os.kill(process, signal.SIGKILL)
        time.sleep(0.005)


class _Queue:
    """Each item waits in a file in memory. Each is answered with None, or with an error."""

    def __init__(self, channel: socket.socket, backlog: int) -> None:
        self._channel, self._backlog, self._waiting = channel, backlog, 0
        self._answers = select.poll()
        self._answers.register(channel, select.POLLIN)

    def put(self, item: object) -> None:
        self.wait(self._backlog - 1)
        with os.fdopen(os.memfd_create("item"), "wb") as file:
            pickle.dump(item, file, pickle.HIGHEST_PROTOCOL)
            file.seek(0)
            with contextlib.suppress(ConnectionError):  # The missing answer will tell.
                socket.send_fds(self._channel, [b"."], [file.fileno()])
        self._waiting += 1

    def wait(self, left: int = 0) -> None:
        """Answers that are ready are taken too, so that a failure is known soon."""
        while self._waiting > left or (self._waiting and self._answers.poll(0)):
            try:
                error = pickle.loads(self._channel.recv(_LONGEST_ANSWER))
            except (ConnectionError, EOFError):
                error = ChildProcessError("One of paaw's processes was killed. Repeat the command.")
            self._waiting = 0 if error else self._waiting - 1
            if error:
                raise error


def _serve(work: Callable[[Item], object], channel: socket.socket, parent: int) -> NoReturn:
    """In the fork, until the channel is shut."""
    failure = None
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        while dies_with(parent) and (files := socket.recv_fds(channel, 1, 1)[1]):
            try:
                with os.fdopen(files[0], "rb") as file:
                    if not failure:
                        work(pickle.load(file))
            except Exception as error:
                error.add_note(traceback.format_exc())
                failure = error
            channel.send(pickle.dumps(failure))
    finally:
        os._exit(0)
