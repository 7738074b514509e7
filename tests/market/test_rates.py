from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from market.cointegrated import Cointegrated
from market.economies import Dynamics, draw_block, given_path
from market.rates import RUNGS, Bonds, loading, on_rungs
from paaw.scenario.loading import load_scenario
from paaw.scenario.resolving import risk_of

REAL = risk_of(load_scenario()).dynamics
PRICED = risk_of(load_scenario(None, {"risk.risk_neutral": True})).dynamics
ONE = np.array([1])


def discounted(paths, year):
    """By path, over the central discount: a dollar in ``year``, rolled back a year at a time."""
    return np.prod([paths.bonds(passed, ONE)[0] for passed in range(year)], axis=0)


@pytest.fixture(scope="module")
def priced():
    return [draw_block(PRICED, 31, 1, block) for block in range(40)]


@pytest.mark.parametrize(("year", "left"), [(1, 30), (10, 0), (10, 40), (30, 0), (30, 10)])
def test_discounted_bonds_and_wage_bonds_average_to_todays_prices(priced, year, left):
    """Each is held for ``year`` years and sold, with ``left`` to run. Today's prices are the
    curve's, and the papers' closed form."""
    later = np.array([left])
    bonds = np.hstack([discounted(own, year) * own.bonds(year, later)[0] for own in priced])
    wages = np.hstack([own.expected_wage(year, later)[0] for own in priced])
    markdown = Cointegrated(0.15, 0.05).markdown(np.array([left, year + left]))
    for values, price in ((bonds, 1), (bonds * wages * markdown[0], markdown[1])):
        error = values.std() / np.sqrt(len(values))
        assert abs(values.mean() - price) < 3 * error < 0.05 * price
    assert bonds.std() > 0.1


def test_prices_at_the_start_and_the_other_draws_do_not_move():
    for dynamics in (REAL, PRICED):
        moving = draw_block(dynamics, 5, 1, 0)
        fixed = draw_block(replace(dynamics, rate_volatility=0), 5, 1, 0)
        assert (moving.bonds(0, RUNGS) == 1).all()
        assert (fixed.bonds(4, RUNGS) == 1).all()
        assert np.array_equal(moving.wage, fixed.wage)
        assert np.array_equal(moving.stocks, fixed.stocks)


def test_a_fall_in_rates_raises_bonds_by_the_sum_of_what_is_expected_to_last():
    path = given_path(Dynamics(0.15, 0.15), 3, rate=np.array([-0.01]))
    factors = np.array([path.bonds(year, np.arange(5))[:, 0] for year in range(3)])
    assert factors[1, :4] == pytest.approx(np.exp([0, 0.01, 0.0197, 0.029109]))  # By hand.
    bonds, in_two_years = Bonds(factors), np.array([0, 0, 1.0])
    assert bonds.rolled == pytest.approx(np.exp([0, 0, -0.01]))
    gains = [bonds.gain(year, in_two_years) for year in range(3)]
    assert gains == pytest.approx(np.expm1([0, 0.0197, 0.0197 - 0.019109]))


def test_rungs_price_every_maturity_to_a_fifth_of_a_percent():
    maturities = np.arange(121)
    for gap in (-0.04, 0.04):
        exact = np.exp(-gap * loading(maturities))
        assert on_rungs(121) @ exact[RUNGS] == pytest.approx(exact, rel=0.002)


@pytest.fixture(scope="module")
def tips(market_data):
    """Each December's yields at 5, 10, 20 and 30 years."""
    file = market_data.parent / "rates" / "treasury_real_par_month_end.csv"
    table = pd.read_csv(file, index_col="date", parse_dates=True)
    return table[table.index.month == 12] / 100


def test_yields_move_as_tips_do_and_stay_about_the_scenarios(tips):
    maturities, paths = np.array([5, 10, 20, 30]), draw_block(REAL, 75, 1, 0)
    yields = np.array([-np.log(paths.bonds(year, maturities)).T / maturities for year in range(75)])
    moves = np.diff(yields[20:], axis=0).std(axis=(0, 1))
    assert moves == pytest.approx(tips.diff().std().to_numpy(), rel=0.25)
    assert np.abs(np.median(yields[50:], axis=(0, 1))).max() < 0.002


def test_the_defaults_are_the_estimates_from_tips(tips):
    """The ten-year yield's autoregression, less Kendall's bias of (1 + 3ρ) / T. Then σr fits the
    geometric mean of the four yearly moves."""
    ten = tips["DFII10"].to_numpy()
    slope, count = np.polyfit(ten[:-1], ten[1:], 1)[0], len(ten) - 1
    persistence, maturities = (count * slope + 1) / (count - 3), np.array([5, 10, 20, 30])
    per_shock = (1 - 0.97**maturities) / 0.03 / maturities * np.sqrt(2 / (1 + persistence))
    volatility = np.exp(np.log(tips.diff().std() / per_shock).mean())
    assert (REAL.rate_persistence, REAL.rate_volatility) == (
        round(persistence, 2),
        round(volatility, 4),
    )
