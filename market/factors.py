"""Wage bonds by arbitrage pricing theory (Blocker, Kotlikoff and Ross 2008, appendix)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from market.arrays import Floats, Years
from market.curves import Curve, Path, held

BKR_ALPHA = 0.002
BKR_BETAS = (0.046, 0.085)
"""Table 1, Restricted 2: on last year's returns to long bonds and to large stocks."""


@dataclass(frozen=True, eq=False, kw_only=True)
class FactorModel:
    """Real wage growth is ``α + Σ β × return``, ``lag`` years earlier, plus unpriced noise.

    Paths start with the year after the valuation date, and their last value holds for ever.
    To value at a later date, build the model again from the paths as they stand then.
    """

    safe_rate: Path
    """One-year real rates."""
    wage_growth: Path
    """Expected real growth. It sets the actuarial price, and so the markdown, but not the price."""
    alpha: float = BKR_ALPHA
    betas: Sequence[float] = BKR_BETAS
    """The last is the stock market's."""
    lag: int = 1
    last_returns: Sequence[float] | None = None
    """One for each beta and each of the last ``lag`` years, oldest year first.

    If None, every asset earned the safe rate.
    """
    excess_returns: bool = False
    """Whether the factors cost nothing to hold, like Mkt-RF, and so are priced to earn nothing.

    The paper prices every factor as a total return, which earns the safe rate.
    """

    def __post_init__(self) -> None:
        if self.lag < 0:
            raise ValueError(f"The lag must be 0 or more years, not {self.lag}.")
        if len(self.betas) == 0:
            raise ValueError("A factor model needs at least one beta.")
        needed = self.lag * len(self.betas)
        if self.last_returns is not None and np.size(self.last_returns) != needed:
            raise ValueError(
                f"last_returns needs {needed} values, one for each of {len(self.betas)} betas and "
                f"{self.lag} lagged years, but has {np.size(self.last_returns)}."
            )

    def price(self, maturity: Years) -> Floats:
        """``Π (1 + α + r Σβ) / (1 + r)`` per dollar of today's wage: equations a9 to a13.

        In the first ``lag`` years, the returns already known stand in for ``r``.
        """
        wage = _compound(self._priced_growth(int(np.max(maturity, initial=0))))
        return wage[maturity] * Curve(self.safe_rate).discount(maturity)

    def markdown(self, maturity: Years) -> Floats:
        """``Π (1 + α + r Σβ) / (1 + g)``, which may well exceed one."""
        years = int(np.max(maturity, initial=0))
        return _compound(self._priced_growth(years) / (1 + held(self.wage_growth, years)))[maturity]

    def stock_share(self, maturity: Years) -> Floats:
        return self.holdings(maturity)[..., -1]

    def holdings(self, maturity: Years) -> Floats:
        """The hedge holds its betas (equation a8), along a new last axis; the rest is safe.

        A bond within ``lag`` years of maturity holds none, since its returns are all known.
        """
        exposed = np.asarray(maturity > self.lag, dtype=np.float64)
        return np.multiply.outer(exposed, np.asarray(self.betas, dtype=np.float64))

    def _priced_growth(self, years: int) -> Floats:
        """Each year's risk-neutral expectation of one plus wage growth."""
        earned = held(0.0 if self.excess_returns else self.safe_rate, years)
        growth = 1 + self.alpha + earned * sum(self.betas)
        if self.last_returns is not None:
            known = np.reshape(self.last_returns, (self.lag, len(self.betas))) @ self.betas
            growth[: self.lag] = 1 + self.alpha + known[:years]
        return growth


def _compound(growth: Floats) -> Floats:
    return np.concatenate(([1.0], np.cumprod(growth)))
