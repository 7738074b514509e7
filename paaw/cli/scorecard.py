"""``paaw scorecard``: the model against the Trustees and SSA's scores of reforms."""

from pathlib import Path
from typing import Annotated, Any

import typer

from paaw.cli.options import Format, FormatOption, SetOption


def scorecard(
    workbook: Annotated[
        Path | None,
        typer.Argument(
            metavar="[WORKBOOK]",
            help="The Trustees' single-year tables, which add every year's payroll and the "
            "low-cost and high-cost alternatives.",
        ),
    ] = None,
    settings: SetOption = None,
    form: FormatOption = Format.TEXT,
) -> None:
    """Check the model against the Trustees and SSA's scores.

    Each line says whether it was fitted. A miss is a result, so the exit status is 0 either way.
    """
    from paaw.cli.printing import print_table
    from paaw.studies.scorecard import scorecard as score

    table = score(workbook, settings or ())
    if form is Format.TEXT:
        for name in ("published", "model", "miss", "aim"):
            table[name] = [_shown(row[name], row["unit"], name) for row in table.to_dict("records")]
        table = table.drop(columns="unit")
    print_table(table, form)


def _shown(value: Any, unit: str, column: str) -> str:
    from paaw.reports.numbers import UNDEFINED, number, percent

    text = number(value, 0) if unit == "year" else percent(value, 2, signed=column == "miss")
    return "" if text == UNDEFINED else text.replace(",", "").rjust(max(len(column), 7))
