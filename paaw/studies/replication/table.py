"""The whole replication table."""

from itertools import chain
from pathlib import Path

import pandas as pd

from paaw.studies.replication import bkr, gz09, gz11, gz11_measures, kk, national
from paaw.studies.replication.figures import Data

SOURCES = ("GZ07", "GZ09", "GZ11", "BKR", "KK")


def replicate(folder: Path | None, workers: pd.DataFrame) -> pd.DataFrame:
    """``source, figure, published, computed, tolerance, status, note, kind``, paper by paper.

    ``folder`` holds publishers' files, and ``workers`` is the table of ``example_workers``.
    """
    data = Data(folder)
    figures = chain(
        gz09.accounts(workers),
        national.perpetual_tax(),
        national.accrued_benefits(),
        gz11_measures.solvency_measures(),
        gz11.prices(),
        gz11.critique(),
        gz11.estimates(data),
        bkr.regressions(data),
        bkr.rates(data),
        bkr.valuation(),
        kk.liabilities(data),
    )
    rows = [figure.row() for figure in figures]
    return pd.DataFrame(sorted(rows, key=lambda row: SOURCES.index(str(row["source"]))))
