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
from paaw.reports.exports import to_csv


def export_ledger(database: Database, folder: Path, overwrite: bool) -> pd.DataFrame:
    """Returns each file with its number of rows. A file takes its name only once it is whole."""
    open_ledger(database)
    files = {table: folder / f"{table}.csv" for table in TABLES}
    if not overwrite and (taken := [file for file in files.values() if file.exists()]):
        raise InputError(f"{taken[0]} exists. Choose another --out, or pass --overwrite.")
    folder.mkdir(parents=True, exist_ok=True)
    written = dict.fromkeys(TABLES, 0)
    with database.reading() as connection:
        for table, file in files.items():
            with file.with_suffix(".part").open("w", encoding="utf-8", newline="") as stream:
                stream.write(",".join(column.name for column in TABLES[table].columns) + "\n")
                for rows in _parts(connection, table):
                    frame = pd.DataFrame(in_key_order(table, rows))
                    stream.write(to_csv(frame).partition("\n")[2])
                    written[table] += len(frame)
    for file in files.values():
        file.with_suffix(".part").replace(file)
    return pd.DataFrame({"file": list(map(str, files.values())), "rows": list(written.values())})


def _parts(connection: Connection, table: str) -> Iterator[Rows]:
    if table in BY_YEAR:
        return (read_year(connection, table, year) for year in years_in(connection, table))
    return iter([read(connection, table)])
