"""A run's tables on the fund and its risks."""

import pandas as pd

from market.economies import Outcomes, given_path
from paaw.analysis.liability.family import FamilyFlows, family_flows
from paaw.analysis.liability.flows import cohort_years
from paaw.analysis.risk.hedging import agency_table, hedging_table
from paaw.analysis.risk.percentiles import Spread, as_in_history
from paaw.analysis.risk.sources import sources_table
from paaw.analysis.risk.spread import model_risk, spread_of
from paaw.analysis.risk.tables import risk_table, shortfall_table
from paaw.analysis.risk.totals import path_inputs
from paaw.parallel.aside import aside
from paaw.scenario.risk import STRESSES, Replay
from paaw.simulation.accounts import Accounts, simulate
from paaw.simulation.paths import SURPLUSES, Inputs, simulate_paths
from paaw.simulation.replay import chosen_path, stress_path
from paaw.simulation.world import World


def risk_tables(
    accounts: Accounts, flows: pd.DataFrame, family: FamilyFlows
) -> tuple[dict[str, pd.DataFrame], Spread | None]:
    """Also the spread of the random economies, if there are any."""
    world, tables = accounts.world, {"agency": agency_table(accounts)}
    if not world.risk.paths:
        return tables | {"hedging": hedging_table(accounts, flows, family)}, None
    inputs, kappa = central_inputs(accounts, flows, family), world.risk.other_kappa
    other_worlds = aside(
        lambda: (model_risk(inputs, kappa), sources_table(inputs, kappa), _stresses(world, inputs))
    )
    tables["hedging"], spread = hedging_table(accounts, flows, family), spread_of(inputs)
    wrong, sources, stresses = other_worlds()
    spread |= wrong
    spread.percentiles.update(_real_wages(world, spread))
    tables |= {"risk": risk_table(inputs, spread), "shortfall": shortfall_table(inputs, spread)}
    return tables | {"risk_sources": sources, "stresses": stresses}, spread


def _real_wages(world: World, spread: Spread) -> Outcomes:
    """Over the first year's."""
    prices, wages = world.economy.price_level[: world.years], spread.percentiles["average_wage"]
    trend = world.economy.average_wage[: world.years] / prices
    return {"real_wage": wages / prices[:, None] / wages[0]} | as_in_history(trend / trend[0])


def central_inputs(accounts: Accounts, flows: pd.DataFrame, family: FamilyFlows) -> Inputs:
    """Random paths start from the central one, whichever path is in the ledger."""
    if not accounts.world.is_central:
        accounts = simulate(accounts.world.central())
        flows, family = cohort_years(accounts), family_flows(accounts)
    return path_inputs(accounts, flows, family)


def _stresses(world: World, inputs: Inputs) -> pd.DataFrame:
    """The central path, each named stress and any replayed path, on cohort totals."""
    years = range(world.start_year, world.last_year + 1)
    central = given_path(inputs.dynamics, world.years)
    batches = [(["central", *STRESSES], central.beside(*(stress_path(world, n) for n in STRESSES)))]
    if world.replay != Replay():
        batches.append((["replay"], chosen_path(world)))
    tables = []
    for names, paths in batches:
        found = simulate_paths(inputs, paths)
        for place, name in enumerate(names):
            own = {measure: values[:, place] for measure, values in found.items()}
            tables.append(pd.DataFrame({"year": years, "path": name, **own}))
    return pd.concat(tables, ignore_index=True).drop(columns=list(SURPLUSES))
