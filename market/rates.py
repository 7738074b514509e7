"""Bond prices when the one-year real rate strays from a curve's: one Gaussian factor.

Investors expect a gap ``x`` between the two to fade by ``PRICED_PERSISTENCE`` a year (Hull and
White 1990, in yearly steps). Prices are factors on those that the curve's forward rates give.

The convexity that risk-neutral paths need adds 2.4 points to the 30-year yield by year 30, which
nobody expects. So real-world paths are fitted to the scenario's curve afresh each year.
"""

from dataclasses import dataclass

import numpy as np

from market.arrays import Floats, Years
from market.cointegrated import sums_before

PRICED_PERSISTENCE = 0.97
"""Thirty-year TIPS yields move about seven tenths as much as five-year ones."""
RUNGS = np.array([0, 1, 2, 3, 5, 7, 10, 13, 16, 20, 25, 30, 36, 43, 52, 64, 80, 120])
"""The maturities at which many paths price their bonds. They are interpolated between."""


def loading(maturity: Years) -> Floats:
    """``B(n) = 1 + ρ + … + ρ^(n−1)``: a bond's log price falls by this times ``x``."""
    return np.asarray((1 - PRICED_PERSISTENCE**maturity) / (1 - PRICED_PERSISTENCE))


def convexity(year: int, maturity: Years, volatility: float) -> Floats:
    """What comes off a log price in ``year``, so that its discounted mean is today's price.

    It is ``(V(t + n) − V(t) − V(n)) / 2``, where ``V(n)`` is the variance of ``n`` years' rates.
    """
    variance = sums_before((volatility * loading(np.arange(year + maturity.max() + 1))) ** 2)
    return np.asarray((variance[year + maturity] - variance[year] - variance[maturity]) / 2)


def on_rungs(maturities: int) -> Floats:
    """By maturity from zero, and by rung: shares that keep an amount's value and its loading."""
    places, known = loading(np.arange(maturities)), loading(RUNGS)
    return np.transpose([np.interp(places, known, rung) for rung in np.eye(len(RUNGS))])


@dataclass(frozen=True, eq=False)
class Bonds:
    """One path's bonds, for claims whose central value is given by maturity in a last axis."""

    factors: Floats
    """By year from the start, and by maturity from zero."""

    @property
    def rolled(self) -> Floats:
        """By year: what one-year bonds have grown to, over what they do on the central path."""
        return np.append(1, np.cumprod(1 / self.factors[:-1, 1]))

    def price(self, year: int, shares: Floats) -> Floats:
        """Over the central price. A claim with no payments left has 1."""
        return 1 + shares @ (self.factors[year, : shares.shape[-1]] - 1)

    def gain(self, year: int, shares: Floats) -> Floats:
        """What the bonds that meet these payments gained since last year, over one-year bonds."""
        last = self.factors[max(year - 1, 0)]
        forward = 1 + shares @ (last[1 : shares.shape[-1] + 1] / last[1] - 1)
        return np.asarray(self.price(year, shares) / forward - 1)
