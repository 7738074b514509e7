"""Commands that replace results, killed at seeded steps. PAAW_KILLS=1000 tries that many."""

import os
import random
import shutil

import pytest

from ledger.audit import audit_ledger
from ledger.store.database import Database
from ledger.store.schema import open_ledger
from ledger.store.tables import METADATA
from paaw.parallel.aside import using_spare_cores
from paaw.runs import comparing, running, sweep
from paaw.runs.grid import make_cases
from paaw.runs.sweep_folder import Outcome, SweepFolder
from paaw.scenario.loading import load_scenario
from tests.files.kills import FORKS, SMALL, killed, listing, steps_of

pytestmark = [*FORKS, pytest.mark.filterwarnings("ignore::paaw.errors.InputWarning")]
KILLS = int(os.environ.get("PAAW_KILLS", "2"))


def moments(steps):
    """Just before and after the exchange, and seeded others on each side of it."""
    swap, seeded = steps.index("exchange"), random.Random(11)
    sides = (range(swap), range(swap + 2, len(steps)))
    others = [step for side in sides for step in seeded.sample(side, min(KILLS // 2, len(side)))]
    return sorted([swap, swap + 1, *others])


def results_in(folder):
    """A workbook holds the time of its making, so only its presence counts."""
    found = listing(folder).items()
    return {
        n: n.endswith(".xlsx") or c for n, c in found if not n.startswith(("sweep_c", "ledger"))
    }


def ledger_at(db):
    """Every row of every table."""
    with Database(db).reading() as connection:
        tables = METADATA.tables.items()
        return {name: set(connection.execute(table.select())) for name, table in tables}


@pytest.mark.usefixtures("quick_model")
@pytest.mark.parametrize("place", ["in the folder", "another file", "postgresql"])
def test_a_killed_run_leaves_the_old_results_or_the_new(request, tmp_path, place):
    def run(seed):
        scenario = load_scenario(None, SMALL | {"seed": seed})
        running.run_scenario(scenario, folder, db, overwrite=True)

    folder = tmp_path / "out"
    folder.mkdir()
    (folder / "notes.txt").write_text("mine")
    db = folder / "ledger.db" if place == "in the folder" else tmp_path / "other.db"
    if place == "postgresql":
        db = request.getfixturevalue("new_postgres_url")()

    def left():
        return ledger_at(db), results_in(folder)

    run(1)
    old = left()
    steps, _ = steps_of(lambda: run(2), tmp_path)
    found = new = left()
    audit = audit_ledger(Database(db), open_ledger(Database(db)))
    assert (audit.findings, audit.last_closed) == ([], 2026)
    assert audit.seal.encode() in new[1]["summary.json"] != old[1]["summary.json"]
    for step in moments(steps):
        if found != old:
            run(1)
        for workspace in tmp_path.glob(".*"):
            shutil.rmtree(workspace)
        assert steps_of(lambda: run(2), tmp_path, step)[1]
        found = left()
        # A ledger kept elsewhere follows the folder by one step, which nothing can join to it.
        between = place != "in the folder" and step == steps.index("exchange") + 1
        expected = old if step <= steps.index("exchange") else (old[0], new[1]) if between else new
        assert found == expected
    run(2)
    assert (left(), list(tmp_path.glob(".*"))) == (new, [])


@pytest.mark.usefixtures("quick_model")
def test_a_replacing_run_that_is_killed_at_any_moment_leaves_one_whole_ledger(
    new_location, monkeypatch
):
    """As a command runs it, with the years written by a fork."""
    monkeypatch.setenv("PAAW_CORES", "2")

    def run(db, seed=2):
        scenario = load_scenario(None, SMALL | {"seed": seed})
        with using_spare_cores():
            return running.run_scenario(scenario, db=db, overwrite=True).summary["seal"]

    def prepare():
        run(db := new_location(), seed=1)
        return db

    old, new = run(new_location(), seed=1), run(new_location())
    for db in killed(KILLS, prepare, run):
        audit = audit_ledger(Database(db), open_ledger(Database(db)))
        assert (audit.findings, audit.seal in (old, new)) == ([], True)
        assert run(db) == new != old


@pytest.mark.usefixtures("quick_comparison")
@pytest.mark.parametrize("command", ["compare", "sweep"])
def test_a_killed_comparison_or_sweep_leaves_the_old_or_the_new(tmp_path, monkeypatch, command):
    def write(version):
        if command == "sweep":
            sweep.run_sweep(make_cases("baseline", [f"seed={version},9"]), SweepFolder(folder))
        else:
            comparing.run_comparison(["current-law", reforms[version]], SMALL, folder)

    folder, saved, reforms = tmp_path / "out", tmp_path / "saved", {1: "no-cap", 2: "tax-up-4"}
    monkeypatch.setattr(sweep, "run_case", lambda s: Outcome({"x": s.seed}, {"year": [2026]}))
    write(1)
    old = results_in(shutil.copytree(folder, saved))
    steps, _ = steps_of(lambda: write(2), tmp_path)
    new = results_in(folder)
    assert old != new
    for step in moments(steps):
        for left in (folder, *tmp_path.glob(".*")):
            shutil.rmtree(left)
        shutil.copytree(saved, folder)
        assert steps_of(lambda: write(2), tmp_path, step)[1]
        assert results_in(folder) == (old if step <= steps.index("exchange") else new)
