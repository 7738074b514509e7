"""The audit names an edited setup, and a trigger or view that is not the ledger's own."""

import pytest

from ledger.store.database import Database
from ledger.store.schema import definitions
from tests.ledger.toy import Ledger, behind_its_back, edit_scenario, person, steady

IDLE = "RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RETURN NULL; END $$"


def closed(database):
    ledger = Ledger(database)
    ledger.load([person("A", 1990)], steady("A", 2025, 2026))
    ledger.close(2026)
    return ledger


def named(ledger, *statements):
    with ledger.database.writing() as connection:
        for sql in statements:
            connection.exec_driver_sql(sql)
    return sorted(finding["message"] for finding in ledger.audit())


def test_view_is_compared_by_its_query_and_not_by_its_rows(database):
    ledger = closed(database)
    with database.reading() as connection:
        made = definitions(connection)["VIEW"]["posting"]
    assert named(ledger, "DROP VIEW posting", made, "CREATE VIEW mine AS SELECT 1") == []
    for old, new in (
        ("FROM counter_entry", "FROM counter_entry WHERE year < 2090"),
        ("'pool' AS account", "'Pool' AS account"),
        ("-cost AS amount", "cost AS amount"),
        ("AS holder", "AS owner"),
    ):
        assert named(ledger, "DROP VIEW posting", made.replace(old, new)) == [
            "The posting view is not the one that paaw made."
        ]
    assert "The pool_mark view is missing." in named(ledger, "DROP VIEW pool_mark")


def test_sqlite_trigger_that_is_replaced_or_added_is_named(tmp_path):
    found = named(
        closed(Database(tmp_path / "a.db")),
        "DROP TRIGGER entry_update",
        "CREATE TRIGGER entry_update BEFORE UPDATE ON entry BEGIN SELECT 1; END",
        "CREATE TRIGGER hush BEFORE INSERT ON earnings BEGIN SELECT RAISE(IGNORE); END",
    )
    assert len(found) == 2
    assert "entry_update is not the one" in found[0]
    assert "hush on earnings" in found[1]


def test_each_way_to_disarm_a_postgresql_trigger_is_named(new_postgres_url):
    ledger, other = (closed(Database(new_postgres_url())) for _ in range(2))
    ((elsewhere,),) = other.query("SELECT current_schema()")
    harms = {
        "life_delete is disabled": "ALTER TABLE life DISABLE TRIGGER life_delete",
        "mark_update is disabled": "ALTER TABLE mark ENABLE REPLICA TRIGGER mark_update",
        "mark_truncate is missing": "DROP TRIGGER mark_truncate ON mark",
        "entry_update is not": f"CREATE FUNCTION idle() {IDLE}; DROP TRIGGER entry_update ON entry;"
        "CREATE TRIGGER entry_update BEFORE UPDATE ON entry EXECUTE FUNCTION idle()",
        "worker_update is not": "DROP TRIGGER worker_update ON worker; CREATE TRIGGER worker_update"
        " BEFORE UPDATE ON worker WHEN (false) EXECUTE FUNCTION paaw_refuse_change()",
        "paaw_refuse_change, which": f"CREATE OR REPLACE FUNCTION paaw_refuse_change() {IDLE}",
        "search_path": f"ALTER FUNCTION paaw_refuse_sealed SET search_path = {elsewhere}",
        "hush on earnings": "CREATE RULE hush AS ON INSERT TO earnings DO INSTEAD NOTHING",
    }
    found = named(ledger, *harms.values())
    assert [sum(words in message for message in found) for words in harms] == [1] * len(found)
    assert other.audit() == []


@pytest.mark.parametrize("is_closed", [False, True])
def test_edited_setup_is_named(database, is_closed):
    ledger = (closed if is_closed else Ledger)(database)
    edit_scenario(database, "Toy", "Other")
    behind_its_back(database, "setup", "UPDATE setup SET origin = 'run'")
    assert named(ledger) == [
        "setup.origin was edited: it is 'run', and was 'import'.",
        "setup.scenario was edited: title is Other, and was Toy.",
    ]


def test_seal_shows_a_scenario_that_was_edited_along_with_its_copy(database):
    ledger = closed(database)
    edit_scenario(database, "title", "seed = 1\ntitle")
    copy = "UPDATE fingerprint SET value = (SELECT scenario FROM setup)"
    behind_its_back(database, "fingerprint", f"{copy} WHERE name = 'setup.scenario'")
    assert named(ledger) == ["The rows of fingerprint are not those sealed in 2025."]
