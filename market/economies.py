"""Paths of wages, stocks, interest rates and longevity, as factors on a central path.

In logs, with ``d`` the stock market's surprises so far and ``w`` the wage's (Geanakoplos and
Zeldes 2011, equations 19 and 21, in yearly steps)::

    Δd = σd z        Δw = −κ (w − φ d) + σw z′

Each factor is the exponential less half its variance, so its mean is one in every year. The
one-year real rate strays by ``x``, apart from both::

    x′ = ρ x + σr z″
"""

from dataclasses import dataclass, replace

import numpy as np

from market.arrays import Floats, Years
from market.cointegrated import sums_before
from market.rates import PRICED_PERSISTENCE, convexity, loading

BLOCK = 500
"""Paths are drawn this many at a time, each block from its own stream."""
Outcomes = dict[str, Floats]
"""By measure, then year, then path."""
_LONGEST_MATURITY = 130
_BY_PATH = ("wage", "stocks", "gap", "longevity", "rate", "within")


@dataclass(frozen=True)
class Dynamics:
    kappa: float
    """The world's."""
    pricing_kappa: float
    """The one with which investors forecast wages."""
    wage_volatility: float = 0.02
    stock_volatility: float = 0.16
    longevity_volatility: float = 0.0
    forgone_premium: float = 0.0
    """The equity premium for risk-neutral paths, and zero for real-world ones."""
    steps: int = 1
    """How many times in a year the stock price is seen."""
    exposure: float = 1.0
    """The world's φ."""
    pricing_exposure: float = 1.0
    rate_volatility: float = 0.0
    rate_persistence: float = PRICED_PERSISTENCE
    """The world's ρ. Risk-neutral paths have the priced one."""
    risk_neutral: bool = False

    def wage_variance(self, years: int) -> Floats:
        """Of the log wage 0, 1, 2... years ahead: ``v σw² + φ² u σd²``."""
        left = (1 - self.kappa) ** np.arange(years + 0.0)
        own, passed_on = left * self.wage_volatility, (1 - left) * self.stock_volatility
        return sums_before(own**2 + (self.exposure * passed_on) ** 2)

    @property
    def as_priced(self) -> "Dynamics":
        """The world as investors take it to be."""
        return replace(self, kappa=self.pricing_kappa, exposure=self.pricing_exposure)


@dataclass(frozen=True, eq=False)
class Paths:
    """Arrays are by year from the start, then by path."""

    dynamics: Dynamics
    wage: Floats
    """The average wage over its trend."""
    stocks: Floats
    """The stock index over its expected value."""
    gap: Floats
    """``w − φ d``, as investors infer it from wages and stocks with their own κ and φ."""
    longevity: Floats
    """Every age's force of mortality is its expected one times ``exp(−longevity)``."""
    rate: Floats
    """``x``."""
    within: Floats
    """By year, step and path: log stock returns about the year's mean step. They sum to zero."""

    def expected_wage(self, year: int, maturity: Years) -> Floats:
        """By maturity and path: the wage factor that investors expect, or know if it is past.

        Every price of a PAAW on a path is its central price times this.
        """
        factor = self.wage[np.clip(year + maturity, 0, year)]
        ahead, kappa = maturity[maturity > 0], self.dynamics.pricing_kappa
        variance = self.dynamics.as_priced.wage_variance(year + _LONGEST_MATURITY)
        curving = (variance[ahead] + variance[year] - variance[year + ahead]) / 2
        catching_up = np.outer((1 - kappa) ** ahead - 1, self.gap[year])
        factor[maturity > 0] *= np.exp(catching_up + curving[:, None])
        return factor

    def bonds(self, year: int, maturity: Years) -> Floats:
        """By maturity and path: the price of an indexed dollar, over its central one.

        In the real world the model is fitted to the scenario's curve afresh each year, so that
        the median path keeps that curve. Risk-neutral paths keep the first year's fit.
        """
        logs: Floats = np.outer(-loading(maturity), self.rate[year])
        if self.dynamics.risk_neutral:
            logs -= convexity(year, maturity, self.dynamics.rate_volatility)[:, None]
        return np.exp(logs)

    def take(self, chosen: slice) -> "Paths":
        return replace(self, **{name: getattr(self, name)[..., chosen] for name in _BY_PATH})

    def beside(self, *others: "Paths") -> "Paths":
        """These and others of the same dynamics."""
        joined = (np.concatenate([getattr(p, n) for p in (self, *others)], -1) for n in _BY_PATH)
        return Paths(self.dynamics, *joined)


def draw_block(dynamics: Dynamics, years: int, seed: int, block: int) -> Paths:
    """A path is the same however many years, paths or steps are asked for."""
    yearly, finer, rates = np.random.default_rng([seed, 1, block]).spawn(3)
    shocks = yearly.standard_normal((years, 3, BLOCK))
    shocks[0] = 0
    passed, volatility = np.arange(years)[:, None], dynamics.stock_volatility
    stocks = volatility * shocks[:, 0].cumsum(axis=0) - dynamics.forgone_premium * passed
    wage = np.zeros_like(stocks)
    for year in range(1, years):
        pull = dynamics.kappa * (dynamics.exposure * stocks[year - 1] - wage[year - 1])
        wage[year] = wage[year - 1] + pull + dynamics.wage_volatility * shocks[year, 1]
    within = finer.normal(0, volatility / np.sqrt(dynamics.steps), (years, dynamics.steps, BLOCK))
    persistence = PRICED_PERSISTENCE if dynamics.risk_neutral else dynamics.rate_persistence
    variance, priced = (own.wage_variance(years)[:, None] for own in (dynamics, dynamics.as_priced))
    return Paths(
        dynamics,
        wage=np.exp(wage - variance / 2),
        stocks=np.exp(stocks - volatility**2 * passed / 2),
        gap=wage - dynamics.pricing_exposure * stocks + (priced - variance) / 2,
        longevity=dynamics.longevity_volatility * shocks[:, 2].cumsum(axis=0),
        rate=reverting(rates, years, dynamics.rate_volatility, persistence),
        within=within - within.mean(axis=1, keepdims=True),
    )


def reverting(
    stream: np.random.Generator, years: int, volatility: float, persistence: float
) -> Floats:
    """A block of first-order autoregressions that start from zero."""
    gaps = volatility * stream.standard_normal((years, BLOCK))
    gaps[0] = 0
    for year in range(1, years):
        gaps[year] += persistence * gaps[year - 1]
    return gaps


def draw_path(dynamics: Dynamics, years: int, seed: int, number: int) -> Paths:
    """One path of a run, counted from 1."""
    block, place = divmod(number - 1, BLOCK)
    return draw_block(dynamics, years, seed, block).take(slice(place, place + 1))


def given_path(
    dynamics: Dynamics,
    years: int,
    wage: Floats | None = None,
    stocks: Floats | None = None,
    longevity: Floats | None = None,
    rate: Floats | None = None,
) -> Paths:
    """The central path, but for these log surprises, which run from the start year to the next.

    For as long as the wage's are given they are its whole move. Then it follows stocks again.
    The other surprises last for ever.
    """

    def so_far(surprises: Floats | None) -> Floats:
        known = np.zeros(0) if surprises is None else surprises
        return np.concatenate(([0.0], known, np.zeros(years)))[:years].cumsum()[:, None]

    log_wage, log_stocks = so_far(wage), so_far(stocks)
    for year in range(1 if wage is None else len(wage) + 1, years):
        behind = dynamics.exposure * log_stocks[year - 1] - log_wage[year - 1]
        log_wage[year] = log_wage[year - 1] + dynamics.kappa * behind
    return Paths(
        replace(
            dynamics,
            wage_volatility=0.0,
            stock_volatility=0.0,
            longevity_volatility=0.0,
            rate_volatility=0.0,
            forgone_premium=0.0,
            steps=1,
        ),
        wage=np.exp(log_wage),
        stocks=np.exp(log_stocks),
        gap=log_wage - dynamics.pricing_exposure * log_stocks,
        longevity=so_far(longevity),
        rate=so_far(rate),
        within=np.zeros((years, 1, 1)),
    )
