import json
import re
import subprocess
import sys

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from paaw.runs.running import run_scenario
from paaw.scenario.loading import load_scenario

SETTINGS = ["population.one_in=500000", "years=3", "risk.paths=20"]
SMALL = [word for setting in SETTINGS for word in ("--set", setting)]


def test_run_writes_its_files_and_its_scenario_repeats_it(cli, tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    title = "=1+1 <script>alert(1)</script>"
    result = cli("run", "fastest", "--out", first, *SMALL, "--set", f"title={title}")
    assert result.returncode == 0
    assert "Transition cost" in result.stdout
    assert "2028" in result.stderr
    summary = json.loads((first / "summary.json").read_text(encoding="utf-8"))
    again = cli("run", first / "scenario.toml", "--out", second, "--format", "json")
    assert json.loads(again.stdout) == summary
    for name in summary["tables"]:
        assert (first / f"{name}.csv").read_bytes() == (second / f"{name}.csv").read_bytes()

    page = (first / "report.html").read_text(encoding="utf-8")
    assert "<script>alert" not in page
    assert not re.search(r"""<(script|link|img)\b[^>]*\b(src|href)=["']?(https?:)?//""", page)
    book = CalamineWorkbook.from_path(first / "results.xlsx")
    assert dict(book.get_sheet_by_name("summary").to_python())["title"] == title
    header, *rows = book.get_sheet_by_name("years").to_python()
    in_csv = pd.read_csv(first / "years.csv")["lambda"]
    assert [row[header.index("lambda")] for row in rows] == pytest.approx(in_csv.tolist())


def test_earlier_ledger_is_kept_unless_told(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ledger = tmp_path / "runs" / "baseline" / "ledger.db"
    assert cli("run", *SMALL).returncode == 0
    before = {file: file.read_bytes() for file in ledger.parent.iterdir()}
    for more in ([], ["--set", "seed=5"], ["--no-ledger"], ["--db", ledger, "--out", "other"]):
        refused = cli("run", *SMALL, *more)
        assert (refused.returncode, "--overwrite" in refused.stderr) == (2, True)
    assert {file: file.read_bytes() for file in ledger.parent.iterdir()} == before
    assert cli("run", *SMALL, "--set", "seed=5", "--overwrite").returncode == 0
    assert ledger.read_bytes() != before[ledger]


def test_interrupted_run_goes_on_when_repeated(cli, tmp_path, new_location):
    def interrupt(year):
        if year == 2027:
            raise KeyboardInterrupt

    scenario, db = load_scenario(None, SETTINGS), new_location()
    with pytest.raises(KeyboardInterrupt):
        run_scenario(scenario, tmp_path / "out", db, progress=interrupt)
    assert "closed through 2027" in cli("ledger", "audit", "--db", db).stdout
    resumed = cli("run", "--out", tmp_path / "out", "--db", db, *SMALL, "--format", "json")
    whole = run_scenario(scenario, db=db, overwrite=True)
    assert json.loads(resumed.stdout)["seal"] == whole.summary["seal"]


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["fastst"], "did you mean fastest?"),
        (["--set", "pricing.kapa=1"], "pricing.kappa"),
        (["--set", "economy.real_rate=0.01"], "transition.gdp_growth"),
        (["--set", "population.calibration=nowhere.json"], "nowhere.json"),
        (["--no-ledger", "--db", "x.db"], "--no-ledger"),
        (["--set", "years=10", "--set", "replay.stress=crash"], "risk.stress_delay"),
        (["actuarial-prices", "--set", "risk.risk_neutral=true"], "pricing.model"),
    ],
)
def test_bad_input_is_named_before_anything_is_written(
    cli, tmp_path, monkeypatch, arguments, named
):
    monkeypatch.chdir(tmp_path)
    result = cli("run", *arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert named in result.stderr
    assert list(tmp_path.iterdir()) == []


def test_the_report_of_a_sweep_or_a_comparison_is_not_replaced(cli, tmp_path):
    (tmp_path / "report.html").write_text("kept")
    assert cli("run", "--out", tmp_path, *SMALL).returncode == 2
    assert [file.read_text() for file in tmp_path.iterdir()] == ["kept"]


@pytest.mark.parametrize(("kind", "start"), [("svg", b"<svg"), ("png", b"\x89PNG")])
def test_charts_are_saved_on_request(cli, tmp_path, kind, start):
    cli("run", "--no-ledger", "--out", tmp_path, "--charts", kind, *SMALL)
    assert (tmp_path / "charts" / f"lambda.{kind}").read_bytes().startswith(start)
    if kind == "svg":  # They go with their run, and the user's own stay.
        (tmp_path / "charts" / "mine.svg").touch()
        cli("run", "current-law", "--out", tmp_path, *SMALL[:2])
        assert [file.name for file in (tmp_path / "charts").iterdir()] == ["mine.svg"]


def test_printed_scenario_is_one_to_start_from(cli, tmp_path):
    names = [row["name"] for row in json.loads(cli("scenarios", "--format", "json").stdout)]
    assert {"baseline", "fastest", "no-balancing", "actuarial-prices", "paper-2009"} <= set(names)
    file = tmp_path / "mine.toml"
    file.write_text(cli("scenarios", "paper-2009").stdout, encoding="utf-8")
    assert load_scenario(file) == load_scenario("paper-2009")


def test_help_loads_no_heavy_library():
    code = "import sys, paaw.cli.main; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert not {"numpy", "pandas", "sqlalchemy", "pydantic"} & set(loaded.stdout.split())
