"""Transactions on SQLite and PostgreSQL, with every failure turned into a clear error."""

import os
import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, NullPool, create_engine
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
            self._engine = create_engine("sqlite://", creator=self._connect, poolclass=NullPool)
        else:
            self._secrets = place.secrets
            self._engine = _postgres_engine(place.url)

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
        with self._failures(), self._engine.begin() as connection:
            if self.path:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
                connection.exec_driver_sql("SET LOCAL synchronous_commit = on")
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


def _remedy(reason: str) -> str:
    if re.search("full|I/O|[Nn]o space|could not (extend|write)", reason):
        return "Closed years are safe. Free some disk space, and repeat the command."
    if re.search("not a database|malformed", reason):
        return "Check that this is the ledger's file, or restore it from a copy."
    if "connect" in reason:
        return "Check the URL, and that the server is running."
    return "Nothing of the interrupted step was stored."


def _postgres_engine(url: URL) -> Engine:
    """No statement is prepared, since behind a pool it would outlive its client."""
    try:
        return create_engine(
            url,
            poolclass=NullPool,
            connect_args={"client_encoding": "utf8", "prepare_threshold": None}
            | ({} if "connect_timeout" in url.query else {"connect_timeout": 10}),
        )
    except ImportError:
        raise LedgerError("PostgreSQL needs psycopg: install paaw[postgres].") from None
    except (ArgumentError, ValueError):
        raise LedgerError("The host or port in the database URL cannot be read.") from None
