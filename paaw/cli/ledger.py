"""``paaw ledger``: keep, search and check a ledger of accounts."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from paaw.cli import reading
from paaw.cli.options import DbOption, Format, FormatOption, ScenarioOption, SetOption, SexOption
from paaw.errors import InputError
from paaw.files.names import legible
from paaw.readers.options import ReadOptions

app = typer.Typer(help="Keep, search and check a ledger of accounts.", no_args_is_help=True)

_ROWS_ON_SCREEN = 50

MovedOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=PATH", help="Where a file that the ledger's scenario names has moved."
    ),
]


class Status(StrEnum):
    WORKING_AGE = "working-age"
    RETIRED = "retired"
    DEAD = "dead"
    AWAITING_CLOSE = "awaiting-close"


@app.command()
def init(
    db: DbOption,
    scenario: ScenarioOption = None,
    settings: SetOption = None,
    whole_population: Annotated[
        bool,
        typer.Option(
            "--whole-population",
            help="Work out λ from these workers, in place of the scenario's national λ.",
        ),
    ] = False,
    form: FormatOption = Format.TEXT,
) -> None:
    """Create a ledger with a scenario's rules."""
    from ledger.store.database import Database
    from paaw.books.keeping import init_ledger
    from paaw.scenario.loading import load_scenario

    database, chosen = Database(db), load_scenario(scenario, settings)
    init_ledger(database, chosen, whole_population)
    _print_outcome(
        {"db": legible(database.name), "start_year": chosen.start_year},
        f"{database.name} is ready for `paaw ledger import`. The reform is in {chosen.start_year}.",
        form,
    )


@app.command("import")
def import_(
    earnings: Annotated[
        Path, typer.Argument(metavar="EARNINGS", help="Many workers' earnings, or one record.")
    ],
    db: DbOption,
    workers: Annotated[
        Path | None,
        typer.Option("--workers", metavar="FILE", help="Births, claims, deaths and marriages."),
    ] = None,
    worker: Annotated[
        str | None, typer.Option("--worker", metavar="ID", help="For one record: its account.")
    ] = None,
    born: reading.BornOption = None,
    sex: SexOption = None,
    claim: Annotated[
        str | None,
        typer.Option(
            "--claim", metavar="YYYY-MM", help="For one record: the first benefit month, or none."
        ),
    ] = None,
    correct: Annotated[
        bool, typer.Option("--correct", help="Book changes to recorded figures as corrections.")
    ] = False,
    moved: MovedOption = None,
    form: FormatOption = Format.TEXT,
    encoding: reading.EncodingOption = None,
    date_order: reading.DateOrderOption = None,
    decimal_mark: reading.DecimalMarkOption = None,
    sheet: reading.SheetOption = None,
    sum_duplicates: reading.SumDuplicatesOption = False,
    column: reading.ColumnOption = None,
    missing: reading.MissingOption = None,
) -> None:
    """Record workers and their earnings, to be posted at the next close.

    Repeating an import changes nothing. If anything is refused, nothing is stored. With
    --correct, the word none retracts a recorded claim, death, marriage or divorce.
    """
    from ledger.retraction import NONE
    from ledger.store.database import Database
    from ledger.store.schema import open_ledger
    from paaw.books.keeping import import_batch, read_many, read_one
    from paaw.cli.printing import warn
    from paaw.readers.dates import parse_born, parse_claim

    if (workers and worker is not None) or (worker is None and (born or sex or claim)):
        raise InputError(
            "Give --workers FILE for many workers, or --worker ID for one record. "
            "--born, --sex and --claim go only with --worker."
        )
    options = ReadOptions(
        encoding, date_order, decimal_mark, sheet, sum_duplicates, column or (), missing or ()
    )
    database = Database(db)
    open_ledger(database)
    if worker is None:
        batch = read_many(earnings, workers, options)
    else:
        birth = None if born is None else parse_born(born, date_order)
        retracted = claim is not None and claim.strip().lower() == NONE.value
        month = None if claim is None or retracted else parse_claim(claim, date_order)
        batch = read_one(
            earnings, worker, birth, sex and sex.value, NONE if retracted else month, options
        )
    done, warnings = import_batch(database, batch, correct, moved or ())
    for warning in warnings:
        warn(warning)
    _print_outcome(
        {name: value for name, value in vars(done).items() if name != "warnings"},
        f"Workers: {done.new_workers:,} new, {done.revised_workers:,} revised.\n"
        f"Years of earnings: {done.new_earnings:,} new ({done.late_earnings:,} of them late), "
        f"{done.corrected_earnings:,} corrected, {done.unchanged_earnings:,} already recorded.\n"
        f"The next year to close is {done.booked}.",
        form,
    )


@app.command()
def close(
    through: Annotated[int, typer.Option("--through", metavar="YEAR", help="The last to close.")],
    db: DbOption,
    moved: MovedOption = None,
    form: FormatOption = Format.TEXT,
) -> None:
    """Post and seal each open year.

    The first close is of the year before the reform: it seals the earnings history and issues
    recognition PAAWs.
    """
    import pandas as pd

    from ledger.store.database import Database
    from paaw.books.keeping import close_ledger
    from paaw.cli.printing import print_table, warn

    columns = ["year", "entries", "corrections", "lambda", "projected", "seal"]
    closed = pd.DataFrame(list(close_ledger(Database(db), through, moved or ())), columns=columns)
    if closed.empty:
        warn(f"No year up to {through} is open, so nothing changed.")
    elif closed["projected"].any():
        warn(
            f"The wage index is not yet published from {closed[closed['projected']]['year'].min()} "
            "on, so those years use the scenario's projection, and keep it."
        )
    if form is not Format.TEXT or not closed.empty:
        print_table(closed, form, {"entries": ",", "corrections": ",", "lambda": ".4f"})


@app.command()
def workers(
    db: DbOption,
    born: Annotated[int | None, typer.Option("--born", metavar="YEAR", min=0, max=9999)] = None,
    sex: SexOption = None,
    status: Annotated[Status | None, typer.Option("--status", help="At the last close.")] = None,
    search: Annotated[
        str | None, typer.Option("--search", metavar="TEXT", help="Part of a worker's id.")
    ] = None,
    limit: Annotated[
        int | None,
        typer.Option("--limit", min=0, help="The most rows: 50 for text, and otherwise all."),
    ] = None,
    form: FormatOption = Format.TEXT,
) -> None:
    """List accounts, with their PAAWs at the last close."""
    import pandas as pd

    from ledger.store.accounts import balances, find_workers
    from ledger.store.database import Database
    from ledger.store.schema import open_ledger
    from paaw.cli.printing import print_table

    database = Database(db)
    rules = open_ledger(database).rules
    with database.reading() as connection:
        found = find_workers(connection, rules, born, sex and sex.value, search, status)
        shown = found[: _ROWS_ON_SCREEN if limit is None and form is Format.TEXT else limit]
        held = balances(connection, [row["worker_id"] for row in shown])
    table = pd.DataFrame(shown, columns=["worker_id", "born", "sex", "status", "death_year"])
    table["balance"] = [held.get(row["worker_id"], 0.0) for row in shown]
    table["balance"] = table["balance"].mask(table["status"] == Status.AWAITING_CLOSE)
    print_table(table.astype({"death_year": "Int64"}), form, {"balance": ".4f"})
    if len(shown) < len(found):
        print(
            f"{len(shown):,} of {len(found):,} accounts. Narrow them with --born, --sex, --status "
            "or --search, or raise --limit.",
            file=sys.stderr,
        )


@app.command()
def audit(db: DbOption, form: FormatOption = Format.TEXT) -> None:
    """Recompute every account from the recorded earnings, and check the sums, seals and setup.

    The exit status is 1 if anything differs.
    """
    import pandas as pd

    from ledger.store.database import Database
    from paaw.books.keeping import check_ledger
    from paaw.cli.printing import print_table
    from paaw.reports.exports import cell, to_json

    result = check_ledger(Database(db))
    problems = result.counts.total()
    outcome = {"ok": not problems, "seal": result.seal, "last_closed": result.last_closed}
    if form is Format.JSON:
        counts = {"entries": result.entries, "problems": problems}
        print(to_json(outcome | counts | {"findings": result.findings}))
    elif form is Format.CSV:
        blank = dict.fromkeys(("check", "year", "worker_id", "message"))
        rows = [outcome | finding for finding in result.findings or [blank]]
        print_table(pd.DataFrame(rows, dtype=object), form)
    elif problems:
        print("\n".join(cell(finding["message"]) for finding in result.findings))
        print(f"\nThe audit FAILED: {problems:,} problems, {len(result.findings):,} of them shown.")
    elif result.last_closed is None:
        print("The audit passed. No year is closed yet.")
    else:
        print(f"The audit passed: {result.entries:,} entries, closed through {result.last_closed}.")
        print(f"Seal: {result.seal}")
    raise typer.Exit(1 if problems else 0)


@app.command()
def export(
    db: DbOption,
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="Where to write.")],
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace an earlier export.")
    ] = False,
    form: FormatOption = Format.TEXT,
) -> None:
    """Write every table as a CSV file, in cents and billionths of a PAAW."""
    from ledger.store.database import Database
    from paaw.cli.printing import print_table
    from paaw.reports.ledger_files import export_ledger

    print_table(export_ledger(Database(db), out, overwrite), form, {"rows": ","})


def _print_outcome(fields: dict[str, object], text: str, form: Format) -> None:
    import pandas as pd

    from paaw.reports.exports import to_csv, to_json

    if form is Format.CSV:
        sys.stdout.write(to_csv(pd.DataFrame([fields])))
    else:
        print(to_json(fields) if form is Format.JSON else text)
