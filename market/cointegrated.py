"""Wage bonds when wages and dividends are cointegrated (Geanakoplos and Zeldes 2011)."""

from dataclasses import dataclass

import numpy as np

from market.arrays import Floats, Years


@dataclass(frozen=True)
class Cointegrated:
    """Each year wages close the share ``kappa`` of their gap with dividends."""

    kappa: float
    equity_premium: float
    """A log rate."""

    def markdown(self, maturity: Years) -> Floats:
        """``exp(−π d)``, equation 22.

        A distant wage carries nearly the whole equity premium, and next year's carries none.
        """
        return np.exp(-self.equity_premium * self.years_exposed_to_stocks(maturity))

    def stock_share(self, maturity: Years) -> Floats:
        """``1 − (1−κ)^(j−1)``: how much of the coming year's stock return reaches the wage."""
        return 1 - (1 - self.kappa) ** np.maximum(maturity - 1, 0).astype(np.float64)

    def years_exposed_to_stocks(self, maturity: Years) -> Floats:
        """``d = j − (1 − (1−κ)^j) / κ``, summed year by year so that κ near 0 loses no digits."""
        shares = self.stock_share(np.arange(np.max(maturity, initial=0) + 1))
        return np.cumsum(shares)[maturity]
