import gzip
import json
import shutil
import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from ledger.audit import audit_ledger
from ledger.entries import Amount
from ledger.errors import LedgerError
from ledger.store import schema
from ledger.store.database import Database
from ledger.store.journal import stored_seal
from ledger.store.tables import METADATA, TABLES
from tests.ledger.saved import SAVED, restored, version_of
from tests.ledger.toy import Ledger, crowd, edit_scenario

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


def test_first_schema_is_read_as_it_is_and_protected_once_upgraded(cli, new_location, tmp_path):
    database = Database(db := new_location())
    then = restored(database, "import", tmp_path)
    setup = schema.open_ledger(database, upgrade=False)
    assert audit_ledger(database, setup).findings == []
    assert cli("statement", then["worker_id"], "--db", db).returncode == 0
    assert cli("ledger", "export", "--db", db, "--out", tmp_path / "tables").returncode == 0
    assert version_of(database) == "0001"

    assert then["seal"] in cli("ledger", "audit", "--db", db).stdout
    assert version_of(database) == schema.HEAD
    assert cli("ledger", "close", "--through", 2028, "--db", db).returncode == 0
    assert cli("ledger", "audit", "--db", db).returncode == 0
    with database.reading() as connection:
        assert stored_seal(connection, 2027) == then["seal"]
    edit_scenario(database, "seed = 2009", "seed = 1")
    audit = cli("ledger", "audit", "--db", db)
    assert (audit.returncode, "seed is 1, and was 2009" in audit.stdout) == (1, True)


@pytest.mark.parametrize("version", schema.READABLE)
def test_older_schema_takes_an_import_as_it_is_and_is_upgraded_by_a_close(
    cli, new_location, tmp_path, version
):
    database = Database(db := new_location())
    then = restored(database, "import", tmp_path, version)
    assert audit_ledger(database, schema.open_ledger(database, upgrade=False)).findings == []
    before = cli("statement", then["worker_id"], "--db", db).stdout
    last = then["years"][-1]["year"]
    (pay := tmp_path / "pay.csv").write_text(f"worker_id,year,earnings\nC,{last + 1},30000\n")
    (people := tmp_path / "people.csv").write_text("worker_id,birth_date\nC,1990-05-05\n")
    assert cli("ledger", "import", pay, "--workers", people, "--db", db).returncode == 0
    assert version_of(database) == version

    assert cli("ledger", "close", "--through", last + 1, "--db", db).returncode == 0
    assert version_of(database) == schema.HEAD
    assert cli("ledger", "audit", "--db", db).returncode == 0
    assert cli("statement", then["worker_id"], "--year", last, "--db", db).stdout == before != ""
    assert (schema.open_ledger(database).rules.family is None) == (version < "0003")
    with database.reading() as connection:
        assert stored_seal(connection, last) == then["seal"]


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("haircut = 0.0", "haircut = 0.1", "the rule haircut"),
        ("real_rate = 0.023", "real_rate = 0.03", "fund_price of 2027"),
        ("kappa = 0.15", "kappa = 0.1", "hedges of 2026"),
        ("top_rate = 0.15", "top_rate = 0.1", "born in 1964"),
        ("seed = 2009", "seed = [", "not valid TOML"),
    ],
)
def test_first_schemas_scenario_is_held_to_what_its_closes_record(cli, tmp_path, old, new, named):
    database = Database(db := tmp_path / "a.db")
    restored(database, "import", tmp_path)
    edit_scenario(database, old, new)
    audit = cli("ledger", "audit", "--db", db)
    assert (audit.returncode, "setup.scenario" in audit.stdout) == (1, True)
    close = cli("ledger", "close", "--through", 2028, "--db", db)
    assert (close.returncode, named in close.stderr, version_of(database)) == (2, True, "0001")


def test_role_that_may_only_read_audits_before_and_after_the_upgrade(
    cli, new_postgres_url, tmp_path
):
    database = Database(url := new_postgres_url())
    then, name = restored(database, "import", tmp_path), url.rpartition("%3D")[2]
    with database.writing() as connection:
        connection.exec_driver_sql(
            f"CREATE ROLE {name} LOGIN; GRANT USAGE ON SCHEMA {name} TO {name}; "
            f"GRANT SELECT ON ALL TABLES IN SCHEMA {name} TO {name}"
        )
    for version in ("0001", schema.HEAD):
        audit = cli("ledger", "audit", "--db", url.replace("//postgres@", f"//{name}@"))
        assert (audit.returncode, then["seal"] in audit.stdout) == (0, True)
        assert version_of(database) == version
        schema.upgrade_ledger(database)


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
            schema.create_ledger(Database(file), setup)
        assert file.read_bytes() == before
    with pytest.raises(LedgerError, match="no ledger at"):
        schema.open_ledger(Database(tmp_path / "missing.db"))
    assert not (tmp_path / "missing.db").exists()
