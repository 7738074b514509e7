"""Comparing scenarios from end to end, without harm to earlier results."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from paaw.analysis.distribution.comparison import compare
from paaw.errors import InputError, warn
from paaw.files.inputs import guarding_inputs
from paaw.files.names import legible
from paaw.files.output import writing_to
from paaw.reports import run_files
from paaw.reports.results import Comparison, describe_run
from paaw.runs.running import note_inputs
from paaw.scenario.changes import changes
from paaw.scenario.layers import Overrides, short_label
from paaw.scenario.loading import Source, load_scenarios, scenario_to_toml
from paaw.scenario.runnable import require_comparable
from paaw.scenario.schema import Scenario
from paaw.simulation.world import World


@guarding_inputs()
def run_comparison(
    sources: Sequence[Source],
    overrides: Overrides | None = None,
    folder: Path | None = None,
    progress: Callable[[str], None] = lambda name: None,
) -> Comparison:
    """Compare bundled names, files or scenarios with the first. ``overrides`` applies to all."""
    from paaw.reports import comparison_files

    scenarios: dict[str, Scenario] = {}
    named = ["baseline" if source is None else source for source in sources]
    loaded = load_scenarios(named, overrides)
    for place, (source, scenario) in enumerate(zip(named, loaded, strict=True), 1):
        stem = source.title if isinstance(source, Scenario) else short_label(source)
        name = legible(stem) or "scenario"
        while name in scenarios:
            name = f"{name} ({place})"
        scenarios[name] = scenario
    require_comparable(scenarios)
    if not folder:
        return _compared(scenarios, progress)
    note_inputs(scenarios.values())
    with writing_to(folder) as output:
        if run_files.earlier_run(folder).title is not None or run_files.is_unfinished(folder):
            raise InputError(f"{folder} holds a run, which would be lost. Choose another --out.")
        files, earlier = comparison_files.earlier_comparison(folder)
        output.check(comparison_files.CERTAIN_FILES, files)
        pairs = zip(earlier.values(), map(scenario_to_toml, scenarios.values()), strict=False)
        if earlier and (list(earlier) != list(scenarios) or any(changes(*pair) for pair in pairs)):
            warn(
                f"The results in {folder} are a comparison of other scenarios or settings "
                f"({', '.join(map(repr, earlier))}). This one replaces them."
            )
        comparison = _compared(scenarios, progress)
        comparison_files.write_comparison(output, comparison)
        output.publish(files, comparison_files.RECORD)
    return comparison


def _compared(scenarios: Mapping[str, Scenario], progress: Callable[[str], None]) -> Comparison:
    summary, tables = compare({n: World.of(one) for n, one in scenarios.items()}, progress)
    for place, key in enumerate(("title", "system"), 1):
        tables["scenarios"].insert(place, key, [getattr(one, key) for one in scenarios.values()])
    about = describe_run(next(iter(scenarios.values())))
    shared = {key: value for key, value in about.items() if key not in ("title", "system")}
    return Comparison(scenarios, shared | summary, tables)
