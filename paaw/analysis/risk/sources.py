"""Where the risk that a hedge leaves comes from."""

from dataclasses import replace

import numpy as np
import pandas as pd

from market.economies import BLOCK, Dynamics, given_path
from paaw.scenario.risk import MORTALITY_VOLATILITY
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


def sources_table(inputs: Inputs, other_kappa: float) -> pd.DataFrame:
    """The funded ratio after 30 years of the hedge in 30-year bonds, under each risk alone.

    ``deviation`` is its root mean square about the central path's, on one block of paths.
    ``share`` is the square of that, over the sum of the four sources' squares.
    """
    inputs = under_all_risks(replace(inputs, years=inputs.years[: _YEARS + 1]))
    world, name = inputs.dynamics, f"funded_ratio_{CAPPED}"

    def alone(dynamics: Dynamics, *kept: str) -> Dynamics:
        calm = {"wage", "stock", "rate", "longevity"}.difference(kept)
        return replace(dynamics, **{f"{risk}_volatility": 0 for risk in calm})  # type: ignore[arg-type]

    wrong = replace(world, kappa=other_kappa)
    worlds = {
        "wages": alone(world.as_priced, "wage", "stock"),
        "rates": alone(world.as_priced, "rate"),
        "longevity": alone(world.as_priced, "longevity"),
        "model": alone(wrong, "stock"),
        "all_but_model": world.as_priced,
        "all": wrong,
    }
    drawn = (
        replace(inputs, dynamics=own, paths=min(inputs.paths, BLOCK)) for own in worlds.values()
    )
    funded = np.array([simulate_block(own, 0)[name][-1] for own in drawn])
    central = simulate_paths(inputs, given_path(world, len(inputs.years)))[name][-1]
    squares, single = ((funded - central) ** 2).mean(axis=1), np.arange(len(worlds)) < 4
    low, middle, high = np.percentile(funded, (5, 50, 95), axis=1)
    columns = {"p5": low, "p50": middle, "p95": high, "deviation": np.sqrt(squares)}
    columns["share"] = ratio(squares, single * squares[single].sum())
    return pd.DataFrame({"year": inputs.years[-1].year, "source": list(worlds)} | columns)
