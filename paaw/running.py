"""Running a scenario from end to end, without harm to an earlier run."""

import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path

from ledger.errors import LedgerError
from ledger.store.database import Database
from ledger.store.replacing import require_idle, require_replaceable
from ledger.store.schema import holds_ledger, open_ledger
from paaw.analysis.comparison import Comparison, compare, require_comparable
from paaw.analysis.paygo_results import paygo_results
from paaw.analysis.results import Results, reform_results
from paaw.analysis.transition import income_caution, require_rate_above_growth
from paaw.errors import InputError, InputWarning
from paaw.files.inputs import guarding_inputs, note_input
from paaw.files.names import legible
from paaw.files.output import Output, writing_to
from paaw.parallel.plugins import plugin_sources
from paaw.reports import run_files
from paaw.run_ledger import RunLedger, forget_progress, kept, run_ledger
from paaw.scenario.changes import changes
from paaw.scenario.keys import is_file, settings_of
from paaw.scenario.layers import Overrides
from paaw.scenario.loading import load_scenarios, scenario_to_toml
from paaw.scenario.schema import Scenario
from paaw.simulation.paygo import PayGo
from paaw.simulation.reform import Progress, Reform
from paaw.simulation.world import Nation, World

Location = str | os.PathLike[str]


@guarding_inputs()
def run_scenario(
    scenario: Scenario,
    folder: Path | None = None,
    db: Location | None = None,
    overwrite: bool = False,
    progress: Progress = lambda year: None,
    charts: str | None = None,
) -> Results:
    """Earlier results stay as they are until the new ones are complete."""
    if scenario.pay_as_you_go:
        system, database = PayGo(Nation(scenario)), None
        if db is not None:
            _warn("A pay-as-you-go system has no accounts, so it needs no ledger.")
    else:
        require_rate_above_growth(scenario)
        world, database = World(scenario), None if db is None else Database(db)
        if caution := income_caution(world.path):
            _warn(caution)
    if folder or database:
        note_inputs([scenario])
    with ExitStack() as held:
        output = held.enter_context(writing_to(folder)) if folder else None
        ledger = None
        if database:
            ledger = held.enter_context(run_ledger(database, world, output, overwrite))
        if output:
            _check_folder(output, scenario, ledger, overwrite)
        if scenario.pay_as_you_go:
            results = paygo_results(system.simulate(progress))
        else:
            results = reform_results(_simulate(world, ledger, output, progress))
        tables = {run_files.TABLES: list(results.tables)}
        results = replace(results, summary={**results.summary, **tables})
        if output:
            _publish(output, results, ledger, overwrite, charts)
        elif ledger:
            with ledger.put_in_place(None):
                pass
    return results


@guarding_inputs()
def run_comparison(
    sources: Sequence[Location | Scenario],
    overrides: Overrides | None = None,
    folder: Path | None = None,
    progress: Callable[[str], None] = lambda name: None,
) -> Comparison:
    """Compare bundled names, files or scenarios with the first. ``overrides`` applies to all."""
    from paaw.reports import comparison_files

    scenarios: dict[str, Scenario] = {}
    loaded = load_scenarios(sources, overrides)
    for place, (source, scenario) in enumerate(zip(sources, loaded, strict=True), 1):
        stem = source.title if isinstance(source, Scenario) else legible(Path(source).stem)
        name = stem or "scenario"
        while name in scenarios:
            name = f"{name} ({place})"
        scenarios[name] = scenario
    if not folder:
        return compare(scenarios, progress)
    require_comparable(scenarios)
    note_inputs(scenarios.values())
    with writing_to(folder) as output:
        if run_files.earlier_run(folder).title is not None or run_files.is_unfinished(folder):
            raise InputError(f"{folder} holds a run, which would be lost. Choose another --out.")
        files, earlier = comparison_files.earlier_comparison(folder)
        output.check(comparison_files.CERTAIN_FILES, files)
        pairs = zip(earlier.values(), map(scenario_to_toml, scenarios.values()), strict=False)
        if earlier and (list(earlier) != list(scenarios) or any(changes(*pair) for pair in pairs)):
            _warn(
                f"The results in {folder} are a comparison of other scenarios or settings "
                f"({', '.join(map(repr, earlier))}). This one replaces them."
            )
        comparison = compare(scenarios, progress)
        comparison_files.write_comparison(output, comparison)
        output.publish(files, comparison_files.RECORD)
    return comparison


def note_inputs(scenarios: Iterable[Scenario]) -> None:
    """Plug-ins and the files that scenarios name, though another process may be the reader."""
    named = {value for one in scenarios for key, value in settings_of(one).items() if is_file(key)}
    for file in (*filter(None, named), *(file for file, _ in plugin_sources().values())):
        note_input(file)


def _simulate(
    world: World, ledger: RunLedger | None, output: Output | None, progress: Progress
) -> Reform:
    reform = Reform(world, ledger.building if ledger else None)
    if ledger and output and not ledger.is_draft:
        (output.work / run_files.BEGUN).touch()
    if ledger and ledger.begin():
        with suppress(InputError, LedgerError):
            return reform.simulate(progress)
        ledger.discard_draft()  # A plug-in or a data file has changed since it was begun.
        return _simulate(world, ledger, output, progress)
    return reform.simulate(progress)


def _check_folder(
    output: Output, scenario: Scenario, ledger: RunLedger | None, overwrite: bool
) -> None:
    folder = output.folder
    _other_ledger(folder, ledger, overwrite)
    earlier, text = _earlier_run(folder, ledger), scenario_to_toml(scenario)
    output.check(run_files.certain_files(scenario), earlier.files)
    if earlier.title is not None and (how := changes(earlier.scenario, text)):
        _warn(
            f"The results in {folder} are another scenario's: {earlier.title!r}, {how}. This "
            "run replaces them."
        )


def _publish(
    output: Output, results: Results, ledger: RunLedger | None, overwrite: bool, charts: str | None
) -> None:
    """The folder is looked at afresh, since its owner may have been at work in it meanwhile."""
    folder = output.folder
    earlier = _earlier_run(folder, ledger)
    replaced = run_files.write_results(output, results, earlier, charts)
    replaced |= _other_ledger(folder, ledger, overwrite)
    if ledger and ledger.is_draft and ledger.name:
        replaced.add(ledger.name)
    output.publish(replaced, run_files.SUMMARY, ledger.put_in_place(output) if ledger else None)
    forget_progress(output)
    if (name := run_files.scenario_file(folder)) != run_files.SCENARIO:
        _warn(
            f"{folder / run_files.SCENARIO} is yours, and is left as it is. Every setting of this "
            f"run is in {name}, beside it."
        )


def _other_ledger(folder: Path, ledger: RunLedger | None, overwrite: bool) -> set[str]:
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


def _earlier_run(folder: Path, ledger: RunLedger | None) -> run_files.Earlier:
    ledgers = [Database(folder / run_files.LEDGER), *([ledger.target] if ledger else [])]
    stored = [open_ledger(one, upgrade=False).scenario for one in ledgers if holds_ledger(one)]
    return run_files.earlier_run(folder, stored)


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)
