import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.stattools import adfuller

from market.wage_process import WageProcess
from paaw.errors import InputError
from paaw.readers.markets.files import MarketFiles
from paaw.studies.estimation.critique import three_regressions
from paaw.studies.estimation.kappa import estimate_kappa, wage_dividend_gap
from paaw.studies.estimation.sources import wage_series


def yearly(values):
    return pd.Series(values, pd.period_range("1900", periods=len(values), freq="Y"), dtype=float)


def simulated_gap(kappa, years, seed=0):
    gap = [0.0]
    for shock in np.random.default_rng(seed).normal(0, 0.16, years - 1):
        gap.append((1 - kappa) * gap[-1] + shock)
    return yearly(gap) + 3


@pytest.mark.parametrize("kappa", [0.05, 0.15, 0.6])
def test_known_kappa_is_recovered(kappa):
    found = estimate_kappa(simulated_gap(kappa, 6000))
    assert found.kappa == pytest.approx(kappa, abs=3 * found.standard_error)
    assert found.standard_error < 0.1 * kappa
    assert found.t < found.critical_value


@pytest.mark.parametrize("lags", [0, 1, 3])
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_the_unit_root_test_is_dickey_and_fullers(lags):
    gap = simulated_gap(0, 80)
    t, p_value, *_ = adfuller(gap, maxlag=lags, autolag=None)
    found = estimate_kappa(gap, lags)
    assert (found.t, found.p_value) == pytest.approx((t, p_value))


def test_real_files_give_the_independently_checked_figures(market_data):
    files = MarketFiles()
    dividend = files.levels(f"{market_data}/ie_data.xls", "dividend")
    nipa = f"{market_data}/Section2All_xls.xlsx"
    for source, first, last, kappa, t in [
        (nipa, 1929, 2004, 0.119, -3.25),
        (nipa, 1947, 2004, 0.078, -1.80),
        (None, 1951, 2004, 0.171, -3.16),
        (None, 1951, 2024, 0.015, -0.64),
    ]:
        found = estimate_kappa(wage_dividend_gap(wage_series(files, source), dividend, first, last))
        assert (round(found.kappa, 3), round(found.t, 2)) == (kappa, t)


@pytest.mark.parametrize(
    ("wage", "first", "message"),
    [
        ([1, 2, 4, 3, 5], None, "needs at least 13, and the sample has 5"),
        ([*range(1, 20), np.nan, 5], None, "gap: nothing for 1919"),
        (range(1, 30), 1890, "leaves out 1890"),
        ([2] * 30, None, "constant"),
    ],
)
def test_unusable_samples_are_refused(wage, first, message):
    with pytest.raises(InputError, match=message):
        estimate_kappa(wage_dividend_gap(yearly(wage), yearly([1] * len(wage)), first))


@pytest.mark.parametrize("kappa", [0.15, 0.4])
def test_the_three_regressions_of_gz11s_appendix_b(kappa):
    table = three_regressions(WageProcess(kappa), maturities=(2, 10))
    expected = [0, kappa, kappa, 1 - (1 - kappa) ** 9]
    assert (abs(table["slope"] - expected) < 4 * table["standard_error"]).all()
    assert table["standard_error"].max() < 0.005
