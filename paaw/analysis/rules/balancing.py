"""Every balancing rule on the same people and paths, under all the risks that the model has."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product

import pandas as pd

from ledger.balancing import BALANCING_RULES
from paaw.analysis.liability.family import family_flows
from paaw.analysis.liability.flows import cohort_years
from paaw.analysis.risk.sources import under_all_risks, wrong_world
from paaw.analysis.risk.spread import spread_of, steadiness
from paaw.analysis.risk.totals import path_inputs
from paaw.simulation.accounts import simulate
from paaw.simulation.world import World


def balancing_table(world: World, progress: Callable[[str, float], None]) -> pd.DataFrame:
    """A row for each rule where the pricing model is right, and then where it is wrong.

    Percentiles are of the last year.
    """
    accounts = simulate(world.central())
    inputs = under_all_risks(path_inputs(accounts, cohort_years(accounts), family_flows(accounts)))
    worlds = {
        "right": inputs.dynamics.as_priced,
        "wrong": wrong_world(inputs.dynamics, world.risk.other_kappa),
    }
    ranged = {"lambda": "lambda", "contribution_rate": "rate", "replacement_rate": "replacement"}
    ranged[f"funded_ratio_{inputs.rules.strategy}"] = "funded_ratio"
    cases, rows = list(product(worlds, BALANCING_RULES)), []
    for done, (model, rule) in enumerate(cases):
        progress(f"The rule {rule}, with the {model} model", done / len(cases))
        rules = replace(inputs.rules, balance=rule)
        spread = spread_of(replace(inputs, dynamics=worlds[model], rules=rules))
        row = {"model": model, "balance": rule, **steadiness(spread)}
        for measure, name in ranged.items():
            low, _, middle, _, high = spread.percentiles[measure][-1]
            row |= {f"{name}_p5": low, f"{name}_p50": middle, f"{name}_p95": high}
        rows.append(row)
    return pd.DataFrame(rows)
