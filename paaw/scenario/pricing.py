"""The ``pricing`` keys, and the wage-bond model that they name."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, model_validator

from market.arrays import Floats
from market.cointegrated import Cointegrated
from market.factors import BKR_ALPHA, BKR_BETAS, FactorModel
from market.news import calibrate_news
from market.wage_bonds import Actuarial, WageBondModel
from paaw.scenario.section import Section, one_of


@dataclass(frozen=True)
class Outlook:
    """The central path from a valuation date on. The last value of each path holds for ever."""

    safe_rate: Floats
    wage_growth: Floats
    at_start: bool


ModelMaker = Callable[["Pricing", Outlook], WageBondModel]


def _factor_model(pricing: "Pricing", outlook: Outlook) -> WageBondModel:
    return FactorModel(
        safe_rate=outlook.safe_rate,
        wage_growth=outlook.wage_growth,
        alpha=pricing.alpha,
        betas=pricing.betas,
        lag=pricing.lag,
        last_returns=pricing.last_returns if outlook.at_start else None,
    )


PRICING_MODELS: dict[str, ModelMaker] = {
    "cointegrated": lambda pricing, _: Cointegrated(pricing.kappa, pricing.equity_premium),
    "actuarial": lambda pricing, _: Actuarial(),
    "news": lambda pricing, _: calibrate_news(pricing.kappa, pricing.equity_premium),
    "apt": _factor_model,
}


class Pricing(Section):
    model: Annotated[str, one_of(PRICING_MODELS)] = "cointegrated"
    """How wage bonds are priced: `cointegrated`, `actuarial`, `news` or `apt`."""
    kappa: float = Field(0.15, ge=0, le=1)
    """κ: the share of their gap with dividends that wages close each year."""
    equity_premium: float = Field(0.05, ge=0, le=0.15)
    """π: the expected log return on stocks over the safe rate."""
    alpha: float = Field(BKR_ALPHA, ge=-0.1, le=0.1)
    """For `apt`: the intercept of real wage growth."""
    betas: list[Annotated[float, Field(ge=-2, le=2)]] = Field(list(BKR_BETAS), min_length=1)
    """For `apt`: the loadings of wage growth on returns. The last is the stock market's."""
    lag: int = Field(1, ge=0, le=10)
    """For `apt`: the years by which wages follow returns; 0 is contemporaneous."""
    last_returns: list[Annotated[float, Field(ge=-1, le=2)]] | None = None
    """For `apt`: the returns known at the start, oldest year first. Unset, the safe rate."""

    @model_validator(mode="after")
    def _returns_fit_betas(self) -> Self:
        needed = self.lag * len(self.betas)
        if self.last_returns is not None and len(self.last_returns) != needed:
            raise ValueError(
                f"pricing.last_returns has {len(self.last_returns)} values but needs {needed}: "
                "one for each of pricing.betas in each year of pricing.lag"
            )
        return self

    def make_model(self, outlook: Outlook) -> WageBondModel:
        return PRICING_MODELS[self.model](self, outlook)
