import json
import shutil
from importlib.resources import files

import pandas as pd
import pytest

import paaw
from paaw.runs import sweep
from paaw.runs.sweep_folder import FILES, Outcome, SweepFolder

SMALL = {"population.one_in": 1_000_000, "years": 2, "risk.paths": 0}
SETTINGS = [f"--set={key}={value}" for key, value in SMALL.items()]


@pytest.fixture(autouse=True)
def _one_core(monkeypatch):
    monkeypatch.setenv("PAAW_CORES", "1")
    monkeypatch.setattr("paaw.reports.pages.vega_script", str)  # Bundling it takes seconds.


@pytest.fixture
def seeds_run(monkeypatch):
    """A stand-in for the model, whose only figure is its seed. Seed 13 is Ctrl-C, once."""
    seeds = []

    def run_case(scenario):
        seeds.append(scenario.seed)
        if scenario.seed == 13 and seeds.count(13) == 1:
            raise KeyboardInterrupt
        return Outcome({"figure": scenario.seed * scenario.years}, {"year": [2026]})

    monkeypatch.setattr(sweep, "run_case", run_case)
    return seeds


def test_rows_equal_single_runs_and_failures_stand_as_error_rows(cli, tmp_path):
    vary = ["--vary=pricing.kappa=0.05,7,0.3", "--vary=population.mortality=by-earnings"]
    done = cli("sweep", "fastest", *vary, *SETTINGS, "--out", tmp_path, "--format=json")
    table = pd.read_csv(tmp_path / "sweep.csv")
    alone = paaw.run("fastest", SMALL | {"pricing.kappa": 0.3})  # With people of its own.
    years = pd.read_csv(tmp_path / "sweep_years.csv")
    rows, lambdas = json.loads(done.stdout), alone.tables["years"]["lambda"].tolist()

    assert done.returncode == 1
    assert done.stderr.index("Case 2 is refused") < done.stderr.index("Cases: 0 of 2")
    assert table["status"].tolist() == ["ok", "error", "ok"]
    assert rows[2]["accrued_liability.market"] == alone.summary["accrued_liability"]["market"]
    assert years["lambda"][years["case"] == 3].tolist() == pytest.approx(lambdas, rel=1e-14)
    assert rows[1]["accrued_liability.market"] is None
    assert "Accrued benefits, market" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_case_that_fails_is_text_and_is_tried_again(cli, tmp_path, monkeypatch):
    tried = []

    def broken(scenario):
        tried.append(scenario.title)
        raise ZeroDivisionError("<i>nothing</i>")

    monkeypatch.setattr(sweep, "run_scenario", broken)
    for _ in range(2):
        done = cli("sweep", "--vary=title==1+1,<b>", "--out", tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert (done.returncode, tried) == (1, ["=1+1", "<b>"] * 2)
    assert pd.read_csv(tmp_path / "sweep.csv")["title"].tolist() == ["'=1+1", "<b>"]
    assert "ZeroDivisionError: &lt;i&gt;" in page
    assert "<b>" not in page


def test_a_sweep_in_which_no_case_runs_leaves_the_earlier_one(
    cli, tmp_path, seeds_run, monkeypatch
):
    cli("sweep", "--vary=seed=1", "--out", tmp_path)
    earlier = [(tmp_path / name).read_bytes() for name in FILES]
    monkeypatch.setattr(sweep, "run_case", lambda scenario: Outcome(error="No such file."))
    done = cli("sweep", "--vary=seed=2,3", "--out", tmp_path)
    assert done.returncode == 2
    assert "is kept. Case 1: No such file." in done.stderr
    assert [(tmp_path / name).read_bytes() for name in FILES] == earlier


def test_an_interrupted_sweep_goes_on_where_it_stopped(cli, tmp_path, seeds_run):
    cli("sweep", "--vary=seed=1", "--out", tmp_path)
    command = ("sweep", "--vary=seed=11..14", "--set=years=2", "--out", tmp_path)
    assert cli(*command).returncode == 130
    assert pd.read_csv(tmp_path / "sweep.csv")["seed"].tolist() == [1]
    again = cli(*command)
    assert seeds_run == [1, 11, 12, 13, 13, 14]
    assert "Resuming: 2 of 4" in again.stderr
    assert pd.read_csv(tmp_path / "sweep.csv")["figure"].tolist() == [22, 24, 26, 28]


def test_another_sweeps_results_and_damaged_ones_are_not_taken(cli, tmp_path, seeds_run):
    cli("sweep", "--vary=seed=1,2", "--set=years=2", "--out", tmp_path)
    cli("sweep", "--vary=seed=1,2", "--set=years=3", "--out", tmp_path)
    for file in (tmp_path / "sweep_cases").iterdir():
        file.write_bytes(file.read_bytes().replace(b'"figure": 6', b'"figure": 7'))
    cli("sweep", "--vary=seed=1,2", "--set=years=3", "--out", tmp_path)
    assert seeds_run == [1, 2, 1, 2, 2]
    assert pd.read_csv(tmp_path / "sweep.csv")["figure"].tolist() == [3, 6]


def test_a_changed_input_file_makes_another_case(tmp_path):
    file = tmp_path / "fitted.json"
    shutil.copy(str(files("paaw.population") / "calibration.json"), file)
    scenario = paaw.load_scenario(None, {"population.calibration": str(file)})
    before = SweepFolder(tmp_path).name_of(scenario)
    file.write_bytes(file.read_bytes() + b" ")
    assert SweepFolder(tmp_path).name_of(scenario) != before


def test_a_runs_report_is_not_replaced(cli, tmp_path):
    (tmp_path / "report.html").write_text("a run's")
    assert cli("sweep", "--vary=seed=1", "--out", tmp_path).returncode == 2
    assert (tmp_path / "report.html").read_text() == "a run's"


def test_a_chart_may_have_more_than_5000_rows(cli, tmp_path, monkeypatch):
    years = {"year": list(range(2026, 2226)), "lambda": [1.0] * 200}
    monkeypatch.setattr(sweep, "run_case", lambda scenario: Outcome({}, years))
    assert cli("sweep", "--vary=seed=1..26", "--out", tmp_path).returncode == 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.partition('id="years"')[2].count('"year": ') == 26 * 200
