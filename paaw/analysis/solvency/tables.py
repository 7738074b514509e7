"""The figures and tables of a pay-as-you-go projection."""

from typing import Any

import numpy as np
import pandas as pd

from paaw.analysis.solvency.fund import Solvency
from paaw.analysis.solvency.measures import CashFlows, simulated_flows, value_flows
from paaw.simulation.paygo import PayGo


def solvency_results(system: PayGo) -> tuple[dict[str, Any], dict[str, pd.DataFrame]]:
    solvency, flows = Solvency(system), simulated_flows(system)
    valuation = value_flows(flows, system.world.economy, system.world.law, solvency.reserves)
    tables = {
        "years": solvency.years(),
        "cohorts": _cohorts(solvency),
        "measures": valuation.measures,
        "wage_bonds": valuation.wage_bonds,
        "cash_flows": _cash_flows(system, flows),
    }
    return {"solvency": solvency.summary(), "shortfall": shortfalls(valuation.measures)}, tables


def shortfalls(measures: pd.DataFrame) -> dict[str, dict[str, float]]:
    return {
        str(name): dict(zip(rows["basis"], rows["shortfall"], strict=True))
        for name, rows in measures.groupby("measure", sort=False)
    }


def _cohorts(solvency: Solvency) -> pd.DataFrame:
    """Present values at the start, at the trust fund's yields, over the run."""
    system, world = solvency.system, solvency.world
    born = system.born[: system.simulated]
    columns = {
        "born": born,
        "age_at_start": world.start_year - born,
        "full_retirement_months": world.law.full_retirement_months.near(born).astype(np.int64),
        "contributions_present_value": solvency.by_cohort("taxes"),
        "benefits_present_value": solvency.by_cohort("own") + solvency.by_cohort("family"),
    }
    table = pd.DataFrame(columns)
    return table[table.iloc[:, -2:].any(axis=1)].reset_index(drop=True)


def _cash_flows(system: PayGo, flows: CashFlows) -> pd.DataFrame:
    """The years of the run, as ``paaw measures`` reads them."""
    world = system.world
    kept = (flows.year <= world.last_year) & (flows.payroll + flows.benefits > 0)
    prices = world.economy.price_level[flows.year[kept] - world.start_year]
    dollars = {
        "taxes": flows.taxes,
        "benefits": flows.benefits,
        "payroll": flows.payroll,
        "accrued_benefits": flows.accrued,
    }
    if world.law.price_indexing:
        dollars["price_indexed_benefits"] = flows.benefits * flows.price_indexed
    table = pd.DataFrame(
        {"year": flows.year[kept], "born": flows.born[kept]}
        | {name: np.rint(real[kept] * prices) for name, real in dollars.items()}
    )
    return table.sort_values(["year", "born"], ignore_index=True)
