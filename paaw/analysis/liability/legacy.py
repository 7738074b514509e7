"""The legacy debt: what the old system adds to it, and how it is paid year by year."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ledger.units import BILLION
from paaw.analysis.liability import transition
from paaw.analysis.liability.flows import AGES
from paaw.population.people import LAST_WORK_AGE
from paaw.simulation.accounts import Accounts, simulate

BASES = ("actuarial", "market")


def old_system_cost(accounts: Accounts) -> dict[str, float]:
    """What those above the cut-off age will yet accrue, less the taxes that they will yet pay."""
    world, cutoff, start = (
        accounts.world,
        accounts.world.rules.cutoff_age,
        accounts.world.start_year,
    )
    if cutoff is None:
        return dict.fromkeys(BASES, 0.0)
    if world.years < (needed := LAST_WORK_AGE + 1 - cutoff) or not world.is_central:
        accounts = simulate(world.central(max(needed, 1)))
    economy, years = world.economy, accounts.basis.years
    passed, place = np.nonzero(AGES - np.arange(len(years))[:, None] >= cutoff)
    born = start + passed - AGES[place]
    scale = np.cumprod(np.append(1, economy.discount))[passed] * world.weight / 100
    price = [
        years[int(y)].marks[b].actuarial_price for y, b in zip(start + passed, born, strict=True)
    ]
    accruing = accounts.total("recognised")[passed, place] / BILLION * price * scale
    taxes = accounts.total("old_tax")[passed, place] * scale
    marked = accruing @ world.prices.markdown(born, start)
    return {
        "actuarial": float(accruing.sum() - taxes.sum()),
        "market": float(marked - taxes @ economy.model(start).markdown(passed)),
    }


def transition_table(
    accounts: Accounts, years: pd.DataFrame, tax: Mapping[str, float | None]
) -> pd.DataFrame:
    """Payments fall at the beginning of a year, and the legacy tax and interest at its end.

    The trust fund pays until it is empty. The tax is the actuarial one, since every asset here
    earns the safe rate.
    """
    world, economy = accounts.world, accounts.world.economy
    passed, interest = np.arange(world.years), 1 / economy.discount[: world.years] - 1
    old_taxes = accounts.total("old_tax").sum(axis=1) * (world.weight / 100)
    income = transition.income(economy) * (1 + economy.gdp_growth) ** passed
    income *= (
        economy.price_level[passed]
        * years["average_wage"].to_numpy()
        / economy.average_wage[passed]
    )
    collected = (tax["actuarial"] or 0.0) * income * (1 + economy.inflation[passed])
    due = years["recognition_benefits"].to_numpy() - old_taxes
    fund, debt, rows = transition.trust_fund(world.start_year), 0.0, []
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
    table.insert(2, "old_system_taxes", old_taxes)
    at_end = income * (1 + economy.inflation[passed])
    return table.assign(
        income=income,
        legacy_tax_share=np.nan if tax["actuarial"] is None else tax["actuarial"],
        payments_share=table["payments"] / income,
        debt_share=table["debt"] / at_end,
    )
