"""Running a scenario from end to end, without harm to an earlier run."""

import os
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from ledger.errors import LedgerError
from paaw.analysis.distribution.microdata import microdata as people_in
from paaw.analysis.liability.transition import income_caution
from paaw.analysis.results import Findings, of_accounts, of_pay_as_you_go
from paaw.errors import InputError, warn
from paaw.files.inputs import guarding_inputs, note_input
from paaw.files.output import Output, writing_to
from paaw.parallel.plugins import plugin_sources
from paaw.reports import run_files
from paaw.reports.results import Results, describe_run
from paaw.scenario.changes import changes
from paaw.scenario.keys import is_file, settings_of
from paaw.scenario.loading import scenario_to_toml
from paaw.scenario.runnable import require_rate_above_growth
from paaw.scenario.schema import Scenario
from paaw.simulation.accounts import require_recordable
from paaw.simulation.blocks import Progress, no_progress
from paaw.simulation.world import World

if TYPE_CHECKING:  # A run with no ledger does not wait for the database libraries to load.
    from paaw.runs.ledger import RunLedger

Location = str | os.PathLike[str]


@guarding_inputs()
def run_scenario(
    scenario: Scenario,
    folder: Path | None = None,
    db: Location | None = None,
    overwrite: bool = False,
    progress: Progress = no_progress,
    charts: str | None = None,
    microdata: bool = False,
) -> Results:
    """Earlier results stay as they are until the new ones are complete."""
    require_rate_above_growth(scenario)
    world, database = World.of(scenario), None
    if world.has_accounts:
        if db is not None:
            require_recordable(world)
            from ledger.store.database import Database

            database = Database(db)
        if caution := income_caution(world):
            warn(caution)
        if world.rules.spousal or world.rules.survivor:
            warn(
                "account.spousal and account.survivor apply to imported workers alone. They take "
                "the place of top-ups, so this run pays nothing to families."
            )
    elif db not in (None, folder and folder / run_files.LEDGER):  # The latter is the default.
        warn("A pay-as-you-go system has no accounts, so it needs no ledger.")
    if folder or database:
        note_inputs([scenario])
    with ExitStack() as held:
        output = held.enter_context(writing_to(folder)) if folder else None
        ledger = None
        if database:
            from paaw.runs.ledger import run_ledger

            ledger = held.enter_context(run_ledger(database, scenario, output, overwrite))
        if output:
            files = run_files.certain_files(world.has_accounts, microdata)
            _check_folder(output, files, scenario_to_toml(scenario), ledger, overwrite)
        summary, tables = _findings(world, ledger, output, progress)
        summary = describe_run(scenario) | summary | {run_files.TABLES: list(tables)}
        results = Results(scenario, summary, tables, people_in(world) if microdata else None)
        if output:
            _publish(output, results, ledger, overwrite, charts)
        elif ledger:
            with ledger.put_in_place(None):
                pass
    return results


def note_inputs(scenarios: Iterable[Scenario]) -> None:
    """Plug-ins and the files that scenarios name, though another process may be the reader."""
    named = {value for one in scenarios for key, value in settings_of(one).items() if is_file(key)}
    for file in (*filter(None, named), *(file for file, _ in plugin_sources().values())):
        note_input(file)


def _findings(
    world: World, ledger: "RunLedger | None", output: Output | None, progress: Progress
) -> Findings:
    if ledger is None:
        answer = of_accounts if world.has_accounts else of_pay_as_you_go
        return answer(world, progress=progress)
    if output and not ledger.is_draft:
        (output.work / run_files.BEGUN).touch()
    resumed = ledger.begin()
    try:
        with ledger.recorder(world) as recorder:
            findings = of_accounts(world, recorder, progress)
    except (InputError, LedgerError):
        if not resumed:
            raise
        ledger.discard_draft()  # A plug-in or a data file has changed since it was begun.
        return _findings(world, ledger, output, progress)
    findings.summary["seal"] = recorder.seal
    return findings


def _check_folder(
    output: Output, files: list[str], scenario: str, ledger: "RunLedger | None", overwrite: bool
) -> None:
    folder = output.folder
    earlier, _ = _earlier_run(folder, ledger, overwrite)
    output.check(files, earlier.files)
    if earlier.title is not None and (how := changes(earlier.scenario, scenario)):
        warn(
            f"The results in {folder} are another scenario's: {earlier.title!r}, {how}. This "
            "run replaces them."
        )


def _publish(
    output: Output,
    results: Results,
    ledger: "RunLedger | None",
    overwrite: bool,
    charts: str | None,
) -> None:
    """The folder is looked at afresh, since its owner may have been at work in it meanwhile."""
    folder = output.folder
    earlier, _ = _earlier_run(folder, ledger, overwrite)
    replaced = run_files.write_results(output, results, earlier, charts)
    replaced |= _earlier_run(folder, ledger, overwrite)[1]
    if ledger and ledger.is_draft and ledger.name:
        replaced.add(ledger.name)
    output.publish(replaced, run_files.SUMMARY, ledger.put_in_place(output) if ledger else None)
    for name in (run_files.BEGUN, run_files.DRAFT, f"{run_files.DRAFT}-journal"):
        (output.work / name).unlink(missing_ok=True)  # What an interrupted run left.
    if (name := run_files.scenario_file(folder)) != run_files.SCENARIO:
        warn(
            f"{folder / run_files.SCENARIO} is yours, and is left as it is. Every setting of this "
            f"run is in {name}, beside it."
        )


def _earlier_run(
    folder: Path, ledger: "RunLedger | None", overwrite: bool
) -> tuple[run_files.Earlier, set[str]]:
    """Also the name of a ledger in the folder that must go with those results."""
    if not ledger and not (folder / run_files.LEDGER).exists():
        return run_files.earlier_run(folder), set()
    from paaw.runs.ledger import other_ledger, stored_scenarios

    other = other_ledger(folder, ledger, overwrite)
    return run_files.earlier_run(folder, stored_scenarios(folder, ledger)), other
