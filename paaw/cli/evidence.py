"""``paaw calibrate``, ``scorecard`` and ``replicate``: the model beside published figures."""

import textwrap
from pathlib import Path
from typing import Any

from paaw import api
from paaw.cli.options import Form, Settings, argument, option, switch
from paaw.cli.printing import show, showing_progress, tell

_STYLES = {"years": ".2f", "share": ".1%"}


def calibrate(
    folder: Path = argument("DIR", "A folder that holds SSA's files, at any depth."),
    out: Path | None = option("--out FILE", "Save the calibration, as JSON."),
    overwrite: bool = switch("--overwrite", "Replace FILE if it exists."),
    form: Form = "text",
) -> None:
    """Refit the population to SSA's files, and show the fit."""
    with showing_progress() as progress:
        fitted, table = api.evidence.calibrate(folder, out, overwrite, progress)
    if form == "text":
        styles = [_STYLES.get(unit, ",.0f") for unit in table["unit"]]
        for column in ("published", "model"):
            table[column] = list(map(format, table[column], styles))
        table["fitted"] = table["fitted"].map({True: "fitted", False: "not fitted"})
    show(form, table, {"miss": "+z.1%", "published model": ""})
    tell(f"Read {', '.join(fitted.sources)}")
    tell(f"Saved {out}." if out else "Nothing was saved. Pass --out FILE to keep the calibration.")


def scorecard(
    workbook: Path | None = argument(
        "[WORKBOOK]", "The Trustees' single-year tables, or a folder of SSA's files.", None
    ),
    out: Path | None = option("--out DIR", "Write the table there, and a chart of the scores."),
    settings: Settings = None,
    form: Form = "text",
) -> None:
    """Check the model against the Trustees and SSA's scores.

    Each line says whether it was fitted. A miss is a result, so the exit status is 0 either way.
    WORKBOOK adds every year. A folder also adds the benefits of December 2024, and the money's
    worth of SSA's model families, each of which has its own line in CSV and JSON.
    """
    from paaw.reports.scorecard import STYLES, as_written

    with showing_progress() as progress:
        table = api.evidence.scorecard(workbook, settings or (), out, progress)
    show(form, as_written(table) if form == "text" else table, STYLES)


def replicate(
    data: Path | None = option("--data DIR", "A folder of publishers' files, as downloaded."),
    out: Path | None = option("--out DIR", "Write the table there, and redraw the papers' charts."),
    form: Form = "text",
) -> None:
    """Compute the five papers' figures again, and show each beside the published one.

    A row that differs gives its reason, and does not change the exit status. A row whose file is
    not under --data is marked needs-data. Its kind says whether it was computed independently, is
    arithmetic on the paper's own inputs, or was tuned.
    """

    def counts(statuses: Any) -> str:
        return ", ".join(f"{count} {status}" for status, count in statuses.value_counts().items())

    table = api.evidence.replicate(data, out)
    if form != "text":
        show(form, table)
        return
    notes = [note for note in dict.fromkeys(table["note"]) if note]
    marks = {note: f"[{number}]" for number, note in enumerate(notes, 1)}
    show(form, table.assign(note=table["note"].map(marks)), {"published computed tolerance": ".5g"})
    print()
    for note, mark in marks.items():
        print(textwrap.fill(f"{mark} {note}", 100, subsequent_indent="    "))
    print(f"\nOf {len(table)} rows: {counts(table['status'])}.")
    for kind, meaning in api.evidence.KINDS.items():
        statuses = table["status"][table["kind"] == kind]
        print(f"  {len(statuses)} {meaning}: {counts(statuses)}.")
