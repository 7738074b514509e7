"""The legacy debt: what the old system adds to it, and how it is paid year by year."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ledger.units import BILLION
from paaw.analysis import transition
from paaw.population.cohort import LAST_WORK_AGE
from paaw.simulation.reform import TOTALS, Reform
from paaw.simulation.replay import is_central, on_central_path
from paaw.simulation.world import World

BASES = ("actuarial", "market")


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
    scale = np.cumprod(np.append(1, path.discount))[passed] * reform.world.weight / 100
    price = np.array([mark.actuarial_price for mark in marks])
    accruing = totals["recognised"].to_numpy() / BILLION * price * scale
    taxes = totals["old_tax"].to_numpy() * scale
    marked = accruing @ np.array([prices.markdown(b, start) for b in born])
    return {
        "actuarial": float(accruing.sum() - taxes.sum()),
        "market": float(marked - taxes @ path.model(start).markdown(passed)),
    }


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
    old_taxes = totals.reindex(years["year"], fill_value=0) * (reform.world.weight / 100)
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
