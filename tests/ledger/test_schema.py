import gzip
import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from ledger.entries import Amount
from ledger.errors import LedgerError
from ledger.store import schema
from ledger.store.database import Database
from ledger.store.tables import METADATA, TABLES
from tests.ledger.toy import Ledger, crowd

SAVED = Path(__file__).parents[1] / "data" / "ledgers"
VERSIONS = [s.revision for s in ScriptDirectory(schema.migrations_folder()).walk_revisions()]
NEXT_MIGRATION = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = "next", "{head}"

def upgrade():
    op.add_column("entry", sa.Column("fee", sa.BigInteger, nullable=False, server_default="0"))
    {then}
"""


def test_migrations_and_models_agree(database):
    Ledger(database)
    with database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), METADATA) == []
    assert VERSIONS[0] == schema.HEAD
    assert {amount.name for amount in Amount} <= set(TABLES["entry"].c.keys())


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("origin", ["run", "import"])
def test_ledger_saved_by_each_release_opens_whole(cli, tmp_path, version, origin):
    """Beside each is what its release printed. Later releases may add fields, but change none."""
    file = tmp_path / "saved.db"
    file.write_bytes(gzip.decompress((SAVED / f"{version}-{origin}.db.gz").read_bytes()))
    then = json.loads((SAVED / f"{version}-{origin}.json").read_text(encoding="utf-8"))
    audit = json.loads(cli("ledger", "audit", "--db", file, "--format", "json").stdout)
    assert (audit["ok"], audit["seal"]) == (True, then["seal"])
    now = json.loads(cli("statement", then["worker_id"], "--db", file, "--format", "json").stdout)
    for old, new in zip(then["years"], now["years"][-4:], strict=True):
        assert {name: new[name] for name in old} == pytest.approx(old)
    if origin == "import":
        assert cli("ledger", "close", "--through", now["year"] + 1, "--db", file).returncode == 0
        assert cli("ledger", "audit", "--db", file).returncode == 0


def test_older_ledger_is_upgraded_whole_or_not_at_all_and_a_newer_one_is_refused(
    database, tmp_path, monkeypatch
):
    ledger = Ledger(database)
    ledger.load(*crowd(5))
    ledger.close(2027)
    folder, head = shutil.copytree(schema.migrations_folder(), tmp_path / "migrations"), schema.HEAD
    script = folder / "versions" / "next.py"
    with monkeypatch.context() as next_release:
        next_release.setattr(schema, "migrations_folder", lambda: folder)
        next_release.setattr(schema, "HEAD", "next")
        script.write_text(NEXT_MIGRATION.format(head=head, then='op.execute("no such statement")'))
        with pytest.raises(LedgerError):
            schema.open_ledger(database)
        assert ledger.query("SELECT version_num FROM alembic_version") == [(head,)]
        script.write_text(NEXT_MIGRATION.format(head=head, then=""))
        schema.open_ledger(database)
        assert ledger.query("SELECT max(fee) FROM entry") == [(0,)]
        assert ledger.audit() == []
    with pytest.raises(LedgerError, match="newer release"):
        schema.open_ledger(database)


def test_what_is_not_a_ledger_is_refused_and_left_alone(tmp_path):
    notes, other = tmp_path / "notes.txt", tmp_path / "other.db"
    notes.write_text("Not a database, but someone's notes." * 10)
    with closing(sqlite3.connect(other)) as connection:
        connection.execute("CREATE TABLE sales (amount)")
    setup = Ledger(Database(tmp_path / "real.db")).setup
    for file, reason in ((notes, "not a database"), (other, "other than a ledger")):
        before = file.read_bytes()
        with pytest.raises(LedgerError, match=reason):
            schema.create_ledger(Database(file), setup, replace=True)
        assert file.read_bytes() == before
    with pytest.raises(LedgerError, match="no ledger at"):
        schema.open_ledger(Database(tmp_path / "missing.db"))
    assert not (tmp_path / "missing.db").exists()
