"""The legacy debt: what the old system adds to it, and how it is paid year by year.

The trust fund pays first. It and the debt earn the safe rate, so the yearly table levies the legacy
tax at its actuarial rate. Those who stay in the old system pay their tax to the government, and all
that they go on to accrue is recognised, with no λ and no sale.
"""

import numpy as np
import pandas as pd

from ledger.units import BILLION
from market.arrays import Floats
from paaw.analysis.liability import transition
from paaw.analysis.liability.family import AGES
from paaw.law.assumptions import along
from paaw.population.people import LAST_WORK_AGE
from paaw.simulation.accounts import Accounts, simulate
from paaw.simulation.world import World

BASES = ("actuarial", "market")


def years_to_value(accounts: Accounts) -> Accounts:
    """A run on the central path that lasts until nobody works in the old system."""
    world, needed = accounts.world, years_needed(accounts.world)
    if world.years >= needed and world.is_central:
        return accounts
    return simulate(world.central(needed), with_prospects=accounts.prospects is not None)


def years_needed(world: World) -> int:
    cutoff = world.rules.cutoff_age
    return 1 if cutoff is None else max(LAST_WORK_AGE + 1 - cutoff, 1)


def old_taxes(accounts: Accounts) -> Floats:
    """The sample's cents by year and cohort, less their share of insurance and administration."""
    terms = [year.terms for year in accounts.basis.years.values()]
    kept = np.array([1 - own.insurance_rate - own.administration_rate for own in terms])
    return np.asarray(accounts.total("old_tax") * kept[:, None])


def old_system_cost(accounts: Accounts) -> dict[str, float]:
    """What those above the cut-off age will yet accrue, less the taxes that they will yet pay."""
    world, start = accounts.world, accounts.world.start_year
    if (cutoff := world.rules.cutoff_age) is None:
        return dict.fromkeys(BASES, 0.0)
    accounts = years_to_value(accounts)
    economy, years = world.economy, accounts.basis.years
    passed, place = np.nonzero(AGES - np.arange(len(years))[:, None] >= cutoff)
    born = start + passed - AGES[place]
    scale = np.cumprod(np.append(1, economy.discount))[passed] * world.weight / 100
    price = [
        years[int(y)].marks[b].actuarial_price for y, b in zip(start + passed, born, strict=True)
    ]
    accruing = accounts.total("recognised")[passed, place] / BILLION * price * scale
    taxes = old_taxes(accounts)[passed, place] * scale
    marked = accruing @ world.prices.markdown(born, start)
    return {
        "actuarial": float(accruing.sum() - taxes.sum()),
        "market": float(marked - taxes @ economy.model(start).markdown(passed)),
    }


def transition_table(accounts: Accounts, years: pd.DataFrame, tax: float | None) -> pd.DataFrame:
    """Payments fall at the beginning of a year, and the legacy ``tax`` and interest at its end.

    The trust fund pays until it is empty. Every asset here earns the one-year safe rate.
    """
    world, economy = accounts.world, accounts.world.economy
    passed, interest = np.arange(world.years), 1 / accounts.lived.discount - 1
    old = old_taxes(accounts).sum(axis=1) * (world.weight / 100)
    income = (
        transition.gdp(world, years["average_wage"].to_numpy()) * transition.INCOME_SHARE_OF_GDP
    )
    collected = (tax or 0.0) * income * (1 + economy.inflation[passed])
    payments = (years["recognition_benefits"] + years["family_legacy_benefits"]).to_numpy()
    taxed = payments * benefit_tax_rates(world)
    due = payments - old - taxed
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
    table.insert(1, "payments", payments)
    table.insert(2, "old_system_taxes", old)
    at_end = income * (1 + economy.inflation[passed])
    return table.assign(
        income=income,
        legacy_tax_share=np.nan if tax is None else tax,
        payments_share=table["payments"] / income,
        debt_share=table["debt"] / at_end,
        family_payments=years["family_legacy_benefits"],
        tax_on_benefits=taxed,
    )


def benefit_tax_rates(world: World) -> Floats:
    """By year, the income tax on legacy payments. Accounts for workers alone are not taxed."""
    rates = along(world.economy.assumed.tax_on_benefits, world.economy.years[: world.years])
    return rates * (world.rules.family is not None)
