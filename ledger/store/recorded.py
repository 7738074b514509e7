"""Reading back what was recorded, and comparing what was posted with what it comes to."""

from collections.abc import Iterator

import pandas as pd
from sqlalchemy import Connection

from ledger.register import Register
from ledger.rows import Rows, count, join
from ledger.store.bulk import read, years_in
from ledger.store.tables import TABLES, key_of
from ledger.terms import Basis


def read_register(connection: Connection, basis: Basis, through: int) -> Register:
    """Workers, lives and earnings as they stand at the close of ``through``."""

    def booked(table: str) -> Rows:
        return read(connection, table, TABLES[table].c.booked <= through)

    def earnings() -> Iterator[tuple[int, Rows]]:
        table = TABLES["earnings"]
        for year in years_in(connection, "earnings"):
            if year <= through:
                where = (table.c.year == year, table.c.booked <= through)
                yield year, read(connection, "earnings", *where, only=_EARNINGS)

    return Register(basis, booked("worker"), booked("life"), earnings())


_EARNINGS = ("worker_id", "revision", "cents")


def read_year(connection: Connection, table: str, year: int) -> Rows:
    return read(connection, table, TABLES[table].c.year == year)


def shortfall(table: str, due: Rows, posted: Rows) -> Rows:
    """``due`` less the sum of ``posted``, for each key where they differ. Both are of one year."""
    keys = [name for name in key_of(table) if name not in ("year", "booked")]
    keys += ["cohort"] if table == "entry" else []
    amounts = [c.name for c in TABLES[table].columns if c.name not in ("year", "booked", *keys)]
    reversed_ = {name: posted[name] for name in keys} | {name: -posted[name] for name in amounts}
    both = join([reversed_, due])
    if not count(both):
        return {}
    net = pd.DataFrame(both).groupby(keys, sort=False).sum()
    net = net[net.to_numpy().any(axis=1)].reset_index()
    return {name: net[name].to_numpy(both[name].dtype) for name in both}
