"""``paaw estimate earnings``: a random-effects model of a panel's earnings."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from paaw.cli import reading
from paaw.cli.options import Format, FormatOption
from paaw.readers.options import ReadOptions


def earnings(
    file: Annotated[
        Path, typer.Argument(metavar="EARNINGS", help="A table of worker_id, year, earnings.")
    ],
    workers: Annotated[
        Path, typer.Option(metavar="FILE", help="A table of worker_id, birth_date, sex.")
    ],
    form: FormatOption = Format.TEXT,
    encoding: reading.EncodingOption = None,
    date_order: reading.DateOrderOption = None,
    decimal_mark: reading.DecimalMarkOption = None,
    sheet: reading.SheetOption = None,
    sum_duplicates: reading.SumDuplicatesOption = False,
) -> None:
    """Fit Blocker, Kotlikoff and Ross's model of relative earnings to a panel.

    Men and women are fitted apart if every worker's sex is given. Years with no earnings are
    left out.
    """
    import pandas as pd

    from paaw.analysis.estimation.earnings import TERMS, fit_by_sex, relative_earnings
    from paaw.cli.printing import print_table
    from paaw.readers.panel import read_panel
    from paaw.reports.exports import to_json

    options = ReadOptions(encoding, date_order, decimal_mark, sheet, sum_duplicates)
    fits = fit_by_sex(relative_earnings(read_panel(file, workers, options, optional=["sex"])))
    notes = [
        f"{group.title()}: {fit.workers:,} workers born {fit.birth_years[0]} to "
        f"{fit.birth_years[1]}, at ages {fit.ages[0]} to {fit.ages[1]}; {fit.observations:,} years."
        for group, fit in fits.items()
    ]
    if form is Format.JSON:
        print(to_json({group: {"terms": TERMS} | asdict(fit) for group, fit in fits.items()}))
        return
    rows: list[tuple[str, str, float, float]] = []
    for group, fit in fits.items():
        rows += zip([group] * len(TERMS), TERMS, fit.coefficients, fit.standard_errors, strict=True)
        for name in ("worker_deviation", "residual_deviation", "central_birth_year"):
            rows.append((group, name, getattr(fit, name), float("nan")))
    if form is Format.TEXT:
        print(*notes, sep="\n")
        print(
            "The outcome is the log of earnings over the wage index. a is decades of age from 45,"
            "\nand b decades of birth from the central birth year.\n"
        )
    table = pd.DataFrame(rows, columns=["group", "term", "estimate", "standard_error"])
    print_table(table, form, {"estimate": ".4f", "standard_error": ".4f"})
