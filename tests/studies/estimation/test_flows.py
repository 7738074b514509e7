import math

import numpy as np
import pandas as pd
import pytest

from paaw.readers.markets.files import MarketFiles
from paaw.studies.estimation.flow_series import FlowSeries, read_flow_series
from paaw.studies.estimation.flows import contributions_as_wages, estimate_flows

RATE = 0.04


def world(benefit_growth, periods=600, lag=0, freq="Y"):
    """Benefits are riskless. Contributions grow by 0.2 of the stock return, ``lag`` periods on."""
    index = pd.period_range("1400", periods=periods, freq=freq)
    stocks = pd.Series(np.random.default_rng(0).normal(0.05, 0.1, periods), index)
    benefits = pd.Series((1 + benefit_growth) ** np.arange(periods), index)
    contributions = (1 + 0.2 * stocks.shift(lag).fillna(0)).cumprod().iloc[lag:]
    return FlowSeries(
        benefits / benefits.iloc[-1], contributions / contributions.iloc[-1], {"stocks": stocks}
    )


def test_every_method_recovers_gordons_formula():
    values = estimate_flows(world(0.01), RATE).values.set_index("method")
    assert values["benefits"].to_numpy() == pytest.approx(1.01 / (RATE - 0.01))
    risky = (1 + 0.2 * RATE) / (RATE - 0.2 * RATE)  # The sum of KK's equation 13.
    assert values.loc["best-lag", "contributions"] == pytest.approx(risky)
    assert values.loc[["kk1", "kk2"], "contributions"].to_numpy() == pytest.approx(risky, rel=0.02)


def test_a_lag_is_found_and_its_known_returns_are_used():
    data = world(0.01, lag=2)
    first, second = (1 + 0.2 * data.returns["stocks"].iloc[-2:]) / (1 + RATE)
    decay = (1 + 0.2 * RATE) / (1 + RATE)
    best = estimate_flows(data, RATE).values.iloc[0]
    assert best["contributions"] == pytest.approx(first + first * second / (1 - decay))
    saved = contributions_as_wages(data, None, None, None)
    assert (saved.lag, *saved.regression.betas) == pytest.approx((2, 0.2))


def test_a_quarterly_flow_is_discounted_at_the_quarterly_rate():
    values = estimate_flows(world(0.002, 200, freq="Q"), RATE).values
    assert values["benefits"].to_numpy() == pytest.approx(1.002 / (1.04**0.25 - 1.002))


def test_growth_above_the_safe_rate_is_reported_as_divergent():
    values = estimate_flows(world(0.05, 100), RATE).values
    assert set(values["status"]) == {"divergent"}
    assert set(values["benefits"]) == {math.inf}
    assert values["note"].str.contains("safe rate|do not fall").all()


def test_seasons_are_noticed_and_taken_out():
    plain = world(0.002, 80, freq="Q")
    seasonal = FlowSeries(plain.benefits * np.tile([1.1, 1, 1, 1 / 1.1], 20), plain.benefits, {})
    assert seasonal.is_seasonal
    assert seasonal.without_seasons().benefits.to_numpy() == pytest.approx(plain.benefits, rel=1e-3)


def test_stand_ins_for_kks_data_show_their_instability(market_data):
    nipa, goyal = f"{market_data}/Section2All_xls.xlsx", f"{market_data}/PredictorData2019.xlsx"
    data = read_flow_series(MarketFiles(), nipa, nipa, [goyal], f"{market_data}/fred/CPIAUCNS.csv")
    estimate = estimate_flows(data, 0.029, 1987, 2008)
    benefits = estimate.values["benefits"]
    assert (estimate.first_period, list(data.returns)) == ("1987Q1", ["stocks"])
    assert benefits.min() > 30e12  # At no growth, $620bn a year is worth $21tn.
    assert benefits.max() > 1.5 * benefits.min()
