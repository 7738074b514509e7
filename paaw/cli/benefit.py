"""``paaw benefit``: the retirement benefit under today's law."""

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from paaw.cli import reading
from paaw.cli.options import Format, FormatOption, ScenarioOption, SetOption
from paaw.errors import InputError
from paaw.readers.options import ReadOptions

if TYPE_CHECKING:
    from paaw.law.law import Law

StatuteThrough = Callable[[int], "Law"]

_PATH_KEYS = (
    *("start_year", "economy.assumptions", "economy.trustees"),
    *("economy.wage_growth", "economy.inflation"),
)


def benefit(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="One person's earnings record, or the earnings of a panel."
        ),
    ],
    born: reading.BornOption = None,
    claim: Annotated[
        str | None,
        typer.Option(
            "--claim",
            metavar="YYYY-MM",
            help="The first month of benefits. By default, at the full retirement age.",
        ),
    ] = None,
    workers: Annotated[
        Path | None,
        typer.Option(
            "--workers", metavar="FILE", help="For a panel: worker_id, birth_date, claim_month."
        ),
    ] = None,
    scenario: ScenarioOption = None,
    settings: SetOption = None,
    form: FormatOption = Format.TEXT,
    encoding: reading.EncodingOption = None,
    date_order: reading.DateOrderOption = None,
    decimal_mark: reading.DecimalMarkOption = None,
    sheet: reading.SheetOption = None,
    sum_duplicates: reading.SumDuplicatesOption = False,
    column: reading.ColumnOption = None,
    missing: reading.MissingOption = None,
) -> None:
    """Work out the retirement benefit under today's law.

    For one person it shows every step. With --workers it gives a row for each worker. The
    scenario sets the wages and prices that are not yet published.
    """
    statute_through, unused = _statutes(scenario, settings)
    options = ReadOptions(
        encoding, date_order, decimal_mark, sheet, sum_duplicates, column or (), missing or ()
    )
    if workers is None:
        _one(file, born, claim, options, statute_through, unused, form)
    elif born is None and claim is None:
        _many(file, workers, options, statute_through, unused, form)
    else:
        raise InputError(
            f"--born and --claim are for one person. Leave them out: {workers} gives each "
            "worker's birth_date and claim_month."
        )


def _statutes(scenario: str | None, settings: list[str] | None) -> tuple[StatuteThrough, list[str]]:
    """Also a warning, if the scenario changes anything but the path of wages and prices."""
    if scenario is None and not settings:  # The baseline's path, without the time to load it.
        from paaw.law.statute import current_law

        return current_law, []
    from paaw.scenario.keys import settings_of
    from paaw.scenario.loading import load_scenario
    from paaw.scenario.resolving import economy_of

    chosen = load_scenario(scenario, settings or [])
    given = settings_of(chosen)
    plain = settings_of(
        load_scenario(None, {key: given[key] for key in _PATH_KEYS if key in given})
    )
    unused = [key for key in given if key != "title" and given[key] != plain.get(key)]
    warning = (
        "This is the benefit under today's law. A scenario sets only its future wages and prices, "
        f"so these are ignored: {', '.join(unused)}."
    )
    return lambda year: economy_of(chosen, year).today, [warning] if unused else []


def _one(
    file: Path,
    born: str | None,
    claim: str | None,
    options: ReadOptions,
    statute_through: StatuteThrough,
    unused: list[str],
    form: Format,
) -> None:
    import pandas as pd

    from paaw.cli.printing import warn
    from paaw.law.formula import LAST_CREDIT_AGE
    from paaw.law.working import statutory_benefit
    from paaw.readers.dates import parse_born, parse_claim
    from paaw.readers.record import read_record, settle_birth
    from paaw.reports import benefit as report
    from paaw.reports.exports import to_json
    from paaw.reports.panel_benefits import benefits_csv

    stated = None if born is None else parse_born(born, options.date_order)
    month = None if claim is None else parse_claim(claim, options.date_order)
    record = read_record(file, options)
    birth = settle_birth(record, stated, str(file))
    statute = statute_through(max(birth.year + LAST_CREDIT_AGE, (month or birth).year))
    result = statutory_benefit(statute, record.earnings, birth, month)
    warnings = [*unused, *record.warnings, *result.warnings]
    warnings += report.assumptions(result, month is None)
    for warning in warnings:
        warn(warning)
    figures = report.benefit_figures(result)
    if form is Format.JSON:
        print(to_json({**figures, **report.benefit_steps(result), "warnings": warnings}))
    elif form is Format.CSV:
        sys.stdout.write(benefits_csv(pd.DataFrame([figures])))
    else:
        print(report.benefit_text(result, statute))


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """Searching pandas' modules for garbage, as they load and at exit, takes 0.3 s to find none."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


@_no_garbage_collection()
def _many(
    file: Path,
    workers: Path,
    options: ReadOptions,
    statute_through: StatuteThrough,
    unused: list[str],
    form: Format,
) -> None:
    from paaw.cli.printing import print_table, warn
    from paaw.readers.panel import read_panel
    from paaw.reports.panel_benefits import benefits_csv, panel_benefits

    panel = read_panel(file, workers, options, optional=["claim_month"])
    table, warnings = panel_benefits(panel, statute_through)
    for warning in (*unused, *panel.warnings, *warnings):
        warn(warning)
    if form is Format.CSV:
        sys.stdout.write(benefits_csv(table))
        return
    if form is Format.TEXT:
        print("Monthly amounts. The last two are in dollars of the claim year.\n")
    styles = {"aime": ",", "pia_at_eligibility": ",.2f", "pia_at_claim": ",.2f"}
    print_table(table, form, styles | {"monthly_benefit": ","})
