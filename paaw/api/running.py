"""Running a scenario."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from paaw.files.inputs import guarding_inputs
from paaw.reports.results import Results
from paaw.runs.running import Location, run_scenario
from paaw.scenario.loading import load_scenario
from paaw.scenario.schema import Scenario


class Run:
    """The results of a scenario. Money is in dollars of its own year, and totals are national."""

    def __init__(self, results: Results) -> None:
        self._results = results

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
    def charts(self) -> Mapping[str, Any]:
        """The report's charts by name, as Altair objects."""
        from paaw.reports.blocks import figures_in
        from paaw.reports.charts import titled
        from paaw.reports.run_report import run_sections

        return {figure.name: titled(figure) for figure in figures_in(run_sections(self._results))}

    def __repr__(self) -> str:
        return f"<Run {self.scenario.title!r} with tables {', '.join(self.tables)}>"


@guarding_inputs()
def run(
    scenario: Location | Scenario | None = None,
    overrides: Mapping[str, Any] | None = None,
    *,
    out: Location | None = None,
    db: Location | None = None,
    overwrite: bool = False,
) -> Run:
    """Run a scenario, given as for ``load_scenario``.

    Nothing is written unless ``out`` names a folder for the report and tables, or ``db`` a file
    or URL for the ledger. An earlier ledger in either is kept unless ``overwrite`` is true, and
    one of imported workers always is. Earlier results are replaced only once the run is done.
    """
    folder = None if out is None else Path(out)
    return Run(run_scenario(load_scenario(scenario, overrides), folder, db, overwrite))
