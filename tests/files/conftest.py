from dataclasses import replace
from types import SimpleNamespace

import pandas as pd
import pytest

from ledger.store.database import Database
from paaw.analysis.results import Findings
from paaw.books import recording
from paaw.runs import comparing, running
from paaw.scenario.loading import load_scenario
from paaw.simulation.accounts import simulate
from paaw.simulation.world import World
from tests.files.kills import SMALL


@pytest.fixture(scope="session")
def _closes(tmp_path_factory):
    """What one real simulation sends to its ledger, year by year."""
    closes = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(recording.Recorder, "close", lambda _, close: closes.append(close))
        unused = Database(tmp_path_factory.mktemp("closes") / "unused.db")
        simulate(World.of(load_scenario(None, SMALL)), record=recording.Recorder(unused))
    return closes


@pytest.fixture
def quick_model(monkeypatch, _closes):
    """Runs write real files and ledgers, but replay one simulation and draw no pages.

    Each scenario still has a seal of its own. ``stop`` is raised once a year is closed.
    """
    model = SimpleNamespace(stop=None)

    def replay(world, record=None, progress=None):
        for close in _closes:
            if record:
                record.close(close)
            if model.stop:
                raise model.stop
        summary = {"seed": world.nation.sample.seed, "seal": None}
        return Findings(summary, {"years": pd.DataFrame([summary])})

    for name in ("of_accounts", "of_pay_as_you_go"):
        monkeypatch.setattr(running, name, replay)
    monkeypatch.setenv("PAAW_CORES", "1")
    monkeypatch.setattr("paaw.reports.run_report.run_report", lambda r: str(r.scenario.seed))
    monkeypatch.setattr("paaw.reports.sweep_report.sweep_report", lambda *page: str(page[2]))
    monkeypatch.setattr(
        "paaw.reports.comparison_files.comparison_report", lambda one: str(list(one.scenarios))
    )
    return model


@pytest.fixture(scope="session")
def _comparison():
    return comparing.run_comparison(["current-law", "no-cap"], SMALL)


@pytest.fixture
def quick_comparison(monkeypatch, quick_model, _comparison):
    """One comparison's figures, under the names and settings of whichever is asked for."""

    def compare(scenarios, progress):
        tables = {n: t.assign(of=str(list(scenarios))) for n, t in _comparison.tables.items()}
        return replace(_comparison, scenarios=scenarios, tables=tables)

    monkeypatch.setattr(comparing, "_compared", compare)
