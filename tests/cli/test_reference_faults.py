"""Files in layouts that are easily misread, and the benefits that a plain table of the same
earnings gives, as supplied with the reference files."""

import json
from pathlib import Path

import pytest

FILES = Path(__file__).parents[1] / "data" / "faults"


def arguments(name):
    workers = FILES / f"{name}-workers.csv"
    whose = ["--born", "1960-04-15", "--claim", "2025-05"]
    return [FILES / f"{name}.csv", *(["--workers", workers] if workers.exists() else whose)]


@pytest.mark.parametrize(
    ("name", "options", "benefits", "said"),
    [
        ("tax-column", [], [2197], "'Gross Pay' is read as the pay, and not 'OASDI' or 'Medicare'"),
        ("benefit-column", ["--column", "employment_income"], [1389, 1939], ""),
        ("outranked-earnings", [], [1802], "and not 'Adjusted SS earnings'"),
        ("year-heading", [], [2134], ""),
        ("second-pay-column", ["--column=W-2 wages", "--column=self employment"], [2116], ""),
        ("two-prefixes", [], [1377, 1953], ""),
        ("missing-code", ["--missing", "99999999"], [1232, 1651], "no data (16)"),
        ("long-missing", [], [1383, 1894], "no data (4)"),
        ("wide-survey-year", [], [1379, 1946], ""),
    ],
)
def test_each_gives_the_benefit_of_a_plain_table(cli, name, options, benefits, said):
    done = cli("benefit", *arguments(name), *options, "--format", "json")
    found = json.loads(done.stdout)
    rows = found if isinstance(found, list) else [found]
    assert [row["monthly_benefit"] for row in rows] == benefits
    assert said in done.stderr


@pytest.mark.parametrize(
    ("command", "name", "words"),
    [
        ("benefit", "benefit-column", ["'employment_income'", "'social_security'", "--column"]),
        ("benefit", "second-pay-column", ["'W-2 wages'", "'Self-employment'", "--column"]),
        ("benefit", "missing-code", ["line 2", "'INCWAGE'", "--missing 99999999"]),
        ("estimate earnings", "not-yearly-dollars", ["'wage'", "week", "--column"]),
    ],
)
def test_a_doubt_is_refused_with_the_option_that_settles_it(cli, command, name, words):
    done = cli(*command.split(), *arguments(name))
    assert (done.returncode, done.stdout) == (2, "")
    assert [word for word in words if word not in done.stderr] == []


def test_a_fit_needs_only_the_year_of_birth(cli, tmp_path):
    plain = tmp_path / "workers.csv"
    _, *rows = (FILES / "birth-year-workers.csv").read_text().split()
    cells = [row.split(",") for row in rows]
    lines = [f"{who},{year}-03-09,{'MF'[int(sex) - 1]}" for who, year, sex in cells]
    plain.write_text("\n".join(["worker_id,birth_date,sex", *lines]))
    coded = cli("estimate", "earnings", *arguments("birth-year"), "--format", "json")
    spelt = cli(
        "estimate", "earnings", FILES / "birth-year.csv", "--workers", plain, "--format=json"
    )
    assert json.loads(coded.stdout) == json.loads(spelt.stdout)
    assert "1 for men and 2 for women" in coded.stderr
    assert cli("benefit", *arguments("birth-year")).returncode == 2
