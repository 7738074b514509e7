"""Where a run builds its ledger: in place if nothing is at stake there, and otherwise beside it."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path

from ledger.store.database import Database
from ledger.store.journal import last_closed
from ledger.store.replacing import replacing, require_idle, require_replaceable
from ledger.store.schema import Setup, create_ledger, holds_ledger, open_ledger
from paaw.books.recording import Recorder, recording
from paaw.errors import InputError
from paaw.files.inputs import refuse_input
from paaw.files.output import Output
from paaw.files.workspace import working_on
from paaw.reports import run_files
from paaw.scenario.changes import changes
from paaw.scenario.loading import scenario_to_toml
from paaw.scenario.resolving import rules_of
from paaw.scenario.schema import Scenario
from paaw.simulation.world import World

_RESULTS = (".csv", ".json", ".html", ".xlsx", ".toml", ".parquet")


@dataclass(frozen=True)
class RunLedger:
    target: Database
    building: Database
    """The target itself, or a draft that will replace it."""
    setup: Setup
    name: str | None
    """The target's, within the folder of results, if it lies there."""

    @property
    def is_draft(self) -> bool:
        return self.building is not self.target

    def recorder(self, world: World) -> AbstractContextManager[Recorder]:
        return recording(self.building, world)

    def begin(self) -> bool:
        """Make the ledger, or take up one that the same run left. True if that is a draft."""
        if self.is_draft and holds_ledger(self.building):
            if _is_same(open_ledger(self.building), self.setup):
                return True
            self.discard_draft()
        if not _is_same(create_ledger(self.building, self.setup), self.setup):
            raise kept(self.target)
        return False

    def discard_draft(self) -> None:
        if self.is_draft and self.building.path:
            _remove(self.building.path)

    def put_in_place(self, output: Output | None) -> AbstractContextManager[object]:
        """The step that goes with the swap of the results, if the ledger is not one of them."""
        if not (self.is_draft and self.building.path):
            return nullcontext()
        if not (output and self.name):
            return replacing(self.target, self.building)
        require_replaceable(self.target)
        require_idle(self.target)
        self.building.path.replace(output.draft(self.name))
        return nullcontext()


@contextmanager
def run_ledger(
    target: Database, scenario: Scenario, output: Output | None, overwrite: bool
) -> Iterator[RunLedger]:
    """A draft outlasts a kill or Ctrl-C, so that the same command goes on from it."""
    setup = Setup("run", rules_of(scenario), scenario_to_toml(scenario))
    name = name_within(output.folder, target) if output else None
    with ExitStack() as held:
        if target.path:
            _check_file(target.path, name)
        if target.path and not name:
            work = held.enter_context(working_on(target.path))
        else:
            work = (
                output.work if output else Path(held.enter_context(tempfile.TemporaryDirectory()))
            )
        require_replaceable(target)
        if not holds_ledger(target):
            beside = bool(output and name and (output.folder / run_files.SUMMARY).exists())
        elif not (beside := overwrite) and not _is_unfinished(
            target, setup, scenario.last_year, output
        ):
            raise kept(target)
        ledger = RunLedger(
            target, Database(work / run_files.DRAFT) if beside else target, setup, name
        )
        try:
            yield ledger
        except ChildProcessError:  # Its writer was killed.
            raise
        except Exception:
            _remove(work / run_files.DRAFT)
            raise
        _remove(work / run_files.DRAFT)


def name_within(folder: Path, database: Database) -> str | None:
    if database.path:
        file, top = (Path(os.path.realpath(path)) for path in (database.path, folder))
        if file.is_relative_to(top):
            return file.relative_to(top).as_posix()
    return None


def kept(database: Database) -> InputError:
    return InputError(
        f"{database.name} holds an earlier ledger. Choose another --out or --db, or pass "
        "--overwrite to replace it."
    )


def other_ledger(folder: Path, ledger: RunLedger | None, overwrite: bool) -> set[str]:
    """New results must not end up beside the ledger of other ones. Returns its name, if any."""
    file = folder / run_files.LEDGER
    own = ledger and ledger.target.path and os.path.realpath(ledger.target.path)
    if own == os.path.realpath(file) or not holds_ledger(other := Database(file)):
        return set()
    require_replaceable(other)
    if not overwrite:
        raise kept(other)
    require_idle(other)
    return {run_files.LEDGER}


def stored_scenarios(folder: Path, ledger: RunLedger | None) -> list[str]:
    ledgers = [Database(folder / run_files.LEDGER), *([ledger.target] if ledger else [])]
    return [open_ledger(one, upgrade=False).scenario for one in ledgers if holds_ledger(one)]


def _check_file(file: Path, name: str | None) -> None:
    refuse_input(file)
    if file.is_dir() or name in (".", run_files.CHARTS):
        raise InputError(f"--db {file} is a folder. Name a file, such as {file / 'ledger.db'}.")
    if name and Path(name).suffix.lower() in _RESULTS:
        raise InputError(f"--db {file} could be taken for one of the results. End its name in .db.")


def _is_unfinished(target: Database, setup: Setup, last_year: int, output: Output | None) -> bool:
    """Whether this same run stopped short of its last year, or of its results."""
    if not _is_same(open_ledger(target), setup):
        return False
    with target.reading() as connection:
        if last_closed(connection) != last_year:
            return True
    if output is None:
        return False
    return (output.work / run_files.BEGUN).exists() or run_files.is_unfinished(output.folder)


def _is_same(stored: Setup, setup: Setup) -> bool:
    """Another release may have spelled the same scenario otherwise."""
    if (stored.origin, stored.rules) != (setup.origin, setup.rules):
        return False
    return stored.scenario == setup.scenario or not changes(stored.scenario, setup.scenario)


def _remove(draft: Path) -> None:
    for file in (draft, Path(f"{draft}-journal")):
        file.unlink(missing_ok=True)
