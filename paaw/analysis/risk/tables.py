"""The tables of many economic paths."""

import numpy as np
import pandas as pd

from ledger.strategies import STRATEGIES
from paaw.analysis.risk.spread import PERCENTILES, WRONG_KAPPA, Spread
from paaw.simulation.paths import Inputs, ratio


def risk_table(inputs: Inputs, spread: Spread) -> pd.DataFrame:
    """A measure that is undefined in every year is left out."""
    years, columns = [totals.year for totals in inputs.years], [f"p{p}" for p in PERCENTILES]
    fans = [
        pd.DataFrame({"year": years, "measure": name} | dict(zip(columns, found.T, strict=True)))
        for name, found in spread.percentiles.items()
        if name.startswith("funded") or not np.isnan(found).all()
    ]
    return pd.concat(fans, ignore_index=True)


def shortfall_table(inputs: Inputs, spread: Spread) -> pd.DataFrame:
    """The size of a shortfall is its mean over the paths that have one, in that year's dollars."""
    means, tables = spread.means, []
    for strategy in (*STRATEGIES, WRONG_KAPPA):
        chance = means[f"short_{strategy}"]
        columns = {
            "year": [totals.year for totals in inputs.years],
            "strategy": strategy,
            "chance": chance,
            "chance_over_tenth": means[f"deep_{strategy}"],
            "mean_share": ratio(means[f"gap_{strategy}"], chance),
            "mean_dollars": ratio(means[f"dollars_{strategy}"], chance),
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)
