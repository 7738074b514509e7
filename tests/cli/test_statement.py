"""Statements and the ledger's commands, as a user meets them."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

from paaw.law.series import parameters

DATA = Path(__file__).parents[1] / "data"
SMALL = ("--set", "population.one_in=500000", "--set", "years=50")
WAGES = parameters()["wage_index"].by_year
F1 = 0.9 * 0.220873 + 0.32 * (1 - 0.220873)  # The first bend point is 12 × 180 / 9,779.44.


@pytest.fixture
def as_json(cli):
    def run(*arguments):
        result = cli(*arguments, "--format", "json")
        assert result.returncode == 0, result.stderr
        return json.loads(result.stdout)

    return run


@pytest.fixture
def record(tmp_path):
    """Exactly the average wage from age 20 in 2006."""
    file = tmp_path / "record.csv"
    file.write_text("year,earnings\n" + "".join(f"{y},{WAGES[y]}\n" for y in range(2006, 2026)))
    return file


@pytest.fixture
def personal(as_json, record):
    return lambda *more: as_json(
        "statement", "--record", record, "--born", "1986-06-15", *SMALL, *more
    )


def test_average_earner_is_recognised_pro_rata_and_awarded_at_the_national_lambda(
    personal, as_json, tmp_path
):
    statement = personal()
    nation = as_json("run", "--no-ledger", "--out", tmp_path, *SMALL, "--set", "risk.paths=0")
    first, *_, now = statement["years"]
    assert (first["year"], first["age"], first["relative_earnings"]) == (2006, 20, 1)
    assert (first["balance"], first["price"], first["average_match_rate"]) == (None, None, None)
    assert statement["recognition"] == pytest.approx(F1 * 20 / 35, rel=1e-5)
    assert now["awarded"] == pytest.approx(nation["lambda"]["first"] * F1 / 35, rel=1e-5)
    assert now["value"] == pytest.approx(now["balance"] * now["price"], abs=0.01)
    assert (first["projected_earnings"], now["projected_earnings"]) == (False, True)


def test_without_balancing_or_sale_the_paaws_pay_what_the_law_does(personal):
    plain = ("--set", "balance.rule=none", "--set", "pools.sale_share=0")
    outlook = personal(*plain, "--stop-age", "60")["outlook"]
    assert outlook["paaw_benefit"] == pytest.approx(outlook["current_law_benefit"], rel=0.001)
    early = ("--set", "account.retirement=statute", "--claim", "2048-07", "--stop-age", "60")
    reduced = personal(*plain, *early)["outlook"]
    assert reduced["paaw_benefit"] == pytest.approx(reduced["current_law_benefit"], rel=0.001)
    assert reduced["balance"] == pytest.approx(F1 * (1 - 0.2 - 23 * 5 / 1200), rel=1e-5)


def test_statement_opens_with_the_monthly_income_beside_todays_law(personal, cli, record):
    outlook = personal()["outlook"]
    income = outlook["paaw_benefit_today"] + outlook["fund_income_safe_today"]
    law = outlook["current_law_benefit_today"]
    text = cli("statement", "--record", record, "--born", "1986-06-15", *SMALL).stdout
    answer = " ".join(text.split("\n\n")[1].split())
    assert f"will pay about ${income / 12:,.0f} a month for life from 2053" in answer
    assert f"schedules ${law / 12:,.0f} a month on a claim in June 2053" in answer
    assert f"pays {income / law - 1:.0%} more" in answer


def test_future_earnings_can_be_varied(personal):
    def earnings(*plan):
        rows = personal("--year", "2030", *plan)["years"]
        return [row["relative_earnings"] for row in rows[-5:]]

    assert earnings() == pytest.approx([1] * 5)
    assert earnings("--stop-age", "42") == pytest.approx([1, 1, 0, 0, 0])
    wage = WAGES[2025] * 1.0181 * 1.0262  # The Trustees' real growth and inflation for 2026.
    assert earnings("--future-earnings", "$30,000") == pytest.approx([30_000 / wage] * 5)


def test_change_in_value_adds_up_and_dollars_are_labelled(personal, cli, record):
    statement = personal("--year", "2060")
    *parts, value = statement["change"].values()
    assert sum(parts) == pytest.approx(value, abs=0.05)
    assert statement["change"]["paid_last_year"] == -statement["years"][-2]["payout"] < 0
    shown = ("statement", "--record", record, "--born", "1986-06-15", *SMALL, "--year", "2030")
    statement = personal("--year", "2030")
    for dollars, label, key in (
        ("today", "today's (2026)", "value_today"),
        ("future", "future", "value"),
    ):
        text = cli(*shown, "--dollars", dollars).stdout
        assert f"{label} dollars" in " ".join(text.split())
        assert f"What it is worth: ${statement[key]:,.0f}" in text


def test_imported_record_gives_the_same_account_as_the_record_alone(
    cli, as_json, personal, record, new_location
):
    db, name = new_location(), "=1+1 <b>007"
    with record.open("a") as file:
        file.write("2026,80000\n2027,0\n")
    assert cli("ledger", "init", "--db", db, *SMALL).returncode == 0
    as_json("ledger", "import", record, "--worker", name, "--born", "1986-06-15", "--db", db)
    assert "close --through 2026" in cli("statement", name, "--db", db).stderr
    closing = cli("ledger", "close", "--through", 2027, "--db", db)
    assert "not yet published from 2026" in closing.stderr
    kept, alone = as_json("statement", name, "--db", db), personal()
    assert kept["years"] == [{key: row[key] for key in kept["years"][0]} for row in alone["years"]]
    assert as_json("ledger", "workers", "--db", db)[0]["balance"] == kept["balance"]
    assert "\n'=1+1 <b>007," in cli("ledger", "workers", "--db", db, "--format", "csv").stdout
    assert "=1+1 &lt;b&gt;007" in cli("statement", name, "--db", db, "--format", "html").stdout


def test_retirees_are_paid_the_benefit_that_ssa_worked_out(cli, as_json, tmp_path):
    """For those of SSA's cases who claimed in 2025 at no more than the full age, after one COLA."""
    cases = pd.read_csv(DATA / "statutory" / "cases.csv", dtype={"worker_id": str})
    earnings = pd.read_csv(DATA / "statutory" / "earnings.csv")
    last_worked = cases["worker_id"].map(earnings.groupby("worker_id")["year"].max())
    claimed = pd.to_datetime(cases["claim_month"])
    age = claimed.dt.year - pd.to_datetime(cases["birth_date"]).dt.year
    simple = cases[claimed.between("2000", "2025-11") & (claimed.dt.month < 12) & (age < 66)]
    simple = simple[(last_worked < claimed.dt.year)[simple.index] & (simple["monthly_benefit"] > 0)]
    db = tmp_path / "ledger.db"
    cli("ledger", "init", "--db", db, *SMALL)
    files = (DATA / "statutory" / "earnings.csv", "--workers", DATA / "statutory" / "cases.csv")
    assert as_json("ledger", "import", *files, "--db", db)["new_workers"] == 100
    cli("ledger", "close", "--through", 2026, "--db", db)
    colas = parameters()["cola"].by_year
    assert len(simple) > 5
    for case in simple.itertuples():
        expected = 12 * case.monthly_benefit
        for year in range(int(case.claim_month[:4]), 2026):
            expected *= 1 + colas[year]
        paid = as_json("statement", case.worker_id, "--db", db)["years"][-1]["payout"]
        assert paid == pytest.approx(expected, abs=40)  # The law rounds down to dimes and dollars.

    exported = as_json("ledger", "export", "--db", db, "--out", tmp_path / "tables")
    assert {Path(row["file"]).stem: row["rows"] for row in exported}["earnings"] == len(earnings)
    cents = pd.read_csv(tmp_path / "tables" / "earnings.csv")["cents"].sum()
    assert cents == round(100 * earnings["earnings"].sum())
    assert cli("ledger", "export", "--db", db, "--out", tmp_path / "tables").returncode == 2


def test_workers_file_gives_marriages_and_deaths(cli, as_json, tmp_path):
    (tmp_path / "workers.csv").write_text(
        "worker_id,birth_date,death_year,spouse_id,marriage_year\n"
        "A,1986-06-15,2027,B,2010\nB,1987-01-20,,,\n"
    )
    (tmp_path / "pay.csv").write_text("worker_id,year,earnings\nA,2024,60000\nA,2026,70000\n")
    db, family = (
        tmp_path / "l.db",
        ("--set", "account.spousal=true", "--set", "account.survivor=true"),
    )
    cli("ledger", "init", "--db", db, *SMALL, *family)
    cli("ledger", "import", tmp_path / "pay.csv", "--workers", tmp_path / "workers.csv", "--db", db)
    cli("ledger", "close", "--through", 2027, "--db", db)
    a, b = (as_json("statement", who, "--db", db)["years"][-2:] for who in "AB")
    assert b[0]["balance"] == pytest.approx(a[0]["balance"] / 2, abs=1e-9)
    assert b[1]["balance"] == a[1]["ended"] > 0
    dead = as_json("ledger", "workers", "--db", db, "--status", "dead")
    assert [(row["worker_id"], row["death_year"]) for row in dead] == [("A", 2027)]


def test_import_retracts_with_none_and_names_ignored_columns(cli, tmp_path, record):
    db, pay, workers = (tmp_path / name for name in ("l.db", "pay.csv", "workers.csv"))
    pay.write_text("worker_id,year,earnings\nA,2024,60000\n")

    def load(facts, *options):
        workers.write_text(
            "worker_id,birth_date,claim_month,death_year,spouse_id,marriage_year,divorce_year,"
            f"deathyr\nA,1986-06-15,{facts},\nnone,1987-01-20,,,,,,\n"
        )
        done = cli("ledger", "import", pay, "--workers", workers, "--db", db, *options)
        with closing(sqlite3.connect(db)) as ledger:
            query = "SELECT claim_month, death_year, marriages FROM life WHERE worker_id = 'A'"
            return done, ledger.execute(f"{query} ORDER BY revision DESC").fetchone()

    cli("ledger", "init", "--db", db, *SMALL)
    done, life = load("2050-01,2060,none,2010,2030")  # This spouse's id is none.
    assert "were ignored: 'deathyr'" in done.stderr
    assert load(",,,,", "--correct")[1] == life == ("2050-01", 2060, '[["none", 2010, 2030]]')
    assert load(",none,,,")[0].returncode == 2
    assert load(",None,none,2010,none", "--correct")[1] == (
        "2050-01",
        None,
        '[["none", 2010, null]]',
    )
    assert load("none,,none,none,", "--correct")[1] == (None, None, None)
    load("2050-01,,,,")
    cli("ledger", "import", record, "--worker", "A", "--claim", "none", "--correct", "--db", db)
    assert load(",,,,")[1] == (None, None, None)
    for one in (record, DATA / "records" / "statement-v2.xml"):
        assert "pass --worker ID" in cli("ledger", "import", one, "--db", db).stderr


def test_plan_that_changes_nothing_is_pointed_out(personal):
    (warning,) = personal("--future-earnings", "80000", "--stop-age", "40")["warnings"]
    assert "--stop-age above 40" in warning
    assert personal("--future-earnings", "80000", "--stop-age", "41")["warnings"] == []
    assert "in spite of --stop-age" in personal("--stop-age", "30")["warnings"][0]


@pytest.mark.parametrize(
    ("setting", "shown"),
    [
        ("population.one_in=100000000", "100000000"),
        ("law.cap={2030=100000000}", "100000000"),
        ("seed=078-05-1120", "***-**-****"),
    ],
)
def test_scenario_keys_number_is_not_masked(cli, tmp_path, setting, shown):
    assert shown in cli("ledger", "init", "--db", tmp_path / "l.db", "--set", setting).stderr


def test_simulated_workers_have_statements_but_their_ledger_takes_no_imports(
    cli, as_json, tmp_path, record
):
    cli("run", "--out", tmp_path, "--set", "population.one_in=500000", "--set", "years=4")
    db = tmp_path / "ledger.db"
    for status in ("working-age", "retired", "dead"):
        for worker in as_json("ledger", "workers", "--db", db, "--status", status, "--limit", 4):
            assert "simulated" in cli("statement", worker["worker_id"], "--db", db).stdout
            balance = as_json("statement", worker["worker_id"], "--db", db)["balance"]
            assert balance == pytest.approx(worker["balance"])
    listed = as_json("ledger", "workers", "--db", db, "--status", "dead", "--limit", 999)
    sought = as_json("ledger", "workers", "--db", db, "--status", "dead", "--search", 1)
    late = [worker["worker_id"] for worker in sought if worker["death_year"] < 2026]
    assert min(worker["death_year"] for worker in listed) == 2026
    assert "died before the reform" in cli("statement", late[0], "--db", db).stdout
    refused = cli("ledger", "import", record, "--worker", "A", "--born", "1986-06-15", "--db", db)
    assert (refused.returncode, "simulated population" in refused.stderr) == (2, True)
    unknown = cli("statement", "078-05-1120", "--db", db)
    assert (unknown.returncode, "1120" in unknown.stderr) == (2, False)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ((), "--born"),
        (("--born", "2010-01-01"), "before the birth"),
        (("--born", "1986-06-15", "--claim", "2040-01"), "age 62"),
        (("--born", "1986-06-15", "--year", "1900"), "--year"),
        (("--born", "1986-06-15", "--future-earnings", "lots"), "52000"),
        (("--born", "1986-06-15", "--db", "x.db"), "either WORKER"),
    ],
)
def test_bad_request_is_named(cli, record, arguments, named):
    result = cli("statement", "--record", record, *SMALL, *arguments)
    assert (result.returncode, named in result.stderr) == (2, True)
