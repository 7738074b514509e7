import csv
import io
import json
from pathlib import Path

import pytest

DATA = Path(__file__).parents[1] / "data"
PANEL = (DATA / "statutory" / "earnings.csv", "--workers", DATA / "statutory" / "cases.csv")
STATEMENT = DATA / "records" / "statement-v2.xml"
RESULTS = ("insured", "aime", "pia_at_eligibility", "pia_at_claim", "monthly_benefit")


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


CASES = table(PANEL[2].read_text(encoding="utf-8"))


@pytest.fixture
def first_case(tmp_path):
    rows = [row for row in table(PANEL[0].read_text("utf-8")) if row["worker_id"] == "W001"]
    path = tmp_path / "record.csv"
    path.write_text("".join(f"{row['year']},{row['earnings']}\n" for row in rows))
    return path, "--born", "January 1, 1937", "--claim", "1999-09"


@pytest.fixture
def panel(tmp_path):
    def write(workers):
        earnings = [(worker[0], year, 30_000) for worker in workers for year in range(1990, 2010)]
        for name, rows in (
            ("e.csv", [("worker_id", "year", "earnings"), *earnings]),
            ("w.csv", [("worker_id", "birth_date", "claim_month"), *workers]),
        ):
            with (tmp_path / name).open("w", newline="") as file:
                csv.writer(file).writerows(rows)
        return tmp_path / "e.csv", "--workers", tmp_path / "w.csv"

    return write


def test_the_panel_matches_ssas_calculator_letter_for_letter(cli):
    done = cli("benefit", *PANEL, "--format", "csv")
    assert (done.returncode, done.stderr) == (0, "")
    names = ("worker_id", "claim_month", *RESULTS)
    assert [[row[name] for name in names] for row in table(done.stdout)] == [
        [case[name] for name in names] for case in CASES
    ]


@pytest.mark.parametrize("by_year", [False, True])
def test_neither_the_order_of_rows_nor_their_grouping_matters(cli, tmp_path, monkeypatch, by_year):
    whole = cli("benefit", *PANEL, "--format", "csv").stdout
    head, *rows = PANEL[0].read_text(encoding="utf-8").splitlines()
    rows.sort(key=lambda row: row.split(",")[by_year])
    (tmp_path / "e.csv").write_text("\n".join([head, *rows]))
    monkeypatch.setattr("paaw.reports.panel_benefits._GROUP", 7)
    assert cli("benefit", tmp_path / "e.csv", *PANEL[1:], "--format", "csv").stdout == whole


def test_the_panel_as_json_and_as_text(cli):
    rows = json.loads(cli("benefit", *PANEL, "--format", "json").stdout)
    assert [[row[name] for name in RESULTS] for row in rows] == [
        [json.loads(case[name]) for name in RESULTS] for case in CASES
    ]
    assert "1,012.60" in cli("benefit", *PANEL).stdout


def test_one_person_sees_each_step(cli, first_case):
    text = cli("benefit", *first_case).stdout
    # SSA's bend points for 1998; the rest is the reference case.
    for words in ("$871, in 1999 dollars", "$477 and $2,875", "$2,300", "$1,012.60", "27 months"):
        assert words in text
    result = json.loads(cli("benefit", *first_case, "--format", "json").stdout)
    assert result["colas"] == [{"year": 1998, "cola": 0.013, "pia": 1025.7}]
    assert sum(year["counted"] for year in result["years"]) == 35
    (row,) = table(cli("benefit", *first_case, "--format", "csv").stdout)
    assert [row[name] for name in RESULTS] == [CASES[0][name] for name in RESULTS]


def test_the_uninsured_are_told_so_and_have_no_age_factor(cli, tmp_path):
    (tmp_path / "r").write_text("2010,50000\n")
    arguments = ("benefit", tmp_path / "r", "--born", "1955-06-15")
    assert "not insured" in cli(*arguments).stdout
    (row,) = table(cli(*arguments, "--format", "csv").stdout)
    assert (row["monthly_benefit"], row["age_factor"]) == ("0", "")


def test_a_future_claim_says_that_it_is_projected_and_follows_the_scenario(cli):
    def run(*options):
        return json.loads(cli("benefit", STATEMENT, "--format", "json", *options).stdout)

    done = cli("benefit", STATEMENT)
    assert "at the prices of 2026" in done.stdout
    assert "projected wages" in done.stderr
    assert "No earnings after 2024" in done.stderr
    assert (run()["claim_month"], run()["projected"]) == ("2038-03", True)
    assert run("--scenario", "baseline") == run()
    assert {step["cola"] for step in run("--set", "economy.inflation=0.05")["colas"]} == {0.05}


def test_a_worker_with_no_claim_month_claims_at_the_full_retirement_age(cli, panel):
    done = cli(
        "benefit", *panel([("A", "1957-06-15", ""), ("B", "1970-06-15", "")]), "--format=csv"
    )
    rows = [(row["claim_month"], row["cautions"]) for row in table(done.stdout)]
    assert rows == [("2023-12", ""), ("2037-06", "projected")]
    assert "2 of 2 workers: No claim month" in done.stderr


def test_a_worker_with_no_earnings_keeps_a_row_and_is_counted(cli, panel):
    files = panel([("A", "1957-06-15", "2020-01")])
    files[2].write_text(files[2].read_text() + "B,1957-06-15,2020-01\n")
    done = cli("benefit", *files, "--format", "csv")
    assert [row["insured"] for row in table(done.stdout)] == ["true", "false"]
    assert "1 of 2 workers: There are no earnings" in done.stderr


@pytest.mark.parametrize("odd", ["=1+1", "<b>", "007", 'a,"b"', "@x", "-1"])
def test_ids_stay_text(cli, panel, odd):
    files = panel([(worker, "1950-06-15", "2016-06") for worker in ("7", odd)])
    as_json = json.loads(cli("benefit", *files, "--format", "json").stdout)
    assert [row["worker_id"] for row in as_json] == ["7", odd]
    as_csv = table(cli("benefit", *files, "--format", "csv").stdout)
    assert as_csv[1]["worker_id"] == (f"'{odd}" if odd[0] in "=@-" else odd)


def test_every_impossible_claim_is_reported_and_nothing_is_printed(cli, panel):
    workers = [("A", "1950-06-15", "2010-01"), ("B", "1950-06-15", ""), ("C", "1910-06-15", "")]
    done = cli("benefit", *panel(workers))
    assert (done.returncode, done.stdout) == (2, "")
    assert "w.csv, line 2: A worker born on 1950-06-15 cannot claim in 2010-01" in done.stderr
    assert "w.csv, line 4: A birth on 1910-06-15" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((DATA / "records" / "paste-table.txt",), "--born"),
        ((STATEMENT, "--claim", "2030-01"), "2033-03"),
        ((STATEMENT, "--claim", "soon"), "--claim"),
        ((STATEMENT, "--set", "economy.inflaton=0"), "economy.inflation"),
        ((*PANEL, "--claim", "2030-01"), "for one person"),
        ((PANEL[0], "--born", "1950-06-15"), "--workers"),
    ],
)
def test_bad_input_ends_with_a_remedy(cli, arguments, words):
    done = cli("benefit", *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr


def test_scenario_keys_that_do_not_apply_are_pointed_out(cli, first_case):
    reformed = cli("benefit", *first_case, "--scenario", "retirement-age-69")
    assert "law.retirement_age" in reformed.stderr
    assert "ignored: law.low_rate." in cli("benefit", *PANEL, "--set", "law.low_rate=0.5").stderr
    assert "ignored" not in cli("benefit", *first_case, "--set", "economy.wage_growth=0").stderr


@pytest.mark.parametrize(("first", "warns"), [("2002", True), ("2014", False)])
def test_pay_in_childhood_draws_a_warning(cli, tmp_path, first, warns):
    pay = [(first, 9000), ("2001", 0), *((year, 50_000) for year in range(2020, 2035))]
    record, panel, workers = (tmp_path / f"{name}.csv" for name in "rpw")
    record.write_text("year,earnings\n" + "".join(f"{y},{x}\n" for y, x in pay))
    panel.write_text("worker_id,year,earnings\n" + "".join(f"A,{y},{x}\n" for y, x in pay))
    workers.write_text("worker_id,birth_date\nA,2000-06-15\n")
    for arguments in (
        (record, "--born=2000-06-15"),
        (record, "--born=2000-06-15", "--spouse-born=2000-01-05"),
        (panel, "--workers", workers),
    ):
        done = cli("benefit", *arguments)
        assert (done.returncode, "at the age of" in done.stderr) == (0, warns), done.stderr
