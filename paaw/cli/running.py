"""``paaw run``, ``compare`` and ``sweep``."""

from pathlib import Path
from typing import Literal

import typer

from paaw import api
from paaw.cli.options import Form, Settings, argument, option, switch
from paaw.cli.printing import show, showing_progress, tell
from paaw.errors import InputError, warn

_SCHEDULER = option("--scheduler ADDRESS", "Run on a Dask scheduler's workers.")
_NAME = "A bundled name, a provision or a TOML file, or several joined by +."
_INTERRUPTED = 130


def run(
    name: str | None = argument("[SCENARIO]", _NAME, None, show_default="baseline"),
    out: Path | None = option("--out DIR", "Where to write.", show_default="runs/SCENARIO"),
    db: str | None = option("--db", "A file or URL for the ledger.", show_default="DIR/ledger.db"),
    no_ledger: bool = switch("--no-ledger", "Give the same figures, sooner, with no ledger."),
    overwrite: bool = switch("--overwrite", "Replace a simulated ledger, once the run is done."),
    microdata: bool = switch("--microdata", "Also write people.parquet, a row a life."),
    charts: Literal["svg", "png"] | None = option("--charts", "Also save each, in DIR/charts."),
    scheduler: str | None = _SCHEDULER,
    option_name: str | None = option("--scenario", hidden=True),
    settings: Settings = None,
    form: Form = "text",
) -> None:
    """Simulate the US population under a scenario.

    It writes a report, tables and a ledger. A run that was interrupted goes on from its last
    closed year when the command is repeated.
    """
    from paaw.reports.results import Results
    from paaw.reports.run_files import LEDGER, REPORT
    from paaw.reports.run_report import run_text

    if name and option_name:
        raise InputError("Name the scenario once: leave out --scenario.")
    if db is not None and no_ledger:
        raise InputError("--db and --no-ledger contradict each other. Leave one out.")
    name = name or option_name or "baseline"
    folder = out or Path("runs", api.scenarios.short_label(name))
    ledger = None if no_ledger else folder / LEDGER if db is None else db
    with showing_progress() as progress:
        done = api.running.run(
            name, settings, out=folder, db=ledger, overwrite=overwrite, microdata=microdata,
            charts=charts, scheduler=scheduler, progress=progress,
        )  # fmt: skip
    if form != "text":
        show(form, done.tables["years"], json=done.summary)
        return
    print(run_text(Results(done.scenario, done.summary, done.tables)))
    print(f"\nReport: {folder / REPORT}")
    if ledger and done.summary.get("seal"):
        from paaw.api.ledgers import Ledger

        place = Ledger(ledger).name
        print(f"Ledger: {place} (to find an account: paaw ledger workers --db {place})")


def compare(
    names: list[str] = argument("A B ...", "Bundled names or TOML files, each set against A."),
    out: Path = option("--out DIR", "Where to write.", Path("runs", "comparison")),
    settings: Settings = None,
    form: Form = "text",
) -> None:
    """Set scenarios side by side, on the same people.

    It shows their finances, and who gains and loses. Each --set applies to every scenario.
    """
    from paaw.reports.comparison_report import comparison_json, comparison_text

    with showing_progress() as progress:
        done = api.running.compare(names, settings, out=out, progress=progress)
    if form == "json":
        print(comparison_json(done))
        return
    text = f"{comparison_text(done)}\n\nReport: {out / 'report.html'}"
    show(form, done.tables["scenarios"], text=text)


def sweep(
    name: str = argument("[SCENARIO]", _NAME, "baseline"),
    vary: list[str] | None = option("--vary KEY=A,B,C", "Or a range, as 1..10. May be repeated."),
    out: Path | None = option("--out DIR", "Where to write.", show_default="sweeps/SCENARIO"),
    scheduler: str | None = _SCHEDULER,
    settings: Settings = None,
    form: Form = "text",
) -> None:
    """Run a scenario for every combination of some keys' values.

    It uses all cores, and writes sweep.csv and a report. Repeat the command to go on after an
    interruption. If a case fails, the others still run and the exit status is 1.
    """
    from paaw.reports.sweep_figures import notes_on_cases, written_cases
    from paaw.reports.text import wrapped

    out = out or Path("sweeps", api.scenarios.short_label(name))
    try:
        with showing_progress() as progress:
            done = api.running.sweep(
                name, vary or (), settings, out=out, scheduler=scheduler, progress=progress
            )
    except KeyboardInterrupt:
        tell("Interrupted. Finished cases are kept: repeat the command to go on.")
        raise typer.Exit(_INTERRUPTED) from None
    table = done.tables["sweep"]
    show(form, written_cases(table, done.keys) if form == "text" else table)
    if form == "text":
        notes = " ".join(["Money is in dollars of the start year.", *notes_on_cases(table)])
        print(f"\n{wrapped(notes)}\nTable:  {out / 'sweep.csv'}\nReport: {out / 'report.html'}")
    if failed := (table["status"] != "ok").sum():
        warn(f"{failed:,} of {len(table):,} cases have an error in place of results.")
        raise typer.Exit(1)
