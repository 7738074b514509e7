"""Total benefits, contributions and returns, made real and put on one calendar."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from statsmodels.tsa.seasonal import STL

from paaw.errors import InputError
from paaw.readers.markets.files import MarketFiles
from paaw.readers.markets.periods import Frequency
from paaw.studies.estimation.samples import common_sample, growth, require_observations
from paaw.studies.estimation.sources import after_inflation, asset_returns, price_series


@dataclass(frozen=True, eq=False)
class FlowSeries:
    """Quarterly or yearly. The flows are over ``prices``, if any, and the returns are real."""

    benefits: pd.Series
    contributions: pd.Series
    returns: Mapping[str, pd.Series]
    prices: pd.Series | None = None

    @property
    def per_year(self) -> int:
        return Frequency(pd.PeriodIndex(self.benefits.index).freqstr).per_year

    @property
    def is_seasonal(self) -> bool:
        """Whether one quarter's growth is usually 3 points from another's."""
        for flow in (self.benefits, self.contributions):
            rates = growth(flow)
            usual = rates.groupby(pd.PeriodIndex(rates.index).quarter).median()
            if len(rates) >= 12 and usual.max() - usual.min() > 0.03:
                return True
        return False

    def without_seasons(self, first: int | None = None, last: int | None = None) -> "FlowSeries":
        """By STL on logs, where Koehler and Kotlikoff use X-12."""
        if self.per_year == 1:
            return self
        paid, received = (_adjusted(f, first, last) for f in (self.benefits, self.contributions))
        return replace(self, benefits=paid, contributions=received)


def read_flow_series(
    files: MarketFiles,
    benefits: str,
    contributions: str,
    returns: Sequence[str],
    prices: str | None = None,
    factors: Sequence[str] = (),
    real: bool = False,
    yearly: bool = False,
    scale: float | None = None,
) -> FlowSeries:
    """Quarterly where both flows allow. Flows are deflated by mean prices, returns by closing."""
    sources = {"benefits": benefits, "contributions": contributions}
    yearly = yearly or any(files.is_yearly(source, kind) for kind, source in sources.items())
    frequency = Frequency.YEARLY if yearly else Frequency.QUARTERLY
    paid, received = (files.flow(src, kind, frequency, scale) for kind, src in sources.items())
    ratios = (paid / received).dropna()
    if len(ratios) and not 0.01 < ratios.median() < 100:
        raise InputError(
            f"{paid.name} is usually {ratios.median():.1e} times {received.name}, so their units "
            "differ. State each in its heading, as in 'benefits (millions)'."
        )
    assets = asset_returns(files, returns, factors, frequency)
    if not factors and {"stocks", "Mkt-RF"} & set(assets):
        assets = asset_returns(files, returns, ["stocks"], frequency)
    if real:
        return FlowSeries(paid, received, assets)
    mean, closing = (price_series(files, prices, month, frequency) for month in (None, -1))
    paid, received = ((f / mean).rename(f"{f.name} with {mean.name}") for f in (paid, received))
    return FlowSeries(paid, received, after_inflation(assets, closing), mean)


def _adjusted(flow: pd.Series, first: int | None, last: int | None) -> pd.Series:
    """Over the whole unbroken run of quarters that holds the chosen years."""
    start = common_sample({"flow": flow}, first, last).index[0]
    levels = flow.dropna()
    run = pd.Series(pd.PeriodIndex(levels.index).asi8 - np.arange(len(levels)), levels.index)
    levels = levels[run == run[start]]
    require_observations(len(levels), 12, "seasonal adjustment")
    seasonal = STL(np.log(levels.to_numpy()), period=4, robust=True).fit().seasonal
    return pd.Series(levels / np.exp(seasonal), name=flow.name)
