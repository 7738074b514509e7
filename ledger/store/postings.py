"""The entries behind a line of a statement, or behind a pool, with their postings spelt out."""

from collections.abc import Sequence

from sqlalchemy import Connection

from ledger.entries import POOL_LEGS, WORKER_LEGS, Leg, Unit
from ledger.history import Record
from ledger.rows import records_of
from ledger.store.bulk import read, years_in
from ledger.store.tables import TABLES
from ledger.units import BILLION, MILLION

_UNITS = {
    Unit.CENTS: ("dollars", 100),
    Unit.PAAW: ("paaws", BILLION),
    Unit.SHARE: ("shares", BILLION),
    Unit.PANT: ("pants", MILLION),
}


def reported_earnings(connection: Connection, worker_id: str, year: int) -> list[Record]:
    """Each figure reported for the year, in dollars. The last stands."""
    rows = _of_worker(connection, "earnings", worker_id, year)
    rows.sort(key=lambda row: row["revision"])
    return [{"booked": row["booked"], "earnings": row["cents"] / 100} for row in rows]


def worker_entries(connection: Connection, worker_id: str, year: int) -> list[Record]:
    """The year's entry, and then any that correct it."""
    return _entries(_of_worker(connection, "entry", worker_id, year), WORKER_LEGS, "pool")


def pool_entries(connection: Connection, year: int, born: int) -> list[Record]:
    """Every entry of the pool that bought in ``year`` from those ``born`` in one year."""
    pool = TABLES["pool_entry"].c
    years = pool.year.in_(years_in(connection, "pool_entry"))
    rows = read(connection, "pool_entry", years, pool.cohort == born, pool.vintage == year)
    return _entries(records_of(rows), POOL_LEGS, "workers")


def _of_worker(connection: Connection, table: str, worker_id: str, year: int) -> list[Record]:
    columns = TABLES[table].c
    return records_of(read(connection, table, columns.year == year, columns.worker_id == worker_id))


def _entries(rows: list[Record], legs: Sequence[Leg], trader: str) -> list[Record]:
    """A posting's amount goes to the entry's own account, from the other."""
    return [
        {
            "year": row["year"],
            "booked": row["booked"],
            "postings": [
                {
                    "item": leg.amount,
                    "amount": leg.sign * row[leg.amount] / _UNITS[leg.unit][1],
                    "unit": _UNITS[leg.unit][0],
                    "other_account": leg.other_account or trader,
                }
                for leg in legs
                if row[leg.amount]
            ],
        }
        for row in sorted(rows, key=lambda row: (row["year"], row["booked"]))
    ]
