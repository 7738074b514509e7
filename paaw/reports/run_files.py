"""The folder that a run writes."""

import json
from pathlib import Path

from paaw.analysis.results import Results
from paaw.reports.exports import to_csv, to_json
from paaw.scenario.loading import scenario_to_toml
from paaw.scenario.schema import Scenario

SCENARIO = "scenario.toml"
SUMMARY = "summary.json"
REPORT = "report.html"
LEDGER = "ledger.db"
TABLES = "tables"
"""The key under which the summary lists the run's CSV files."""


def is_unfinished(folder: Path) -> bool:
    """The scenario is written first, and the summary last."""
    return (folder / SCENARIO).exists() and not (folder / SUMMARY).exists()


def begin_run(folder: Path, scenario: Scenario) -> None:
    """Clear an earlier run's tables, so that none can be taken for this one's."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in _earlier_tables(folder):
        (folder / f"{name}.csv").unlink(missing_ok=True)
    (folder / SUMMARY).unlink(missing_ok=True)
    _write(folder / SCENARIO, scenario_to_toml(scenario))


def write_results(folder: Path, results: Results) -> None:
    from paaw.reports.run_report import run_report
    from paaw.reports.workbook import write_workbook

    for name, table in results.tables.items():
        _write(folder / f"{name}.csv", to_csv(table))
    write_workbook(folder / "results.xlsx", results.summary, results.tables)
    _write(folder / REPORT, run_report(results))
    _write(folder / SUMMARY, to_json(results.summary) + "\n")


def _earlier_tables(folder: Path) -> list[str]:
    try:
        names = json.loads((folder / SUMMARY).read_bytes())[TABLES]
        return [name for name in names if name.isidentifier()]
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return []


def _write(path: Path, text: str) -> None:
    path.write_text(text, encoding="utf-8", newline="\n")
