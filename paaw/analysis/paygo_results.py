"""Everything that a run of a pay-as-you-go scenario shows."""

from typing import Any

import numpy as np
import pandas as pd

from paaw.analysis.measures import CashFlows, simulated_flows, value_flows
from paaw.analysis.results import Results, accrued_error, describe_run, opening_summary
from paaw.analysis.solvency import Solvency
from paaw.scenario.schema import Scenario
from paaw.simulation.paygo import PayGo
from paaw.simulation.reform import Reform
from paaw.simulation.world import World

_AT_START = (
    *("calibration", "accrued_liability", "family_benefits", "trust_fund", "transition_cost"),
    *("accrued_current_law", "formula_loss", "hedge"),
)


def paygo_results(system: PayGo) -> Results:
    scenario, solvency, flows = system.scenario, Solvency(system), simulated_flows(system)
    valuation = value_flows(flows, system.nation.path, solvency.reserves)
    tables = {
        "years": solvency.years(),
        "cohorts": _cohorts(solvency),
        "measures": valuation.measures,
        "wage_bonds": valuation.wage_bonds,
        "cash_flows": _cash_flows(system, flows),
    }
    summary = describe_run(scenario, system.lives) | _if_it_ended(scenario)
    summary |= {"solvency": solvency.summary(), "shortfall": shortfalls(valuation.measures)}
    return Results(scenario, summary, tables)


def shortfalls(measures: pd.DataFrame) -> dict[str, dict[str, float]]:
    return {
        str(name): dict(zip(rows["basis"], rows["shortfall"], strict=True))
        for name, rows in measures.groupby("measure", sort=False)
    }


def _if_it_ended(scenario: Scenario) -> dict[str, Any]:
    """The accrued liability is the accounts' own: the PAAWs that would recognise it."""
    transition = scenario.transition.model_copy(update={"legacy_tax": False, "cutoff_age": None})
    accounts = scenario.model_copy(update={"system": "paaw", "years": 1, "transition": transition})
    reform = Reform(World(accounts)).simulate()
    summary = opening_summary(reform)
    summary["accrued_liability"]["standard_error"] = accrued_error(reform)
    return {name: summary[name] for name in _AT_START}


def _cohorts(solvency: Solvency) -> pd.DataFrame:
    """Present values at the start, at the trust fund's yields, over the run."""
    system, scenario = solvency.system, solvency.scenario
    born = system.born[: system.simulated]
    columns = {
        "born": born,
        "age_at_start": scenario.start_year - born,
        "full_retirement_months": list(map(system.nation.path.law.full_retirement_months, born)),
        "contributions_present_value": solvency.by_cohort("taxes"),
        "benefits_present_value": solvency.by_cohort("own") + solvency.by_cohort("family"),
    }
    table = pd.DataFrame(columns)
    return table[table.iloc[:, -2:].any(axis=1)].reset_index(drop=True)


def _cash_flows(system: PayGo, flows: CashFlows) -> pd.DataFrame:
    """The years of the run, as ``paaw measures`` reads them."""
    scenario = system.scenario
    kept = (flows.year <= scenario.last_year) & (flows.payroll + flows.benefits > 0)
    prices = system.nation.path.price_level[flows.year[kept] - scenario.start_year]
    dollars = {
        "taxes": flows.taxes,
        "benefits": flows.benefits,
        "payroll": flows.payroll,
        "accrued_benefits": flows.accrued,
    }
    if scenario.law.price_indexing:
        dollars["price_indexed_benefits"] = flows.benefits * flows.price_indexed
    table = pd.DataFrame(
        {"year": flows.year[kept], "born": flows.born[kept]}
        | {name: np.rint(real[kept] * prices) for name, real in dollars.items()}
    )
    return table.sort_values(["year", "born"], ignore_index=True)
