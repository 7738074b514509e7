"""Reports lead with OASDI, label each fund, and still show results that hold OASI alone."""

from dataclasses import replace

import pandas as pd
import pytest

from paaw.reports import comparison_headlines
from paaw.reports.comparison_report import comparison_report, comparison_text
from paaw.reports.headlines import headlines
from paaw.reports.run_files import read_results
from paaw.reports.run_report import run_report
from paaw.reports.sections.compared import finances
from paaw.reports.sweep_report import sweep_report
from paaw.runs.comparing import run_comparison
from tests.reports.written import written_in

SAMPLE = {"population.one_in": 1_000_000, "years": 20, "risk.paths": 0}


def without_di(table):
    return table.drop(columns=table.filter(regex="^(oasdi_|di_|retired_in_december)").columns)


def shown(value):
    return f"{value:+.2%}".replace("-", "−")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return read_results(written_in(tmp_path_factory.getbasetemp()) / "law")


@pytest.fixture(scope="module")
def comparison():
    return run_comparison(["current-law", "no-cap"], SAMPLE)


def test_a_run_leads_with_oasdi_and_labels_each_fund(run):
    oasi, values = run.summary["solvency"], {one.label: one.value for one in headlines(run)}
    assert next(iter(values.items())) == (
        "Actuarial balance over 12 years, OASDI",
        shown(oasi["oasdi"]["actuarial_balance"]),
    )
    assert values["Actuarial balance, OASI alone"] == shown(oasi["actuarial_balance"])
    assert values["Actuarial balance, DI alone"] == shown(oasi["di"]["actuarial_balance"])
    page = run_report(run)
    assert "Beneficiaries by type" in page
    assert "insurance is left out" not in page


def test_a_run_saved_with_oasi_alone_is_shown_as_oasi(run):
    oasi = {name: x for name, x in run.summary["solvency"].items() if name not in ("oasdi", "di")}
    tables = {**run.tables, "years": without_di(run.tables["years"])}
    older = replace(run, summary={**run.summary, "solvency": oasi}, tables=tables)
    lead = headlines(older)[0]
    assert (lead.label[-4:], lead.value) == ("OASI", shown(oasi["actuarial_balance"]))
    assert "Income and cost rates, OASI" in run_report(older)


def test_a_comparison_leads_with_the_share_of_oasdis_shortfall_closed(comparison):
    before, row = comparison.tables["scenarios"].to_dict("records")
    closed, fate, _, lead, *_ = comparison_headlines.leading(comparison)
    share = row["oasdi_balance_change"] / -before["oasdi_actuarial_balance"]
    assert row["oasdi_share_closed"] == pytest.approx(share)
    assert (closed.label, closed.value) == ("no-cap: share of the shortfall closed", f"{share:.0%}")
    assert "trust fund runs out" in fate.label
    text = comparison_text(comparison)
    assert text.index("shortfall closed") < text.index("fund's path") < text.index("Finances")
    assert lead.label.endswith("OASDI")
    assert lead.value.startswith(shown(row["oasdi_balance_change"]))
    assert f"{shown(row['di_balance_change'])} is DI's" in lead.sentence
    for table, prefix in zip(finances(comparison).blocks[:3], ("oasdi_", "", "di_"), strict=True):
        assert f"{prefix[:-1].upper() or 'OASI'}:" in table.title
        assert table.rows[1][1].startswith(shown(row[f"{prefix}actuarial_balance"]))


def test_a_comparison_saved_with_oasi_alone_is_shown_as_oasi(comparison):
    tables = {name: without_di(table) for name, table in comparison.tables.items()}
    page = comparison_report(replace(comparison, tables=tables))
    assert "change in the actuarial balance of OASI" in page
    assert "OASDI" not in page


def test_a_sweep_leads_with_oasdi_and_counts_the_cases_in_which_a_fund_lasts():
    cases = {"case": [1, 2], "law.tax_rate": [0.106, 0.16], "status": "ok", "error": None}
    figures = {
        "solvency.actuarial_balance": [-0.045, 0.009],
        "solvency.oasdi.actuarial_balance": [-0.044, 0.01],
        "solvency.oasdi.depletion_year": [2034, None],
    }
    page = sweep_report("Rates", ["law.tax_rate"], pd.DataFrame(cases | figures), pd.DataFrame())
    assert page.index("−4.40% to 1.00%") < page.index("−4.50% to 0.90%")
    assert "It lasts the whole run in 1 of 2 cases." in page
