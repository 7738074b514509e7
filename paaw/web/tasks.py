"""The slow work. Each task runs in a process of its own, and is first given a way to report."""

from collections.abc import Callable, Sequence
from pathlib import Path

from paaw.reports.run_files import LEDGER
from paaw.runs.comparing import run_comparison
from paaw.runs.running import run_scenario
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
    db = folder / LEDGER if ledger and not scenario.pay_as_you_go else None
    run_scenario(scenario, folder, db, progress=closed)


def write_comparison(report: Report, folder: Path, scenarios: Sequence[Scenario]) -> None:
    begun: list[str] = []

    def begin(name: str) -> None:
        report(_SIMULATING * (len(begun) + 0.5) / len(scenarios), f"Simulating {name}")
        begun.append(name)

    report(0.0, "Drawing the population")
    run_comparison(scenarios, None, folder, begin)
