"""Scenarios side by side, on the same people. The first is the one that the others change."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from paaw.analysis.distribution.accounts import Path, UnderAccounts
from paaw.analysis.distribution.gains import gain_tables
from paaw.analysis.distribution.generations import (
    Books,
    RunOfAccounts,
    generations,
    pay_as_you_go_books,
    payroll_by_birth,
)
from paaw.analysis.distribution.groups import births_shown
from paaw.analysis.distribution.lifetimes import PAYABLE, SCHEDULED, Shares, Yardstick
from paaw.analysis.distribution.systems import System, UnderPayGo
from paaw.analysis.liability.legacy import BASES
from paaw.analysis.liability.recognition import openings
from paaw.analysis.liability.summary import opening_summary, repriced
from paaw.analysis.liability.views import market_range
from paaw.analysis.results import Findings
from paaw.analysis.rules.measures import rules_table
from paaw.analysis.solvency.fund import solve_funds
from paaw.analysis.solvency.measures import simulated_flows, value_flows
from paaw.analysis.solvency.odds import odds
from paaw.analysis.solvency.tables import COMPARED, Funds, compared_row, yearly_table
from paaw.population.people import LAST_WORK_AGE
from paaw.simulation.accounts import Accounts, simulate
from paaw.simulation.paygo import PayGo, project
from paaw.simulation.priced import as_priced
from paaw.simulation.world import World

_LOSSES = ("accrued_current_law", "formula_loss", "haircut_loss")
_RANGED = ("transition_cost", "legacy_tax", "lambda_first")
_YEARLY = (
    *("year", "price_level", "taxable_payroll", "contributions", "benefits", "lambda"),
    *("income_rate", "cost_rate", "trust_fund_ratio", "share_payable"),
    *("oasdi_income_rate", "oasdi_cost_rate", "oasdi_trust_fund_ratio", "oasdi_share_payable"),
)
_COLUMNS = (
    *("scenario", "actuarial_balance", "actuarial_balance_error"),
    *("balance_change", "balance_change_error", "last_year_balance", "depletion_year"),
    *("share_payable_last_year", "transition_cost_actuarial", "transition_cost_market"),
    *("legacy_tax_actuarial", "legacy_tax_market_base", "lambda_first", "lambda_last"),
    *("tax_rise_to_balance", "benefit_cut_to_balance", "legacy_tax_market"),
    *(f"{name}_{basis}" for name in _LOSSES for basis in BASES),
    "lambda_first_current_law",
    *(name for name in COMPARED if name.startswith(("oasdi_", "di_"))),
    *(f"family_recognised_{basis}" for basis in BASES),
    *(f"{name}_{view}" for name in _RANGED for view in ("papers", "history")),
    "lambda_first_actuarial",
    *(
        f"oasdi_{name}_p{p}"
        for name in ("actuarial_balance", "depletion_year")
        for p in (5, 50, 95)
    ),
    "oasdi_share_closed",
)
_YEARS = {name: "Int64" for name in _COLUMNS if "depletion_year" in name}


def compare(
    worlds: Mapping[str, World], progress: Callable[[str], None] = lambda name: None
) -> Findings:
    """They share a sample, and keep to the central path. ``progress`` is told each one's name."""
    first, base = next(iter(worlds.items()))
    worlds = {name: replace(world, nation=base.nation) for name, world in worlds.items()}
    progress(", ".join(worlds))
    yardstick, projected = Yardstick(base.economy), _projections(worlds, base)
    systems: dict[str, System] = {}
    books: dict[str, dict[tuple[str, str], list[Books]]] = {}
    rows, years, measures, rules = {}, {}, {}, {}
    for name, world in worlds.items():
        funds, priced_funds = map(solve_funds, projected[name])
        payable = Shares.payable(funds, priced_funds)
        books[name] = _outside_accounts(world, [funds, priced_funds], yardstick)
        if world.has_accounts:
            progress(name)
            accounts = _until_all_have_retired(world)
            summary = opening_summary(accounts) | {"market_range": market_range(accounts)}
            runs = _at_both_prices(accounts, summary, base)
            for basis, run in zip(BASES, runs, strict=True):
                own = run.books(yardstick, base.years)
                for kind in (SCHEDULED, PAYABLE):
                    books[name][basis, kind].append(own)
            years[name] = runs[0].years[: world.years]
            rows[name] = _accounts_row(summary) | {"lambda_last": years[name]["lambda"].iloc[-1]}
            rules[name] = rules_table(accounts, world.years)
            central, priced = (Path.of(run.accounts, run.tax) for run in runs)
            systems[name] = UnderAccounts(yardstick, central, priced, payable)
        else:
            before = (
                None if name == first or base.has_accounts else solve_funds(projected[first][0])
            )
            flows = simulated_flows(funds["oasi"].system)
            measures[name] = value_flows(flows, world.economy, world.law, funds["oasi"].reserves)[0]
            rows[name], years[name] = compared_row(funds, before), yearly_table(funds)
            if before and (shortfall := -(before["oasdi"].balance or 0)) > 0:
                rows[name]["oasdi_share_closed"] = rows[name]["oasdi_balance_change"] / shortfall
            for figure, own in odds(funds)[0].get("percentiles", {}).items():
                rows[name] |= {f"oasdi_{figure}_{p}": x for p, x in own.items() if x is not None}
            systems[name] = UnderPayGo(world, yardstick, payable)

    payroll = payroll_by_birth(projected[first][1], yardstick, base.years)
    scenarios = _stack({name: pd.DataFrame([row]) for name, row in rows.items()})
    tables = {
        "scenarios": scenarios.reindex(columns=_COLUMNS).astype(_YEARS),
        "years": _stack({name: table.reindex(columns=_YEARLY) for name, table in years.items()}),
        "generations": generations(books, payroll, base.births[0]),
        **gain_tables(base, systems, yardstick),
        **{name: _stack(own) for name, own in (("measures", measures), ("rules", rules)) if own},
    }
    lives, births = (
        tables["distribution"]["people"][0] // base.weight,
        births_shown(base.start_year),
    )
    about = {"lives": int(lives), "against": first}
    return Findings(about | {"first_birth": births[0], "last_birth": births[-1]}, tables)


def _projections(worlds: Mapping[str, World], base: World) -> dict[str, list[PayGo]]:
    """On the central path and the priced one. Accounts need them only for DI, which they leave."""
    alike: dict[str, str] = {}
    for name, world in sorted(worlds.items(), key=lambda item: item[1].has_accounts):
        same = (other for other in alike if world.has_accounts and _same_di(world, worlds[other]))
        alike[name] = alike.get(next(same, name), name)
    needed = list(dict.fromkeys(alike.values()))
    found = project(
        [one for n in needed for one in (worlds[n], as_priced(worlds[n], base.economy))]
    )
    return {name: found[2 * needed.index(own) :][:2] for name, own in alike.items()}


def _outside_accounts(
    world: World, by_basis: list[Funds], yardstick: Yardstick
) -> dict[tuple[str, str], list[Books]]:
    names, found = ["di"] if world.has_accounts else ["oasi", "di"], {}
    for (basis, funds), kind in product(zip(BASES, by_basis, strict=True), (SCHEDULED, PAYABLE)):
        shares = {n: funds[n].fund.share_payable if kind == PAYABLE else np.ones(1) for n in names}
        found[basis, kind] = [
            pay_as_you_go_books(funds[name].system, name, yardstick, world.years, paid)
            for name, paid in shares.items()
        ]
    return found


def _same_di(one: World, other: World) -> bool:
    return one.law.same_as(other.law) and np.array_equal(
        one.economy.real_rate, other.economy.real_rate
    )


def _until_all_have_retired(world: World) -> Accounts:
    """The run goes on past its end, and until the youngest who are shown have stopped work."""
    needed = births_shown(world.start_year)[-1] + LAST_WORK_AGE + 2 - world.start_year
    world = replace(world, years=max(world.years + 1, needed))
    return simulate(world, openings(world, every_rule=False))


def _at_both_prices(
    accounts: Accounts, summary: Mapping[str, Any], base: World
) -> list[RunOfAccounts]:
    """The tax base is marked at the first scenario's prices, so the debt must be too."""
    world, pricing = accounts.world, base.economy.pricing
    if world.economy.pricing != pricing:
        summary = repriced(accounts, economy=replace(world.economy, pricing=pricing))
    runs = accounts, simulate(as_priced(world, base.economy))
    return [
        RunOfAccounts(run, summary["legacy_tax"][b]) for run, b in zip(runs, BASES, strict=True)
    ]


def _accounts_row(summary: Mapping[str, Any]) -> dict[str, Any]:
    names = ("transition_cost", "legacy_tax", "family_recognised", *_LOSSES)
    row = {f"{n}_{view}": own[n] for view, own in summary["market_range"].items() for n in _RANGED}
    row |= {f"{name}_{basis}": summary[name][basis] for name in names for basis in BASES}
    row |= {"legacy_tax_market_base": summary["legacy_tax"]["market_base"]}
    row |= {f"lambda_{key}": value for key, value in summary["lambda"].items()}
    return {name: value for name, value in row.items() if value is not None}


def _stack(tables: Mapping[str, pd.DataFrame], column: str = "scenario") -> pd.DataFrame:
    return pd.concat(tables, names=[column]).reset_index(level=0).reset_index(drop=True)
