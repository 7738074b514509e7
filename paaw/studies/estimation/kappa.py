"""How fast wages catch up with dividends (Geanakoplos and Zeldes 2011, section II.C)."""

from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.adfvalues import mackinnoncrit, mackinnonp

from paaw.errors import InputError
from paaw.studies.estimation.regression import SPARE_OBSERVATIONS
from paaw.studies.estimation.samples import common_sample, require_observations, require_positive

_SHORTEST_SUBSAMPLE = 25


@dataclass(frozen=True)
class KappaEstimate:
    first_year: int
    last_year: int
    lags: int
    observations: int
    kappa: float
    standard_error: float
    low: float
    high: float
    """The usual 95% interval. Near a unit root it is too narrow, and lies too high."""
    t: float
    """The augmented Dickey-Fuller statistic."""
    critical_value: float
    """A unit root is rejected at 5% if ``t`` is below this."""
    p_value: float


def wage_dividend_gap(
    wage: pd.Series, dividend: pd.Series, first: int | None = None, last: int | None = None
) -> pd.Series:
    """Log wage less log dividend, by year. Any deflator common to the two cancels."""
    series = {"wage": wage, "dividend": dividend}
    table = common_sample(series, first, last)
    require_positive(table, series)
    return pd.Series(np.log(table["wage"] / table["dividend"]), table.index)


def estimate_kappa(gap: pd.Series, lags: int = 1) -> KappaEstimate:
    """κ in ``Δx(t) = c − κ x(t−1) + Σ φ(i) Δx(t−i) + ε``, with its unit-root test.

    Critical values and p-values are MacKinnon's, for a regression with a constant.
    """
    require_observations(len(gap), _years_needed(lags), f"κ with {lags} lagged differences")
    level = gap.to_numpy(dtype=np.float64)
    change = np.diff(level)
    n = len(change) - lags
    earlier = [change[lags - lag : lags - lag + n] for lag in range(1, lags + 1)]
    design = np.column_stack((level[lags:-1] - level.mean(), np.ones(n), *earlier))
    if np.linalg.matrix_rank(design, tol=1e-9) < design.shape[1]:
        raise InputError(
            "κ cannot be estimated: wages over dividends are constant, or follow an exact rule. "
            "Check that the two series are different measurements."
        )
    fit = OLS(change[lags:], design).fit()
    low, high = fit.conf_int()[0]
    with np.errstate(divide="ignore", invalid="ignore"):  # A perfect fit has no finite t.
        t = float(fit.tvalues[0])
    return KappaEstimate(
        first_year=gap.index[0].year,
        last_year=gap.index[-1].year,
        lags=lags,
        observations=n,
        kappa=-float(fit.params[0]),
        standard_error=float(fit.bse[0]),
        low=-float(high),
        high=-float(low),
        t=t,
        critical_value=float(mackinnoncrit(1, "c", n)[1]),
        p_value=float(mackinnonp(t, "c")),
    )


def kappa_sensitivity(gap: pd.Series, lags: int = 1) -> pd.DataFrame:
    """The estimate itself, with other lags, then with a decade at a time cut from either end.

    Columns are the fields of ``KappaEstimate``. Cut samples keep at least 25 years. A sample of
    several centuries is cut by tenths instead.
    """
    stride = 10 * max(len(gap) // 100, 1)
    cuts = range(stride, len(gap) - _SHORTEST_SUBSAMPLE + 1, stride)
    trials = [(gap, count) for count in dict.fromkeys((lags, 0, 1, 2))]
    trials += [(gap.iloc[:-cut], lags) for cut in cuts] + [(gap.iloc[cut:], lags) for cut in cuts]
    rows = []
    for sample, count in trials:
        try:
            rows.append(asdict(estimate_kappa(sample, count)))
        except InputError:
            continue  # This variant is too short or too regular to say anything.
    return pd.DataFrame(rows)


def _years_needed(lags: int) -> int:
    """One year is lost to each difference, and each lag adds a coefficient to the usual two."""
    return (1 + lags) + (2 + lags) + SPARE_OBSERVATIONS
