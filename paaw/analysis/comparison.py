"""Scenarios side by side, on the same people. The first is the one that the others change."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from paaw.analysis import transition
from paaw.analysis.distribution import Outcomes, births_shown, changes
from paaw.analysis.flows import cohort_years, years_table
from paaw.analysis.legacy import BASES
from paaw.analysis.lifetimes import AccountWatcher, Yardstick, payable_shares, paygo_streams
from paaw.analysis.measures import simulated_flows, value_flows
from paaw.analysis.results import describe_run, opening_summary
from paaw.analysis.rule_measures import rules_table
from paaw.analysis.solvency import Solvency, score
from paaw.errors import InputError
from paaw.population.cohort import LAST_WORK_AGE, Cohort
from paaw.scenario.keys import settings_of
from paaw.scenario.schema import Scenario
from paaw.simulation.entitlements import Entitlements, Schedule
from paaw.simulation.paygo import PayGo, draw_everyone
from paaw.simulation.reform import Reform
from paaw.simulation.replay import is_central
from paaw.simulation.world import Nation, World

SCHEDULED, PAYABLE = "scheduled", "payable"
_SAME_PEOPLE = ("seed", "start_year", "years", "economy.assumptions", "economy.trustees")
_LOSSES = ("accrued_current_law", "formula_loss", "haircut_loss")
_YEARLY = (
    *("year", "price_level", "taxable_payroll", "contributions", "benefits", "lambda"),
    *("income_rate", "cost_rate", "trust_fund_ratio", "share_payable"),
)


@dataclass(frozen=True, eq=False)
class Comparison:
    scenarios: Mapping[str, Scenario]
    summary: Mapping[str, Any]
    tables: Mapping[str, pd.DataFrame]
    """By the name of each one's CSV file. Each has a column ``scenario``."""
    reforms: Mapping[str, Reform]
    """The finished runs of the scenarios that have accounts, which may be longer than asked."""


def require_comparable(scenarios: Mapping[str, Scenario]) -> None:
    if len(scenarios) < 2:
        raise InputError("Name two scenarios or more, as in: paaw compare current-law baseline.")
    (first, theirs), *others = ((name, settings_of(one)) for name, one in scenarios.items())
    for name, own in others:
        for key in sorted(theirs.keys() | own.keys()):
            fixed = key in _SAME_PEOPLE or key.startswith("population.")
            if fixed and key != "population.family_loading" and own.get(key) != theirs.get(key):
                raise InputError(
                    f"{first} and {name} cannot be compared on the same people and years: {key} is "
                    f"{theirs.get(key, 'unset')} in one and {own.get(key, 'unset')} in the other. "
                    f"Give both the same value, with --set {key}=..., or run each by itself."
                )
    for name, scenario in scenarios.items():
        if not is_central(scenario):
            raise InputError(
                f"{name} leaves the central path, on which lifetimes are compared. Leave out the "
                "replay keys and pools.prices, or give it to `paaw run`."
            )
        if not scenario.pay_as_you_go:
            transition.require_rate_above_growth(scenario)


def compare(
    scenarios: Mapping[str, Scenario], progress: Callable[[str], None] = lambda name: None
) -> Comparison:
    """``progress`` is called with each scenario's name as work on it begins."""
    require_comparable(scenarios)
    nations = {name: Nation(scenario) for name, scenario in scenarios.items()}
    first, nation = next(iter(nations.items()))
    births, yardstick = births_shown(nation.scenario.start_year), Yardstick(nation.path)
    systems = {name: PayGo(one) for name, one in nations.items() if one.scenario.pay_as_you_go}
    people = _draw(nation, births, systems, progress)
    solvencies = {name: Solvency(system.finish()) for name, system in systems.items()}

    reforms, rows, years, measures, outcomes = {}, {}, {}, {}, {}
    for name, own in nations.items():
        if solvency := solvencies.get(name):
            valued = value_flows(simulated_flows(solvency.system), own.path, solvency.reserves)
            measures[name], years[name] = valued.measures, solvency.years()
            rows[name] = _paygo_row(solvency, solvencies.get(first))
            outcomes[name] = _paygo_outcomes(solvency, people, yardstick)
        else:
            progress(name)
            reform, summary, lives = _account_outcomes(own, people, births, yardstick)
            reforms[name], rows[name] = reform, _accounts_row(summary)
            years[name] = years_table(reform, cohort_years(reform))[: own.scenario.years]
            outcomes[name] = {SCHEDULED: lives}
    described = {
        name: {"title": one.title, "system": one.system} for name, one in scenarios.items()
    }
    tables = {
        "scenarios": _stack({n: pd.DataFrame([described[n] | row]) for n, row in rows.items()}),
        "years": _stack({name: table.reindex(columns=_YEARLY) for name, table in years.items()}),
        "distribution": _stack(
            {
                name: _stack({kind: lives.levels() for kind, lives in sides.items()}, "benefits")
                for name, sides in outcomes.items()
            }
        ),
        "changes": _changes(outcomes),
    }
    tables["scenarios"] = tables["scenarios"].reindex(columns=_COLUMNS)
    tables["scenarios"] = tables["scenarios"].astype({"depletion_year": "Int64"})
    if measures:
        tables["measures"] = _stack(measures)
    if reforms:
        span = nation.scenario.years
        tables["rules"] = _stack({name: rules_table(one, span) for name, one in reforms.items()})
    about = describe_run(nation.scenario, len(outcomes[first][SCHEDULED].lives()))
    summary = {key: about[key] for key in about if key not in ("title", "system")}
    summary |= {"against": first, "first_birth": births[0], "last_birth": births[-1]}
    return Comparison(scenarios, summary, tables, reforms)


_COLUMNS = (
    *("scenario", "title", "system", "actuarial_balance", "actuarial_balance_error"),
    *("balance_change", "balance_change_error", "last_year_balance", "depletion_year"),
    *("share_payable_last_year", "transition_cost_actuarial", "transition_cost_market"),
    *("legacy_tax_actuarial", "legacy_tax_market_base", "lambda_first", "lambda_last"),
    *("tax_rise_to_balance", "benefit_cut_to_balance", "legacy_tax_market"),
    *(f"{name}_{basis}" for name in _LOSSES for basis in BASES),
    "lambda_first_current_law",
)


def _draw(
    nation: Nation, births: range, systems: Mapping[str, PayGo], progress: Callable[[str], None]
) -> list[Cohort]:
    """The cohorts that are shown. Every pay-as-you-go system takes in each draw as it is made."""
    if systems:
        progress(", ".join(systems))
    start, shown = nation.scenario.start_year, []
    for people in draw_everyone(nation) if systems else (nation.sample(b, start) for b in births):
        for system in systems.values():
            system.add(people)
        living = people.select(people.death_year >= start)
        if people.born in births and len(living):
            shown.append(living)
    return shown


def _paygo_outcomes(
    solvency: Solvency, people: list[Cohort], yardstick: Yardstick
) -> dict[str, Outcomes]:
    system, path = solvency.system, solvency.system.nation.path
    sides = {SCHEDULED: Outcomes(path, yardstick), PAYABLE: Outcomes(path, yardstick)}
    payable = payable_shares(solvency, yardstick)
    for cohort in people:
        due = Entitlements(system.schedule, cohort)
        sides[SCHEDULED].add(due, paygo_streams(due, path, yardstick))
        sides[PAYABLE].add(due, paygo_streams(due, path, yardstick, payable))
    return sides


def _account_outcomes(
    nation: Nation, people: list[Cohort], births: range, yardstick: Yardstick
) -> tuple[Reform, dict[str, Any], Outcomes]:
    """The run goes on until the youngest who are shown have stopped work."""
    scenario = nation.scenario
    needed = births[-1] + LAST_WORK_AGE + 2 - scenario.start_year
    world = World(scenario.model_copy(update={"years": max(scenario.years, needed)}))
    watcher = AccountWatcher(world, births, yardstick)
    reform = Reform(world, observers=[watcher]).simulate()
    summary = opening_summary(reform)
    summary["lambda"]["last"] = reform.basis.years[scenario.last_year].lambda_
    tax = summary["legacy_tax"]
    if scenario.pricing != yardstick.scenario.pricing:
        # The tax base is marked at the yardstick's prices, so the debt and its rate must be too.
        repriced = scenario.model_copy(update={"pricing": yardstick.scenario.pricing, "years": 1})
        tax = opening_summary(Reform(World(repriced)).simulate())["legacy_tax"]
    outcomes, schedule = Outcomes(nation.path, yardstick), Schedule(nation.path)
    for cohort in people:
        due = Entitlements(schedule, cohort)
        outcomes.add(due, watcher.streams(due, tax))
    return reform, summary, outcomes


def _paygo_row(solvency: Solvency, first: Solvency | None) -> dict[str, Any]:
    summary = solvency.summary()
    change, error = score(solvency, first) if first and first is not solvency else (None, None)
    kept = ("actuarial_balance", "last_year_balance", "depletion_year", "share_payable_last_year")
    row = {name: summary[name] for name in kept}
    row |= {name: summary[name] for name in ("tax_rise_to_balance", "benefit_cut_to_balance")}
    row |= {"actuarial_balance_error": summary["standard_error"]}
    row |= {"balance_change": change, "balance_change_error": error}
    return {name: value for name, value in row.items() if value is not None}


def _accounts_row(summary: Mapping[str, Any]) -> dict[str, Any]:
    names = ("transition_cost", "legacy_tax", *_LOSSES)
    row = {f"{name}_{basis}": summary[name][basis] for name in names for basis in BASES}
    row |= {"legacy_tax_market_base": summary["legacy_tax"]["market_base"]}
    row |= {f"lambda_{key}": value for key, value in summary["lambda"].items()}
    return {name: value for name, value in row.items() if value is not None}


def _changes(outcomes: Mapping[str, Mapping[str, Outcomes]]) -> pd.DataFrame:
    """Scheduled against scheduled, and payable against payable. PAAWs are paid in full."""
    lives = {
        name: {kind: side.lives() for kind, side in sides.items()}
        for name, sides in outcomes.items()
    }
    (_, first), *others = lives.items()
    tables = {}
    for name, own in others:
        parts = {
            kind: changes(own.get(kind, own[SCHEDULED]), first.get(kind, first[SCHEDULED]))
            for kind in {**first, **own}
        }
        tables[name] = _stack(parts, "benefits")
    return _stack(tables)


def _stack(tables: Mapping[str, pd.DataFrame], column: str = "scenario") -> pd.DataFrame:
    return pd.concat(tables, names=[column]).reset_index(level=0).reset_index(drop=True)
