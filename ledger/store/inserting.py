"""Inserting many rows at once, around the ORM."""

from sqlalchemy import Connection

from ledger.rows import Rows, count
from ledger.store import postgres_copy, sqlite_batches
from ledger.store.tables import TABLES


def insert(connection: Connection, table: str, rows: Rows) -> None:
    """An amount that is zero in all these rows is left to its default.

    So is any empty column that a migration added, which an older ledger does not have.
    """
    if not count(rows):
        return
    optional = {c.name for c in TABLES[table].columns if c.server_default is not None or c.info}
    needed = {name: c for name, c in rows.items() if name not in optional or c.any()}
    way = sqlite_batches if connection.dialect.name == "sqlite" else postgres_copy
    way.insert(connection, table, needed)
