"""Why short regressions miss wage risk, and what indexing costs (Geanakoplos and Zeldes 2011)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS

from market.arrays import Floats, Years
from market.curves import Curve, Path, held
from market.wage_bonds import WageBondModel
from market.wage_process import WageProcess


def three_regressions(
    process: WageProcess,
    maturities: Sequence[int] = (2, 5, 10, 30),
    years: int = 100,
    paths: int = 400,
    seed: int = 0,
) -> pd.DataFrame:
    """Appendix B's regressions on the stock return, pooled over simulated histories.

    Wage growth has slope 0 on the same year's return and κ on last year's, which is all that a
    factor model sees. A ``j``-year wage bond's return has slope ``1 − (1−κ)^(j−1)``; the appendix
    misprints the sign. Columns are ``regression, maturity, slope, standard_error, theory``.
    """
    if process.step != 1:
        raise ValueError("The three regressions are stated for yearly steps.")
    random = np.random.default_rng(seed)
    history = list(process.simulate(years, lambda: random.standard_normal((2, paths))))
    wage, dividend = np.moveaxis(np.array(history), 1, 0)
    stock_return, wage_growth = np.diff(dividend, axis=0), np.diff(wage, axis=0)

    def log_bond_price(maturity: int) -> Floats:
        """Up to a constant, which the intercept takes up. It is linear in the gap."""
        at_zero, at_one = (
            replace(process, gap=gap).expected_wage(np.array(maturity)) for gap in (0.0, 1.0)
        )
        price: Floats = wage + np.log(at_one / at_zero) * (wage - dividend)
        return price

    rows = [
        ("wage growth, same year", None, *_slope(wage_growth, stock_return), 0.0),
        (
            "wage growth, next year",
            None,
            *_slope(wage_growth[1:], stock_return[:-1]),
            process.kappa,
        ),
    ]
    bonds = [
        (
            "wage bond return",
            maturity,
            *_slope(log_bond_price(maturity - 1)[1:] - log_bond_price(maturity)[:-1], stock_return),
            1 - (1 - process.kappa) ** (maturity - 1),
        )
        for maturity in maturities
    ]
    columns = ["regression", "maturity", "slope", "standard_error", "theory"]
    return pd.DataFrame([*rows, *bonds], columns=columns).astype({"maturity": "Int64"})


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


def _slope(outcome: Floats, regressor: Floats) -> tuple[float, float]:
    """With its standard error, clustered by path. Years run down and paths across."""
    design = np.column_stack((regressor.ravel(), np.ones(regressor.size)))
    path = np.tile(np.arange(regressor.shape[1]), len(regressor))
    fit = OLS(outcome.ravel(), design).fit(cov_type="cluster", cov_kwds={"groups": path})
    return float(fit.params[0]), float(fit.bse[0])
