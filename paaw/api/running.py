"""Running scenarios: one, several side by side, or a grid of them."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from paaw.analysis.distribution.microdata import microdata as people_in
from paaw.api.arguments import Location, Progress, checked, listed, one_of, path_of, watcher
from paaw.errors import InputError
from paaw.files.inputs import guarding_inputs
from paaw.parallel.mapping import using_scheduler
from paaw.reports.results import Comparison, Results
from paaw.reports.run_files import PEOPLE, read_results
from paaw.runs.comparing import run_comparison
from paaw.runs.grid import make_cases
from paaw.runs.running import run_scenario
from paaw.runs.sweep import Sweep, run_sweep
from paaw.runs.sweep_folder import SweepFolder
from paaw.scenario.layers import Overrides
from paaw.scenario.loading import Source, load_scenario
from paaw.scenario.schema import Scenario
from paaw.simulation.world import World

if TYPE_CHECKING:
    from altair import TopLevelMixin


class Run:
    """The results of a scenario. Money is in dollars of its own year, and totals are national."""

    def __init__(self, results: Results, loaded_from: Path | None = None) -> None:
        self._results, self._loaded_from = results, loaded_from

    @property
    def scenario(self) -> Scenario:
        return self._results.scenario

    @property
    def summary(self) -> Mapping[str, Any]:
        """The headline figures, as in summary.json."""
        return self._results.summary

    @property
    def tables(self) -> Mapping[str, pd.DataFrame]:
        """Every table, by the name of its CSV file: ``years``, ``cohorts``, ``pools`` and more."""
        return self._results.tables

    @cached_property
    def charts(self) -> Mapping[str, "TopLevelMixin"]:
        """The report's charts by name, as Altair objects."""
        from paaw.reports.blocks import figures_in
        from paaw.reports.charts import titled
        from paaw.reports.run_report import run_sections

        return {figure.name: titled(figure) for figure in figures_in(run_sections(self._results))}

    @cached_property
    def people(self) -> pd.DataFrame:
        """A row for each simulated life, in start-year dollars. It is worked out at first use."""
        if self._results.people is not None:
            return self._results.people
        if self._loaded_from:
            raise InputError(
                f"{self._loaded_from} has no {PEOPLE}. Run the scenario again with --microdata, "
                "or take paaw.run(loaded.scenario).people."
            )
        return people_in(World.of(self.scenario))

    def __repr__(self) -> str:
        return f"<Run {self.scenario.title!r} with tables {', '.join(self.tables)}>"


@guarding_inputs()
def run(
    scenario: Source = None,
    overrides: Overrides | None = None,
    *,
    out: Location | None = None,
    db: Location | None = None,
    overwrite: bool = False,
    microdata: bool = False,
    charts: Literal["svg", "png"] | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Run:
    """Run a scenario, given as for ``load_scenario``, here or on a Dask ``scheduler``'s workers.

    Nothing is written unless ``out`` names a folder for the report and tables, or ``db`` a file
    or URL for the ledger. An earlier ledger in either is kept unless ``overwrite`` is true, and
    one of imported workers always is. Earlier results are replaced only once the run is done.
    ``microdata`` adds people.parquet to them, and ``charts`` a file for each chart.
    """
    chosen, folder = load_scenario(*checked(scenario, overrides)), _folder(out)
    first, last, tell = chosen.start_year, chosen.last_year, watcher(progress)
    one_of(charts, "charts", "svg", "png")
    if db is not None:
        path_of(db, "db")

    def closed(year: int) -> None:
        tell(f"Simulating: {year} of {first}-{last}", (year - first + 1) / chosen.years)

    with using_scheduler(scheduler):
        return Run(run_scenario(chosen, folder, db, overwrite, closed, charts, microdata))


def load_run(folder: Location) -> Run:
    """The run that was written to ``folder``, with no simulation."""
    place = path_of(folder, "folder")
    return Run(read_results(place), place)


def compare(
    scenarios: Sequence[Source],
    overrides: Overrides | None = None,
    *,
    out: Location | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Set scenarios against the first, on the same people. ``overrides`` applies to them all.

    The result has ``scenarios``, ``summary`` and ``tables``. Only ``out`` writes them to a folder.
    """
    sources = [checked(one, overrides)[0] for one in listed(scenarios, "scenarios")]
    folder, tell = _folder(out), watcher(progress)
    return run_comparison(sources, overrides, folder, lambda it: tell(f"Simulating: {it}", 0))


@guarding_inputs()
def sweep(
    scenario: Source,
    vary: Mapping[str, Iterable[object]] | Sequence[str],
    overrides: Overrides | None = None,
    *,
    out: Location | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Run every combination of the values in ``vary``, as in ``{"pricing.kappa": [0.1, 0.2]}``.

    The result's ``tables`` are ``sweep`` and ``sweep_years``. A case that fails draws a warning,
    and has an ``error`` in its row. Only ``out`` writes to a folder, and lets a sweep resume.
    """
    if isinstance(vary, Mapping):
        vary = {str(key): listed(values, f"vary[{key!r}]") for key, values in vary.items()}
    else:
        vary = [str(text) for text in listed(vary, "vary, if it is no dictionary,")]
    checked(scenario, overrides)
    cases, folder = make_cases(scenario, vary, overrides or ()), _folder(out)
    with using_scheduler(scheduler):
        return run_sweep(cases, SweepFolder(folder) if folder else None, watcher(progress))


def _folder(out: Location | None) -> Path | None:
    return None if out is None else path_of(out, "out")
