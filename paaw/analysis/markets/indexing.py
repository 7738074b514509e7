"""What it costs to index to wages, against indexing to prices (Geanakoplos and Zeldes 2011)."""

import numpy as np
import pandas as pd

from market.arrays import Years
from market.curves import Curve, Path, held
from market.wage_bonds import WageBondModel


def indexing_costs(
    model: WageBondModel, maturities: Years, safe_rate: Path, wage_growth: Path
) -> pd.DataFrame:
    """The cost of a dollar indexed to prices and of one indexed to wages (section V.B, fig. 10).

    ``market_ratio`` is the second over the first: below one, wage indexing is the cheaper.
    """
    growth = 1 + held(wage_growth, int(np.max(maturities, initial=0)))
    expected = np.concatenate(([1.0], np.cumprod(growth)))[maturities]
    discount, markdown = Curve(safe_rate).discount(maturities), model.markdown(maturities)
    return pd.DataFrame(
        {
            "maturity": maturities,
            "price_indexed": discount,
            "wage_indexed_actuarial": discount * expected,
            "wage_indexed_market": discount * expected * markdown,
            "market_ratio": expected * markdown,
        }
    )
