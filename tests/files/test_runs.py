"""What a run, a comparison or an export may replace, and what it never may."""

import json
import os
import shutil
import sys
import warnings
from pathlib import Path

import pytest

import paaw
from ledger.store.database import Database
from ledger.store.schema import open_ledger
from paaw.api.serving.folder import Folder
from paaw.errors import InputWarning
from paaw.reports.run_files import MANIFEST
from paaw.runs.comparing import run_comparison
from paaw.scenario.loading import load_scenario, scenario_to_toml
from tests.files.kills import SMALL, listing
from tests.ledger.toy import Ledger, person, steady

pytestmark = pytest.mark.usefixtures("quick_model")
SETTINGS = [f"--set={key}={value}" for key, value in SMALL.items()]
MINE = '# My notes\nextends = "baseline"\nseed = 7\n'
OUT = Path("out")


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    OUT.mkdir()


@pytest.fixture
def run(cli):
    return lambda *more: cli("run", "--out", OUT, "--format=json", *SETTINGS, *more)


def imported(location):
    ledger = Ledger(Database(location))
    ledger.load([person("A", 2006)], steady("A", 2026, 2026))
    return ledger


def seed_run():
    return json.loads((OUT / "summary.json").read_bytes())["seed"]


@pytest.mark.parametrize("more", [[], ["--no-ledger"], ["--db=other.db"], ["current-law"]])
def test_imported_workers_in_the_folder_are_never_replaced(run, more):
    imported(OUT / "ledger.db")
    before = listing(Path())
    refused = run("--overwrite", *more)
    assert (refused.returncode, "imported workers" in refused.stderr) == (2, True)
    assert listing(Path()) == before


def test_imported_workers_at_db_are_never_replaced(new_location):
    ledger = imported(db := new_location())
    with pytest.raises(paaw.LedgerError, match="imported workers"):
        paaw.run(None, SMALL, db=db, overwrite=True)
    assert ledger.query("SELECT worker_id FROM worker") == [("A",)]


def test_a_later_refusal_or_failure_leaves_the_earlier_run(run, quick_model):
    run()
    Path("pay.csv").write_text("year,earnings\n2020,50000\n")
    before = listing(Path())
    for db in ("pay.csv", OUT / "years.csv", OUT):
        assert run("--overwrite", "--db", db).returncode == 2
    quick_model.stop = paaw.InputError("The plug-in failed.")
    assert run("--overwrite", "--set=seed=5").returncode == 2
    assert listing(Path()) == before


def test_an_interrupted_replacement_leaves_the_old_and_goes_on(run, quick_model, tmp_path):
    run("--no-ledger")
    before = listing(OUT)
    quick_model.stop = KeyboardInterrupt
    run("--set=seed=5")
    (draft,) = tmp_path.glob(".*/draft.db")
    begun = draft.stat().st_ino
    assert listing(OUT) == before
    quick_model.stop = None
    assert run("--set=seed=5").returncode == 0
    assert ((OUT / "ledger.db").stat().st_ino, list(tmp_path.glob(".*"))) == (begun, [])


def test_a_run_that_stopped_short_of_its_results_goes_on(run, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("paaw.reports.run_report.run_report", lambda results: sys.exit(1))
        assert run().returncode == 1
    assert Folder(Path()).ledgers() == {}
    assert (run().returncode, run().returncode) == (0, 2)


@pytest.mark.parametrize("named", ["out/scenario.toml", "child.toml", "fastest"])
def test_the_users_scenario_survives(run, named):
    (OUT / "scenario.toml").write_text(MINE)
    Path("child.toml").write_text('extends = "out/scenario.toml"\n')
    for _ in range(2):
        done = run(named, "--no-ledger")
        assert (done.returncode, "scenario.resolved.toml" in done.stderr) == (0, True)
    ran = load_scenario(named, SMALL)
    assert (OUT / "scenario.toml").read_text() == MINE
    assert load_scenario(OUT / "scenario.resolved.toml") == ran
    assert Folder(Path()).run("out").results().scenario == ran


@pytest.mark.parametrize("manifest", [True, False])
def test_an_edit_to_the_written_scenario_survives(run, manifest):
    run()
    if not manifest:  # As the first release left a folder.
        (OUT / MANIFEST).unlink()
    file = OUT / "scenario.toml"
    file.write_text(edited := file.read_text().replace("seed = 2009", "seed = 7"))
    assert run("--overwrite", "--set=seed=8").returncode == 0
    assert (file.read_text(), seed_run()) == (edited, 8)


def test_a_written_scenario_is_replaced_unless_it_is_the_input(run):
    file = OUT / "scenario.toml"
    for seed in (1, 2):
        run("--no-ledger", f"--set=seed={seed}")
    run(file, "--no-ledger")
    assert sorted(OUT.glob("*.toml")) == [file]
    run(file, "--no-ledger", "--set=seed=3")
    run(OUT / "scenario.resolved.toml", "--no-ledger", "--set=seed=4")
    assert sorted(load_scenario(one).seed for one in OUT.glob("*.toml")) == [2, 3, 4]


def test_a_scenario_that_nothing_vouches_for_is_kept_as_a_copy(run):
    run("--no-ledger")
    (OUT / MANIFEST).unlink()
    os.utime(OUT / "scenario.toml", (0, 0))
    run("--no-ledger", "--set=seed=5")
    seeds = {file.name: load_scenario(file).seed for file in OUT.glob("*.toml")}
    assert seeds == {"scenario.toml": 5, "scenario.earlier.toml": 2009}


def test_a_folder_that_the_first_release_left_unfinished_goes_on(run, quick_model):
    """It wrote its scenario first, and may have left the report of the run before."""
    quick_model.stop = KeyboardInterrupt
    run()
    shutil.rmtree(".out.paaw-work")
    (OUT / "scenario.toml").write_text(scenario_to_toml(load_scenario(None, SMALL)))
    (OUT / "report.html").write_text("earlier")
    quick_model.stop = None
    assert (run().returncode, (OUT / "report.html").read_text()) == (0, "2009")


@pytest.mark.parametrize("name", ["years.csv", "summary.json", "results.xlsx"])
def test_a_file_of_the_users_under_a_results_name_is_named(run, name):
    (OUT / name).write_text("mine")
    refused = run()
    assert (refused.returncode, name in refused.stderr) == (2, True)
    assert listing(Path()) == {f"out/{name}": b"mine"}


def test_a_result_that_a_scenario_reads_is_not_replaced(run):
    run("--no-ledger")
    os.link(OUT / "years.csv", "prices.csv")
    refused = run("--no-ledger", "--set=pools.prices=prices.csv")
    assert (refused.returncode, "inputs" in refused.stderr) == (2, True)


def test_replacing_another_scenarios_results_is_said(run):
    assert "Warning" not in run("--no-ledger").stderr + run("--no-ledger").stderr
    said = run("--no-ledger", "--set=seed=5").stderr
    assert ("another scenario's" in said, "differs in seed" in said, seed_run()) == (True, True, 5)


@pytest.mark.usefixtures("quick_comparison")
def test_replacing_another_comparison_is_said():
    with warnings.catch_warnings(action="error", category=InputWarning):
        for _ in range(2):
            run_comparison(["current-law", "no-cap"], SMALL, OUT)
    with pytest.warns(InputWarning, match="other scenarios or settings .*no-cap"):
        run_comparison(["current-law", "no-cap"], SMALL | {"seed": 5}, OUT)


def test_an_export_replaces_only_an_export(cli):
    imported("real.db")
    export = ("ledger", "export", "--db=real.db", "--out", OUT, "--overwrite")
    assert (cli(*export).returncode, cli(*export).returncode) == (0, 0)
    (OUT / "earnings.csv").write_text("worker_id,year,earnings\nA,2026,50000\n")
    before = listing(OUT)
    assert (cli(*export).returncode, listing(OUT)) == (2, before)


@pytest.mark.skipif(sys.platform != "linux", reason="Other systems allow no such name")
def test_names_need_not_be_utf_8(cli):
    name = os.fsdecode(b"caf\xe9")
    Path(f"{name}.toml").write_text(MINE)
    done = cli("run", f"{name}.toml", "--db", f"{name}.db", *SETTINGS, "--format=json")
    assert json.loads(done.stdout)["title"] == "caf\N{REPLACEMENT CHARACTER}"
    assert Path("runs", name, "summary.json").exists()
    assert open_ledger(Database(f"{name}.db")).origin == "run"
    assert cli("ledger", "export", "--db", f"{name}.db", "--out", name).returncode == 0
    shutil.copy(Path(paaw.__file__).parent / "population" / "calibration.json", name)
    refused = cli("run", *SETTINGS, f"--set=population.calibration={name}/calibration.json")
    assert (refused.returncode, "not UTF-8" in refused.stderr) == (2, True)
