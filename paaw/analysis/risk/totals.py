"""A central run, reduced to what random economies need."""

from typing import Any

import numpy as np
import pandas as pd

from market.accounts import NOTIONAL_NORM
from market.annuities import life_annuity
from market.arrays import Floats
from market.rates import RUNGS, on_rungs
from paaw.analysis.liability import transition
from paaw.analysis.liability.family import AGES, FamilyFlows, by_mark
from paaw.analysis.liability.flows import by_year_and_age
from paaw.analysis.liability.legacy import BASES, benefit_tax_rates, old_taxes
from paaw.analysis.risk.ladders import schedules
from paaw.simulation.accounts import Accounts
from paaw.simulation.lives import Lives
from paaw.simulation.paths import Inputs, YearTotals, ratio
from paaw.simulation.world import World


def path_inputs(accounts: Accounts, flows: pd.DataFrame, family: FamilyFlows) -> Inputs:
    """Of a run on the central path."""
    world, terms = accounts.world, [year.terms for year in accounts.basis.years.values()]
    economy, lives = world.economy, Lives(world)
    years = np.arange(world.start_year, world.last_year + 1)
    born, total = years[:, None] - AGES, by_year_and_age(flows, years)
    row = lives.row(born)
    first_payment = lives.first_payment_age[row]
    divisor = life_annuity(lives.death_rates, np.ones(1), np.array(1 / (1 + NOTIONAL_NORM)))
    selection, held_selection = np.array([(t.selection, t.held_selection) for t in terms]).T
    due = schedules(accounts)
    deferred, paying, top_ups, old_top_ups = (x @ on_rungs(x.shape[-1]) for x in due)

    def ladder(amounts: Floats, shares: Floats) -> Floats:
        return np.ascontiguousarray((amounts[..., None] * shares).swapaxes(1, 2))

    def own(part: str, basis: str = "market") -> Floats:
        in_payment = total[f"{part}_in_payment"]
        return ladder(total[f"{part}_{basis}"] - in_payment, deferred) + ladder(in_payment, paying)

    price, family_price = ladder(total["price"], deferred), ladder(family.price, top_ups)
    cost = price * (1 + selection[:, None, None]) + family_price
    preliminary, awarded = total["preliminary_paaws"][:, None], total["awarded_paaws"][:, None]
    new_family = ladder(family.new.market, top_ups)
    at_risk = ladder(total["new_market"] - total["new_in_payment"], deferred) + new_family
    at_risk += awarded * (price + family_price)
    legacy = [
        own("recognition", basis) + ladder(getattr(family.legacy, basis), old_top_ups)
        for basis in BASES
    ]
    untaxed = 1 - benefit_tax_rates(world)[:, None]
    by_cohort: dict[str, Any] = {
        "maturity": lives.wage_age[row] - AGES,
        "stock_share": by_mark(accounts, "stock_share"),
        "survival": 1 - lives.death_rates[row, AGES],
        "longevity_response": lives.response[row, AGES],
        "people": total["people"],
        "contributions": total["scheduled_contributions"],
        "old_tax": total["old_tax"],
        "net_old_tax": old_taxes(accounts).sum(axis=1) * (world.weight / 100),
        "own_preliminary": preliminary * price,
        "own_opening": own("new"),
        "own_benefits": total["new_benefits"],
        "own_legacy": own("recognition"),
        "preliminary": preliminary * cost,
        "awarded": awarded * cost,
        "opening": own("new") * (1 + held_selection[:, None, None]) + new_family,
        "at_risk": at_risk,
        "benefits": total["new_benefits"] + family.new_paid,
        "taxed": total["new_benefits"] - total["pool_benefits"] + family.new_paid,
        "legacy": np.stack(legacy, axis=1),
        "legacy_benefits": (total["recognition_benefits"] + family.legacy_paid) * untaxed,
        "retiring": [np.flatnonzero(ages == AGES) for ages in first_payment],
        "pension": (total["new_kept"] + total["awarded_paaws"] - total["sold_paaws"])
        * total["payment"],
        "legacy_pension": total["recognition_kept"] * total["payment"],
        "annuity": ladder(total["annuity"], paying),
        "notional_share_paid": (first_payment <= AGES) / divisor[row, AGES],
    }
    # A pension's mean wait, in the annuity's own weights, is the value of the later divisors.
    wait = life_annuity(lives.death_rates, divisor, np.array(1 / (1 + NOTIONAL_NORM))) / divisor - 1
    retirees = lives.row(years - 67)
    retirement_age = lives.first_payment_age[retirees]
    paying_age = ratio(total["taxable_payroll"] @ AGES, total["taxable_payroll"].sum(axis=1), 0)
    income, income_value = _income(world)
    by_year: dict[str, Any] = {
        "year": years.tolist(),
        "average_wage": economy.average_wage,
        "scheduled_rate": [world.terms[year].contribution_rate for year in years.tolist()],
        "insurance_rate": [own.insurance_rate for own in terms],
        "administration_rate": [own.administration_rate for own in terms],
        "benefit_tax_rate": 1 - untaxed[:, 0],
        "safe_return": 1 / economy.discount,
        "stock_return": np.exp(economy.pricing.equity_premium) / economy.discount,
        "real_rate": economy.real_rate,
        "income": income,
        "income_value": income_value,
        "turnover_duration": retirement_age + wait[retirees, retirement_age] - paying_age,
    }
    columns = by_year | by_cohort
    return Inputs(
        [YearTotals(**{name: v[t] for name, v in columns.items()}) for t in range(len(years))],
        world.risk.dynamics,
        world.risk.seed,
        world.risk.paths,
        world.rules,
        terms[0].equity_premium,
        transition.trust_fund(world.start_year),
        total["recognition_actuarial"][0],
    )


def _income(world: World) -> tuple[Floats, Floats]:
    """Each year's base of the legacy tax, as paid a year later, and the values of it for ever."""
    economy, years = world.economy, world.years
    if not world.legacy_tax:
        return np.full(years, np.nan), np.full((years, 2, len(RUNGS)), np.nan)
    strips = np.array([transition.income_strips(economy, passed) for passed in range(years)])
    shares = on_rungs(1 + strips.shape[-1])[1:]
    real = transition.income(economy) * economy.income_growth(np.arange(years))
    value = (real * economy.price_level[:years])[:, None, None] * (strips @ shares)
    return real * economy.price_level[1 : years + 1], value
