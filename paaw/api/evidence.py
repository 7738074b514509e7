"""The evidence for the model: its fit to SSA's files, its scorecard, and the papers' figures."""

from pathlib import Path

import pandas as pd

from paaw.api.arguments import Progress
from paaw.errors import InputError
from paaw.files.inputs import guarding_inputs
from paaw.files.output import require_expendable
from paaw.population.calibration import Calibration
from paaw.scenario.layers import Overrides
from paaw.studies.fitting import calibrate as fitting
from paaw.studies.fitting.scorecard import scorecard as fit_to_targets
from paaw.studies.fitting.targets import read_targets
from paaw.studies.replication import table as replication
from paaw.studies.replication.example_workers import example_workers
from paaw.studies.replication.figures import KINDS
from paaw.studies.scorecard import table as scoring

__all__ = ["KINDS", "calibrate", "replicate", "scorecard"]


@guarding_inputs()
def calibrate(
    folder: Path, out: Path | None, overwrite: bool, progress: Progress
) -> tuple[Calibration, pd.DataFrame]:
    """The population fitted to the files in ``folder``, and a fresh sample set against them."""
    _check_destination(out, overwrite)
    targets = read_targets(folder)
    _check_destination(out, overwrite)  # Now that the inputs are known.
    calibration = fitting.calibrate(targets, lambda stage: progress(stage, 0))
    progress("Checking a fresh sample", 0)
    table = fit_to_targets(calibration, targets)
    if out is not None:
        _check_destination(out, overwrite)
        calibration.save(out)
    return calibration, table


@guarding_inputs()
def scorecard(
    workbook: Path | None, overrides: Overrides, out: Path | None, progress: Progress
) -> pd.DataFrame:
    table = scoring.scorecard(workbook, overrides, progress)
    if out is not None:
        from paaw.reports.scorecard_files import write_scorecard

        write_scorecard(out, table)
    return table


@guarding_inputs()
def replicate(data: Path | None, out: Path | None) -> pd.DataFrame:
    workers = example_workers()
    table = replication.replicate(data, workers)
    if out is not None:
        from paaw.reports.replication_files import write_replication

        write_replication(out, table, workers)
    return table


def _check_destination(out: Path | None, overwrite: bool) -> None:
    if out is None:
        return
    require_expendable(out)
    if out.is_dir() or not out.parent.is_dir():
        raise InputError(f"--out {out} must name a file in a folder that exists.")
    if out.exists() and not overwrite:
        raise InputError(f"{out} exists. Choose another name, or pass --overwrite to replace it.")
