"""``paaw replicate``: the papers' figures beside this model's."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from paaw.cli.options import Format, FormatOption
from paaw.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


def replicate(
    data: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="A folder of publishers' files, as downloaded."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the table there, and redraw the papers' charts."),
    ] = None,
    form: FormatOption = Format.TEXT,
) -> None:
    """Compute the five papers' figures again, and show each beside the published one.

    A row that differs gives its reason, and does not change the exit status. A row whose file is
    not under --data is marked needs-data. Its kind says whether it was computed independently, is
    arithmetic on the paper's own inputs, or was tuned.
    """
    from paaw.cli.printing import print_table
    from paaw.studies.replication.example_workers import example_workers
    from paaw.studies.replication.table import replicate as replication_table

    if out is not None and out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file. Give --out a folder.")
    workers = example_workers()
    table = replication_table(data, workers)
    if out is not None:
        from paaw.reports.replication_files import write_replication

        write_replication(out, table, workers)
    if form is Format.TEXT:
        _print_with_footnotes(table)
    else:
        print_table(table, form)


def _print_with_footnotes(table: "pd.DataFrame") -> None:
    from paaw.cli.printing import print_table
    from paaw.studies.replication.figures import KINDS

    notes = [note for note in dict.fromkeys(table["note"]) if note]
    marks = {note: f"[{number}]" for number, note in enumerate(notes, 1)}
    styles = dict.fromkeys(("published", "computed", "tolerance"), ".5g")
    print_table(table.assign(note=table["note"].map(marks)), Format.TEXT, styles)
    print()
    for note, mark in marks.items():
        print(textwrap.fill(f"{mark} {note}", 100, subsequent_indent="    "))
    print(f"\nOf {len(table)} rows: {_counts(table)}.")
    for kind, meaning in KINDS.items():
        rows = table[table["kind"] == kind]
        print(f"  {len(rows)} {meaning}: {_counts(rows)}.")


def _counts(rows: "pd.DataFrame") -> str:
    return ", ".join(f"{n} {status}" for status, n in rows["status"].value_counts().items())
