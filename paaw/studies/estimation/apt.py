"""Real wage growth on asset returns (Blocker, Kotlikoff and Ross 2008, section 3)."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from market.curves import Path
from market.factors import FactorModel
from paaw.errors import InputError
from paaw.readers.markets.dated import key
from paaw.readers.markets.publishers import FACTORS
from paaw.readers.problems import quoted
from paaw.studies.estimation.regression import Regression, regress
from paaw.studies.estimation.samples import common_sample, lagged

Term = tuple[str, int]
"""A factor's name, and how many years it is lagged."""

STOCK_MARKET = ("stocks", "Mkt-RF")
"""The names under which the readers give the stock market's return."""
MATURITIES = (1, 10, 35)
_PRICES = [f"price_{maturity}" for maturity in MATURITIES]
_FIT = ("residual_error", "r_squared", "adjusted_r_squared", "aic", "aicc", "bic")


@dataclass(frozen=True, eq=False)
class FactorEstimate:
    terms: Sequence[Term]
    regression: Regression
    first_year: int
    last_year: int
    last_returns: tuple[float, ...] | None
    """The returns behind the next years' wage growth, oldest year first, if all are known."""

    @property
    def lag(self) -> int | None:
        """None if the terms mix lags, which the pricing formula does not allow (BKR, a13)."""
        lags = {lag for _, lag in self.terms}
        return lags.pop() if len(lags) == 1 else None

    @property
    def holds_stocks(self) -> bool:
        """A last factor of unknown name is taken for the stock market."""
        last = self.terms[-1][0]
        return last in STOCK_MARKET or key(last) not in ("bills", "bonds", *FACTORS)

    def model(
        self, safe_rate: Path, wage_growth: Path, excess_returns: bool = False
    ) -> FactorModel:
        """The wage-bond model. Terms that mix lags are all priced as at the shortest of them."""
        return FactorModel(
            alpha=self.regression.alpha,
            betas=self.regression.betas,
            lag=min(lag for _, lag in self.terms),
            last_returns=self.last_returns,
            safe_rate=safe_rate,
            wage_growth=wage_growth,
            excess_returns=excess_returns,
        )


def at_lag(factors: Sequence[str], lag: int) -> list[Term]:
    """The factors at one lag, with the stock market last, where ``FactorModel`` expects it."""
    return [(name, lag) for name in sorted(factors, key=lambda name: name in STOCK_MARKET)]


def parse_terms(text: str) -> list[Term]:
    """``bonds:1,stocks:1``: factors with their lags, 0 if not given."""
    terms = []
    for part in text.split(","):
        name, _, lag = (piece.strip() for piece in part.partition(":"))
        if not name or not re.fullmatch(r"[0-9]{0,2}", lag):
            raise InputError(f"--terms: {quoted(part)} is not a factor and a lag, like stocks:1.")
        terms.append((name, int(lag or 0)))
    return terms


def specifications_for(factors: Sequence[str], own: Sequence[Term]) -> dict[str, list[Term]]:
    """A user's own terms, spelt as the factors are; if none, the paper's."""
    spelling = {key(name): name for name in factors}
    terms = [(spelling[key(name)], lag) for name, lag in own]
    ordered = sorted(dict.fromkeys(terms), key=lambda term: term[0] in STOCK_MARKET)
    return {"custom": ordered} if own else bkr_specifications(factors)


def choose(estimates: Mapping[str, FactorEstimate], name: str | None) -> str:
    """The named regression, or else the one with the lowest BIC among those that give prices."""
    if name is None:
        usable = [name for name, fit in estimates.items() if fit.lag is not None] or list(estimates)
        return min(usable, key=lambda name: estimates[name].regression.bic)
    if name not in estimates:
        raise InputError(f"--model: there is no {quoted(name)}. Choose: {', '.join(estimates)}.")
    return name


def pricing_keys(
    estimate: FactorEstimate, excess_returns: bool = False, with_last_returns: bool = False
) -> dict[str, object]:
    """A scenario's ``pricing`` table. The sample's last returns are seldom the run's."""
    if estimate.lag is None:
        raise InputError(
            "--save: a regression that mixes lags cannot price a wage bond. Choose one with a "
            "single lag."
        )
    no_stocks = [] if estimate.holds_stocks else [0.0]
    keys: dict[str, object] = {
        "model": "apt",
        "alpha": estimate.regression.alpha,
        "betas": [*estimate.regression.betas, *no_stocks],
        "lag": estimate.lag,
    }
    if with_last_returns and estimate.last_returns:
        by_year = np.reshape(estimate.last_returns, (estimate.lag, -1)).tolist()
        keys["last_returns"] = [value for year in by_year for value in (*year, *no_stocks)]
    return keys | {"excess_returns": True} if excess_returns else keys


def compare_estimates(
    estimates: Mapping[str, FactorEstimate], safe_rate: Path, excess_returns: bool = False
) -> pd.DataFrame:
    """A row for each regression: its fit, and the price of a dollar grown with wages."""
    rows = []
    for name, estimate in estimates.items():
        prices = np.full(len(MATURITIES), np.nan)
        if estimate.lag is not None:
            prices = estimate.model(safe_rate, 0.0, excess_returns).price(np.array(MATURITIES))
        fit = {measure: getattr(estimate.regression, measure) for measure in _FIT}
        rows.append({"model": name, **fit} | dict(zip(_PRICES, prices, strict=True)))
    return pd.DataFrame(rows)


def bkr_specifications(factors: Sequence[str]) -> dict[str, list[Term]]:
    """The columns of BKR's Table 2 for French's factors, or of their Table 1 for asset returns.

    A restricted column is left out unless the factors include all that it needs.
    """
    specifications = {
        "unrestricted": at_lag(factors, 0) + at_lag(factors, 1),
        "contemporaneous": at_lag(factors, 0),
        "lagged": at_lag(factors, 1),
    }
    restricted = [
        ("restricted-1", [("SMB", 1), ("Mkt-RF", 1)]),
        ("restricted-2", [("Mkt-RF", 1)]),
        ("restricted-1", [("bills", 0), ("bills", 1), ("bonds", 1), ("stocks", 1)]),
        ("restricted-2", [("bonds", 1), ("stocks", 1)]),
    ]
    for name, terms in restricted:
        if {factor for factor, _ in terms} <= set(factors):
            specifications[name] = terms
    named = {tuple(terms): name for name, terms in reversed(specifications.items())}
    return {name: terms for name, terms in specifications.items() if name in named.values()}


def estimate_factors(
    wage_growth: pd.Series,
    returns: Mapping[str, pd.Series],
    specifications: Mapping[str, Sequence[Term]],
    first: int | None = None,
    last: int | None = None,
    known_year: int | None = None,
) -> dict[str, FactorEstimate]:
    """``g(t) = α + Σ β × return(t − lag) + ε`` for each specification: equations 11 and 16.

    All use the same years, so that their information criteria can be compared. ``known_year`` is
    the last year whose returns are known at the valuation date; by default, the sample's last.
    """
    every_term = dict.fromkeys(term for terms in specifications.values() for term in terms)
    regressors = {
        _label(name, lag): lagged(returns[name], lag).rename(_label(str(returns[name].name), lag))
        for name, lag in every_term
    }
    table = common_sample({"wage growth": wage_growth, **regressors}, first, last)
    end = table.index[-1]
    today = end if known_year is None else end + (known_year - end.year)
    estimates = {}
    for name, terms in specifications.items():
        ahead = range(1, min(lag for _, lag in terms) + 1)
        known = [returns[factor].get(today + year - lag) for year in ahead for factor, lag in terms]
        all_known = bool(known) and not any(pd.isna(value) for value in known)
        estimates[name] = FactorEstimate(
            terms=terms,
            regression=regress(table["wage growth"], table[[_label(*term) for term in terms]]),
            first_year=table.index[0].year,
            last_year=end.year,
            last_returns=tuple(pd.Series(known, dtype=float)) if all_known else None,
        )
    return estimates


def _label(name: str, lag: int) -> str:
    return f"{name}(t-{lag})" if lag else name
