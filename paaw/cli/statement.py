"""``paaw statement``: one account, from a ledger or from an earnings record."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from paaw.cli import reading
from paaw.cli.options import ScenarioOption, SetOption, SexOption
from paaw.errors import InputError
from paaw.readers.options import ReadOptions

if TYPE_CHECKING:
    from paaw.analysis.personal.statement import Statement


class Layout(StrEnum):
    TEXT = "text"
    JSON = "json"
    CSV = "csv"
    HTML = "html"


class Dollars(StrEnum):
    TODAY = "today"
    FUTURE = "future"


def statement(
    worker: Annotated[
        str | None, typer.Argument(metavar="[WORKER]", help="An account in the ledger.")
    ] = None,
    db: Annotated[str | None, typer.Option("--db", help="The ledger: a file or a URL.")] = None,
    year: Annotated[
        int | None,
        typer.Option("--year", min=0, max=9999, help="Show the account as it stood at that close."),
    ] = None,
    record: Annotated[
        Path | None, typer.Option("--record", metavar="FILE", help="An earnings record.")
    ] = None,
    born: reading.BornOption = None,
    sex: SexOption = None,
    future_earnings: Annotated[
        str | None,
        typer.Option(
            "--future-earnings",
            metavar="DOLLARS",
            help="Yearly earnings from now on, at today's wages. By default, as now.",
        ),
    ] = None,
    stop_age: Annotated[
        int | None,
        typer.Option("--stop-age", metavar="AGE", help="The first age with no earnings."),
    ] = None,
    claim: Annotated[
        str | None,
        typer.Option(
            "--claim", metavar="YYYY-MM", help="The first month of benefits, past or planned."
        ),
    ] = None,
    dollars: Annotated[
        Dollars,
        typer.Option("--dollars", help="For text and html: today's prices, or each year's."),
    ] = Dollars.TODAY,
    scenario: ScenarioOption = None,
    settings: SetOption = None,
    form: Annotated[Layout, typer.Option("--format", help="How to print it.")] = Layout.TEXT,
    encoding: reading.EncodingOption = None,
    date_order: reading.DateOrderOption = None,
    decimal_mark: reading.DecimalMarkOption = None,
    sheet: reading.SheetOption = None,
    sum_duplicates: reading.SumDuplicatesOption = False,
    column: reading.ColumnOption = None,
    missing: reading.MissingOption = None,
) -> None:
    """Show what an account owns, is worth and will pay.

    Name a WORKER and --db, or give a --record. A record needs no database, and is set beside
    today's law.
    """
    personal = (record, born, sex, future_earnings, stop_age, claim, scenario, settings or None)
    if record is not None and worker is None and db is None:
        from paaw.analysis.personal.outlook import Plan, parse_dollars
        from paaw.books.statements import record_statement
        from paaw.readers.dates import parse_born, parse_claim
        from paaw.readers.record import read_record, settle_birth
        from paaw.scenario.loading import load_scenario

        stated = None if born is None else parse_born(born, date_order)
        plan = Plan(
            None if future_earnings is None else parse_dollars(future_earnings),
            stop_age,
            None if claim is None else parse_claim(claim, date_order),
        )
        chosen = load_scenario(scenario, settings)
        read = read_record(
            record,
            ReadOptions(
                encoding,
                date_order,
                decimal_mark,
                sheet,
                sum_duplicates,
                column or (),
                missing or (),
            ),
        )
        birth = settle_birth(read, stated, str(record))
        result = record_statement(chosen, read, birth, sex and sex.value, plan, year)
    elif worker is not None and db is not None and all(given is None for given in personal):
        from ledger.store.database import Database
        from ledger.store.schema import open_ledger
        from paaw.books.statements import ledger_statement

        database = Database(db)
        result = ledger_statement(database, open_ledger(database), worker, year)
    else:
        raise InputError(
            "Give either WORKER and --db, or --record FILE. A ledger has its own scenario and "
            "facts, so --scenario, --set, --born and plans for the future go only with --record."
        )
    _print(result, form, dollars is Dollars.TODAY)


def _print(result: "Statement", form: Layout, today: bool) -> None:
    from paaw.cli.printing import warn
    from paaw.reports.exports import to_csv, to_json
    from paaw.reports.statement import word_statement
    from paaw.reports.terminal import plain_text

    for warning in result.summary["warnings"]:
        warn(warning)
    if form is Layout.JSON:
        print(to_json(result.summary | {"years": result.years}))
    elif form is Layout.CSV:
        sys.stdout.write(to_csv(result.years))
    elif form is Layout.TEXT:
        print(plain_text(**vars(word_statement(result, today))))
    else:
        from paaw.reports.pages import report_page

        print(report_page(**vars(word_statement(result, today))))
