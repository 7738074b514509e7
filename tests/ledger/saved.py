"""The ledgers that each schema's own code wrote."""

import gzip
import json
from pathlib import Path

from alembic import command

from ledger.store import schema
from ledger.store.bulk import read
from ledger.store.database import Database
from ledger.store.inserting import insert
from ledger.store.tables import FINGERPRINT, TABLES

SAVED = Path(__file__).parents[1] / "data" / "ledgers"


def restored(database, origin, folder, version="0001"):
    """A saved ledger of an older schema, in a file or copied row by row to a server."""
    file = database.path or folder / "saved.db"
    file.write_bytes(gzip.decompress((SAVED / f"{version}-{origin}.db.gz").read_bytes()))
    if not database.path:
        with Database(file).reading() as source, database.writing() as target:
            config = schema._config()
            config.attributes["connection"] = target
            command.upgrade(config, version)
            if version != "0001":
                copies = source.execute(FINGERPRINT.select()).mappings()
                target.execute(FINGERPRINT.insert(), list(map(dict, copies)))
            for table in sorted(TABLES, key=lambda name: (name == "closed_year", name != "worker")):
                insert(target, table, read(source, table))
    return json.loads((SAVED / f"{version}-{origin}.json").read_text(encoding="utf-8"))


def version_of(database):
    with database.reading() as connection:
        return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
