"""Running a scenario from end to end, without harm to an earlier run."""

import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ledger.store.database import Database
from ledger.store.journal import last_closed
from ledger.store.schema import Setup, create_ledger, holds_ledger, open_ledger
from paaw.analysis.comparison import Comparison, compare
from paaw.analysis.paygo_results import paygo_results
from paaw.analysis.results import Results, reform_results
from paaw.analysis.transition import income_caution, require_rate_above_growth
from paaw.errors import InputError
from paaw.reports import run_files
from paaw.scenario.layers import Overrides
from paaw.scenario.loading import load_scenario, scenario_to_toml
from paaw.scenario.schema import Scenario
from paaw.simulation.paygo import PayGo
from paaw.simulation.reform import Progress, Reform
from paaw.simulation.world import Nation, World

Location = str | os.PathLike[str]


def run_scenario(
    scenario: Scenario,
    folder: Path | None = None,
    db: Location | None = None,
    overwrite: bool = False,
    progress: Progress = lambda year: None,
) -> Results:
    """Every check comes before the first thing is written."""
    if scenario.pay_as_you_go:
        return _run_pay_as_you_go(scenario, folder, db, overwrite, progress)
    require_rate_above_growth(scenario)
    world = World(scenario)
    if caution := income_caution(world.path):
        print(f"Warning: {caution}", file=sys.stderr)
    database = None if db is None else Database(db)
    reform = Reform(world, database)
    if folder:
        _check_folder(folder, database, overwrite)
    if database:
        _prepare_ledger(
            database, world, overwrite, bool(folder and run_files.is_unfinished(folder))
        )
    if folder:
        run_files.begin_run(folder, scenario)
    return _finish(reform_results(reform.simulate(progress)), folder)


def run_comparison(
    sources: Sequence[Location | Scenario],
    overrides: Overrides | None = None,
    folder: Path | None = None,
    progress: Callable[[str], None] = lambda name: None,
) -> Comparison:
    """Compare bundled names, files or scenarios with the first. ``overrides`` applies to all."""
    from paaw.reports.comparison_report import RECORD, write_comparison

    scenarios: dict[str, Scenario] = {}
    for place, source in enumerate(sources, 1):
        name = (source.title if isinstance(source, Scenario) else Path(source).stem) or "scenario"
        while name in scenarios:
            name = f"{name} ({place})"
        scenarios[name] = load_scenario(source, overrides)
    if folder:
        _require_folder(folder)
        reported = (folder / run_files.REPORT).exists() and not (folder / RECORD).exists()
        if reported or (folder / run_files.SCENARIO).exists():
            raise InputError(f"{folder} holds a run, which would be lost. Choose another --out.")
    comparison = compare(scenarios, progress)
    if folder:
        write_comparison(folder, comparison)
    return comparison


def _run_pay_as_you_go(
    scenario: Scenario,
    folder: Path | None,
    db: Location | None,
    overwrite: bool,
    progress: Progress,
) -> Results:
    system = PayGo(Nation(scenario))
    if folder:
        _check_folder(folder, None, overwrite)
        run_files.begin_run(folder, scenario)
    if db is not None:
        print("A pay-as-you-go system has no accounts, so it needs no ledger.", file=sys.stderr)
    return _finish(paygo_results(system.simulate(progress)), folder)


def _finish(results: Results, folder: Path | None) -> Results:
    results = replace(results, summary={**results.summary, run_files.TABLES: list(results.tables)})
    if folder:
        run_files.write_results(folder, results)
    return results


def _require_folder(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give --out a folder.")


def _check_folder(folder: Path, database: Database | None, overwrite: bool) -> None:
    """New results must not end up beside the ledger of other ones."""
    _require_folder(folder)
    if (folder / run_files.REPORT).exists() and not (folder / run_files.SCENARIO).exists():
        raise InputError(f"{folder} holds a report that is not a run's. Choose another --out.")
    earlier = folder / run_files.LEDGER
    in_use = database and database.path and database.path.resolve() == earlier.resolve()
    if not in_use and holds_ledger(Database(earlier)):
        if not overwrite:
            raise _kept(str(earlier))
        earlier.unlink()


def _prepare_ledger(database: Database, world: World, overwrite: bool, unreported: bool) -> None:
    """Make the ledger, or take up one that the same run left unfinished."""
    setup = Setup("run", world.rules, scenario_to_toml(world.scenario))
    if not overwrite and holds_ledger(database):
        same = open_ledger(database) == setup
        with database.reading() as connection:
            finished = last_closed(connection) == world.scenario.last_year
        if not same or (finished and not unreported):
            raise _kept(database.name)
    if create_ledger(database, setup, replace=overwrite) != setup:
        raise _kept(database.name)


def _kept(name: str) -> InputError:
    return InputError(
        f"{name} holds an earlier ledger. Choose another --out or --db, or pass --overwrite to "
        "replace it."
    )
