import math

import numpy as np
import pytest

from market.factors import FactorModel
from market.growth_securities import exponential_tail, kk1_price, kk2_price, one_lag_perpetuity

NOTHING_KNOWN = np.empty((0, 1))


def test_riskless_growth_is_gordons_formula():
    value = one_lag_perpetuity(0.01, np.zeros(1), NOTHING_KNOWN, 0.03)
    assert value.multiple == pytest.approx(1.01 / (0.03 - 0.01))


def test_perpetuity_is_the_sum_of_the_factor_models_prices():
    known = np.array([[0.1, -0.2], [0.0, 0.3]])
    model = FactorModel(
        alpha=0.004, betas=(0.1, 0.2), lag=2, last_returns=known, safe_rate=0.03, wage_growth=0
    )
    value = one_lag_perpetuity(0.004, np.array([0.1, 0.2]), known, 0.03)
    assert value.multiple == pytest.approx(model.price(np.arange(1, 3000)).sum())


@pytest.mark.parametrize("growth", [0.03, 0.05])
def test_growth_at_or_above_the_safe_rate_diverges(growth):
    value = one_lag_perpetuity(growth, np.zeros(1), NOTHING_KNOWN, 0.03)
    assert value.multiple == math.inf
    assert "safe rate" in value.reason


def test_a_flow_that_tracks_one_asset_is_worth_one_dollar():
    assert kk2_price(0, np.ones(1), 0.02, 10) == pytest.approx(1)
    assert kk1_price(0.1, np.array([0.5, 0.25]), 0.04, 2) == pytest.approx(1.13 / 1.04**2)


def test_tail_of_geometric_prices_is_their_series():
    assert exponential_tail(2 * 0.97 ** np.arange(1, 16)).multiple == pytest.approx(2 * 0.97 / 0.03)


def test_tails_with_no_finite_sum_say_why():
    assert exponential_tail(1.01 ** np.arange(1, 16)).multiple == math.inf
    assert exponential_tail(np.ones(15)).multiple == math.inf
    assert "maturity 2" in exponential_tail(np.array([0.9, -0.1, 0.5])).reason
