"""Transactions on SQLite and PostgreSQL, with every failure turned into a clear error."""

import os
import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from functools import partial
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, NullPool, Pool, StaticPool, create_engine, event
from sqlalchemy.exc import ArgumentError, DBAPIError

from ledger.errors import LedgerError
from ledger.store.location import File, locate, sqlite_uri

_WAIT_SECONDS = 600
_WRITERS_LOCK = 0x70616177  # "paaw"
_EXACT_FLOATS = "SET LOCAL extra_float_digits = 3"
"""Like every setting and lock here it ends with the transaction, since a pool shares sessions."""


class Database:
    """A file path or a URL. ``name`` is safe to print, as is any error raised here."""

    def __init__(self, location: str | os.PathLike[str]) -> None:
        self.path: Path | None = None
        self._secrets: list[str] = []
        place = locate(os.fspath(location))
        self.name = place.name
        if isinstance(place, File):
            self.path = place.path
            self._new_engine = partial(create_engine, "sqlite://", creator=self._connect)
        else:
            self._secrets = place.secrets
            self._new_engine = partial(_postgres_engine, place.url)
        self._engine = self._writer = self._new_engine(poolclass=NullPool)

    @contextmanager
    def connected(self) -> Iterator["Database"]:
        """The same database, for one thread, whose writes share a connection and its caches."""
        held = copy(self)
        held._writer = self._new_engine(poolclass=StaticPool)
        event.listen(held._writer, "rollback", _forget)
        try:
            yield held
        finally:
            held._writer.dispose()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One consistent view, through which nothing can be written."""
        with self._failures(), self._engine.connect() as connection:
            if self.path:
                connection.exec_driver_sql("PRAGMA query_only = ON")
                connection.exec_driver_sql("BEGIN")
            else:
                connection.exec_driver_sql(
                    "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY"
                )
                connection.exec_driver_sql(_EXACT_FLOATS)
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """All of it is stored, durably, or none. Writers take turns."""
        with self._failures(), self._writer.begin() as connection:
            if self.path:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
                connection.exec_driver_sql("SET LOCAL synchronous_commit = on")
                connection.exec_driver_sql("SET LOCAL work_mem = '64MB'")  # For a trigger's rows.
                connection.exec_driver_sql(_EXACT_FLOATS)
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})")
            yield connection

    def _connect(self) -> sqlite3.Connection:
        assert self.path
        if not self.path.is_file():
            raise LedgerError(
                f"There is no ledger at {self.name}. `paaw run` or `paaw ledger init` makes one."
            )
        # Even a reader opens for writing, so that it can roll back what a killed writer left.
        uri = f"{sqlite_uri(self.path.absolute())}?mode=rw"
        connection = sqlite3.connect(uri, uri=True, timeout=_WAIT_SECONDS, isolation_level=None)
        try:
            for pragma in (
                "page_size = 16384",  # Only a new file takes it.
                "foreign_keys = ON",
                "recursive_triggers = ON",
                "synchronous = EXTRA",
                "temp_store = MEMORY",
                "cache_size = -32768",
            ):
                connection.execute(f"PRAGMA {pragma}")
        except sqlite3.Error:
            connection.close()
            raise
        return connection

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, self._engine.dialect.loaded_dbapi.Error) as error:
            reason = str(getattr(error, "orig", error)).strip().partition("\n")[0]
            for secret in self._secrets:
                reason = reason.replace(secret, "***")
            raise LedgerError(f"{self.name}: {reason}. {_remedy(reason)}") from None


def _forget(connection: Connection) -> None:
    """What it knew of rows that are rolled back. One that is lost, or interrupted, starts anew."""
    if not connection.invalidated:
        connection.info.clear()


def _remedy(reason: str) -> str:
    if re.search("full|I/O|[Nn]o space|could not (extend|write)", reason):
        return "Closed years are safe. Free some disk space, and repeat the command."
    if re.search("not a database|malformed", reason):
        return "Check that this is the ledger's file, or restore it from a copy."
    if "connect" in reason:
        return "Check the URL, and that the server is running."
    return "Nothing of the interrupted step was stored."


def _postgres_engine(url: URL, poolclass: type[Pool]) -> Engine:
    """No statement is prepared, since behind a pool it would outlive its client."""
    try:
        return create_engine(
            url,
            poolclass=poolclass,
            connect_args={"client_encoding": "utf8", "prepare_threshold": None}
            | ({} if "connect_timeout" in url.query else {"connect_timeout": 10}),
        )
    except ImportError:
        raise LedgerError("PostgreSQL needs psycopg: install paaw[postgres].") from None
    except (ArgumentError, ValueError):
        raise LedgerError("The host or port in the database URL cannot be read.") from None
