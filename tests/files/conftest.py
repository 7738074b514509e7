from dataclasses import replace
from types import SimpleNamespace

import pandas as pd
import pytest

from ledger.store.database import Database
from paaw.runs import running
from paaw.reports.results import Results
from paaw.scenario.loading import load_scenario
from paaw.books import recording
from paaw.simulation.accounts import Reform
from paaw.simulation.world import World
from tests.files.kills import SMALL


@pytest.fixture(scope="session")
def _closes(tmp_path_factory):
    """What one real simulation sends to its ledger, year by year."""
    closes = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(recording, "_close", lambda database, *close: closes.append(close))
        unused = Database(tmp_path_factory.mktemp("closes") / "unused.db")
        Reform(World(load_scenario(None, SMALL)), unused).simulate()
    return closes


@pytest.fixture
def quick_model(monkeypatch, _closes):
    """Runs write real files and ledgers, but replay one simulation and draw no pages.

    Each scenario still has a seal of its own. ``stop`` is raised once a year is closed.
    """
    model = SimpleNamespace(stop=None)

    class Replay:
        def __init__(self, world, database=None):
            self.scenario, self.database, self.seal = world.scenario, database, None

        def simulate(self, progress):
            for close in _closes:
                self.seal = self.database and recording._close(self.database, *close)
                if model.stop:
                    raise model.stop
            return self

    def results(run):
        summary = {"title": run.scenario.title, "seed": run.scenario.seed, "seal": run.seal}
        return Results(run.scenario, summary, {"years": pd.DataFrame([summary])})

    for name in ("Reform", "PayGo"):
        monkeypatch.setattr(running, name, Replay)
    for name in ("reform_results", "paygo_results"):
        monkeypatch.setattr(running, name, results)
    monkeypatch.setenv("PAAW_CORES", "1")
    monkeypatch.setattr("paaw.reports.run_report.run_report", lambda r: str(r.scenario.seed))
    monkeypatch.setattr("paaw.reports.sweep_report.sweep_report", lambda *page: str(page[2]))
    monkeypatch.setattr(
        "paaw.reports.comparison_files.comparison_report", lambda one: str(list(one.scenarios))
    )
    return model


@pytest.fixture(scope="session")
def _comparison():
    return running.run_comparison(["current-law", "no-cap"], SMALL)


@pytest.fixture
def quick_comparison(monkeypatch, quick_model, _comparison):
    """One comparison's figures, under the names and settings of whichever is asked for."""

    def compare(scenarios, progress):
        tables = {n: t.assign(of=str(list(scenarios))) for n, t in _comparison.tables.items()}
        return replace(_comparison, scenarios=scenarios, tables=tables)

    monkeypatch.setattr(running, "compare", compare)
