"""Browsing a ledger. Amounts are by hand in the toy world, where f(1) = 0.4592."""

import json

import pytest

from ledger.store.accounts import find_workers
from ledger.store.browsing import page_of_accounts, page_of_pools
from ledger.store.postings import pool_entries, worker_entries
from tests.ledger.toy import Ledger, crowd, person
from tests.web.samples import MARKUP

PEOPLE = "/api/ledgers/people.db"


def test_pages_hold_every_account_once(client):
    pages = [client.get(f"{PEOPLE}/accounts", params={"page": n}).json() for n in (1, 2, 3, 4)]
    assert [(len(page["rows"]), page["total"]) for page in pages] == [
        (rows, 121) for rows in (50, 50, 21, 0)
    ]
    ids = [row["worker_id"] for page in pages for row in page["rows"]]
    assert ids == [MARKUP, *(f"w{n:03}" for n in range(120))]


@pytest.mark.parametrize(
    ("search", "total"),
    [("W11", 10), ("%", 0), ("w_0", 0), ("' OR 1=1 --", 0), ("é", 1), ("\0", 0)],
)
def test_search_text_is_only_text(client, search, total):
    assert client.get(f"{PEOPLE}/accounts", params={"search": search}).json()["total"] == total


def test_postings_behind_a_line_and_its_pool(client):
    line = client.get(f"{PEOPLE}/entries", params={"worker": MARKUP, "year": 2026}).json()
    assert line["earnings"] == [{"booked": 2026, "earnings": 50_000}]
    assert [tuple(posting.values()) for posting in line["entries"][0]["postings"]] == [
        ("contribution", -5000, "dollars", "system"),
        ("awarded", 0.01968, "paaws", "system"),  # 1.5 × f(1) / 35
        ("sold", -0.001968, "paaws", "pool"),
        ("proceeds", 787.2, "dollars", "pool"),
        ("proceeds", -787.2, "dollars", "index_fund"),
        ("shares_bought", 0.7872, "shares", "index_fund"),
    ]
    [pool] = client.get(f"{PEOPLE}/pools", params={"year": 2026, "born": 2006}).json()["rows"]
    assert (pool["balance"], pool["cost"], pool["value"]) == (0.001968, 787.2, 787.2)


def test_a_correction_follows_the_entry_that_it_corrects(client):
    line = client.get(f"{PEOPLE}/entries", params={"worker": "w000", "year": 2026}).json()
    assert [row["earnings"] for row in line["earnings"]] == [50_000, 60_000]
    paid = [(entry["booked"], entry["postings"][0]["amount"]) for entry in line["entries"]]
    assert paid == [(2026, -5000), (2027, -1000)]


def test_statement_is_the_commands_and_reading_changes_nothing(client, cli, folder):
    before = (folder / "people.db").read_bytes()
    served = client.get(f"{PEOPLE}/statement", params={"worker": "w000", "year": 2026}).json()
    assert (folder / "people.db").read_bytes() == before
    command = ("statement", "w000", "--db", folder / "people.db", "--year", 2026)
    assert served == json.loads(cli(*command, "--format", "json").stdout)


def test_bad_questions_are_answered_in_words(client):
    assert client.get(f"{PEOPLE}/statement", params={"worker": "nobody"}).status_code == 404
    assert client.get(f"{PEOPLE}/pool", params={"year": 2026, "born": 1}).status_code == 404
    assert list(client.get(f"{PEOPLE}/accounts?page=0").json()["fields"]) == ["page"]
    assert 'id="born-error"' in client.get(f"/ledgers/people.db?born={10**30}").text
    for year in ("2090", "soon"):
        text = client.get(f"/ledgers/people.db/statement?worker=w000&year={year}").text
        assert ('id="year-error"' in text, f'value="{year}"' in text) == (True, True)


@pytest.mark.parametrize("retirement", ["full-age", "market"])
def test_queries_agree_with_the_commands_search_and_the_ledgers_views(database, retirement):
    ledger = Ledger(database, retirement=retirement)
    ledger.load(*crowd(40))
    ledger.close(2027)
    ledger.load([person("late", 2000)], {})
    rules = ledger.setup.rules
    with database.reading() as connection:
        for status in ("working-age", "retired", "dead", "awaiting-close"):
            rows = page_of_accounts(connection, rules, 0, 99, status=status).rows
            found = sorted((row["worker_id"], row["death_year"]) for row in rows)
            listed = find_workers(connection, rules, status=status)
            assert found == [(row["worker_id"], row["death_year"]) for row in listed] != []
        pools = page_of_pools(connection, 0, 99).rows
        entries = [e for n in range(40) for e in worker_entries(connection, f"w{n}", 2027)]
        entries += [e for p in pools for e in pool_entries(connection, p["year"], p["born"])]
    marked = ledger.query("SELECT vintage, cohort, value FROM pool_mark WHERE year = 2027")
    assert [(p["year"], p["born"], round(100 * p["value"])) for p in pools] == sorted(marked)
    scale = {"dollars": 100, "paaws": 10**9, "shares": 10**9, "pants": 10**6}
    postings = [p for entry in entries if entry["year"] == 2027 for p in entry["postings"]]
    viewed = "SELECT item, amount FROM posting WHERE year = 2027 AND account IN ('worker', 'pool')"
    spelt = [(p["item"], round(p["amount"] * scale[p["unit"]])) for p in postings]
    assert sorted(spelt) == sorted(ledger.query(viewed))
