"""The slow work. Each task runs in a process of its own, and is first given a way to report."""

from collections.abc import Callable
from pathlib import Path

from paaw.reports.run_files import LEDGER
from paaw.running import run_scenario
from paaw.scenario.schema import Scenario

Report = Callable[[float, str], None]
"""Called with the share that is done, and with what is being done."""

_SIMULATING = 0.85
"""The share of the progress bar that the years take."""


def write_run(report: Report, folder: Path, scenario: Scenario, ledger: bool) -> None:
    def closed(year: int) -> None:
        share = _SIMULATING * (year - scenario.start_year + 1) / scenario.years
        last = year == scenario.last_year
        report(share, "Writing the report" if last else f"Simulated {year} of {scenario.last_year}")

    report(0.0, "Drawing the population")
    run_scenario(scenario, folder, folder / LEDGER if ledger else None, progress=closed)
