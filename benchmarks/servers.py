"""Servers for tests and benchmarks: PostgreSQL and PgBouncer on sockets, and Dask on loopback."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, quote, urlsplit

_START_SECONDS = 120


class NotInstalledError(Exception):
    """The message says how to get the program."""


class Server:
    """A process that answers on a socket in ``folder``."""

    def __init__(self, command: list[str], folder: Path) -> None:
        self._command, self._folder = command, folder
        self.url = f"postgresql://postgres@/postgres?host={quote(str(folder))}&port=5432"

    def start(self, largest_file: int | None = None) -> None:
        """With ``largest_file``, no file can grow beyond so many bytes, as on a full disk."""
        with (self._folder / "log").open("a") as log:
            limit = [] if largest_file is None else ["prlimit", f"--fsize={largest_file}"]
            self._process = subprocess.Popen(
                [*limit, *self._command],
                stdout=log,
                stderr=log,
                cwd=self._folder,
                **_unprivileged(),
            )
        deadline = time.monotonic() + _START_SECONDS
        while not _answers(self.url):
            if self._process.poll() is not None or time.monotonic() > deadline:
                self.stop(signal.SIGTERM)
                said = (self._folder / "log").read_text()
                raise RuntimeError(f"{self._command[0]} did not start: {said}")
            time.sleep(0.05)

    def stop(self, how: signal.Signals) -> None:
        self._process.send_signal(how if os.name == "posix" else signal.SIGTERM)
        self._process.wait()


@contextmanager
def postgresql(*settings: str) -> Iterator[str]:
    """The URL of a new server, with ``settings`` such as ``fsync=off``."""
    with postgresql_server(*settings) as server:
        yield server.url


@contextmanager
def postgresql_server(*settings: str, log_megabytes: int = 16) -> Iterator[Server]:
    """``log_megabytes`` is the size of each file of its write-ahead log."""
    programs = _find("initdb", "postgresql").parent
    with _folder() as folder:
        data = ["-D", str(folder / "data")]
        cluster = ["--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-locale"]
        made = subprocess.run(
            [programs / "initdb", *data, *cluster, "--no-sync", f"--wal-segsize={log_megabytes}"],
            capture_output=True,
            text=True,
            cwd=folder,
            **_unprivileged(),
        )
        if made.returncode:
            raise RuntimeError(f"initdb failed: {made.stderr}")
        options = [f"--{setting}" for setting in ("listen_addresses=", "port=5432", *settings)]
        command = [str(programs / "postgres"), *data, "-k", str(folder), *options]
        with _serving(command, folder, signal.SIGINT) as server:
            yield server


@contextmanager
def pgbouncer(server_url: str) -> Iterator[str]:
    """The URL of a pool in transaction mode, whose clients all share one session of the server."""
    program = _find("pgbouncer", "pgbouncer")
    (server,) = parse_qs(urlsplit(server_url).query)["host"]
    with _folder() as folder:
        (folder / "pgbouncer.ini").write_text(
            f"[databases]\n* = host={server} port=5432 user=postgres\n"
            f"[pgbouncer]\nunix_socket_dir = {folder}\nlisten_port = 5432\nauth_type = any\n"
            "pool_mode = transaction\ndefault_pool_size = 1\n"
        )
        (folder / "pgbouncer.ini").chmod(0o644)
        with _serving([str(program), "pgbouncer.ini"], folder, signal.SIGTERM) as pool:
            yield pool.url


class Dask:
    """A scheduler, and workers of one thread that nothing restarts."""

    def __init__(self, folder: Path, environment: Mapping[str, str]) -> None:
        self._folder, self._environment = folder, environment
        self.file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port=0", f"--scheduler-file={self.file}")
        self.workers: list[subprocess.Popen[bytes]] = []

    @property
    def address(self) -> str:
        deadline = time.monotonic() + _START_SECONDS
        while not (self.file.exists() and self.file.read_text().endswith("}")):
            if self.scheduler.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"Dask did not start: {(self._folder / 'dask.log').read_text()}")
            time.sleep(0.05)
        return str(json.loads(self.file.read_text())["address"])

    def add_worker(self) -> subprocess.Popen[bytes]:
        self.workers.append(self._start("worker", self.address, "--nthreads=1", "--no-nanny"))
        return self.workers[-1]

    def _start(self, program: str, *arguments: str) -> subprocess.Popen[bytes]:
        command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *arguments]
        command += ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        with (self._folder / "dask.log").open("a") as log:
            return subprocess.Popen(command, env=self._environment, cwd=self._folder, stderr=log)


@contextmanager
def dask(folder: Path, environment: Mapping[str, str] = os.environ) -> Iterator[Dask]:
    cluster = Dask(folder, environment)
    try:
        yield cluster
    finally:
        for process in (*cluster.workers, cluster.scheduler):
            process.kill()
            process.wait()


def _find(program: str, package: str) -> Path:
    """Debian keeps these programs off most users' PATH. The newest version is taken."""
    versions = Path("/usr/lib/postgresql").glob("[0-9]*/bin")
    folders = sorted(versions, key=lambda folder: -float(folder.parent.name))
    path = os.pathsep.join([*map(str, folders), os.environ.get("PATH", ""), "/usr/sbin"])
    if found := shutil.which(program, path=path):
        return Path(found).resolve()
    raise NotInstalledError(
        f"{program} is not installed: `apt-get install {package}` or `brew install {package}`"
    )


def _unprivileged() -> dict[str, Any]:
    """Neither server will run as root."""
    if os.name != "posix" or os.geteuid():
        return {}
    import pwd

    nobody = pwd.getpwnam("nobody")
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


@contextmanager
def _folder() -> Iterator[Path]:
    """Under /tmp, which any user can reach and which leaves a socket's path short enough."""
    parent = "/tmp" if os.name == "posix" else None
    with tempfile.TemporaryDirectory(prefix="paaw-pg-", dir=parent) as folder:
        if owner := _unprivileged():
            os.chown(folder, owner["user"], owner["group"])
        yield Path(folder)


@contextmanager
def _serving(command: list[str], folder: Path, stop: signal.Signals) -> Iterator[Server]:
    server = Server(command, folder)
    server.start()
    try:
        yield server
    finally:
        server.stop(stop)


def _answers(url: str) -> bool:
    import psycopg

    try:
        psycopg.connect(url).close()
    except psycopg.OperationalError:
        return False
    return True
