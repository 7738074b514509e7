"""Where the risk that a hedge leaves comes from."""

from dataclasses import replace

import numpy as np
import pandas as pd

from market.economies import BLOCK, Dynamics, given_path
from paaw.scenario.risk import HISTORY, MORTALITY_VOLATILITY
from paaw.simulation.funds import CAPPED
from paaw.simulation.paths import Inputs, ratio, simulate_block, simulate_paths

_YEARS = 30


def under_all_risks(inputs: Inputs) -> Inputs:
    """With history's shocks to mortality unless it has its own, and no bond beyond 30 years."""
    dynamics, rules = inputs.dynamics, inputs.rules
    volatility = dynamics.longevity_volatility or MORTALITY_VOLATILITY
    return replace(
        inputs,
        dynamics=replace(dynamics, longevity_volatility=volatility),
        rules=replace(rules, strategy=CAPPED) if rules.strategy == "hedged" else rules,
    )


def wrong_world(dynamics: Dynamics, other_kappa: float) -> Dynamics:
    """The run's own world if prices mistake it, and otherwise one with that κ."""
    return dynamics if dynamics != dynamics.as_priced else replace(dynamics, kappa=other_kappa)


def sources_table(inputs: Inputs, other_kappa: float) -> pd.DataFrame:
    """The funded ratio after 30 years of the hedge in 30-year bonds, under each risk alone.

    ``deviation`` is its root mean square on one block of paths: about the central path's, or for a
    wrong model about the right one's on the same stocks. ``share`` is the square of that, over the
    sum of the first four. ``exposure`` is another wrong model: the view that prices reject.
    """
    inputs = under_all_risks(replace(inputs, years=inputs.years[: _YEARS + 1]))
    inputs, name = replace(inputs, paths=min(inputs.paths, BLOCK)), f"funded_ratio_{CAPPED}"
    right, wrong = inputs.dynamics.as_priced, wrong_world(inputs.dynamics, other_kappa)
    rejected = max((1.0, HISTORY.exposure), key=lambda view: abs(view - right.exposure))

    def alone(dynamics: Dynamics, *kept: str) -> Dynamics:
        calm = {"wage", "stock", "rate", "longevity"}.difference(kept)
        return replace(dynamics, **{f"{risk}_volatility": 0 for risk in calm})  # type: ignore[arg-type]

    worlds = {
        "wages": alone(right, "wage", "stock"),
        "rates": alone(right, "rate"),
        "longevity": alone(right, "longevity"),
        "model": alone(wrong, "stock"),
        "all_but_model": right,
        "all": wrong,
        "exposure": alone(replace(right, exposure=rejected), "stock"),
    }
    drawn = (replace(inputs, dynamics=own) for own in (*worlds.values(), alone(right, "stock")))
    *funded, if_right = (simulate_block(own, 0, funds_only=True)[name][-1] for own in drawn)
    calm = given_path(right, len(inputs.years))
    central = simulate_paths(inputs, calm, funds_only=True)[name][-1]
    about = [if_right if source in ("model", "exposure") else central for source in worlds]
    squares = np.array(
        [((own - usual) ** 2).mean() for own, usual in zip(funded, about, strict=True)]
    )
    low, middle, high = np.percentile(funded, (5, 50, 95), axis=1)
    single = np.arange(len(worlds)) < 4
    return pd.DataFrame(
        {
            "year": inputs.years[-1].year,
            "source": list(worlds),
            **{"p5": low, "p50": middle, "p95": high, "deviation": np.sqrt(squares)},
            "share": ratio(squares, single * squares[single].sum()),
            "kappa": [world.kappa for world in worlds.values()],
            "exposure": [world.exposure for world in worlds.values()],
        }
    )
