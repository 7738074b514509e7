"""The figures and tables of a pay-as-you-go projection."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from paaw.analysis.solvency.fund import PREFIXES, Solvency, score, solve_funds
from paaw.analysis.solvency.measures import CashFlows, simulated_flows, value_flows
from paaw.analysis.solvency.odds import odds
from paaw.simulation.paygo import PayGo

Funds = Mapping[str, Solvency]

_YEARLY = ("income_rate", "cost_rate", "trust_fund", "trust_fund_ratio", "share_payable")
_COMPARED = (
    *("actuarial_balance", "actuarial_balance_error", "balance_change", "balance_change_error"),
    *("last_year_balance", "depletion_year", "share_payable_last_year"),
    *("tax_rise_to_balance", "benefit_cut_to_balance"),
)
COMPARED = tuple(prefix + name for prefix in PREFIXES.values() for name in _COMPARED)
"""The fields of ``compared_row``."""


def solvency_results(system: PayGo) -> tuple[dict[str, Any], dict[str, pd.DataFrame]]:
    """The measures and the cohorts are OASI's."""
    funds, flows = solve_funds(system), simulated_flows(system)
    solvency = funds["oasi"]
    valuation = value_flows(flows, system.world.economy, system.world.law, solvency.reserves)
    tables = {
        "years": yearly_table(funds),
        "cohorts": _cohorts(solvency),
        "measures": valuation.measures,
        "wage_bonds": valuation.wage_bonds,
        "cash_flows": _cash_flows(system, flows),
    }
    summaries = {name: fund.summary() for name, fund in funds.items()}
    chances, random = odds(funds)
    summary = summaries.pop("oasi") | summaries | chances
    return {"solvency": summary, "shortfall": shortfalls(valuation.measures)}, tables | random


def yearly_table(funds: Funds) -> pd.DataFrame:
    """All of OASI's columns, and the main ones of the other two."""
    tables = {name: fund.years() for name, fund in funds.items()}
    oasi = tables.pop("oasi")
    others = (table[list(_YEARLY)].add_prefix(PREFIXES[name]) for name, table in tables.items())
    return pd.concat([oasi, *others], axis=1)


def compared_row(funds: Funds, before: Funds | None) -> dict[str, Any]:
    """Each fund's figures, and its score against ``before``. Undefined ones are left out."""
    row: dict[str, Any] = {}
    for fund, solvency in funds.items():
        own = solvency.summary()
        change, error = score(solvency, before[fund]) if before else (None, None)
        own |= {"balance_change": change, "balance_change_error": error}
        own |= {"actuarial_balance_error": own["standard_error"]}
        row |= {PREFIXES[fund] + name: own[name] for name in _COMPARED if own[name] is not None}
    return row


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
