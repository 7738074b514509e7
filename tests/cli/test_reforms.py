"""A run of current law, and the commands around it."""

import json

import pandas as pd
import pytest

HEADINGS = "year,born,taxes,benefits\n"


def test_a_ledger_that_is_asked_of_current_law_draws_a_warning(cli, tmp_path):
    small = ("--set=population.one_in=1000000", "--set=years=2", "--set=risk.paths=0")
    done = cli("run", "current-law", "--out", tmp_path, "--db", tmp_path / "mine.db", *small)
    assert (done.returncode, "needs no ledger" in done.stderr) == (0, True)


def test_current_law_runs_without_a_ledger_and_its_flows_can_be_valued_again(cli, tmp_path):
    done = cli("run", "current-law", "--out", tmp_path, "--set", "population.one_in=500000")
    assert done.returncode == 0
    assert "ledger" not in done.stderr
    assert not (tmp_path / "ledger.db").exists()
    assert "Trust fund ratio" in (tmp_path / "report.html").read_text(encoding="utf-8")
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["solvency"]["actuarial_balance"] < 0 < summary["hedge"]["stock_share"]
    for name in ("accrued_liability", "family_benefits", "transition_cost"):
        assert 0 < summary[name]["market"] < summary[name]["actuarial"]
    years = pd.read_csv(tmp_path / "years.csv")
    assert years[["lambda", "awarded_value"]].isna().all(axis=None)
    assert (years["cost_rate"] > years["income_rate"]).all()

    fund = summary["trust_fund"]
    valued = cli("measures", tmp_path / "cash_flows.csv", "--trust-fund", fund, "--format", "json")
    assert "The table ends in 2100" in valued.stderr
    rows = [row for row in json.loads(valued.stdout) if row["measure"] == "open_group_75"]
    again = {row["basis"]: row["shortfall"] for row in rows}
    assert again == pytest.approx(summary["shortfall"]["open_group_75"])

    refused = cli("compare", "current-law", "no-cap", "--out", tmp_path)
    assert (refused.returncode, "holds a run" in refused.stderr) == (2, True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("year,taxes\n2026,1\n", "headed year, born, taxes and benefits"),
        (HEADINGS, "no rows follow"),
        (HEADINGS + "2026,1990,1,0\n2026,1990,2,0\n", "line 3: its year and cohort are on line 2"),
        (HEADINGS + "2026,1990,1,0\n2028,1990,1,0\n", "no row for 2027"),
        (HEADINGS + "2025,1990,1,0\n", "--set start_year"),
        (HEADINGS + "1990,2026,1,0\n", "outside 2026"),
        (HEADINGS + "2026,1990,,0\n", "line 2: taxes is missing"),
        (HEADINGS + "2026,1990,1,-5\n", "0 or more"),
        (HEADINGS + "2026,1990,1,234,0\n", "more cells than there are headings"),
        ("year,born,taxes (billions),benefits\n2026,1990,1,0\n", "plain dollars"),
    ],
)
def test_a_bad_table_of_flows_is_refused(cli, tmp_path, text, words):
    (tmp_path / "flows.csv").write_text(text)
    done = cli("measures", tmp_path / "flows.csv")
    assert done.returncode == 2
    assert words in done.stderr


def test_ledgers_and_comparisons_say_what_they_need(cli, tmp_path):
    done = cli("ledger", "init", "--db", tmp_path / "l.db", "--scenario", "current-law")
    assert (done.returncode, "no accounts" in done.stderr) == (2, True)
    assert not (tmp_path / "l.db").exists()
    assert "two scenarios or more" in cli("compare", "baseline", "--out", tmp_path / "c").stderr
