"""What a person reads: in the terminal, on the page and in the workbook."""

import json
import re
import zipfile

import pandas as pd
import pytest

from paaw.reports.explanations import legacy_tax
from paaw.reports.numbers import money
from paaw.reports.workbook import workbook

SMALL = ["--set", "population.one_in=1000000", "--set", "years=12", "--set", "risk.paths=20"]
MISWRITTEN_YEAR = r"(?<![\d,.$])(2,[01]\d\d|2[01]\d\d\.0)(?![\d,]|\.\d)"


def test_a_run_shows_both_legacy_taxes_and_what_a_changed_formula_takes(cli, tmp_path):
    printed = cli("run", "--no-ledger", "--out", tmp_path, *SMALL, "--set", "law.low_rate=0.5")
    summary = json.loads((tmp_path / "summary.json").read_text())
    tax, loss = summary["legacy_tax"], money(summary["formula_loss"]["actuarial"])
    for text in (" ".join(printed.stdout.split()), (tmp_path / "report.html").read_text("utf-8")):
        assert f"{tax['actuarial']:.2%} or {tax['market']:.2%}" in text
        assert f"the changed formula takes {loss}, and there is no haircut" in text
        assert "because this formula is worth less" in text
    assert not re.search(MISWRITTEN_YEAR, printed.stdout)


def test_a_sweep_shows_both_legacy_taxes_and_why_they_differ(cli, tmp_path):
    cuts = ["--vary", "law.low_rate=0.5,0.9", "--set", "transition.haircut=0.1"]
    printed = cli("sweep", "baseline", *cuts, "--out", tmp_path, *SMALL).stdout
    cases, page = pd.read_csv(tmp_path / "sweep.csv"), (tmp_path / "report.html").read_text("utf-8")
    for text in (" ".join(printed.split()), page):
        assert "the two differ since markets price the risk" in text
        assert "what a changed formula takes from benefits" in text
    for tax in (cases["legacy_tax.actuarial"], cases["legacy_tax.market"]):
        assert f"{tax[0]:.2%}" in printed
        assert f"{tax.min():.2%} to {tax.max():.2%}" in page


def test_a_comparison_shows_both_legacy_taxes_and_both_losses(cli, tmp_path):
    reform = tmp_path / "low.toml"
    reform.write_text("law.low_rate = 0.5\ntransition.haircut = 0.1\n")
    printed = cli("compare", "baseline", reform, "--out", tmp_path / "out", *SMALL).stdout
    row = pd.read_csv(tmp_path / "out" / "scenarios.csv").iloc[1]
    formula, haircut = (money(row[f"{name}_loss_actuarial"]) for name in ("formula", "haircut"))
    for text in (" ".join(printed.split()), (tmp_path / "out" / "report.html").read_text("utf-8")):
        assert f"{row['legacy_tax_actuarial']:.2%} or {row['legacy_tax_market']:.2%}" in text
        assert "They differ because" in text
        assert f"formula takes {formula}, and the haircut takes {haircut}" in text


def test_every_tax_rise_says_what_it_closes(cli, tmp_path):
    printed = cli("run", "current-law", "--out", tmp_path, *SMALL[:2]).stdout
    page = (tmp_path / "report.html").read_text("utf-8")
    valued = cli("measures", tmp_path / "cash_flows.csv").stdout
    assert "brings the actuarial balance to zero" in " ".join(printed.split())
    assert page.index("brings the actuarial balance to zero") < page.index("may still run out")
    assert "closes that row's shortfall" in " ".join(valued.split())


@pytest.mark.parametrize(
    ("market", "value", "words"),
    [
        (0.063, "1.50% or 6.30%", "mark risky, distant income down"),
        (0.015, "1.50%", "whether"),
        (0.004, "1.50% or 0.40%", "raises the value"),
        (None, "1.50%", "no finite market value"),
    ],
)
def test_the_reason_for_two_legacy_taxes_fits_the_pricing_model(market, value, words):
    (shown,) = legacy_tax({"legacy_tax_actuarial": 0.015, "legacy_tax_market_base": market})
    assert shown.value == value
    assert words in shown.in_full


@pytest.mark.parametrize(
    ("column", "value", "written"),
    [
        ("vintage", 2033, "0"),
        ("first_birth", 1950, "0"),
        ("depletion_year", 2033.0, "0"),
        ("share_payable_last_year", 0.59, "0.00%"),
    ],
)
def test_a_workbook_writes_a_year_as_a_year_and_a_share_as_a_share(
    tmp_path, column, value, written
):
    (tmp_path / "w.xlsx").write_bytes(workbook({}, {"table": pd.DataFrame({column: [value]})}))
    with zipfile.ZipFile(tmp_path / "w.xlsx") as book:
        styles = book.read("xl/styles.xml").decode()
        style = re.search(r'r="A2" s="(\d+)"', book.read("xl/worksheets/sheet2.xml").decode())
    codes = {"1": "0"} | dict(re.findall(r'numFmtId="(\d+)" formatCode="(.*?)"', styles))
    used = re.findall(r'numFmtId="(\d+)"', styles.partition("<cellXfs")[2])[int(style[1])]
    assert codes.get(used) == written
