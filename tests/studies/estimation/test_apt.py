import numpy as np
import pandas as pd
import pytest

from paaw.errors import InputError
from paaw.readers.markets.files import MarketFiles
from paaw.studies.estimation import apt
from paaw.studies.estimation.regression import regress
from paaw.studies.estimation.sources import asset_returns, real_wage_growth


@pytest.fixture(scope="module")
def world():
    """Wages grow by 0.4% plus 0.2 of last year's stock return."""
    random, years = np.random.default_rng(1), pd.period_range("1000", periods=1500, freq="Y")
    returns = {
        name: pd.Series(random.normal(0.05, 0.15, len(years)), years, name=name)
        for name in ("stocks", "bonds")
    }
    growth = 0.004 + 0.2 * returns["stocks"].shift() + random.normal(0, 0.01, len(years))
    return growth, returns


def test_known_loadings_are_recovered_and_chosen(world):
    growth, returns = world
    estimates = apt.estimate_factors(growth, returns, apt.bkr_specifications(list(returns)))
    chosen = estimates[apt.choose(estimates, None)]
    assert chosen.terms == [("bonds", 1), ("stocks", 1)]
    assert chosen.regression.alpha == pytest.approx(0.004, abs=0.001)
    assert chosen.regression.betas == pytest.approx((0, 0.2), abs=0.005)
    assert chosen.last_returns == (returns["bonds"].iloc[-1], returns["stocks"].iloc[-1])
    assert estimates["contemporaneous"].regression.r_squared < 0.01


def test_a_saved_model_with_no_stocks_holds_none(world):
    estimates = apt.estimate_factors(
        *world, {"own": [("bonds", 1)], "mixed": [("bonds", 0), ("bonds", 1)]}
    )
    keys = apt.pricing_keys(estimates["own"], with_last_returns=True)
    assert (keys["betas"][1:], keys["last_returns"][1:]) == ([0], [0])
    with pytest.raises(InputError, match="mixes lags"):
        apt.pricing_keys(estimates["mixed"])


def test_standard_errors_are_newey_and_wests_by_hand():
    random = np.random.default_rng(2)
    x, y = random.normal(size=(2, 54)).cumsum(axis=1)
    design = np.column_stack((np.ones(54), x))
    scores = design * (y - design @ np.linalg.lstsq(design, y)[0])[:, None]
    weights = np.maximum(1 - abs(np.subtract.outer(range(54), range(54))) / 4, 0)  # Three lags.
    bread = np.linalg.inv(design.T @ design)
    variance = bread @ scores.T @ weights @ scores @ bread * 54 / 52
    found = regress(pd.Series(y), pd.DataFrame({"x": x})).coefficients["standard_error"]
    assert list(found) == pytest.approx(np.sqrt(np.diag(variance)))


def test_bkrs_table_2_from_the_real_files(market_data):
    files = MarketFiles()
    growth = real_wage_growth(files, None, None, f"{market_data}/fred/CPIAUCNS.csv", 1)
    factors = asset_returns(files, [f"{market_data}/F-F_Research_Data_Factors.CSV"])
    columns = apt.bkr_specifications(list(factors))
    estimates = apt.estimate_factors(growth, factors, columns, 1952, 2005)
    r_squared = [estimate.regression.r_squared for estimate in estimates.values()]
    assert r_squared == pytest.approx([0.369, 0.0769, 0.356, 0.355, 0.343], abs=0.002)
    fit = estimates["restricted-2"].regression
    assert [fit.alpha, *fit.betas, fit.r_squared] == pytest.approx(
        [0.0044, 0.0809, 0.3436], abs=5e-5
    )
    assert fit.aic == pytest.approx(
        -262.97, abs=0.005
    )  # Checked independently, as are those above.
    assert (fit.aicc - fit.aic, fit.bic - fit.aic) == pytest.approx((0.480, 5.967), abs=5e-4)
