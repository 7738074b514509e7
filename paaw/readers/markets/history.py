"""A history of real wage growth and real stock returns, to be lived through again."""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from paaw.errors import InputError
from paaw.readers.markets.files import MarketFiles
from paaw.readers.markets.publishers import PLAIN_NAMES
from paaw.readers.problems import year_spans


def read_history(path: Path) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The columns ``wage_growth`` and ``stocks`` as fractions, in order of year, with no gaps."""
    files = MarketFiles()
    tables, _ = files.select(str(path))
    for heading, names in (("wage_growth", PLAIN_NAMES["wage growth"]), ("stocks", ["stocks"])):
        if not any(table.candidates(names) for table in tables):
            raise InputError(
                f"{path} has no column headed {heading}. A history needs year, wage_growth and "
                "stocks: real rates, such as 0.012 or 1.2%."
            )
    (stocks,) = files.returns(f"{path}:stocks").values()
    both = pd.concat([files.wage_growth(str(path)), stocks], axis=1).sort_index()
    years = [period.year for period in both.dropna(how="all").index]
    known = {period.year for period in both.dropna().index}
    missing = [y for y in range(min(years, default=1), max(years, default=0) + 1) if y not in known]
    if missing or not years:
        raise InputError(
            f"{path} lacks wage_growth or stocks for {year_spans(missing) or 'every year'}. "
            "Give both for each year."
        )
    wages, returns = both.dropna().to_numpy(np.float64).T
    return wages, returns
