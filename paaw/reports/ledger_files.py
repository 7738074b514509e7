"""A whole ledger as plain tables: one CSV file for each, in the ledger's own units."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from sqlalchemy import Connection

from ledger.rows import Rows
from ledger.store.bulk import in_key_order, read, years_in
from ledger.store.database import Database
from ledger.store.recorded import read_year
from ledger.store.schema import open_ledger
from ledger.store.tables import BY_YEAR, TABLES
from paaw.errors import InputError
from paaw.files.names import legible
from paaw.files.output import writing_to
from paaw.reports.exports import heading_of, to_csv


def export_ledger(database: Database, folder: Path, overwrite: bool) -> pd.DataFrame:
    """Returns each file with its number of rows. Only an earlier export is ever replaced."""
    open_ledger(database)
    names = {table: f"{table}.csv" for table in TABLES}
    written = dict.fromkeys(TABLES, 0)
    with writing_to(folder) as output:
        earlier = [n for t, n in names.items() if heading_of(folder / n) == _heading(t).encode()]
        output.check(names.values(), earlier)
        if earlier and not overwrite:
            taken = folder / earlier[0]
            raise InputError(f"{taken} exists. Choose another --out, or pass --overwrite.")
        with database.reading() as connection:
            for table, name in names.items():
                with output.draft(name).open("w", encoding="utf-8", newline="") as stream:
                    stream.write(_heading(table) + "\n")
                    for rows in _parts(connection, table):
                        frame = pd.DataFrame(in_key_order(table, rows))
                        stream.write(to_csv(frame).partition("\n")[2])
                        written[table] += len(frame)
        output.publish(earlier, names["setup"])
    files = [legible(folder / name) for name in names.values()]
    return pd.DataFrame({"file": files, "rows": list(written.values())})


def _heading(table: str) -> str:
    return ",".join(column.name for column in TABLES[table].columns)


def _parts(connection: Connection, table: str) -> Iterator[Rows]:
    if table in BY_YEAR:
        return (read_year(connection, table, year) for year in years_in(connection, table))
    return iter([read(connection, table)])
