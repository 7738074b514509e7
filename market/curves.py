"""Real term structures: a flat rate, a path by year, or a curve bootstrapped from TIPS."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from market.arrays import Floats, Years

Path = float | Sequence[float] | Floats
"""One value for each year from the valuation date, the last of which holds for ever."""


def held(path: Path, years: int) -> Floats:
    """The first ``years`` values of a path."""
    values = np.atleast_1d(np.asarray(path, dtype=np.float64))
    return values[np.minimum(np.arange(years), len(values) - 1)]


@dataclass(frozen=True, eq=False)
class Curve:
    """Real interest rates, compounded yearly. ``Curve(0.023)`` is flat."""

    one_year_rates: Path

    def __post_init__(self) -> None:
        rates = np.atleast_1d(np.asarray(self.one_year_rates, dtype=np.float64))
        if rates.ndim != 1 or not rates.size or not (np.isfinite(rates) & (rates > -1)).all():
            raise ValueError("A curve needs one or more yearly rates, each above −100%.")

    @property
    def long_rate(self) -> float:
        """The rate that holds for ever."""
        return float(np.atleast_1d(self.one_year_rates)[-1])

    def forward_rates(self, years: int) -> Floats:
        """Element ``t`` carries a dollar from ``t`` years after the valuation date to ``t + 1``."""
        return held(self.one_year_rates, years)

    def discount(self, maturity: Years) -> Floats:
        """The price of one indexed dollar at each maturity."""
        growth = np.log1p(self.forward_rates(int(np.max(maturity, initial=0))))
        return np.exp(-np.concatenate(([0.0], np.cumsum(growth))))[maturity]

    def zero_rates(self, maturity: Years) -> Floats:
        """The yield of a zero-coupon bond; at maturity zero, that of a one-year bond."""
        years = np.maximum(maturity, 1)
        return np.expm1(-np.log(self.discount(years)) / years)


def bootstrap(par_yields: Mapping[float, float], long_rate: float) -> Curve:
    """The curve on which each quoted bond is worth par. Keys are maturities in years.

    Yields are fractions, on the Treasury's basis: coupons of ``y / 2`` twice a year. They are
    interpolated linearly between quotes, and held flat before the first. Each half-year's discount
    factor then follows from the earlier ones: ``P(n) = (1 − y/2 × Σ P) / (1 + y/2)``.

    No bond says what comes after the longest quote, so every later one-year rate is ``long_rate``.
    """
    maturities = sorted(par_yields)
    quotes = np.array([par_yields[maturity] for maturity in maturities], dtype=np.float64)
    if not maturities or maturities[0] <= 0:
        raise ValueError("A curve needs the par yield of at least one positive maturity.")
    if not (np.abs([*quotes, long_rate]) < 0.25).all():
        raise ValueError("Real yields must be fractions, such as 0.018 for 1.8%.")
    half_years = np.arange(1, 2 * math.ceil(maturities[-1]) + 1) / 2
    discounts, annuity = [1.0], 0.0
    for coupon in np.interp(half_years, maturities, quotes) / 2:
        discounts.append((1 - coupon * annuity) / (1 + coupon))
        annuity += discounts[-1]
    if min(discounts) <= 0:
        raise ValueError("These par yields rise too steeply: they imply a bond of negative price.")
    yearly = np.array(discounts[::2])
    return Curve(np.append(yearly[:-1] / yearly[1:] - 1, long_rate))
