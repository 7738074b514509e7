"""``paaw run``: simulate a scenario and write its report, tables and ledger."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from paaw.cli.options import Format, FormatOption, SchedulerOption, SetOption
from paaw.errors import InputError

if TYPE_CHECKING:
    from paaw.reports.results import Results


class Picture(StrEnum):
    SVG = "svg"
    PNG = "png"


def run(
    name: Annotated[
        str | None,
        typer.Argument(
            metavar="[SCENARIO]", help="A bundled name or a TOML file.", show_default="baseline"
        ),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="DIR", help="Where to write.", show_default="runs/SCENARIO"),
    ] = None,
    db: Annotated[
        str | None,
        typer.Option("--db", help="A file or URL for the ledger.", show_default="DIR/ledger.db"),
    ] = None,
    no_ledger: Annotated[
        bool, typer.Option("--no-ledger", help="Give the same figures, sooner, with no ledger.")
    ] = False,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace a simulated ledger, once the run is done.")
    ] = False,
    charts: Annotated[
        Picture | None, typer.Option("--charts", help="Also save each chart, in DIR/charts.")
    ] = None,
    scheduler: SchedulerOption = None,
    option_name: Annotated[str | None, typer.Option("--scenario", hidden=True)] = None,
    settings: SetOption = None,
    form: FormatOption = Format.TEXT,
) -> None:
    """Simulate the US population under a scenario.

    It writes a report, tables and a ledger. A run that was interrupted goes on from its last
    closed year when the command is repeated.
    """
    from paaw.cli.printing import warn
    from paaw.cli.progress import yearly_progress
    from paaw.parallel.mapping import using_scheduler
    from paaw.reports.run_files import LEDGER
    from paaw.runs.running import run_scenario
    from paaw.scenario.loading import load_scenario

    if name and option_name:
        raise InputError("Name the scenario once: leave out --scenario.")
    if db is not None and no_ledger:
        raise InputError("--db and --no-ledger contradict each other. Leave one out.")
    name = name or option_name or "baseline"
    scenario = load_scenario(name, settings)
    if scenario.account.spousal or scenario.account.survivor:
        warn(
            "Simulated people do not marry, so account.spousal and account.survivor change "
            "nothing in a run. They apply to imported workers."
        )
    folder = out or Path("runs", Path(name).stem)
    ledger = None if no_ledger else folder / LEDGER if db is None else db
    with (
        using_scheduler(scheduler),
        yearly_progress("Simulating", scenario.start_year, scenario.last_year) as progress,
    ):
        results = run_scenario(
            scenario, folder, ledger, overwrite, progress, charts and charts.value
        )
    _print(results, form, folder, ledger)


def _print(results: "Results", form: Format, folder: Path, ledger: str | Path | None) -> None:
    from ledger.store.database import Database
    from paaw.cli.printing import print_table
    from paaw.reports.exports import to_json
    from paaw.reports.headlines import headlines, subtitle
    from paaw.reports.run_files import REPORT
    from paaw.reports.terminal import plain_text

    if form is Format.JSON:
        print(to_json(results.summary))
        return
    if form is Format.CSV:
        print_table(results.tables["years"], form)
        return
    print(plain_text(results.scenario.title, subtitle(results), headlines(results)))
    print(f"\nReport: {folder / REPORT}")
    if ledger and results.summary.get("seal"):
        name = Database(ledger).name
        print(f"Ledger: {name} (to find an account: paaw ledger workers --db {name})")
