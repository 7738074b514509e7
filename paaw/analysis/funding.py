"""A run's tables and figures on the fund, its risks and the market in pools."""

from typing import Any

import pandas as pd

from market.economies import given_path
from paaw.analysis import pools as market
from paaw.analysis import risk
from paaw.analysis.flows import cohort_years
from paaw.analysis.hedging import agency_table, hedging_table
from paaw.analysis.rule_measures import rule_measures
from paaw.analysis.spread import spread_of, with_model_risk
from paaw.analysis.totals import path_inputs
from paaw.scenario.risk import STRESSES
from paaw.simulation.paths import SURPLUSES, Inputs, simulate
from paaw.simulation.reform import Reform
from paaw.simulation.replay import chosen_path, is_central, on_central_path, stress_path
from paaw.simulation.world import World

Tables = dict[str, pd.DataFrame]
_SHOWN_AGES = (25, 45, 60)


def funding_results(
    reform: Reform, flows: pd.DataFrame, match_rates: pd.DataFrame
) -> tuple[dict[str, Any], Tables]:
    """Further entries for the summary, and further tables."""
    tables = pool_tables(reform, flows)
    tables |= {"agency": agency_table(reform), "hedging": hedging_table(reform, flows)}
    spread = None
    if reform.world.scenario.risk.paths:
        inputs = central_inputs(reform, flows)
        kappa = reform.world.scenario.risk.other_kappa
        spread = with_model_risk(inputs, spread_of(inputs), kappa)
        tables["risk"] = risk.risk_table(inputs, spread)
        tables["shortfall"] = risk.shortfall_table(inputs, spread)
        tables["stresses"] = _stresses(reform, inputs)
    measures = rule_measures(reform, match_rates, spread, reform.world.scenario.years)
    return {"rules": measures}, tables


def central_inputs(reform: Reform, flows: pd.DataFrame) -> Inputs:
    """Random paths start from the central one, whichever path is in the ledger."""
    if not is_central(reform.world.scenario):
        reform = Reform(World(on_central_path(reform.world.scenario))).simulate()
        flows = cohort_years(reform)
    return path_inputs(reform.world, flows)


def pool_tables(reform: Reform, flows: pd.DataFrame) -> Tables:
    scenario, pools = reform.world.scenario, market.pool_years(reform)
    issuers, start = market.issuers_table(reform, flows), scenario.start_year
    shown = pools[(pools["vintage"] == start) & (start - pools["born"]).isin(_SHOWN_AGES)]
    tables = {
        "pools": market.pools_table(pools, scenario.last_year),
        "pool_history": market.pool_history(reform, shown),
        "pool_cash": market.cash_table(reform, pools, issuers),
        "selection": market.selection_table(reform),
    }
    if scenario.issuers.share:
        tables["issuers"] = issuers
    if scenario.pools.prices:
        tables["implied_kappa"] = market.implied_kappa(reform)
    return tables


def _stresses(reform: Reform, inputs: Inputs) -> pd.DataFrame:
    """The central path, each named stress and any replayed path, on cohort totals."""
    central, years = reform.world.path, list(reform.basis.years)
    paths = {"central": given_path(inputs.dynamics, len(years))}
    paths |= {name: stress_path(central, name) for name in STRESSES}
    if any(central.scenario.replay.model_dump().values()):
        paths["replay"] = chosen_path(central)
    tables = []
    for name, path in paths.items():
        found = {m: values[:, 0] for m, values in simulate(inputs, path).items()}
        tables.append(pd.DataFrame({"year": years, "path": name, **found}))
    return pd.concat(tables, ignore_index=True).drop(columns=list(SURPLUSES))
