"""Tables of prices: wage bonds by maturity, and one cohort's PAAW by age."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ledger.terms import LAST_AGE
from market.monte_carlo import MonteCarlo
from market.wage_bonds import risk_premium
from paaw.errors import InputError
from paaw.scenario.economy import Economy
from paaw.simulation.prices import PriceBook
from paaw.simulation.terms import cohort_terms
from paaw.simulation.world import World

LONGEST_MATURITY = 1000


def wage_bond_prices(economy: Economy, maturities: Sequence[int]) -> pd.DataFrame:
    """Per dollar of the start year's wage. The risk premium is a yearly log rate."""
    years = np.array(maturities, np.int64)
    growth = np.concatenate(
        ([1.0], np.cumprod((1 + economy.wage_growth) / (1 + economy.real_rate)))
    )
    model = economy.model(economy.start_year)
    markdown = model.markdown(years)
    premium = np.where(years > 0, risk_premium(model, np.maximum(years, 1)), np.nan)
    table = pd.DataFrame(
        {
            "maturity": years,
            "price": growth[years] * markdown,
            "actuarial_price": growth[years],
            "markdown": markdown,
            "risk_premium": premium,
            "stock_share": model.stock_share(years),
        }
    )
    if isinstance(model, MonteCarlo):
        table["standard_error"] = table["actuarial_price"] * model.standard_error(years)
    return table


def paaw_prices(world: World, born: int, female: bool | None) -> pd.DataFrame:
    """From the start year on, for someone alive at each age, on the plain life table."""
    start, law = world.start_year, world.law
    if not start - LAST_AGE <= born <= start + 200:
        raise InputError(f"--born must be from {start - LAST_AGE} to {start + 200}, not {born}.")
    cohort, table = cohort_terms(law, born), world.nation.mortality.plain(born, female)
    book = PriceBook(law, world.economy, [cohort], table[None, None])
    rows = []
    for year in range(max(start, born), born + LAST_AGE + 1):
        mark, wage = book.mark(born, year), law.wage_index[year]
        rows.append(
            {
                "age": year - born,
                "year": year,
                "price": mark.price / 100,
                "actuarial_price": mark.actuarial_price / 100,
                "markdown": float(book.markdown(born, year)),
                "stock_share": float(book.stock_share(born, year)),
                "price_in_wages": mark.price / 100 / wage,
                "pant_price": mark.actuarial_price / mark.benefit,
                "payment": mark.payment / 100 if year >= cohort.first_payment_year else 0.0,
            }
        )
    return pd.DataFrame(rows)
