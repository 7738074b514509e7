"""``paaw compare``: scenarios side by side, on the same people."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from paaw.cli.options import Format, FormatOption, SetOption


def compare(
    names: Annotated[
        list[str],
        typer.Argument(
            metavar="A B ...", help="Bundled names or TOML files. The others are set against A."
        ),
    ],
    out: Annotated[
        Path,
        typer.Option("--out", metavar="DIR", help="Where to write the tables and the report."),
    ] = Path("runs", "comparison"),
    settings: SetOption = None,
    form: FormatOption = Format.TEXT,
) -> None:
    """Set scenarios side by side, on the same people.

    It shows their finances, and who gains and loses. Each --set applies to every scenario.
    """
    from paaw.cli.printing import print_table
    from paaw.reports import comparison_report as report
    from paaw.reports.comparison_headlines import headlines
    from paaw.reports.sections.compared import finances
    from paaw.reports.sections.rules import rules
    from paaw.reports.terminal import plain_text
    from paaw.runs.comparing import run_comparison

    def progress(name: str) -> None:
        print(f"Simulating: {name}", file=sys.stderr)

    comparison = run_comparison(names, settings, out, progress)
    if form is Format.JSON:
        print(report.comparison_json(comparison))
    elif form is Format.CSV:
        print_table(comparison.tables["scenarios"], form)
    else:
        heading = report.title(comparison), report.subtitle(comparison)
        sections = [section for write in (finances, rules) if (section := write(comparison))]
        print(plain_text(*heading, headlines(comparison), sections))
        print(f"\nReport: {out / 'report.html'}")
