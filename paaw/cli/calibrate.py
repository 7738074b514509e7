"""``paaw calibrate``: refit the population to SSA's files."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from paaw.cli.options import Format, FormatOption
from paaw.errors import InputError
from paaw.files.output import require_expendable

_STYLES = {
    "people": ",.0f",
    "dollars": ",.0f",
    "average wages": ",.0f",
    "years": ".2f",
    "share": ".1%",
}


def calibrate(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="A folder that holds SSA's files, at any depth.")
    ],
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="Save the calibration, as JSON.")
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace FILE if it exists.")
    ] = False,
    form: FormatOption = Format.TEXT,
) -> None:
    """Refit the population to SSA's files, and show the fit."""
    from paaw.cli.printing import print_table
    from paaw.studies.fitting import calibrate as fitting
    from paaw.studies.fitting.scorecard import scorecard
    from paaw.studies.fitting.targets import read_targets

    if out is not None:
        _check_destination(out, overwrite)
    targets = read_targets(folder)
    if out is not None:
        require_expendable(out)
    _tell(f"Read {', '.join(targets.sources)}")
    calibration = fitting.calibrate(targets, _tell)
    _tell("Checking a fresh sample")
    table = scorecard(calibration, targets)
    if out is not None:
        _check_destination(out, overwrite)
        calibration.save(out)

    if form is Format.TEXT:
        for column in ("published", "model"):
            cells = list(map(format, table[column], table["unit"].map(_STYLES)))
            width = max(map(len, cells))
            table[column] = [cell.rjust(width) for cell in cells]
            table = table.rename(columns={column: column.rjust(width)})
        table["fitted"] = table["fitted"].map({True: "fitted", False: "not fitted"})
    print_table(table, form, {"miss": "+z.1%"})
    _tell(
        f"Family benefits add {calibration.family_loading:.1%} to retired workers' own: "
        f"{calibration.family_only_loading:.1%} for those paid only as family, and "
        f"{calibration.dual_entitlement_loading:.1%} for dual entitlement."
    )
    _tell(f"Saved {out}." if out else "Nothing was saved. Pass --out FILE to keep the calibration.")


def _check_destination(out: Path, overwrite: bool) -> None:
    require_expendable(out)
    if out.is_dir() or not out.parent.is_dir():
        raise InputError(f"--out {out} must name a file in a folder that exists.")
    if out.exists() and not overwrite:
        raise InputError(f"{out} exists. Choose another name, or pass --overwrite to replace it.")


def _tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
