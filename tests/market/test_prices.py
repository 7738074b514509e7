import numpy as np
import pytest

from market.annuities import life_annuity
from market.cointegrated import Cointegrated
from market.wage_bonds import Actuarial, risk_premium


def test_markdown_matches_the_independently_checked_figures():
    markdown = Cointegrated(0.15, 0.05).markdown(np.array([0, 1, 20, 75]))
    assert markdown == pytest.approx([1, 1, 0.506827, 0.032822], abs=1e-6)  # GZ11, figure 2


def test_without_cointegration_the_price_is_actuarial():
    maturities = np.arange(1, 501)
    assert (Cointegrated(0, 0.05).markdown(maturities) == 1).all()
    assert (risk_premium(Actuarial(), maturities) == 0).all()


@pytest.mark.parametrize(("kappa", "premium"), [(0.15, 0.05), (0.04, 0.07), (0.6, 0.03)])
def test_markdown_agrees_with_a_risk_neutral_simulation(kappa, premium):
    """Wages are simulated under each measure, on separate draws, with no closed form in sight."""
    paths, years = 100_000, 35

    def mean_wage(dividend_drift, seed):
        random = np.random.default_rng(seed)
        wage, dividend, rows = np.zeros(paths), np.zeros(paths), []
        for _ in range(years):
            wage += 0.011 - kappa * (wage - dividend) + 0.02 * random.standard_normal(paths)
            dividend += dividend_drift - 0.16**2 / 2 + 0.16 * random.standard_normal(paths)
            level = np.exp(wage)
            rows.append((level.mean(), level.std() / level.mean() / np.sqrt(paths)))
        return np.array(rows).T

    expected, error = mean_wage(0.011, seed=1)
    risk_neutral, other_error = mean_wage(0.011 - premium, seed=2)
    ours = Cointegrated(kappa, premium).markdown(np.arange(1, years + 1))
    assert (np.abs(risk_neutral / expected / ours - 1) < 4 * np.hypot(error, other_error)).all()


def test_stock_share_is_the_wages_response_to_next_years_dividend():
    wage, responses = 0.0, []
    for _ in range(30):  # Dividends jump by one in year 1; wages start to follow in year 2.
        responses.append(wage)
        wage += 0.15 * (1 - wage)
    assert Cointegrated(0.15, 0.05).stock_share(np.arange(1, 31)) == pytest.approx(responses)


def test_annuity_with_constant_mortality_is_a_geometric_series():
    value = life_annuity(np.full(2000, 0.05), np.ones(2000), np.full(2000, 1 / 1.03))
    assert value[0] == pytest.approx(1 / (1 - 0.95 / 1.03))


def test_deferred_annuity_by_hand():
    dying, payments = np.array([0.1, 0.0, 0.5, 1.0]), np.array([0, 0, 100.0, 100.0])
    at_retirement = 100 + 0.5 * 0.8 * 100
    wanted = [0.9 * 0.64 * at_retirement, 112, at_retirement, 100]
    assert life_annuity(dying, payments, np.full(4, 0.8)) == pytest.approx(wanted)
