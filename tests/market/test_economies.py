from dataclasses import replace

import numpy as np
import pytest

from market.accounts import NotionalAccounts
from market.annuities import life_annuity
from market.economies import BLOCK, Dynamics, draw_block, draw_path, given_path
from market.longevity import price_factor, price_response, shifted

YEARS = 31


def paths(dynamics, blocks=40):
    return [draw_block(dynamics, YEARS, 1, block) for block in range(blocks)]


def assert_mean(samples, expected):
    values = np.hstack(samples)
    error = values.std(axis=-1) / np.sqrt(values.shape[-1])
    assert np.all(np.abs(values.mean(axis=-1) - expected) <= 4 * error + 1e-12)
    assert np.all(error < 0.02 * expected)


@pytest.mark.parametrize("kappa", [0.0, 0.02, 0.15, 1.0])
def test_mean_wages_and_stocks_follow_the_trend_whatever_investors_believe(kappa):
    drawn = paths(Dynamics(kappa, pricing_kappa=0.15))
    assert_mean([block.wage for block in drawn], 1.0)
    assert_mean([block.stocks for block in drawn], 1.0)


def test_risk_neutral_wages_average_to_the_markdown_of_equation_22():
    j = np.arange(YEARS)
    markdown = np.exp(-0.05 * (j - (1 - 0.85**j) / 0.15))
    drawn = paths(Dynamics(0.15, 0.15, forgone_premium=0.05))
    assert_mean([block.wage for block in drawn], markdown)


def test_the_expected_wage_is_an_unbiased_forecast_in_booms_and_in_busts():
    drawn = paths(Dynamics(0.15, 0.15))
    surprise = np.hstack([b.wage[18] / b.expected_wage(10, np.array([8]))[0] for b in drawn])
    gap = np.hstack([block.gap[10] for block in drawn])
    assert_mean([surprise[gap > 0]], 1.0)
    assert_mean([surprise[gap < 0]], 1.0)


@pytest.mark.parametrize("truth", [{"kappa": 0.02}, {"exposure": 0.2}], ids=str)
def test_investors_forecast_from_what_they_see_whatever_the_true_model(truth):
    """Where they are right, the log forecast is exactly linear in log wages and log stocks."""

    def seen_and_forecast(dynamics):
        block = draw_block(dynamics, YEARS, 1, 0)
        seen = np.log([block.wage[30], block.stocks[30], np.full(BLOCK, np.e)]).T
        return seen, np.log(block.expected_wage(30, np.array([1, 30]))).T

    right = Dynamics(0.15, 0.15)
    rule = np.linalg.lstsq(*seen_and_forecast(right), rcond=None)[0]
    seen, forecast = seen_and_forecast(replace(right, **truth))
    assert forecast == pytest.approx(seen @ rule, abs=1e-9)


def test_a_path_does_not_depend_on_the_horizon_or_the_steps():
    short = draw_path(Dynamics(0.15, 0.15), 10, 5, BLOCK + 3)
    long = draw_block(Dynamics(0.15, 0.15, steps=12), 40, 5, 1)
    assert np.array_equal(short.wage[:, 0], long.wage[:10, 2])
    assert not np.array_equal(short.wage, draw_path(Dynamics(0.15, 0.15), 10, 6, BLOCK + 3).wage)


def test_a_crash_reaches_wages_at_the_rate_kappa_and_prices_at_once():
    path = given_path(Dynamics(0.15, 0.15), 5, stocks=np.log([0.6]))
    assert path.wage[:, 0] == pytest.approx(
        [1, 1, 0.6**0.15, 0.6 ** (1 - 0.85**2), 0.6 ** (1 - 0.85**3)]
    )
    expected = path.expected_wage(1, np.array([-5, 0, 3]))[:, 0]
    assert expected == pytest.approx([1, 1, path.wage[4, 0]])


def test_the_response_to_longevity_is_close_to_a_full_repricing():
    dying, ones = np.minimum(1e-4 * 1.1 ** np.arange(20, 120), 1), np.ones(100)
    response = price_response(dying, ones, ones / 1.02)
    exact = life_annuity(shifted(dying, 0.4), ones, ones / 1.02)
    found = life_annuity(dying, ones, ones / 1.02) * price_factor(response, np.array([0.4]))[:, 0]
    assert found[:60] == pytest.approx(exact[:60], rel=2e-3)


def test_notional_balances_are_cut_by_the_balance_ratio_and_later_restored_no_further():
    accounts = NotionalAccounts(np.array([0.0, 0.0, 1000.0]), buffer=200.0, paths=1)
    nothing = np.zeros((3, 1))
    accounts.settle(np.array([[0.0], [20.0], [0.0]]), 30, nothing)  # (20 × 30 + 200) / 1000
    assert accounts.ratio[0] == pytest.approx(0.8)
    assert accounts.balances[:, 0] == pytest.approx([0, 20, 800])
    accounts.grow(np.array([1.1]), 1.0)
    pensions = accounts.settle(np.array([[0.0], [0.0], [100.0]]), 30, np.array([[0], [0.1], [0]]))
    assert pensions[:, 0] == pytest.approx([0, 110, 0])  # A tenth of 1,000 × 1.1, uncut.
    assert accounts.buffer[0] == pytest.approx(200 + 20 + 100 - 110)
