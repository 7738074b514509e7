"""Pages hold plain Vega-Lite, which nothing checks as they are written."""

import json
import re
import subprocess
import sys

import altair as alt
import pandas as pd
import pytest

import paaw
from paaw.reports.sweep_report import sweep_report
from tests.reports.written import written_in

SMALL = {"population.one_in": 500_000, "years": 5, "risk.paths": 20}


def valid_charts(page):
    """Each is held to Vega-Lite's own schema, and must have every field that it draws."""
    found = re.findall(r'<script type="application/json">(.*?)</script>', page)
    for text in found:
        spec = json.loads(text)
        alt.Root.validate(spec | {"data": {"values": []}})
        assert set(re.findall(r'"field": "(\w+)"', text)) <= set(spec["data"]["values"][0])
    return len(found)


@pytest.mark.parametrize("kind", ["accounts", "law", "one year"])
def test_every_chart_of_a_run_is_valid_on_the_page_and_in_altair(tmp_path_factory, kind):
    folder = written_in(tmp_path_factory.getbasetemp()) / kind
    if kind == "one year":
        paaw.run("baseline", SMALL | {"years": 1}, out=folder)
    run = paaw.load_run(folder)
    assert valid_charts((folder / "report.html").read_text("utf-8")) == len(run.charts) + 2 >= 5
    for chart in run.charts.values():
        assert isinstance(chart.data, pd.DataFrame)
        assert chart.interactive().properties(width=300).to_dict(validate=True)["title"]["text"]


def test_every_chart_of_a_sweep_is_valid():
    keys = {"accrual.rule": ["fastest", "straight-line"] * 2, "pricing.kappa": [0, 0, 0.1, 0.1]}
    table = pd.DataFrame({"case": range(4), **keys, "status": "ok", "error": ""})
    table = table.assign(**{"lambda.first": [1, 2, 3, 5], "solvency.depletion_year": 2033})
    years = table.assign(year=2026, **{"lambda": 1.0})
    assert valid_charts(sweep_report("A sweep", list(keys), table, years)) == 3 + 2


def test_a_report_is_written_without_loading_altair():
    """Loading it takes longer than writing the page."""
    code = (
        "import sys, paaw; from paaw.reports import pages, run_report; pages.vega_script = str; "
        f"run_report.run_report(paaw.run(None, {SMALL})._results); "
        "sys.exit('altair' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
