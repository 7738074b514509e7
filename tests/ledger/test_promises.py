"""The ledger's promises, on both databases. Durability and migrations have files of their own."""

import sqlite3
from collections import Counter
from contextlib import closing

import numpy as np
import pytest

from ledger.errors import LedgerError
from ledger.rows import rows_of
from ledger.store.database import Database
from ledger.store.seal import digests
from ledger.store.tables import METADATA, TABLES
from ledger.units import totals, whole
from tests.ledger.toy import Ledger, behind_its_back, crowd, person, steady

EVERY_OPTION = {"retirement": "market", "spousal": True, "survivor": True, "haircut": 0.1}


@pytest.fixture
def ledger(database):
    ledger = Ledger(database, own_lambda=True, **EVERY_OPTION)
    ledger.load(*crowd(30))
    ledger.close(2030)
    return ledger


def test_each_unit_sums_to_zero_and_every_paaw_is_accounted_for(ledger):
    sums = ledger.query("SELECT unit, sum(amount) FROM posting GROUP BY year, cohort, unit")
    assert set(sums) == {("cents", 0), ("paaw", 0), ("share", 0), ("pant", 0), ("bond", 0)}
    paaws = "SELECT account, sum(amount) FROM posting WHERE unit = 'paaw' GROUP BY account"
    where = dict(ledger.query(paaws))
    held = sum(ledger.years(f"w{n}").get(2030, {}).get("balance", 0) for n in range(30))
    (pooled,) = ledger.query("SELECT sum(paaws) FROM pool_mark WHERE year = 2030")[0]
    issued = -(where["system"] + where["government"] + where["family_account"])
    assert issued == round(held * 1e9) + pooled + where["ended"]
    assert min(held, pooled, where["ended"]) > 0


def test_pools_receive_the_payouts_on_what_their_living_sellers_sold(ledger):
    sales = ledger.query(
        "SELECT e.cohort, e.year, e.sold, l.death_year FROM entry e "
        "JOIN life l ON l.worker_id = e.worker_id"
    )
    paaws = Counter()
    for born, vintage, sold, died in sales:
        for year in range(max(vintage, born + 67), min(died, 2030) + 1):
            paaws[year, born, vintage] += sold
    due = {key: round(sold * 50_000_00 / 1e9) for key, sold in paaws.items() if sold}
    paid = ledger.query("SELECT year, cohort, vintage, payout FROM pool_entry WHERE payout <> 0")
    assert {row[:3]: row[3] for row in paid} == due != {}


def test_rounding_remainders_go_to_a_named_account(ledger):
    (cost,), (proceeds,), (rounding,) = (
        ledger.query(f"SELECT sum({sql}")[0]
        for sql in (
            "cost) FROM pool_entry",
            "proceeds) FROM entry",
            "amount) FROM counter_entry WHERE account = 'rounding'",
        )
    )
    assert rounding == cost - proceeds != 0


def test_overflow_is_refused(database):
    with pytest.raises(LedgerError, match="too large"):
        whole(np.array([1e16]))
    with pytest.raises(LedgerError, match="too large"):
        totals(np.full(2000, 2**52))
    with pytest.raises(LedgerError, match="impossible earnings"):
        Ledger(database).load([person("A", 1990)], {("A", 2020): 1e15})


def test_database_itself_refuses_changes_to_every_table(ledger):
    seal = ledger.seal
    for table in METADATA.tables:
        key = next(iter(METADATA.tables[table].primary_key)).name
        attempts = [f"UPDATE {table} SET {key} = {key}", f"DELETE FROM {table}"]
        if not ledger.query(f"SELECT 1 FROM {table} LIMIT 1"):
            continue
        if ledger.database.path:  # A plain connection, with none of the product's pragmas.
            with closing(sqlite3.connect(ledger.database.path)) as plain:
                for sql in (*attempts, f"REPLACE INTO {table} SELECT * FROM {table}"):
                    with pytest.raises(sqlite3.IntegrityError, match="append-only"):
                        plain.execute(sql)
        else:
            for sql in (*attempts, f"TRUNCATE {table} CASCADE"):
                with (
                    pytest.raises(LedgerError, match="append-only"),
                    ledger.database.writing() as c,
                ):
                    c.exec_driver_sql(sql)
    with pytest.raises(LedgerError, match="append-only"), ledger.database.writing() as connection:
        connection.exec_driver_sql(
            "INSERT INTO pool_entry (year, cohort, vintage, booked) VALUES (2027, 1, 2, 2027)"
        )
    assert (ledger.seal, ledger.audit()) == (seal, [])


@pytest.mark.parametrize(
    ("table", "more"), [("earnings", "revision"), ("entry", "cohort")], ids=["earnings", "entry"]
)
def test_database_itself_refuses_a_row_of_an_unknown_worker(ledger, table, more):
    row = f"INSERT INTO {table} (year, worker_id, booked, {more}) VALUES (2090, 'nobody', 2090, 0)"
    with pytest.raises(LedgerError, match="no worker"), ledger.database.writing() as connection:
        connection.exec_driver_sql(row)


def test_repeating_an_import_or_a_close_changes_nothing(ledger):
    def everything():
        return {table: ledger.query(f"SELECT count(*) FROM {table}") for table in TABLES}

    before = everything()
    assert ledger.load(*crowd(30)).unchanged_earnings == len(crowd(30)[1])
    assert ledger.close(2030) == []
    assert everything() == before


def test_changed_figure_is_refused_whole_unless_it_is_a_correction(database):
    ledger = Ledger(database)
    ledger.load([person("A", 1990, death_year=2040)], steady("A", 2020, 2027))
    people = [person("A", 1990, death_year=2041), person("B", 1990)]
    with pytest.raises(LedgerError, match=r"(?s)death_year 2040.*50,000.00 for 2027.*--correct"):
        ledger.load(people, {("A", 2027): 1, ("B", 2027): 1})
    with pytest.raises(LedgerError, match="birth_date 1990-06-15"):
        ledger.load([person("A", 1991)], {}, correct=True)
    assert ledger.query("SELECT count(*) FROM worker") == [(1,)]


def test_corrections_end_where_right_reports_would_have_and_leave_the_past_standing(new_location):
    people, earnings = crowd(12, seed=3)
    right, mended = (Ledger(Database(new_location()), **EVERY_OPTION) for _ in range(2))
    right.load(people, earnings)
    right.close(2032)
    # Ten of the twelve, with no deaths reported, a wrong year in every five and a missing one.
    wrong = {
        (who, year): pay * (3 if year % 5 == 2 else 1)
        for (who, year), pay in earnings.items()
        if who not in ("w10", "w11") and year % 5 != 3
    }
    mended.load([one | {"death_year": None} for one in people[:10]], wrong)
    mended.close(2029)
    stood = {one["worker_id"]: mended.years(one["worker_id"]) for one in people[:10]}
    mended.load(people, earnings, correct=True)
    assert {who: mended.years(who) for who in stood} == stood  # Nothing shows before its close.
    assert mended.close(2032)[0]["corrections"] > 0
    for one in people:
        assert mended.years(one["worker_id"]) == right.years(one["worker_id"])
    assert {who: mended.years(who, 2029) for who in stood} == stood
    totals_by_account = (
        "SELECT account, unit, sum(amount) FROM posting GROUP BY 1, 2 HAVING sum(amount) <> 0"
    )
    assert sorted(mended.query(totals_by_account)) == sorted(right.query(totals_by_account))
    assert mended.audit() == []


def test_correction_uses_the_lambda_of_its_own_year(database):
    ledger = Ledger(database, own_lambda=True)
    earnings = steady("A", 2026, 2027, 10_000) | {("B", 2027): 100_000}
    ledger.load([person("A", 2006), person("B", 2006)], earnings)
    ledger.close(2026)  # λ = $1,000 / (0.18 / 35 × $400,000)
    ledger.load([person("A", 2006)], {("A", 2026): 12_000}, correct=True)
    ledger.close(2027)
    (correction,) = (e for e in ledger.account("A").entries if e["booked"] > e["year"])
    assert (correction["year"], correction["contribution"]) == (2026, 200_00)
    assert correction["awarded"] == pytest.approx(200 / 400_000 * 1e9, abs=2)
    assert ledger.audit() == []


def test_seal_depends_on_content_alone(tmp_path, new_postgres_url):
    people, earnings = crowd(20)
    people += [person(name, 1980) for name in ("é", "Z", "a b", "=1+1", "007", "'; --", "\\N")]
    earnings |= {(one["worker_id"], 2026): 9_000 for one in people[20:]}
    file = Ledger(Database(tmp_path / "a.db"), own_lambda=True)
    file.load(people, earnings)
    file.close(2029)
    server = Ledger(Database(new_postgres_url()), own_lambda=True)
    backwards = list(earnings.items())[::-1]
    server.load(people[::-1], dict(backwards[::2]))
    server.load(people, dict(backwards[1::2]))
    for year in range(2025, 2030):
        server.close(year)
    other = Ledger(Database(tmp_path / "b.db"), own_lambda=True)
    other.load(people, earnings | {("Z", 2001): 0.01})  # It changes only the first of the seals.
    other.close(2029)
    assert file.seal == server.seal != other.seal
    assert server.years("\\N")[2026]["earnings"] == 9_000


@pytest.mark.parametrize(
    ("table", "edit", "named"),
    [
        ("entry", "SET awarded = awarded + 1 WHERE year = 2027 AND worker_id = 'A'", "A in 2027"),
        ("earnings", "SET cents = 1 WHERE year = 2028 AND worker_id = 'A'", "Worker A in 2028"),
        ("earnings", "SET cents = 1 WHERE year = 2015", "earnings 2015"),
        (
            "earnings",
            "SET cents = cents + 1 WHERE year = 2026 AND worker_id = 'B'",
            "earnings 2026",
        ),
        ("pool_entry", "SET cost = 5 WHERE year = 2026", "Pool(2026, 1990)"),
        ("counter_entry", "SET amount = 5 WHERE account = 'system'", "sum to"),
        ("mark", "SET price = 1 WHERE year = 2027 AND cohort = 1951", "mark"),
        ("closed_year", "SET lambda = 2 WHERE year = 2027", "λ in 2027"),
        ("closed_year", "SET seal = 'x' WHERE year = 2026", "seal of 2027"),
        ("life", "SET marriages = 'not json'", "cannot be recomputed"),
        ("setup", "SET rules = replace(rules, 'straight-line', 'fastest')", "other rules"),
        ("entry", "WHERE year = 2026 AND worker_id = 'B'", "Worker B in 2026"),
        ("closed_year", "WHERE year = 2028", "no seal"),
        ("closed_year", "WHERE year = 2026", "close of 2026 is missing"),
    ],
)
def test_audit_names_a_row_edited_behind_the_ledgers_back(database, table, edit, named):
    ledger = Ledger(database, own_lambda=True)
    earnings = steady("A", 2015, 2028) | steady("B", 2026, 2028, 300_000)
    ledger.load([person("A", 1990), person("B", 1990)], earnings)
    ledger.close(2028)
    behind_its_back(
        ledger.database, table, f"{'UPDATE' if 'SET' in edit else 'DELETE FROM'} {table} {edit}"
    )
    assert any(named in finding["message"] for finding in Ledger(database).audit())


def test_audit_names_the_worker_of_an_edited_report_that_moves_no_entry(database):
    ledger = Ledger(database)
    people = [person(who, 1990, death_year=2090) for who in ("A", "B", "é")]
    ledger.load(people, {(who, y): 300_000 for who in ("A", "B", "é") for y in range(2024, 2027)})
    ledger.load([person("B", 1990)], {("B", 2020): 0})
    ledger.close(2026)
    expected = {}
    for table, edit, who, part in (
        ("earnings", "UPDATE earnings SET cents = cents + 1 WHERE year = 2026", "B", "2026"),
        ("earnings", "DELETE FROM earnings WHERE year = 2020", "B", "2020"),
        ("life", "UPDATE life SET death_year = NULL WHERE revision = 0", "é", ""),
        ("worker", "UPDATE worker SET sex = 'F' WHERE cohort = 1990", "A", ""),
    ):
        behind_its_back(ledger.database, table, f"{edit} AND worker_id = '{who}'")
        expected[f"{table} {part}".strip()] = who
    behind_its_back(
        ledger.database, "earnings", "UPDATE earnings SET cents = cents + 1 WHERE year = 2024"
    )
    named = {f["message"].split(" are ")[0][12:]: f["worker_id"] for f in ledger.audit()}
    assert named == expected | {"earnings 2024": None}


def test_new_column_of_zeros_or_nulls_leaves_a_digest_and_its_checksums():
    rows = rows_of([{"worker_id": who, "booked": 2025, "cohort": 1990} for who in "AB"])
    wider = rows | rows_of([{"amount": 0, "rate": 0.0, "note": None}] * 2)
    assert digests("worker", wider) == digests("worker", rows)


def test_audit_names_a_missing_guard_and_an_amount_that_is_not_whole(tmp_path):
    ledger = Ledger(Database(tmp_path / "a.db"))
    ledger.load([person("A", 1990)], steady("A", 2026, 2026))
    ledger.close(2026)
    with ledger.database.writing() as connection:
        connection.exec_driver_sql("DROP TRIGGER entry_update")
        connection.exec_driver_sql("UPDATE entry SET sold = sold + 0.5")
    assert {"guard", "amount", "seal"} <= {finding["check"] for finding in ledger.audit()}


@pytest.mark.parametrize("worker_id", ["078-05-1120", "078051120", "id 078 05 1120"])
def test_social_security_number_is_neither_stored_nor_repeated(database, worker_id):
    ledger = Ledger(database)
    with pytest.raises(LedgerError, match="Social Security number") as refusal:
        ledger.load([person(worker_id, 1990)], {})
    assert "1120" not in str(refusal.value)
    assert ledger.query("SELECT count(*) FROM worker") == [(0,)]
