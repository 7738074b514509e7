"""The value of a cash flow that grows for ever (Koehler and Kotlikoff 2009, section 3).

A growth security pays one dollar, compounded at the growth of a flow such as all benefits. The
flow is worth its latest amount times the sum of these prices over all maturities (equation 8).
Periods may be quarters or years: ``rate`` is the safe rate for one period.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from market.arrays import Floats


@dataclass(frozen=True)
class Perpetuity:
    """A sum of prices over all maturities."""

    multiple: float
    """Infinite if the sum diverges, and NaN if the prices make no sense."""
    decay: float
    """The ratio of each distant price to the one before."""
    reason: str | None = None
    """Why there is no finite multiple."""


def one_lag_perpetuity(alpha: float, betas: Floats, known: Floats, rate: float) -> Perpetuity:
    """The sum of equation 15. ``known`` has a row of returns for each lagged period, oldest first.

    Past those periods prices fall by ``(1 + α + r Σβ) / (1 + r)`` each period. The sum is finite
    only if that is below one; the paper's condition wrongly admits one itself.
    """
    decay = float((1 + alpha + rate * betas.sum()) / (1 + rate))
    prices = np.cumprod(np.concatenate(([1.0], (1 + alpha + known @ betas) / (1 + rate))))
    if decay <= 0 or (prices <= 0).any():
        return Perpetuity(math.nan, decay, "the regression gives a negative price")
    if decay >= 1:
        return _divergent(decay, "priced growth is at or above the safe rate")
    return Perpetuity(float(prices[1:].sum() + prices[-1] * decay / (1 - decay)), decay)


def kk1_price(alpha: float, betas: Floats, rate: float, horizon: int) -> float:
    """``(1 + α + r Σβ) / (1 + r)^h``, from h-period growth on one-period returns (eq. 18)."""
    return float((1 + alpha + rate * betas.sum()) / (1 + rate) ** horizon)


def kk2_price(alpha: float, betas: Floats, rate: float, horizon: int) -> float:
    """``(1 + α + ((1+r)^h − 1) Σβ) / (1+r)^h``, from h-period growth on h-period returns (20)."""
    safe = (1 + rate) ** horizon
    return float((1 + alpha + (safe - 1) * betas.sum()) / safe)


def exponential_tail(prices: Floats) -> Perpetuity:
    """The prices at maturities 1 to n, plus ``a e^(bt)`` at every later one.

    ``a`` and ``b`` are fitted to those prices by non-linear least squares (footnote 4).
    """
    if len(prices) < 2:
        raise ValueError("An exponential tail needs at least two prices.")
    if (prices <= 0).any():
        first = int(np.argmax(prices <= 0)) + 1
        return Perpetuity(math.nan, math.nan, f"the price at maturity {first} is negative")
    maturity = np.arange(1, len(prices) + 1)

    def misses(line: Floats) -> Floats:
        fitted: Floats = np.exp(np.polyval(line, maturity))
        return fitted - prices

    start = np.polyfit(maturity, np.log(prices), 1)
    fit = least_squares(misses, start, method="lm", xtol=1e-14, ftol=1e-14)
    decay = math.exp(fit.x[0])
    if decay >= 1 - 1e-12:  # Level prices are fitted with a slope of rounding error.
        return _divergent(decay, "fitted prices do not fall with maturity")
    tail = math.exp(np.polyval(fit.x, len(prices) + 1)) / (1 - decay)
    return Perpetuity(float(prices.sum() + tail), decay)


def _divergent(decay: float, cause: str) -> Perpetuity:
    return Perpetuity(math.inf, decay, f"{cause} (each price is {decay:.4f} times the last)")
