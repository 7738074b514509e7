"""Everything that a run shows, under either system: its headline figures and its tables."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from ledger.units import Ints
from paaw.analysis.liability import legacy, methods
from paaw.analysis.liability.family import FamilyFlows, family_flows, legacy_owed
from paaw.analysis.liability.flows import (
    accrued_by_cohort,
    cohort_years,
    cohorts_table,
    years_table,
)
from paaw.analysis.liability.rates import rates_table
from paaw.analysis.liability.recognition import Recognition, openings
from paaw.analysis.liability.summary import (
    accrued_error,
    family_benefits,
    opening_summary,
    spare_accrued,
    workers_only,
)
from paaw.analysis.liability.views import market_range, pay_as_you_go_range
from paaw.analysis.markets.pools import pool_tables
from paaw.analysis.risk.funding import risk_tables
from paaw.analysis.risk.hedging import hedging_table, opening_durations
from paaw.analysis.rules.matches import match_rates
from paaw.analysis.rules.measures import rule_measures
from paaw.analysis.solvency.tables import solvency_results
from paaw.parallel.mapping import on_one_thread
from paaw.simulation.accounts import Accounts, Watcher, simulate
from paaw.simulation.blocks import Progress, beside_block, no_progress
from paaw.simulation.paygo import project
from paaw.simulation.world import World

_AT_START = (
    *("calibration", "accrued_liability", "family_benefits", "trust_fund", "transition_cost"),
    *("accrued_current_law", "formula_loss", "hedge", "family_covered", "family_recognised"),
)


class Findings(NamedTuple):
    summary: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    """By the name of each one's CSV file."""


@on_one_thread()
def of_accounts(
    world: World, record: Watcher | None = None, progress: Progress = no_progress
) -> Findings:
    spare = beside_block(world, partial(spare_accrued, world))
    accounts = simulate(world, openings(world), record, progress, world.family_loading is None)
    flows, family = cohort_years(accounts), family_flows(accounts)
    without_risks = beside_block(world, partial(_without_risks, accounts, flows, family, spare()))
    risks, spread = risk_tables(accounts, flows, family)
    summary, tables = without_risks()
    summary["hedge"] |= opening_durations(risks["hedging"])
    summary["rules"] = rule_measures(accounts, tables["match_rates"], spread)
    return Findings(summary, tables | risks)


def _without_risks(
    accounts: Accounts, flows: pd.DataFrame, family: FamilyFlows, spare: Ints | None
) -> Findings:
    years, accrued = years_table(accounts, flows, family), accrued_by_cohort(accounts)
    summary: dict[str, Any] = {"lives": accounts.lives} | _at_start(accounts, spare, years)
    central = legacy.years_to_value(accounts)
    summary["workers_only"] = workers_only(central)
    summary["market_range"] = market_range(central)
    stocks, owed = (float(x[0].sum()) for x in (family.legacy.stocks, family.legacy.market))
    summary["hedge"] |= {"family_stocks": stocks, "family_bonds": owed - stocks}
    tables = {
        "years": years,
        "cohorts": cohorts_table(accounts, flows, accrued),
        "match_rates": match_rates(accounts.world, accounts.basis),
        "methods": methods.by_method(accounts, flows, accrued),
        "sensitivity": methods.by_kappa(accounts, flows, accrued),
        "rates": rates_table(central),
        "recognition": Recognition(accounts).table(),
        "transition": legacy.transition_table(accounts, years, summary["legacy_tax"]["actuarial"]),
        **pool_tables(accounts, flows),
    }
    return Findings(summary, tables)


@on_one_thread()
def of_pay_as_you_go(world: World, progress: Progress = no_progress) -> Findings:
    ended = beside_block(world, partial(_ended, world))
    (system,) = project([world], progress)
    (solvency, tables), (at_start, accrued) = solvency_results(system), ended()
    summary = {"lives": system.lives} | {name: at_start[name] for name in _AT_START}
    summary["market_range"] = pay_as_you_go_range(world, accrued, tables["wage_bonds"])
    return Findings(summary | solvency, tables)


def _ended(world: World) -> tuple[dict[str, Any], pd.DataFrame]:
    """The PAAWs that would recognise the system if it ended: their summary, and by cohort."""
    rules = replace(world.rules, cutoff_age=None, family=None)
    ended, simulated = (
        replace(world, years=1, legacy_tax=False, rules=rules),
        world.family_loading is None,
    )
    accounts = simulate(ended, openings(ended, every_rule=False), with_prospects=simulated)
    at_start = _at_start(accounts, spare_accrued(world))
    hedging = hedging_table(accounts, cohort_years(accounts), family_flows(accounts))
    at_start["hedge"]["duration"] = opening_durations(hedging)["duration"]
    if world.rules.family:
        at_start["family_covered"] = True
        owed = legacy_owed(accounts)._asdict()
        for basis in legacy.BASES:
            at_start["family_recognised"][basis] = family = float(owed[basis].sum())
            at_start["transition_cost"][basis] += family
    return at_start, accrued_by_cohort(accounts)


def _at_start(
    accounts: Accounts, spare: Ints | None, years: pd.DataFrame | None = None
) -> dict[str, Any]:
    """With the two figures that need more people than the accounts hold."""
    summary = opening_summary(accounts, years)
    accrued = summary["accrued_liability"]
    summary["family_benefits"] = family_benefits(accounts, accrued)
    accrued["standard_error"] = accrued_error(accounts, spare)
    return summary
