"""The Market Value of Social Security (2011): prices, calibration and κ."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from market.cointegrated import Cointegrated
from market.monte_carlo import MonteCarlo
from market.news import calibrate_news
from market.wage_bonds import WageBondModel
from market.wage_process import WageProcess
from paaw.analysis.markets.indexing import indexing_costs
from paaw.readers.markets.periods import Frequency
from paaw.studies.estimation.critique import short_sample_slope, three_regressions
from paaw.studies.estimation.kappa import estimate_kappa, wage_dividend_gap
from paaw.studies.estimation.samples import common_sample, lagged
from paaw.studies.estimation.sources import wage_series
from paaw.studies.replication.figures import ARITHMETIC, Data, Figure

KAPPA, PREMIUM, SAFE_RATE, WAGE_GROWTH = 0.15, 0.05, 0.029, 0.011
MODEL = Cointegrated(KAPPA, PREMIUM)
QUARTERLY = Cointegrated(KAPPA, PREMIUM, step=0.25)

figure = partial(Figure, "GZ11")
arithmetic = partial(figure, kind=ARITHMETIC)
"""Simulations of the paper's own process count too: they check its algebra, not its finding."""


def prices() -> Iterator[Figure]:
    for maturity, published, tolerance, words in (
        (1, 1.0, 1e-12, "no adjustment"),
        (20, 0.5, 0.01, "about 50%"),
        (75, 0.035, 0.005, "over 96% off"),
    ):
        title = f"Wage bond, market over actuarial, at maturity {maturity} (II.E)"
        note = f"The paper says '{words}'."
        yield arithmetic(title, published, tolerance, _markdown(MODEL, maturity), note)

    simulated, news = MonteCarlo(WageProcess(KAPPA), PREMIUM), calibrate_news(KAPPA, PREMIUM)
    for title, model, tolerance in (
        ("Monte Carlo over closed form at 35 years (note 10)", simulated, 0.01),
        ("News model over closed form at 35 years (II.D)", news, 1e-9),
    ):
        yield arithmetic(title, 1.0, tolerance, _markdown(model, 35) / _markdown(MODEL, 35))
    yield arithmetic("Risk aversion in the news model (II.D)", 63.8, 0.05, news.risk_aversion)
    why = "A misprint: the paper's own variance gives √(1−ρ) σY, not (1−ρ) σY."
    yield arithmetic("Volatility of news (II.D)", 0.0042, 0.00005, news.news_volatility, "", why)

    costs = indexing_costs(QUARTERLY, np.arange(31), SAFE_RATE, WAGE_GROWTH)
    dearer = costs["wage_indexed_actuarial"][30] / costs["price_indexed"][30]
    title = "Wage-indexed over price-indexed at 30 years, actuarial (V.B)"
    yield arithmetic(title, 1.39, 0.005, dearer)
    title = "Saving from wage indexing at 30 years, at market (V.B)"
    why = "The paper's own formula and parameters give this, with yearly steps too."
    yield arithmetic(title, 0.59, 0.005, 1 - costs["market_ratio"][30], "Quarterly steps.", why)
    title = "First year in which wage indexing is the cheaper (V.B)"
    note = "Quarterly steps; with yearly ones it is year 5."
    yield arithmetic(title, 4, 0, int((costs["market_ratio"] < 1).argmax()), note)


def critique() -> Iterator[Figure]:
    published = {
        "wage growth on the same year's stock return": 0.0,
        "wage growth on last year's stock return": KAPPA,
        "a 10-year wage bond's return on the stock return": 1 - (1 - KAPPA) ** 9,
    }
    slopes = three_regressions(WageProcess(KAPPA), maturities=(10,))["slope"]
    for (name, theory), slope in zip(published.items(), slopes, strict=True):
        note = "400 simulated centuries."
        yield arithmetic(f"Slope of {name} (II.G)", theory, 0.005, slope, note)
    yield arithmetic(
        "Mean same-year slope in 50-year samples (note 11)",
        -0.035,
        0.005,
        short_sample_slope(WageProcess(KAPPA), years=50, paths=100_000),
        if_different="The sign agrees. The paper does not give this simulation's volatilities or "
        "step; a bias of the order of one over the sample's length is what theory suggests.",
    )


def estimates(data: Data) -> Iterator[Figure]:
    def kappa(wage: str | None, per: str | None, first: int, last: int) -> float:
        dividend = data.files.levels(data["shiller"], "dividend")
        wages = wage_series(data.files, wage and data[wage], per and data[per])
        return estimate_kappa(wage_dividend_gap(wages, dividend, first, last)).kappa

    in_range = "The paper gives a range, 0.05 to 0.2. Shiller's dividends stand in for CRSP's."
    later = "The sample runs past the paper's, and dividends have since far outgrown wages."
    for name, wage, first, last in (
        ("compensation per head", "nipa", 1929, 2004),
        ("compensation per head", "nipa", 1947, 2004),
        ("the wage index", None, 1951, 2004),
        ("the wage index", None, 1951, 2024),
    ):
        title, why = f"κ from {name}, {first} to {last} (II.C)", later * (last > 2011)
        yield figure(title, 0.125, 0.075, partial(kappa, wage, None, first, last), in_range, why)
    yield figure(
        "κ from compensation per employee, 1939 to 2004 (II.C)",
        0.3,
        0.05,
        partial(kappa, "nipa", "employment", 1939, 2004),
        "The paper says 'above .3'.",
        "Dividends here are per share of the S&P 500; the paper's come from CRSP's total market "
        "value, and it does not state its lags or last year.",
    )

    def premium() -> float:
        returns = data.files.returns(data["goyal"], Frequency.MONTHLY, ["stocks", "bills"])
        table = common_sample(returns, 1959, 2008)
        return float(12 * (table["stocks"] - table["bills"]).mean())

    note = "The paper says 'approximately 5 percent'. Twelve times the mean monthly excess return."
    yield figure("Equity premium, 1959 to 2008 (II.D)", 0.05, 0.005, premium, note)

    def declines() -> float:
        real = wage_series(data.files, None) / data.files.levels(data["cpi"], "prices")
        table = common_sample({"now": real, "before": lagged(real, 5)}, last=2008)
        return float((table["now"] < table["before"]).sum())

    title = "Five-year falls in the real wage index, 1951 to 2008 (V.B)"
    why = "The paper names no deflator here. The index fell in the 1970s against PCE prices too."
    yield figure(title, 0, 0, declines, "Deflated by the yearly average CPI-U.", why)


def _markdown(model: WageBondModel, maturity: int) -> float:
    return float(model.markdown(np.array(maturity)))
