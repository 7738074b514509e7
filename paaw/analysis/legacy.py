"""The legacy debt: what is recognised under each rule, and how it is paid year by year."""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace

import numpy as np
import pandas as pd

from ledger.accrual import ACCRUAL_RULES
from ledger.entries import Amount
from ledger.units import BILLION
from market.arrays import Floats
from paaw.analysis import transition
from paaw.law.formula import LAST_CREDIT_AGE
from paaw.population.cohort import LAST_WORK_AGE
from paaw.population.mortality import CLASSES
from paaw.simulation.cohorts import SimulatedCohort
from paaw.simulation.reform import TOTALS, Reform
from paaw.simulation.replay import is_central, on_central_path
from paaw.simulation.world import World

BASES = ("actuarial", "market")
HAIRCUTS = (0.0, 0.1, 0.2)


def old_system_cost(reform: Reform) -> dict[str, float]:
    """What those above the cut-off age will yet accrue, less the taxes that they will yet pay."""
    scenario = reform.world.scenario
    cutoff, start = scenario.transition.cutoff_age, scenario.start_year
    if cutoff is None:
        return dict.fromkeys(BASES, 0.0)
    if scenario.years < (needed := LAST_WORK_AGE + 1 - cutoff) or not is_central(scenario):
        central = on_central_path(scenario).model_copy(update={"years": max(needed, 1)})
        reform = Reform(World(central)).simulate()
    path, prices = reform.world.path, reform.world.prices
    totals = pd.DataFrame(reform.totals, columns=list(TOTALS))
    totals = totals[start - totals["born"] >= cutoff]
    born, passed = totals["born"].to_numpy(), totals["year"].to_numpy() - start
    marks = [reform.basis.years[start + n].marks[b] for b, n in zip(born, passed, strict=True)]
    scale = np.cumprod(np.append(1, path.discount))[passed] * scenario.population.one_in / 100
    price = np.array([mark.actuarial_price for mark in marks])
    accruing = totals["recognised"].to_numpy() / BILLION * price * scale
    taxes = totals["old_tax"].to_numpy() * scale
    marked = accruing @ np.array([prices.markdown(b, start) for b in born])
    return {
        "actuarial": float(accruing.sum() - taxes.sum()),
        "market": float(marked - taxes @ path.model(start).markdown(passed)),
    }


def recognition_table(reform: Reform, accrued: pd.DataFrame) -> pd.DataFrame:
    """Recognition PAAWs at the start, and their cost, under every accrual rule and some haircuts.

    It leaves out ``old_system_cost``.
    """
    world, scenario = reform.world, reform.world.scenario
    reserves = transition.trust_fund(scenario.start_year)
    cut = np.array([not world.rules.stays(born) for born in accrued.index])
    rows = []
    for rule, values in _under_each_rule(world, accrued).items():
        for haircut in sorted({*HAIRCUTS, scenario.transition.haircut}):
            value = dict(zip(BASES, ((1 - haircut * cut) @ values).tolist(), strict=True))
            cost = {basis: value[basis] - reserves for basis in BASES}
            rows.append(
                {"rule": rule, "haircut": haircut}
                | {f"recognition_{basis}": value[basis] for basis in BASES}
                | {f"cost_{basis}": cost[basis] for basis in BASES}
            )
    return pd.DataFrame(rows)


def transition_table(
    reform: Reform, years: pd.DataFrame, tax: Mapping[str, float | None]
) -> pd.DataFrame:
    """Payments fall at the beginning of a year, and the legacy tax and interest at its end.

    The trust fund pays until it is empty. The tax is the actuarial one, since every asset here
    earns the safe rate.
    """
    path, scenario = reform.world.path, reform.world.scenario
    passed, interest = np.arange(scenario.years), 1 / path.discount[: scenario.years] - 1
    totals = pd.DataFrame(reform.totals, columns=list(TOTALS)).groupby("year")["old_tax"].sum()
    old_taxes = totals.reindex(years["year"], fill_value=0) * (scenario.population.one_in / 100)
    income = transition.income(path) * (1 + transition.gdp_growth(scenario)) ** passed
    income *= (
        path.price_level[passed] * years["average_wage"].to_numpy() / path.average_wage[passed]
    )
    collected = (tax["actuarial"] or 0.0) * income * (1 + path.inflation[passed])
    due = years["recognition_benefits"].to_numpy() - old_taxes.to_numpy()
    fund, debt, rows = transition.trust_fund(scenario.start_year), 0.0, []
    for need, rate, legacy_tax in zip(due, interest, collected, strict=True):
        covered = min(fund, max(need, 0))
        charge = rate * (debt + need - covered)
        borrowing = need - covered + charge - legacy_tax
        fund, debt = (fund - covered) * (1 + rate), debt + borrowing
        rows.append((covered, charge, legacy_tax, borrowing, debt, fund))
    names = ["from_trust_fund", "interest", "legacy_tax", "new_borrowing", "debt", "trust_fund"]
    table = pd.DataFrame(rows, columns=names)
    table.insert(0, "year", years["year"])
    table.insert(1, "payments", years["recognition_benefits"])
    table.insert(2, "old_system_taxes", old_taxes.to_numpy())
    at_end = income * (1 + path.inflation[passed])
    return table.assign(
        income=income,
        legacy_tax_share=np.nan if tax["actuarial"] is None else tax["actuarial"],
        payments_share=table["payments"] / income,
        debt_share=table["debt"] / at_end,
    )


def _under_each_rule(world: World, accrued: pd.DataFrame) -> dict[str, Floats]:
    """By cohort and basis. Past 70 everyone has claimed, and the rule no longer matters."""
    start, scale = world.scenario.start_year, world.scenario.population.one_in / BILLION / 100
    values = {rule: accrued[list(BASES)].to_numpy(np.float64, copy=True) for rule in ACCRUAL_RULES}
    for row, born in enumerate(accrued.index):
        if start - born > LAST_CREDIT_AGE + 1:
            continue
        people = world.draw(born)
        for rule in values.keys() - {world.rules.accrual}:
            other = copy(world)
            other.rules = replace(world.rules, accrual=rule)
            cohort = SimulatedCohort(other, people)
            owed = np.bincount(people.mortality_class, cohort.book.entry[Amount.accrual], CLASSES)
            mark = world.prices.mark(born, start, owed.astype(np.float64))
            deferred, paying = cohort.accrued_at_start()
            prices = np.array([mark.actuarial_price, mark.price])
            values[rule][row] = scale * (float(deferred) * prices + paying * mark.paying_price)
    return values
