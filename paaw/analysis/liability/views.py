"""The market headlines under three views of how far wages follow stocks."""

from dataclasses import replace
from typing import Any

import pandas as pd

from paaw.analysis.liability.summary import repriced
from paaw.analysis.liability.transition import trust_fund
from paaw.scenario.economy import Economy
from paaw.scenario.pricing import views
from paaw.simulation.accounts import Accounts
from paaw.simulation.world import World


def market_range(accounts: Accounts) -> dict[str, dict[str, Any]]:
    """At the run's own rates and equity premium. ``accounts`` is of ``legacy.years_to_value``."""
    found = {}
    for view, economy in _views(accounts.world.economy).items():
        own = repriced(accounts, economy=economy)
        found[view] = {
            **{n: own[n]["market"] for n in ("accrued_liability", "transition_cost")},
            "legacy_tax": own["legacy_tax"]["market_base"],
            "lambda_first": own["lambda"]["first"],
            "stock_share": own["hedge"]["stock_share"],
        }
    return found


def pay_as_you_go_range(
    world: World, accrued: pd.DataFrame, wage_bonds: pd.DataFrame
) -> dict[str, dict[str, float]]:
    """What has accrued, and the longest open group's shortfall, from its holdings of wage bonds."""
    start = world.start_year
    held, found = wage_bonds[wage_bonds["measure"] == "open_group_500"], {}
    for view, economy in _views(world.economy).items():
        markdown = economy.model(start).markdown
        waiting = (accrued["actuarial"] - accrued["in_payment"]).to_numpy()
        marked = waiting @ markdown(accrued["maturity"].to_numpy())
        surplus = held["actuarial_value"].to_numpy() @ markdown(held["maturity"].to_numpy())
        found[view] = {
            "accrued_liability": float(accrued["in_payment"].sum() + marked),
            "shortfall": float(-surplus - trust_fund(start)),
        }
    return found


def _views(economy: Economy) -> dict[str, Economy]:
    return {view: replace(economy, pricing=own) for view, own in views(economy.pricing).items()}
