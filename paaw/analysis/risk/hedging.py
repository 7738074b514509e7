"""What hedging takes in each year, and what the agency holds, on a run's own path."""

import numpy as np
import pandas as pd

from ledger.entries import AGENCY_AMOUNTS
from ledger.units import MILLION
from market.annuities import life_annuity
from market.arrays import Floats
from market.longevity import shifted
from paaw.analysis.liability import transition
from paaw.analysis.liability.family import AGES as LIVING_AGES
from paaw.analysis.liability.family import FamilyFlows
from paaw.analysis.liability.flows import agency_amounts, by_year_and_age
from paaw.analysis.risk.ladders import schedules
from paaw.scenario.economy import Economy
from paaw.scenario.pricing import cointegrated_at
from paaw.simulation.accounts import Accounts
from paaw.simulation.lives import Lives
from paaw.simulation.paths import ratio
from paaw.simulation.prices import AGES

LADDER = {
    "bonds_0_5": (0, 6),
    "bonds_6_10": (6, 11),
    "bonds_11_20": (11, 21),
    "bonds_21_30": (21, 31),
    "bonds_over_30": (31, len(AGES)),
}
"""The first maturity in each rung, and the first beyond it."""
_POINT = 0.01
_LOWER_MORTALITY = 0.1


def hedging_table(accounts: Accounts, flows: pd.DataFrame, family: FamilyFlows) -> pd.DataFrame:
    """At the beginning of each year, for the new system and for the legacy debt apart.

    Sensitivities are changes in the liability: for real rates a point higher, for wages 1% higher
    while stocks stand still, for κ 0.01 higher, and for mortality a tenth lower for ever.
    ``unhedgeable`` is the standard deviation of the coming year's wage noise and longevity shock.
    The two parts for families have only their portfolio and its sensitivity to rates.
    """
    world, years = accounts.world, np.array(list(accounts.basis.years))
    total, due, lives = by_year_and_age(flows, years), schedules(accounts), Lives(world)
    age, pricing, dynamics = LIVING_AGES, world.economy.pricing, world.risk.dynamics
    row, maturity = lives.row(years[:, None] - age), total["maturity"].astype(np.int64)
    longer = [_longer_lives(lives, pays)[row, age] for pays in (lives.pays, np.ones(1))]
    stock_price = np.array([year.terms.fund_price for year in accounts.basis.years.values()])

    def lasting(years: np.ndarray) -> Floats:
        """How much of a rise in the wage alone is left so many years on, when a PAAW's is fixed."""
        return np.where(years >= 0, (1 - pricing.kappa) ** np.maximum(years, 0), 0)

    tables = {}
    for part, name in (("new", "new"), ("recognition", "legacy")):
        paying, stocks = total[f"{part}_in_payment"], total[f"{part}_stocks"].sum(axis=1)
        waiting = total[f"{part}_market"] - paying
        longevity = (waiting * longer[0] + paying * longer[1]).sum(axis=1)
        noise = (waiting * lasting(maturity - 1)).sum(axis=1) * dynamics.wage_volatility
        shock = longevity / -np.log(1 - _LOWER_MORTALITY) * dynamics.longevity_volatility
        traded = np.abs(np.diff(stocks / stock_price, prepend=np.nan)) * stock_price
        ladder = _by_maturity(waiting, due.deferred) + _by_maturity(paying, due.paying)
        tables[name] = _portfolio(world.economy, ladder, stocks) | {
            "longevity_sensitivity": longevity,
            "wage_sensitivity": _POINT * (waiting * lasting(lives.wage_age[row] - age)).sum(axis=1),
            "kappa_sensitivity": (waiting * _kappa_effect(accounts)[maturity]).sum(axis=1),
            "unhedgeable": np.hypot(noise, shock),
            "turnover": ratio(traded, ladder.sum(axis=1)),
        }
    parts = {"new": (family.new, due.new_top_ups), "legacy": (family.legacy, due.legacy_top_ups)}
    for name, (owed, shares) in parts.items() if world.rules.family else ():
        ladder, stocks = _by_maturity(owed.market, shares), owed.stocks.sum(axis=1)
        tables[f"family_{name}"] = _portfolio(world.economy, ladder, stocks)
    frames = (pd.DataFrame({"year": years, "part": name} | own) for name, own in tables.items())
    table = pd.concat(frames, ignore_index=True)
    return table.assign(duration=table.pop("duration"))


def opening_durations(hedging: pd.DataFrame) -> dict[str, float | None]:
    """Of workers' recognition PAAWs, and of their families' part."""
    first = hedging.drop_duplicates("part").set_index("part")["duration"].dropna().to_dict()
    return {"duration": first.get("legacy"), "family_duration": first.get("family_legacy")}


def _by_maturity(amounts: Floats, shares: Floats) -> Floats:
    return np.asarray((amounts[:, None] @ shares)[:, 0])


def _portfolio(economy: Economy, ladder: Floats, stocks: Floats) -> dict[str, Floats]:
    """Bonds meet every payment in the ``ladder``, less a year's borrowing to hold the stocks."""
    owed, growth = ladder.sum(axis=1), 1 + economy.real_rate
    lower = np.cumprod(np.append(1, growth / (growth + _POINT)))
    passed = np.arange(len(ladder))[:, None]
    rungs = {name: ladder[:, first:end].sum(axis=1) for name, (first, end) in LADDER.items()}
    rungs["bonds_0_5"] -= stocks
    return {
        "liability": owed,
        "stocks": stocks,
        "bonds": owed - stocks,
        **rungs,
        "rate_sensitivity": (ladder * (lower[passed + AGES] / lower[passed] - 1)).sum(axis=1),
        "duration": ratio(ladder @ AGES, owed),
    }


def _longer_lives(lives: Lives, pays: Floats) -> Floats:
    """By cohort and age, the relative change in the value of these annuities."""
    lower = shifted(lives.death_rates, -np.log(1 - _LOWER_MORTALITY))
    after, before = (life_annuity(q, pays, lives.discount) for q in (lower, lives.death_rates))
    return ratio(after, before, 1) - 1


def _kappa_effect(accounts: Accounts) -> Floats:
    """By maturity, through the markdown. It is undefined for a model that has no κ."""
    pricing = accounts.world.economy.pricing
    if pricing.model not in ("cointegrated", "news", "monte-carlo"):
        return np.full(len(AGES), 0.0 if pricing.model == "actuarial" else np.nan)
    higher = min(pricing.kappa + _POINT, 1 / pricing.step)
    before, after = (
        cointegrated_at(pricing, kappa).markdown(AGES)
        for kappa in (max(higher - _POINT, 0), higher)
    )
    return after / before - 1


def agency_table(accounts: Accounts) -> pd.DataFrame:
    """All that it holds at the end of each year, the family reserve too, and the year's trades."""
    terms = [year.terms for year in accounts.basis.years.values()]
    dollars = accounts.world.weight / 100
    entries = {name: agency_amounts(accounts, name) for name in AGENCY_AMOUNTS}
    stocks = entries["stocks_bought"].cumsum() * [year.fund_price / MILLION for year in terms]
    bonds = entries["bonds_bought"].cumsum() * [year.bond_price / MILLION for year in terms]
    gdp = transition.gdp(accounts.world, np.array([year.average_wage / 100 for year in terms]))
    return pd.DataFrame(
        {
            "year": list(accounts.basis.years),
            "stocks": stocks * dollars,
            "bonds": bonds * dollars,
            "liability": entries["closing_liability"] * dollars,
            "funded_ratio": ratio(stocks + bonds, entries["closing_liability"]),
            "stocks_bought": entries["stock_cost"] * dollars,
            "bonds_bought": entries["bond_cost"] * dollars,
            "trading_cost": entries["trading_cost"] * dollars,
            "turnover": ratio(np.abs(entries["stock_cost"]), stocks + bonds),
            "gdp": gdp,
            "stocks_of_gdp": stocks * dollars / gdp,
            "bonds_of_gdp": bonds * dollars / gdp,
            "bond_gain": entries["bond_gain"] * dollars,
        }
    )
