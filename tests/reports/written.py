"""One small report of each kind, written once for all the tests that only read them."""

import os
import sqlite3
from contextlib import closing

import paaw

SPARSE = {"population.one_in": 1_000_000, "years": 12, "risk.paths": 20}
KINDS = ("accounts", "law", "comparison", "sweep")


def written_in(base):
    """A folder for each kind. In the last two, one fund runs out and another does not.

    Pytest's workers share it, and the first to ask writes it.
    """
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "written"
    with closing(sqlite3.connect(folder.with_suffix(".lock"), timeout=600)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        if not (folder / "sweep").exists():
            _write(folder)
    return folder


def _write(folder):
    paaw.run("baseline", SPARSE | {"transition.haircut": 0.1}, out=folder / "accounts")
    paaw.run("current-law", SPARSE, out=folder / "law")
    steady = SPARSE | {"risk.paths": 0}
    paaw.compare(["current-law", "tax-up-4", "baseline"], SPARSE, out=folder / "comparison")
    paaw.sweep("current-law", {"law.tax_rate": [0.106, 0.16]}, steady, out=folder / "sweep")
