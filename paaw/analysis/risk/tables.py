"""The tables of many economic paths."""

import numpy as np
import pandas as pd

from paaw.analysis.risk.percentiles import Spread, fan_table
from paaw.analysis.risk.spread import WRONG_KAPPA
from paaw.simulation.funds import FUNDS
from paaw.simulation.paths import Inputs, ratio


def risk_table(inputs: Inputs, spread: Spread) -> pd.DataFrame:
    """A measure that is undefined in every year is left out."""
    found = spread.percentiles.items()
    shown = {name: x for name, x in found if name.startswith("funded") or not np.isnan(x).all()}
    return fan_table([totals.year for totals in inputs.years], shown)


def shortfall_table(inputs: Inputs, spread: Spread) -> pd.DataFrame:
    """The size of a shortfall is its mean over the paths that have one, in that year's dollars."""
    means, tables = spread.means, []
    for strategy in (*FUNDS, WRONG_KAPPA):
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
