from decimal import Decimal, localcontext

import numpy as np
import pytest

from market.cointegrated import Cointegrated
from market.factors import FactorModel
from market.monte_carlo import MonteCarlo
from market.news import News, calibrate_news
from market.wage_process import WageProcess

MATURITIES = np.array([0, 1, 2, 7, 35, 120, 500])
CASES = [(0, 0.05), (1e-12, 0.05), (1e-6, 0.08), (0.003, 0.04), (0.07, 0.065), (1, 0.02)]
MODELS = [
    Cointegrated(0.2, 0.04, step=0.25),
    MonteCarlo(WageProcess(0.2), 0.04, paths=100),
    calibrate_news(0.2, 0.04),
    FactorModel(safe_rate=[0.01, 0.02], wage_growth=0.011, last_returns=(0.1, 0.2)),
]


def printed_markdown(maturity, kappa, premium):
    """GZ11's equation 22 as printed, in 60-digit arithmetic."""
    if kappa == 0 or maturity == 0:
        return 1.0
    with localcontext(prec=60):
        exposed = maturity - (1 - (1 - Decimal(kappa)) ** maturity) / Decimal(kappa)
        return float((-Decimal(premium) * exposed).exp())


@pytest.mark.parametrize(("kappa", "premium"), CASES)
def test_closed_form_and_news_match_equation_22_out_to_500_years(kappa, premium):
    expected = [printed_markdown(int(maturity), kappa, premium) for maturity in MATURITIES]
    process = WageProcess(kappa, 0.02, 0.005, gap=0.3)
    for markdown in (
        Cointegrated(kappa, premium).markdown(MATURITIES),
        calibrate_news(kappa, premium, output_volatility=0.04).markdown(MATURITIES),
        process.expected_wage(MATURITIES, premium) / process.expected_wage(MATURITIES),
    ):
        assert markdown == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize(("kappa", "premium"), CASES)
def test_monte_carlo_matches_equation_22_out_to_500_years(kappa, premium):
    expected = [printed_markdown(int(maturity), kappa, premium) for maturity in MATURITIES]
    model = MonteCarlo(WageProcess(kappa, 0.02, 0.005, 0.03, 0.2, gap=-0.4), premium, paths=8000)
    error = model.standard_error(MATURITIES)
    assert (np.abs(model.markdown(MATURITIES) - expected) <= 4 * error).all()
    assert (error < 0.03 * np.array(expected)).all()


@pytest.mark.parametrize("step", [1, 0.25, 1 / 12, 0.3, 2.5])
def test_expected_wage_matches_a_plain_simulation_at_any_step(step):
    process = WageProcess(0.3, 0.02, -0.01, 0.08, 0.25, gap=0.5, step=step)
    random, paths, years = np.random.default_rng(3), 60_000, 6
    wage, dividend, time = np.full(paths, 0.5), np.zeros(paths), 0
    while time < years - 1e-9:  # Equations 19 and 21, with a short last step.
        length = min(step, years - time)
        shocks = np.sqrt(length) * random.standard_normal((2, paths))
        wage += (0.02 - 0.08**2 / 2 - 0.3 * (wage - dividend)) * length + 0.08 * shocks[0]
        dividend += (-0.01 - 0.06 - 0.25**2 / 2) * length + 0.25 * shocks[1]
        time += length
    payoff, maturity = np.exp(wage - 0.5), np.array([years])
    priced = process.expected_wage(maturity, 0.06)
    assert priced == pytest.approx(payoff.mean(), abs=4 * payoff.std() / np.sqrt(paths))

    markdown = Cointegrated(0.3, 0.06, step).markdown(maturity)
    assert markdown == pytest.approx(priced / process.expected_wage(maturity))
    simulated = MonteCarlo(process, 0.06, paths=2000)
    assert abs(simulated.markdown(maturity) - markdown) < 4 * simulated.standard_error(maturity)


def test_short_steps_approach_continuous_time():
    exposed = 30 - (1 - np.exp(-0.15 * 30)) / 0.15  # The integral of 1 − exp(−κt).
    daily = Cointegrated(0.15, 0.05, step=1 / 365)
    assert daily.markdown(np.array([30])) == pytest.approx(np.exp(-0.05 * exposed), rel=1e-5)


def test_standard_error_is_the_spread_across_seeds():
    models = [MonteCarlo(WageProcess(0.1), 0.05, paths=1000, seed=seed) for seed in range(40)]
    spread = np.std([model.markdown(np.array(30)) for model in models], ddof=1)
    claimed = np.mean([model.standard_error(np.array(30)) for model in models])
    assert claimed == pytest.approx(spread, rel=0.35)  # Three standard errors of that spread.


def test_simulated_price_does_not_depend_on_the_other_maturities():
    model = MonteCarlo(WageProcess(0.1), 0.05, paths=100)
    assert model.markdown(np.array([20, 300]))[0] == model.markdown(np.array([20]))[0]


def test_news_calibration_gives_the_papers_parameters():
    news = calibrate_news(0.15, 0.05)
    assert news.risk_aversion == pytest.approx(63.8, abs=0.05)  # GZ11, II.D
    assert news.news_volatility == pytest.approx(0.0108, abs=5e-5)  # √0.15 × 0.028


def test_news_variance_by_hand():
    variance = News(0.5, 3, 0.1).productivity_variance(np.arange(4))
    assert variance == pytest.approx([0, 0, 0.01, 0.01 + 0.015])  # GZ11, equation 15


@pytest.mark.parametrize("model", MODELS, ids=lambda model: type(model).__name__)
def test_models_take_maturities_of_any_shape(model):
    grid = np.array([[0, 3], [40, 1]])
    for method in (model.markdown, model.stock_share):
        one_at_a_time = [method(np.array(maturity)) for maturity in grid.ravel()]
        assert method(grid) == pytest.approx(np.reshape(one_at_a_time, (2, 2)))
        assert method(grid[:0]).shape == (0, 2)
    assert model.markdown(np.array([0])) == 1
    assert model.stock_share(np.array([0])) == 0


def test_factor_prices_by_hand():
    terms = {"alpha": 0.01, "betas": (0.1, 0.3), "safe_rate": [0.02, 0.05], "wage_growth": 0.03}
    maturity = np.arange(4)
    now = FactorModel(**terms, lag=0)
    assert now.price(maturity)[3] == pytest.approx(1.018 / 1.02 * (1.03 / 1.05) ** 2)  # BKR, 13
    assert now.markdown(maturity) == pytest.approx([1, *[1.018 / 1.03] * 3])
    assert list(now.stock_share(maturity)) == [0, 0.3, 0.3, 0.3]

    lagged = FactorModel(**terms, lag=2, last_returns=(0.1, 0.2, 0.0, -0.1))
    growth = np.cumprod([1, 1.08 / 1.02, 0.98 / 1.05, 1.03 / 1.05])  # KK, 15
    assert lagged.price(maturity) == pytest.approx(growth)
    assert lagged.holdings(maturity).tolist() == [[0, 0], [0, 0], [0, 0], [0.1, 0.3]]

    excess = FactorModel(**terms, lag=0, excess_returns=True)
    assert excess.price(maturity)[1] == pytest.approx(1.01 / 1.02)


def test_factor_model_with_no_risk_is_ssas_method():
    model = FactorModel(alpha=0.011, betas=(0,), safe_rate=0.029, wage_growth=0.011)
    assert model.price(np.array([1, 35])) == pytest.approx([0.982, 0.539], abs=6e-4)  # BKR, 3
    assert model.markdown(MATURITIES) == pytest.approx(1)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Cointegrated(-0.1, 0.05), "kappa"),
        (lambda: Cointegrated(0.1, 0.05, step=0), "step"),
        (lambda: WageProcess(0.6, step=2), "between 0 and 0.5"),
        (lambda: calibrate_news(1.5, 0.05), "kappa"),
        (lambda: FactorModel(safe_rate=0.02, wage_growth=0.01, last_returns=(0.1,)), "2 values"),
    ],
)
def test_impossible_parameters_are_refused(build, message):
    with pytest.raises(ValueError, match=message):
        build()
