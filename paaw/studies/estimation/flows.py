"""The open-group liability, from total benefits and contributions (Koehler and Kotlikoff 2009).

``best-lag`` regresses growth on returns at the lag with the highest R² (equation 15), and
``all-lags`` is the mean over lags. ``kk1`` (18) and ``kk2`` (20) regress overlapping growth on each
period's returns, and on the whole window's. Beyond their horizon they take a fitted exponential.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from statsmodels.regression.linear_model import OLS

from market.arrays import Floats
from market.growth_securities import (
    Perpetuity,
    exponential_tail,
    kk1_price,
    kk2_price,
    one_lag_perpetuity,
)
from paaw.errors import InputError
from paaw.studies.estimation.apt import FactorEstimate, at_lag, estimate_factors
from paaw.studies.estimation.flow_series import FlowSeries
from paaw.studies.estimation.regression import SPARE_OBSERVATIONS
from paaw.studies.estimation.samples import (
    common_sample,
    growth,
    require_observations,
    require_positive,
)

FLOWS = ("benefits", "contributions")
HORIZONS = {4: (15, 20, 25, 30, 35, 40), 1: (4, 5, 6, 8, 10)}
"""By periods in a year: the paper's horizons in quarters, and about the same spans in years."""


@dataclass(frozen=True, eq=False)
class FlowEstimate:
    """Values are in dollars of the last period. NaN is undefined; infinity, divergent."""

    first_period: str
    last_period: str
    values: pd.DataFrame
    """``method, horizon, benefits, contributions, liability, status, note``."""
    by_lag: pd.DataFrame
    """``lag`` in place of the first two of those, and the R² of each flow's regression."""


@dataclass(frozen=True)
class _Fit:
    alpha: float
    betas: Floats
    r_squared: float


def estimate_flows(
    data: FlowSeries,
    rate: float,
    first: int | None = None,
    last: int | None = None,
) -> FlowEstimate:
    """The paper's Tables 1 to 3, from real flows and real total returns, quarterly or yearly.

    ``rate`` is yearly. Lags run from zero to the longest horizon. A lagged regression takes
    returns from before the sample where there are any, so that every lag explains the same growth.
    """
    flows, returns = {"benefits": data.benefits, "contributions": data.contributions}, data.returns
    table = common_sample({**flows, **returns}, first, last)
    require_positive(table, flows)
    require_observations(len(table), len(returns) + 2 + SPARE_OBSERVATIONS, "valuing a flow")
    rate = (1 + rate) ** (1 / data.per_year) - 1
    horizons = HORIZONS[data.per_year]
    periods = pd.period_range(table.index[0] - horizons[-1], table.index[-1])
    history = np.column_stack([values.reindex(periods) for values in returns.values()])
    levels = {flow: table[flow].to_numpy(dtype=np.float64) for flow in FLOWS}
    price_level = 1.0 if data.prices is None else data.prices[table.index[-1]]
    latest = {flow: float(levels[flow][-1] * price_level) for flow in FLOWS}
    in_sample = history[-len(table) :]
    if _fit(in_sample[1:, 0], in_sample[1:]) is None:
        raise InputError(
            f"The effects of {', '.join(returns)} cannot be told apart: one is constant, or a "
            "combination of the others. Leave it out."
        )

    lags = [
        {flow: value_at_lag(levels[flow], history, rate, lag) for flow in FLOWS}
        for lag in range(horizons[-1] + 1)
    ]
    by_lag = pd.DataFrame(
        {"lag": lag, **_row({flow: fits[flow][0] for flow in FLOWS}, latest)}
        | {f"r_squared_{flow}": fits[flow][1] for flow in FLOWS}
        for lag, fits in enumerate(lags)
    )
    best = {flow: int(by_lag[f"r_squared_{flow}"].fillna(-1).argmax()) for flow in FLOWS}
    chosen = "lags " + " and ".join(str(best[flow]) for flow in FLOWS)
    rows = [
        {"method": "best-lag", "horizon": horizons[-1]}
        | _row({flow: lags[best[flow]][flow][0] for flow in FLOWS}, latest, chosen),
        {"method": "all-lags", "horizon": horizons[-1]} | _average(by_lag),
    ]
    for method in ("kk1", "kk2"):
        prices = {
            flow: growth_security_prices(levels[flow], in_sample, rate, horizons[-1], method)
            for flow in FLOWS
        }
        for horizon in horizons:
            tails = {flow: _with_tail(prices[flow], horizon) for flow in FLOWS}
            rows.append({"method": method, "horizon": horizon} | _row(tails, latest))
    return FlowEstimate(str(table.index[0]), str(table.index[-1]), pd.DataFrame(rows), by_lag)


def contributions_as_wages(
    data: FlowSeries, workers: pd.Series | None, first: int | None, last: int | None
) -> FactorEstimate:
    """The best one-lag regression of yearly contributions, to stand for a model of the wage.

    Contributions follow the wage bill, so per worker they follow the wage while the tax is fixed.
    """
    rates = growth(data.contributions, workers)
    years = pd.PeriodIndex(rates.index).year
    rates = rates[(years > (first or 0)) & (years <= (last or years.max()))]
    fits = []
    for lag in range(HORIZONS[1][-1] + 1):
        terms = {"one lag": at_lag(list(data.returns), lag)}
        try:
            fits.append(estimate_factors(rates, data.returns, terms)["one lag"])
        except InputError:
            if not fits:
                raise
    return max(fits, key=lambda fit: fit.regression.r_squared)


def value_at_lag(
    levels: Floats, returns: Floats, rate: float, lag: int
) -> tuple[Perpetuity, float]:
    """A flow's multiple from growth on returns ``lag`` periods earlier (14, 15), and the R².

    ``returns`` has a row for each period, ends when ``levels`` does, and starts at least ``lag``
    periods before it, with NaN where none is known.
    """
    rates = levels[1:] / levels[:-1] - 1
    end = len(returns) - lag
    fit = _fit(rates, returns[end - len(rates) : end])
    if fit is None or np.isnan(returns[end:]).any():
        return Perpetuity(math.nan, math.nan, "too few observations"), math.nan
    return one_lag_perpetuity(fit.alpha, fit.betas, returns[end:], rate), fit.r_squared


def growth_security_prices(
    levels: Floats, returns: Floats, rate: float, longest: int, method: str
) -> Floats:
    """Prices at maturities 1 to ``longest``, each from its own regression on overlapping windows.

    ``kk1`` regresses growth over ``h`` periods on each period's returns (17); ``kk2``, on the
    returns over the whole window (19). ``returns`` has a row for each period of ``levels``.
    Prices stop at the first maturity that has too few windows.
    """
    price = {"kk1": kk1_price, "kk2": kk2_price}[method]
    prices = []
    for horizon in range(1, min(longest, len(levels) - 1) + 1):
        windows = sliding_window_view(returns[1:], horizon, axis=0)
        if method == "kk1":
            regressors = windows.reshape(len(windows), -1)
        else:
            regressors = np.prod(1 + windows, axis=2) - 1
        fit = _fit(levels[horizon:] / levels[:-horizon] - 1, regressors)
        if fit is None:
            break
        prices.append(price(fit.alpha, fit.betas, rate, horizon))
    return np.array(prices)


def _fit(rates: Floats, regressors: Floats) -> _Fit | None:
    """None if the coefficients are not identified, with observations to spare."""
    known = ~np.isnan(regressors).any(axis=1)
    design = np.column_stack((np.ones(known.sum()), regressors[known]))
    rows, columns = design.shape
    if rows < columns + SPARE_OBSERVATIONS or np.linalg.matrix_rank(design) < columns:
        return None
    fit = OLS(rates[known], design).fit()
    explained = float(fit.rsquared) if np.ptp(rates[known]) > 1e-12 else 0.0
    return _Fit(float(fit.params[0]), fit.params[1:], explained)


def _with_tail(prices: Floats, horizon: int) -> Perpetuity:
    if len(prices) < horizon:
        return Perpetuity(math.nan, math.nan, f"too few observations past maturity {len(prices)}")
    return exponential_tail(prices[:horizon])


def _row(
    multiples: Mapping[str, Perpetuity], latest: Mapping[str, float], *notes: str
) -> dict[str, object]:
    """Equation 8. One divergent side makes the liability infinite; two leave it undefined."""
    values = {flow: latest[flow] * multiples[flow].multiple for flow in FLOWS}
    reasons = {flow: multiples[flow].reason for flow in FLOWS if multiples[flow].reason}
    if len(reasons) == 2 and len(set(reasons.values())) == 1:
        reasons = {"both": reasons["benefits"]}
    status = "finite" if not reasons else "undefined"
    return {
        **values,
        "liability": values["benefits"] - values["contributions"],
        "status": "divergent" if math.inf in values.values() else status,
        "note": "; ".join([*notes, *(f"{flow}: {reason}" for flow, reason in reasons.items())]),
    }


def _average(by_lag: pd.DataFrame) -> dict[str, object]:
    """Each column's mean over the lags at which it is finite, as in the paper's footnote 10."""
    values = by_lag[[*FLOWS, "liability"]]
    means = values.where(np.isfinite(values)).mean().to_dict()
    for flow in FLOWS:
        if math.isnan(means[flow]) and np.isinf(values[flow]).any():
            means[flow] = math.inf
    counts = by_lag["status"].value_counts()
    status = next(status for status in ("finite", "divergent", "undefined") if status in counts)
    left_out = [f"{count} {kind}" for kind, count in counts.items() if kind != "finite"]
    note = f"of {len(by_lag)} lags, {' and '.join(left_out)} left out" if left_out else ""
    if status == "divergent":
        note = "no lag gives a finite liability: priced growth is at or above the safe rate"
    return {**{str(name): mean for name, mean in means.items()}, "status": status, "note": note}
