"""Why short regressions miss wage risk (Geanakoplos and Zeldes 2011)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS

from market.arrays import Floats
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


def short_sample_slope(process: WageProcess, years: int, paths: int, seed: int = 0) -> float:
    """The first of those slopes, fitted to each history by itself and then averaged (note 11)."""
    random = np.random.default_rng(seed)
    history = list(process.simulate(years + 1, lambda: random.standard_normal((2, paths))))
    wage_growth, stock_return = np.diff(np.moveaxis(np.array(history), 1, 0), axis=1)
    surprise = stock_return - stock_return.mean(axis=0)
    return float(np.mean((surprise * wage_growth).sum(axis=0) / (surprise**2).sum(axis=0)))


def _slope(outcome: Floats, regressor: Floats) -> tuple[float, float]:
    """With its standard error, clustered by path. Years run down and paths across."""
    design = np.column_stack((regressor.ravel(), np.ones(regressor.size)))
    path = np.tile(np.arange(regressor.shape[1]), len(regressor))
    fit = OLS(outcome.ravel(), design).fit(cov_type="cluster", cov_kwds={"groups": path})
    return float(fit.params[0]), float(fit.bse[0])
