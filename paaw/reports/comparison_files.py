"""The folder that a comparison writes."""

import json
from functools import partial
from pathlib import Path

import tomli_w

from paaw.files.output import Output
from paaw.parallel.aside import aside
from paaw.reports.comparison_report import comparison_json, comparison_report
from paaw.reports.exports import to_csv
from paaw.reports.results import Comparison
from paaw.reports.run_files import REPORT, WORKBOOK
from paaw.reports.workbook import workbook

RECORD = "comparison.json"
CERTAIN_FILES = (RECORD, REPORT, WORKBOOK, "years.csv", "scenarios.csv")


def earlier_comparison(folder: Path) -> tuple[set[str], dict[str, str]]:
    """The files of the one in ``folder``, and each of its scenarios as TOML."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
        scenarios = {name: tomli_w.dumps(one) for name, one in record["settings"].items()}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return set(), {}
    tables = (name for name, rows in record.items() if isinstance(rows, list))
    return {*CERTAIN_FILES, *(f"{name}.csv" for name in tables if name.isidentifier())}, scenarios


def write_comparison(output: Output, comparison: Comparison) -> None:
    sheets = aside(partial(workbook, comparison.summary, comparison.tables))
    record = aside(partial(comparison_json, comparison))
    for name, table in comparison.tables.items():
        output.write(f"{name}.csv", to_csv(table))
    output.write(REPORT, comparison_report(comparison))
    output.draft(WORKBOOK).write_bytes(sheets())
    output.write(RECORD, record())
