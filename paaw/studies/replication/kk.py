"""Marking Social Security's Open Group Liability to Market (2009), on stand-ins for its data."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

import pandas as pd

from paaw.studies.estimation.flow_series import read_flow_series
from paaw.studies.estimation.flows import estimate_flows
from paaw.studies.replication.figures import Data, Figure

SAFE_RATE = 0.029
_TOLERANCE = 0.1
_STAND_INS = {
    "benefits": "The NIPA's seasonally adjusted benefits stand in for SSA's own quarterly series, "
    "and a sum near divergence magnifies any difference.",
    "contributions": "The NIPA's contributions, the only quarterly stand-in, cover Medicare and "
    "all other social insurance as well.",
    "liability": "It is the difference of two stand-ins, of which contributions cover all social "
    "insurance.",
}
_TRILLIONS = (
    ("1A", "best-lag", 40, {"benefits": 128.193, "contributions": 65.753, "liability": 62.439}),
    ("1B", "all-lags", 40, {"benefits": 204.573, "liability": 79.326}),
    ("2", "kk1", 15, {"benefits": 133.358, "contributions": 57.987, "liability": 75.372}),
    ("2", "kk1", 25, {"benefits": 124.065}),
    ("3", "kk2", 15, {"benefits": 131.161, "liability": 69.800}),
    ("3", "kk2", 25, {"benefits": 121.542}),
    ("3", "kk2", 40, {"benefits": 95.442, "liability": -6.526}),
)


def liabilities(data: Data) -> Iterator[Figure]:
    @cache
    def values(*factors: str) -> pd.DataFrame:
        nipa = data["nipa"]
        series = read_flow_series(data.files, nipa, nipa, [data["goyal"]], data["cpi"], factors)
        series = replace(series, benefits=series.benefits[:"2009Q1"])
        return estimate_flows(series, SAFE_RATE, 1987).values.set_index(["method", "horizon"])

    def trillions(method: str, horizon: int, flow: str) -> float:
        return float(values("stocks")[flow][method, horizon] / 1e12)

    for table, method, horizon, amounts in _TRILLIONS:
        for flow, published in amounts.items():
            title = f"{flow.title()} by {method} over {horizon} quarters, $tn (Table {table}, I)"
            tolerance = round(_TOLERANCE * abs(published), 1)
            compute = partial(trillions, method, horizon, flow)
            yield Figure("KK", title, published, tolerance, compute, "", _STAND_INS[flow])
    yield Figure(
        "KK",
        "Horizons of six at which KK2 explodes with bills and bonds (Table 3, III)",
        6,
        0,
        lambda: (values("stocks", "bills", "bonds")["status"]["kk2"] == "divergent").sum(),
        if_different="Goyal's bills and long bonds stand in for Merrill Lynch's indexes, and the "
        "NIPA for SSA's series.",
    )
