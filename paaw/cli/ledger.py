"""``paaw ledger``: keep, search and check a ledger of accounts."""

from pathlib import Path
from typing import Any, Literal

import typer

import paaw
from paaw.cli.options import BORN, Form, Name, Settings, Sex, argument, option, reads, switch
from paaw.cli.printing import show, showing_progress, tell
from paaw.errors import InputError

app = typer.Typer(name="ledger", help="Keep, search and check a ledger.", no_args_is_help=True)

_ROWS_ON_SCREEN = 50
_DB = option("--db", "The ledger: a file path or a database URL.", ...)
_MOVED = option("--set KEY=PATH", "Where a file that the ledger's scenario names has moved.")


@app.command()
def init(
    db: str = _DB,
    scenario: Name = None,
    settings: Settings = None,
    own_lambda: bool = switch("--whole-population", "Take λ from these workers, not the nation."),
    form: Form = "text",
) -> None:
    """Create a ledger with a scenario's rules."""
    made = paaw.Ledger.create(db, scenario, settings, whole_population=own_lambda)
    text = f"{made.name} is ready for `paaw ledger import`. The reform is in {made.start_year}."
    fields = {"db": made.name, "start_year": made.start_year}
    show(form, [fields], json=fields, text=text)


@app.command("import")
@reads()
def import_(
    earnings: Path = argument("EARNINGS", "Many workers' earnings, or one record."),
    db: str = _DB,
    workers: Path | None = option("--workers FILE", "Births, claims, deaths and marriages."),
    worker: str | None = option("--worker ID", "For one record: its account."),
    born: str | None = BORN,
    sex: Sex = None,
    claim: str | None = option("--claim YYYY-MM", "For one record: its first month, or none."),
    correct: bool = switch("--correct", "Book changes to recorded figures as corrections."),
    moved: list[str] | None = _MOVED,
    form: Form = "text",
    **reading: Any,
) -> None:
    """Record workers and their earnings, to be posted at the next close.

    Repeating an import changes nothing. If anything is refused, nothing is stored. With
    --correct, the word none retracts a recorded claim, death, marriage or divorce.
    """
    if (workers and worker is not None) or (worker is None and (born or sex or claim)):
        raise InputError(
            "Give --workers FILE for many workers, or --worker ID for one record. "
            "--born, --sex and --claim go only with --worker."
        )
    ledger = paaw.Ledger(db)
    reading.update(correct=correct, moved=moved or ())
    if worker is None:
        counts = ledger.import_earnings(earnings, workers, **reading)
    else:
        counts = ledger.import_record(earnings, worker, born=born, sex=sex, claim=claim, **reading)
    text = (
        "Workers: {new_workers:,} new, {revised_workers:,} revised.\n"
        "Years of earnings: {new_earnings:,} new ({late_earnings:,} of them late), "
        "{corrected_earnings:,} corrected, {unchanged_earnings:,} already recorded.\n"
        "The next year to close is {booked}."
    )
    show(form, [counts], json=counts, text=text.format_map(counts))


@app.command()
def close(
    through: int = option("--through YEAR", "The last to close.", ...),
    db: str = _DB,
    moved: list[str] | None = _MOVED,
    form: Form = "text",
) -> None:
    """Post and seal each open year.

    The first close is of the year before the reform: it seals the earnings history and issues
    recognition PAAWs.
    """
    with showing_progress() as progress:
        closed = paaw.Ledger(db).close(through, moved=moved or (), progress=progress)
    if form != "text" or not closed.empty:
        show(form, closed, {"entries corrections": ",", "lambda": ".4f"})


@app.command()
def workers(
    db: str = _DB,
    born: int | None = option("--born YEAR", min=0, max=9999),
    sex: Sex = None,
    status: Literal["working-age", "retired", "dead", "awaiting-close"] | None = option(
        "--status", "At the last close."
    ),
    search: str | None = option("--search TEXT", "Part of a worker's id."),
    limit: int | None = option("--limit", "The most rows: 50 for text, and otherwise all.", min=0),
    form: Form = "text",
) -> None:
    """List accounts, with their PAAWs at the last close."""
    limit = _ROWS_ON_SCREEN if limit is None and form == "text" else limit
    table = paaw.Ledger(db).workers(born=born, sex=sex, status=status, search=search, limit=limit)
    show(form, table, {"balance": ".4f"})
    if len(table) < table.attrs["found"]:
        tell(
            f"{len(table):,} of {table.attrs['found']:,} accounts. Narrow them with --born, --sex, "
            "--status or --search, or raise --limit."
        )


@app.command()
def audit(db: str = _DB, form: Form = "text") -> None:
    """Recompute every account from the recorded earnings, and check the sums, seals and setup.

    The exit status is 1 if anything differs.
    """
    from paaw.reports.text import printable

    result = paaw.Ledger(db).audit()
    seal, last, findings = result["seal"], result["last_closed"], result["findings"]
    entries, problems = result["entries"], result["problems"]
    if problems:
        text = "".join(f"{printable(str(finding['message']))}\n" for finding in findings)
        text += f"\nThe audit FAILED: {problems:,} problems, {len(findings):,} of them shown."
    elif last is None:
        text = "The audit passed. No year is closed yet."
    else:
        text = f"The audit passed: {entries:,} entries, closed through {last}.\nSeal: {seal}"
    outcome: dict[str, object] = {"ok": result["ok"], "seal": seal, "last_closed": last}
    blank = dict.fromkeys(("check", "year", "worker_id", "message"))
    rows = [outcome | finding for finding in findings or [blank]]
    show(form, rows, json=result, text=text)
    raise typer.Exit(0 if result["ok"] else 1)


@app.command()
def export(
    db: str = _DB,
    out: Path = option("--out DIR", "Where to write.", ...),
    overwrite: bool = switch("--overwrite", "Replace an earlier export."),
    form: Form = "text",
) -> None:
    """Write every table as a CSV file, in cents and billionths of a PAAW."""
    show(form, paaw.Ledger(db).export(out, overwrite=overwrite), {"rows": ","})
