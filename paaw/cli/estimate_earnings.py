"""``paaw estimate earnings``: a random-effects model of a panel's earnings."""

from pathlib import Path
from typing import Annotated

import typer

from paaw.cli import estimate_options as shared
from paaw.cli import reading
from paaw.cli.options import Format, FormatOption
from paaw.readers.options import ReadOptions


def earnings(
    file: Annotated[
        Path, typer.Argument(metavar="EARNINGS", help="A table of worker_id, year, earnings.")
    ],
    workers: Annotated[
        Path,
        typer.Option(metavar="FILE", help="A table of worker_id, birth_date or birth_year, sex."),
    ],
    save: shared.SaveOption = None,
    form: FormatOption = Format.TEXT,
    encoding: reading.EncodingOption = None,
    date_order: reading.DateOrderOption = None,
    decimal_mark: reading.DecimalMarkOption = None,
    sheet: reading.SheetOption = None,
    sum_duplicates: reading.SumDuplicatesOption = False,
    column: reading.ColumnOption = None,
    missing: reading.MissingOption = None,
) -> None:
    """Fit Blocker, Kotlikoff and Ross's model of relative earnings to a panel.

    Men and women are fitted apart if every worker's sex is given. Years with no earnings are
    left out.
    """
    import pandas as pd

    from paaw.cli.printing import print_table, warn
    from paaw.population.random_effects import TERMS
    from paaw.readers.panel import read_panel
    from paaw.reports.exports import to_json
    from paaw.studies.estimation.earnings import fit_by_sex, relative_earnings
    from paaw.studies.estimation.saving import save_scenario

    options = ReadOptions(
        encoding, date_order, decimal_mark, sheet, sum_duplicates, column or (), missing or ()
    )
    panel = read_panel(file, workers, options, optional=["sex"], whole_dates=False)
    for warning in panel.warnings:
        warn(warning)
    estimates = fit_by_sex(relative_earnings(panel))
    fits = {group: estimate.fit.model_dump() for group, estimate in estimates.items()}
    notes = [
        f"{group.title()}: {found.observations:,} years of {found.workers:,} workers born "
        f"{found.fit.birth_years[0]} to {found.fit.birth_years[1]}, at ages {found.fit.ages[0]} to "
        f"{found.fit.ages[1]}."
        for group, found in estimates.items()
    ]
    if save is not None:
        save_scenario(save, "Earnings fitted to a panel", {"population": {"earnings": fits}}, notes)
    if form is Format.JSON:
        for group, found in estimates.items():
            fits[group] |= {"terms": TERMS, "standard_errors": found.standard_errors}
            fits[group] |= {"observations": found.observations, "workers": found.workers}
        print(to_json(fits))
        return
    rows: list[tuple[str, str, float, float]] = []
    for group, found in estimates.items():
        coefficients = zip(TERMS, found.fit.coefficients, found.standard_errors, strict=True)
        rows += [(group, *coefficient) for coefficient in coefficients]
        for name in ("worker_deviation", "residual_deviation", "central_birth_year"):
            rows.append((group, name, fits[group][name], float("nan")))
    if form is Format.TEXT:
        print(*notes, sep="\n")
        print(
            "The outcome is the log of earnings over the wage index. a is decades of age from 45,"
            "\nand b decades of birth from the central birth year.\n"
        )
    table = pd.DataFrame(rows, columns=["group", "term", "estimate", "standard_error"])
    print_table(table, form, {"estimate": ".4f", "standard_error": ".4f"})
