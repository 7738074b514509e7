"""The served folder. A name from a request is looked up among its contents, never made a path."""

import datetime
import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

import pandas as pd
import tomli_w

from ledger.store.database import Database
from ledger.store.schema import Setup, open_ledger
from paaw.api.serving.refusal import Refusal
from paaw.reports import run_files
from paaw.reports.comparison_files import RECORD
from paaw.reports.comparison_report import comparison_title
from paaw.reports.results import Comparison, Results
from paaw.reports.run_files import LEDGER, REPORT, SCENARIO, SUMMARY, WORKBOOK, is_unfinished
from paaw.scenario.loading import scenario_from_toml

Kind = Literal["run", "comparison"]
_OTHER_FILES = (REPORT, WORKBOOK, SUMMARY, RECORD)


@dataclass(frozen=True)
class SavedRun:
    """What ``paaw run`` or ``paaw compare`` left in a folder."""

    name: str
    kind: Kind
    title: str
    summary: dict[str, Any]
    finished: datetime.datetime
    files: dict[str, Path]
    """What the run wrote, apart from its ledger."""

    def file(self, name: str) -> Path:
        if name not in self.files:
            raise Refusal("This run has no such file. Its page lists those that it has.", 404)
        return self.files[name]

    def results(self) -> Results:
        self._tables()  # Refuses any that lies outside the served folder.
        return run_files.read_results(self.file(SUMMARY).parent)

    def comparison(self) -> Comparison:
        scenarios = {
            name: scenario_from_toml(tomli_w.dumps(settings), RECORD)
            for name, settings in self.summary["settings"].items()
        }
        tables = {n: pd.read_csv(f, dtype={"scenario": str}) for n, f in self._tables().items()}
        return Comparison(scenarios, self.summary, tables)

    def _tables(self) -> dict[str, Path]:
        return {name: self.file(f"{name}.csv") for name in _table_names(self.kind, self.summary)}


@dataclass(frozen=True)
class Ledger:
    name: str
    database: Database
    setup: Setup


class Folder:
    """It holds runs and ledger files, or is one run itself. Hidden names are left out."""

    def __init__(self, path: Path) -> None:
        self.path = path.resolve()
        self._database = lru_cache(maxsize=32)(Database)
        """Each is kept for its compiled queries, and holds no connection between requests."""

    def runs(self) -> list[SavedRun]:
        """The finished ones, newest first."""
        found = (self._read_run(name, place) for name, place in self._places().items())
        return sorted(filter(None, found), key=lambda run: run.finished, reverse=True)

    def run(self, name: str) -> SavedRun:
        place = self._places().get(name)
        if not (run := place and self._read_run(name, place)):
            raise Refusal("There is no finished run of that name in the served folder.", 404)
        return run

    def ledgers(self) -> dict[str, Path]:
        """By the name of the folder that holds ledger.db, or of a .db file at the top."""
        places = self._places()
        found = {name: place / LEDGER for name, place in places.items() if not is_unfinished(place)}
        own = self.path / LEDGER if self.path in places.values() else None
        found |= {p.name: p for p in self._contents() if p.suffix == ".db" and p != own}
        return {name: path for name, path in found.items() if self._holds(path)}

    def ledger(self, name: str) -> Ledger:
        if not (path := self.ledgers().get(name)):
            raise Refusal("There is no ledger of that name in the served folder.", 404)
        database = self._database(path)
        return Ledger(name, database, open_ledger(database, upgrade=False))

    def without_paths(self, message: str) -> str:
        """Where the folder is on this machine is no visitor's business."""
        return message.replace(str(self.path / "_")[:-1], "")

    def _contents(self) -> Iterator[Path]:
        with suppress(OSError):
            for path in sorted(self.path.iterdir()):
                if path.name.isprintable() and not path.name.startswith(".") and self._inside(path):
                    yield path

    def _places(self) -> dict[str, Path]:
        is_run = any((self.path / file).is_file() for file in (SUMMARY, RECORD))
        own = {self.path.name: self.path} if is_run or is_unfinished(self.path) else {}
        return {path.name: path for path in self._contents() if _can_list(path)} | own

    def _read_run(self, name: str, place: Path) -> SavedRun | None:
        kind: Kind = (
            "run" if (place / SUMMARY).exists() and not (place / RECORD).exists() else "comparison"
        )
        last_written = place / (SUMMARY if kind == "run" else RECORD)
        if not self._holds(last_written):
            return None
        try:
            summary = json.loads(last_written.read_bytes())
            tables = [f"{table}.csv" for table in _table_names(kind, summary)]
            title = summary["title"] if kind == "run" else comparison_title(summary["settings"])
            written = last_written.stat().st_mtime
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return None
        files = {file: place / file for file in (*_OTHER_FILES, *tables)}
        if kind == "run":
            files[SCENARIO] = place / run_files.scenario_file(place)
        files = {file: path for file, path in files.items() if self._holds(path)}
        finished = datetime.datetime.fromtimestamp(written).astimezone()
        return SavedRun(name, kind, str(title) or name, summary, finished, files)

    def _inside(self, path: Path) -> bool:
        try:
            return path.resolve(strict=True).is_relative_to(self.path)
        except (OSError, RuntimeError):
            return False

    def _holds(self, file: Path) -> bool:
        return self._inside(file) and file.is_file()


def _table_names(kind: Kind, summary: dict[str, Any]) -> list[str]:
    if kind == "run":
        names = summary[run_files.TABLES]
    else:
        names = ["years", *(key for key, value in summary.items() if isinstance(value, list))]
    return [name for name in names if name.isidentifier()]


def _can_list(path: Path) -> bool:
    try:
        next(path.iterdir(), None)
    except OSError:
        return False
    return True
