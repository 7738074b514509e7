"""Tables of prices: wage bonds by maturity, and one cohort's PAAW by age."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ledger.terms import LAST_AGE
from market.wage_bonds import risk_premium
from paaw.errors import InputError
from paaw.scenario.economy import CentralPath
from paaw.scenario.schema import Scenario

LONGEST_MATURITY = 1000


def wage_bond_prices(scenario: Scenario, maturities: Sequence[int]) -> pd.DataFrame:
    """Per dollar of the start year's wage. The risk premium is a yearly log rate."""
    years = np.array(maturities, np.int64)
    path = CentralPath(scenario, scenario.start_year + max(*maturities, LAST_AGE))
    growth = np.concatenate(([1.0], np.cumprod((1 + path.wage_growth) / (1 + path.real_rate))))
    model = path.model(scenario.start_year)
    markdown = model.markdown(years)
    premium = np.where(years > 0, risk_premium(model, np.maximum(years, 1)), np.nan)
    return pd.DataFrame(
        {
            "maturity": years,
            "price": growth[years] * markdown,
            "actuarial_price": growth[years],
            "markdown": markdown,
            "risk_premium": premium,
            "stock_share": model.stock_share(years),
        }
    )


def paaw_prices(scenario: Scenario, born: int, female: bool | None) -> pd.DataFrame:
    """From the start year on, for someone alive at each age, on the plain life table."""
    from paaw.simulation.prices import PriceBook
    from paaw.simulation.terms import cohort_terms
    from paaw.simulation.world import calibration_for, mortality_for

    start = scenario.start_year
    if not start - LAST_AGE <= born <= start + 200:
        raise InputError(f"--born must be from {start - LAST_AGE} to {start + 200}, not {born}.")
    path = CentralPath(scenario, born + LAST_AGE)
    table = mortality_for(scenario, calibration_for(scenario)).plain(born, female)
    cohort = cohort_terms(path, born)
    book = PriceBook(path, [cohort], table[None, None])
    rows = []
    for year in range(max(start, born), born + LAST_AGE + 1):
        mark, wage = book.mark(born, year), path.statute.wage_index[year]
        rows.append(
            {
                "age": year - born,
                "year": year,
                "price": mark.price / 100,
                "actuarial_price": mark.actuarial_price / 100,
                "markdown": book.markdown(born, year),
                "stock_share": book.stock_share(born, year),
                "price_in_wages": mark.price / 100 / wage,
                "pant_price": mark.actuarial_price / mark.benefit,
                "payment": mark.payment / 100 if year >= cohort.first_payment_year else 0.0,
            }
        )
    return pd.DataFrame(rows)
