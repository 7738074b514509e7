"""The accounts on many economic paths: percentiles, chances and steadiness."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from market.arrays import Floats
from market.economies import Outcomes, given_path
from paaw.analysis.risk.percentiles import Spread, spread_over
from paaw.simulation.funds import FUNDS
from paaw.simulation.paths import Inputs, ratio, simulate_block, simulate_paths

ACCOUNTS = ("replacement_rate", "replacement_rate_notional", "replacement_rate_invested")
WRONG_KAPPA = "wrong_kappa"
DEEP_SHORTFALL = 0.1
MODEL_RISK_PATHS = 1000
_LEAST_RATE = 0.1
"""Of the central one. A moving rate can reach zero, from which no relative change is finite."""
_STEADINESS = {
    "lambda_change": "lambda_change",
    "rate_change": "contribution_rate_change",
    **{name.replace("replacement_rate", "cohort_gap"): f"{name}_change" for name in ACCOUNTS},
    "lambda_spread": "lambda_spread",
    "cohort_spread": "replacement_rate_spread",
}


def spread_of(inputs: Inputs) -> Spread:
    central = simulate_paths(inputs, given_path(inputs.dynamics, len(inputs.years)))
    return spread_over(inputs.paths, partial(simulate_block, inputs), partial(_to_average, central))


def steadiness(spread: Spread | None) -> dict[str, float]:
    """How far λ, the contribution rate and pensions move along a typical path."""
    means = spread.means if spread else dict.fromkeys(_STEADINESS.values(), np.array([np.nan]))
    return {name: float(_mean(means[own])) for name, own in _STEADINESS.items()}


def model_risk(inputs: Inputs, kappa: float) -> Spread:
    """The hedged fund in a world of this κ, where prices and the hedge keep their own."""
    dynamics, paths = replace(inputs.dynamics, kappa=kappa), min(inputs.paths, MODEL_RISK_PATHS)

    def of_block(block: int) -> Outcomes:
        found = simulate_block(replace(inputs, dynamics=dynamics, paths=paths), block, True)
        return {n.replace("hedged", WRONG_KAPPA): v for n, v in found.items() if "hedged" in n}

    return spread_over(paths, of_block, partial(_shortfalls, [WRONG_KAPPA]))


def _mean(values: Floats) -> Floats:
    """Over the years in which they are defined."""
    return ratio(np.nansum(values, axis=0), (~np.isnan(values)).sum(axis=0))


def _to_average(central: Outcomes, group: Outcomes) -> Outcomes:
    """Replacement rates are set against the central path's, which takes out the sample's noise."""
    rate = np.maximum(group["contribution_rate"], _LEAST_RATE * central["contribution_rate"])
    series = {"lambda": group["lambda"], "contribution_rate": rate}
    series |= {name: ratio(group[name], central[name]) for name in ACCOUNTS}
    found = {f"{name}_change": np.abs(ratio(v[1:], v[:-1]) - 1) for name, v in series.items()}
    for name in ("lambda", "replacement_rate"):
        own = ratio(group[name], central[name])
        found[f"{name}_spread"] = np.sqrt(_mean((ratio(own, _mean(own)) - 1) ** 2))[None]
    return found | _shortfalls(FUNDS, group)


def _shortfalls(funds: Sequence[str], group: Outcomes) -> Outcomes:
    found: Outcomes = {}
    for strategy in funds:
        gap = np.maximum(1 - group[f"funded_ratio_{strategy}"], 0)
        defined = np.where(np.isnan(gap), np.nan, 1.0)
        found[f"short_{strategy}"] = defined * (gap > 1e-9)  # Less is rounding.
        found[f"deep_{strategy}"] = defined * (gap > DEEP_SHORTFALL)
        found[f"gap_{strategy}"] = gap
        found[f"dollars_{strategy}"] = np.maximum(-group[f"surplus_{strategy}"], 0)
    return found
