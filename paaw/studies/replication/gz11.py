"""The Market Value of Social Security (2011): prices, calibration and κ."""

from collections.abc import Iterator
from functools import cache, partial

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
        yield arithmetic(
            f"Wage bond, market over actuarial, at maturity {maturity} (II.E)",
            published,
            tolerance,
            partial(_markdown, MODEL, maturity),
            f"The paper says '{words}'.",
        )
    simulated = MonteCarlo(WageProcess(KAPPA), PREMIUM)
    yield arithmetic(
        "Monte Carlo over closed form at 35 years (note 10)",
        1.0,
        0.01,
        lambda: _markdown(simulated, 35) / _markdown(MODEL, 35),
    )
    news = calibrate_news(KAPPA, PREMIUM)
    yield arithmetic(
        "News model over closed form at 35 years (II.D)",
        1.0,
        1e-9,
        lambda: _markdown(news, 35) / _markdown(MODEL, 35),
    )
    yield arithmetic(
        "Risk aversion in the news model (II.D)", 63.8, 0.05, lambda: news.risk_aversion
    )
    yield arithmetic(
        "Volatility of news (II.D)",
        0.0042,
        0.00005,
        lambda: news.news_volatility,
        if_different="A misprint: the paper's own variance gives √(1−ρ) σY, not (1−ρ) σY.",
    )
    costs = indexing_costs(QUARTERLY, np.arange(31), SAFE_RATE, WAGE_GROWTH)
    yield arithmetic(
        "Wage-indexed over price-indexed at 30 years, actuarial (V.B)",
        1.39,
        0.005,
        lambda: costs["wage_indexed_actuarial"][30] / costs["price_indexed"][30],
    )
    yield arithmetic(
        "Saving from wage indexing at 30 years, at market (V.B)",
        0.59,
        0.005,
        lambda: 1 - costs["market_ratio"][30],
        "Quarterly steps.",
        "The paper's own formula and parameters give this, with yearly steps too.",
    )
    yield arithmetic(
        "First year in which wage indexing is the cheaper (V.B)",
        4,
        0,
        lambda: int((costs["market_ratio"] < 1).argmax()),
        "Quarterly steps; with yearly ones it is year 5.",
    )


def critique() -> Iterator[Figure]:
    table = cache(lambda: three_regressions(WageProcess(KAPPA), maturities=(10,)))

    def slope(row: int) -> float:
        return float(table()["slope"][row])

    for row, (name, published) in enumerate(
        (
            ("wage growth on the same year's stock return", 0.0),
            ("wage growth on last year's stock return", KAPPA),
            ("a 10-year wage bond's return on the stock return", 1 - (1 - KAPPA) ** 9),
        )
    ):
        note = "400 simulated centuries."
        yield arithmetic(f"Slope of {name} (II.G)", published, 0.005, partial(slope, row), note)
    yield arithmetic(
        "Mean same-year slope in 50-year samples (note 11)",
        -0.035,
        0.005,
        lambda: short_sample_slope(WageProcess(KAPPA), years=50, paths=100_000),
        if_different="The sign agrees. The paper does not give this simulation's volatilities or "
        "step; a bias of the order of one over the sample's length is what theory suggests.",
    )


def estimates(data: Data) -> Iterator[Figure]:
    def kappa(wage: str | None, per: str | None, first: int, last: int) -> float:
        dividend = data.files.levels(data["shiller"], "dividend")
        wages = wage_series(data.files, wage and data[wage], per and data[per])
        return estimate_kappa(wage_dividend_gap(wages, dividend, first, last)).kappa

    in_range = "The paper gives a range, 0.05 to 0.2. Shiller's dividends stand in for CRSP's."
    for name, wage, first, last in (
        ("compensation per head", "nipa", 1929, 2004),
        ("compensation per head", "nipa", 1947, 2004),
        ("the wage index", None, 1951, 2004),
        ("the wage index", None, 1951, 2024),
    ):
        yield figure(
            f"κ from {name}, {first} to {last} (II.C)",
            0.125,
            0.075,
            partial(kappa, wage, None, first, last),
            in_range,
            "The sample runs past the paper's, and dividends have since far outgrown wages."
            if last > 2011
            else "",
        )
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

    yield figure(
        "Five-year falls in the real wage index, 1951 to 2008 (V.B)",
        0,
        0,
        declines,
        "Deflated by the yearly average CPI-U.",
        "The paper names no deflator here. The index fell in the 1970s against PCE prices too.",
    )


def _markdown(model: WageBondModel, maturity: int) -> float:
    return float(model.markdown(np.array(maturity)))
