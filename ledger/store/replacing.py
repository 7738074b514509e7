"""Putting one whole ledger in the place of another. Only a simulated one is ever replaced."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Connection, func, select

from ledger.errors import LedgerError
from ledger.rows import column_of
from ledger.store.database import Database
from ledger.store.inserting import insert
from ledger.store.schema import VIEWS, _upgrade, _version, holds_ledger, open_ledger
from ledger.store.tables import METADATA, TABLES

_ROWS_AT_A_TIME = 20_000


def require_replaceable(database: Database) -> None:
    """Refuse anything but a simulated ledger, or a place where a ledger may be made."""
    if holds_ledger(database):
        open_ledger(database, upgrade=False)
        with database.reading() as connection:
            _require_simulated(connection, database)


def require_idle(database: Database) -> None:
    """SQLite would apply the log of a file that is in use to whichever file took its name."""
    if database.path and Path(f"{database.path.resolve()}-wal").exists():
        raise LedgerError(f"{database.name} is open in another program. Close it, and try again.")


@contextmanager
def replacing(database: Database, draft: Database) -> Iterator[None]:
    """The ledger in the file ``draft`` takes the other's place in one step, as the block ends."""
    assert draft.path
    require_replaceable(database)
    if database.path:
        require_idle(database)
        file = database.path.resolve()
        if file.exists():
            shutil.copymode(file, draft.path)
        yield
        draft.path.replace(file)
        return
    with database.writing() as target, draft.reading() as source:
        if _version(target, database) is not None:
            _require_simulated(target, database)
            _drop(target)
        _upgrade(target)
        _copy(source, target)
        yield


def _require_simulated(connection: Connection, database: Database) -> None:
    origin = connection.scalar(select(TABLES["setup"].c.origin))
    if origin != "run" or connection.scalar(select(func.count()).select_from(TABLES["intake"])):
        raise LedgerError(
            f"{database.name} is a ledger of imported workers, and only a simulated ledger is ever "
            "replaced. Choose another --out or --db."
        )


def _drop(connection: Connection) -> None:
    for view in VIEWS:
        connection.exec_driver_sql(f"DROP VIEW IF EXISTS {view}")
    METADATA.drop_all(connection)
    connection.exec_driver_sql("DROP TABLE alembic_version")


def _copy(source: Connection, target: Connection) -> None:
    """Workers go before the rows that name them, and closes last, since they lock their years."""
    order = {"worker": -1, "closed_year": 1}
    for name in sorted(METADATA.tables, key=lambda name: order.get(name, 0)):
        table = METADATA.tables[name]
        for batch in source.execute(select(table)).partitions(_ROWS_AT_A_TIME):
            if name in TABLES:
                columns = (column_of(list(values)) for values in zip(*batch, strict=True))
                insert(target, name, dict(zip(table.columns.keys(), columns, strict=True)))
            else:
                target.execute(table.insert(), [row._asdict() for row in batch])
