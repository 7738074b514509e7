"""``paaw sweep``: run a grid of scenarios and write one table of them."""

import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from paaw.cli.options import Format, FormatOption, SchedulerOption, SetOption

if TYPE_CHECKING:
    from paaw.runs.sweep import Sweep

_LOGGED_LINES = 20
_INTERRUPTED = 130


def sweep(
    name: Annotated[
        str, typer.Argument(metavar="[SCENARIO]", help="A bundled name or a TOML file.")
    ] = "baseline",
    vary: Annotated[
        list[str] | None,
        typer.Option(
            "--vary",
            metavar="KEY=A,B,C",
            help="A key and its values; 1..10 is a range of whole numbers. May be repeated.",
        ),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", metavar="DIR", help="Where to write.", show_default="sweeps/SCENARIO"
        ),
    ] = None,
    scheduler: SchedulerOption = None,
    settings: SetOption = None,
    form: FormatOption = Format.TEXT,
) -> None:
    """Run a scenario for every combination of some keys' values.

    It uses all cores, and writes sweep.csv and a report. Repeat the command to go on after an
    interruption. If a case fails, the others still run and the exit status is 1.
    """
    from paaw.cli.printing import warn
    from paaw.parallel.mapping import using_scheduler
    from paaw.runs.grid import make_cases
    from paaw.runs.sweep import run_sweep
    from paaw.runs.sweep_folder import SweepFolder

    cases = make_cases(name, vary or (), settings or ())
    folder = SweepFolder(out or Path("sweeps", Path(name).stem))
    refused = {case.number: case.refusal for case in cases if not case.scenario}
    for number, reason in list(refused.items())[:_LOGGED_LINES]:
        warn(f"Case {number} is refused. {reason}")
    try:
        with using_scheduler(scheduler), _progress() as progress:
            done = run_sweep(cases, folder, progress)
    except KeyboardInterrupt:
        print("Interrupted. Finished cases are kept: repeat the command to go on.", file=sys.stderr)
        raise typer.Exit(_INTERRUPTED) from None
    failed = done.table[done.table["status"] != "ok"]
    for number, reason in failed[["case", "error"]].head(_LOGGED_LINES).to_numpy():
        if number not in refused:
            warn(f"Case {number} failed. {reason}")
    _print(done, form, folder.path)
    if len(failed):
        warn(f"{len(failed):,} of {len(cases):,} cases have an error in place of results.")
        raise typer.Exit(1)


def _print(done: "Sweep", form: Format, folder: Path) -> None:
    from paaw.cli.printing import print_table
    from paaw.reports.sweep_figures import notes_on_cases, written_cases
    from paaw.runs.sweep_folder import REPORT, TABLE

    if form is not Format.TEXT:
        print_table(done.table, form)
        return
    print_table(written_cases(done.table, done.keys), form)
    notes = ["Money is in dollars of the start year.", *notes_on_cases(done.table)]
    print("\n" + textwrap.fill(" ".join(notes), 100))
    print(f"Table:  {folder / TABLE}\nReport: {folder / REPORT}")


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None]]:
    """A bar in a terminal, and a few plain lines in a log."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console, in_log, started = Console(stderr=True), not sys.stderr.isatty(), False
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    bar = Progress(*columns, console=console, transient=True)
    task = bar.add_task("Cases", total=None)

    def advance(done: int, needed: int) -> None:
        nonlocal started
        if done and not started:
            print(f"Resuming: {done:,} of {needed:,} cases are already done.", file=sys.stderr)
        elif in_log and (done == needed or not done % max(needed // _LOGGED_LINES, 1)):
            print(f"Cases: {done:,} of {needed:,}", file=sys.stderr)
        started = True
        bar.update(task, completed=done, total=needed)

    if in_log:
        yield advance
    else:
        with bar:
            yield advance
