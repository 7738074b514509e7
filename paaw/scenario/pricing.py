"""The ``pricing`` keys, and the wage-bond model that they name."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from market.arrays import Floats
from market.cointegrated import Cointegrated
from market.curves import bootstrap
from market.factors import BKR_ALPHA, BKR_BETAS, FactorModel
from market.monte_carlo import MonteCarlo
from market.news import calibrate_news
from market.wage_bonds import Actuarial, WageBondModel
from market.wage_process import WageProcess
from paaw.errors import InputError
from paaw.scenario.risk import HISTORY
from paaw.scenario.section import Section
from paaw.scenario.units import amount, fraction, one_of

_LONGEST_CHECKED = 120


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
        excess_returns=pricing.excess_returns,
    )


def cointegrated_at(pricing: "Pricing", kappa: float) -> Cointegrated:
    return Cointegrated(kappa, pricing.equity_premium, pricing.step, pricing.exposure)


def _monte_carlo(pricing: "Pricing", _: Outlook) -> WageBondModel:
    process = WageProcess(pricing.kappa, step=pricing.step, exposure=pricing.exposure)
    return MonteCarlo(process, pricing.equity_premium, pricing.paths)


CLOSED_FORMS: dict[str, ModelMaker] = {
    "actuarial": lambda pricing, _: Actuarial(),
    "cointegrated": lambda pricing, _: cointegrated_at(pricing, pricing.kappa),
    "news": lambda pricing, _: calibrate_news(
        pricing.kappa, pricing.equity_premium, exposure=pricing.exposure
    ),
    "apt": _factor_model,
}
PRICING_MODELS = CLOSED_FORMS | {"monte-carlo": _monte_carlo}
BUILT_IN_MODELS = frozenset(PRICING_MODELS)


def register_pricing_model(name: str, make: ModelMaker) -> None:
    """Let ``pricing.model`` take ``name``, for the rest of this process.

    ``make(pricing, outlook)`` is called for each year's valuation. It returns an object with the
    methods ``markdown(maturity)`` and ``stock_share(maturity)``, on arrays of whole years.
    """
    if not re.fullmatch(r"[a-z][a-z0-9_-]*", name) or name in BUILT_IN_MODELS:
        raise InputError(
            f"{name!r} cannot name a pricing model. Use lower-case letters, digits and hyphens, "
            f"and none of {', '.join(sorted(BUILT_IN_MODELS))}."
        )
    PRICING_MODELS[name] = make


def _check_par_yields(yields: dict[str, float] | None) -> dict[str, float] | None:
    if yields:
        for maturity in yields:
            if not re.fullmatch(r"[1-9][0-9]?", maturity):
                raise ValueError(f"{maturity[:20]!r} is not a whole number of years, 1 to 99")
        bootstrap({float(maturity): value for maturity, value in yields.items()}, 0.0)
    return yields


def _keys_as_text(yields: object) -> object:
    return {str(key): y for key, y in yields.items()} if isinstance(yields, dict) else yields


_ParYields = Annotated[
    dict[str, float] | None,
    BeforeValidator(_keys_as_text),
    fraction(-0.05, 0.12, "{5 = 0.015, 10 = 0.018}"),
    AfterValidator(_check_par_yields),
]
_LOADINGS = amount("a loading", -2, 2, [0.05, 0.1])


class Pricing(Section):
    model: Annotated[str, one_of(PRICING_MODELS)] = "cointegrated"
    """How wage bonds are priced: `cointegrated`, `actuarial`, `news`, `apt` or `monte-carlo`."""
    kappa: Annotated[float, fraction(0, 1, 0.15)] = 0.15
    """κ: the share of their gap with dividends that wages close each year."""
    exposure: Annotated[float, fraction(0, 1, 0.25)] = 1.0
    """φ: the log wage tracks this multiple of the log dividend. 0 gives actuarial prices."""
    equity_premium: Annotated[float, fraction(0, 0.15, 0.05)] = 0.05
    """π: the expected log return on stocks over the safe rate."""
    step: Annotated[float, amount("a number of years", 0.01, 5, 0.25)] = 1.0
    """For `cointegrated` and `monte-carlo`: the years between two adjustments of the wage."""
    paths: Annotated[int, amount("a whole number", 100, 1_000_000, 5000)] = 20_000
    """For `monte-carlo`: the number of simulated paths."""
    alpha: Annotated[float, fraction(-0.1, 0.1, 0.002)] = BKR_ALPHA
    """For `apt`: the intercept of real wage growth."""
    betas: Annotated[list[float], Field(min_length=1), _LOADINGS] = Field(list(BKR_BETAS))
    """For `apt`: the loadings of wage growth on returns. The last is the stock market's."""
    lag: Annotated[int, amount("a whole number of years", 0, 10, 1)] = 1
    """For `apt`: the years by which wages follow returns; 0 is contemporaneous."""
    last_returns: Annotated[list[float] | None, fraction(-1, 2, [0.02, 0.07])] = None
    """For `apt`: the returns known at the start, oldest year first. Unset, the safe rate."""
    excess_returns: bool = False
    """For `apt`: whether the factors cost nothing to hold, like Mkt-RF."""
    tips_yields: _ParYields = None
    """Real par yields by years to maturity, such as {5 = 0.015, 10 = 0.018}. They set the safe
    rates out to the longest, and `economy.real_rate` holds after it."""

    @model_validator(mode="after")
    def _returns_fit_betas(self) -> Self:
        needed = self.lag * len(self.betas)
        if self.last_returns is not None and len(self.last_returns) != needed:
            raise ValueError(
                f"pricing.last_returns has {len(self.last_returns)} values but needs {needed}: "
                "one for each of pricing.betas in each year of pricing.lag"
            )
        return self

    @model_validator(mode="after")
    def _wages_do_not_overshoot(self) -> Self:
        if self.kappa * self.step > 1:
            raise ValueError("pricing.kappa times pricing.step must be at most 1. Lower one")
        return self

    def make_model(self, outlook: Outlook) -> WageBondModel:
        model = PRICING_MODELS[self.model](self, outlook)
        if outlook.at_start and (fault := _fault(model)):
            raise InputError(f"pricing.model = {self.model!r} cannot price a wage bond: {fault}.")
        return model


def _fault(model: WageBondModel) -> str | None:
    """What would otherwise go wrong deep inside a run."""
    maturities = np.arange(_LONGEST_CHECKED + 1)
    if not all(hasattr(model, method) for method in ("markdown", "stock_share")):
        return "it needs the methods markdown and stock_share"
    markdown, share = model.markdown(maturities), model.stock_share(maturities)
    if not np.shape(markdown) == np.shape(share) == maturities.shape:
        return "each method must return an array with a value for each maturity"
    if len(bad := np.flatnonzero(~(np.isfinite(markdown) & np.isfinite(share) & (markdown > 0)))):
        return f"at maturity {bad[0]} its price is not a positive number. Check its parameters"
    if abs(markdown[0] - 1) > 1e-9 or share[0] != 0:
        return "a wage that is already known must have a markdown of 1, and hold no stocks"
    return None


def views(pricing: Pricing) -> dict[str, Pricing]:
    """Three views of how far wages follow stocks, at the same rates and equity premium."""
    linked = {"model": "cointegrated", "kappa": HISTORY.kappa, "step": 1.0}
    changes: dict[str, dict[str, Any]] = {
        "papers": linked | {"exposure": 1.0},
        "history": linked | {"exposure": HISTORY.exposure},
        "actuarial": {"model": "actuarial"},
    }
    return {view: pricing.model_copy(update=keys) for view, keys in changes.items()}
