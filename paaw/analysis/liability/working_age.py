"""The net liability to people of working age (Blocker, Kotlikoff and Ross 2008, sections 2 and 5).

Everyone works from 26 through 60, and claims at 62 with a 30% reduction. Only retired workers'
own benefits count, against the part of the tax that pays for them.

Groups are thirds by lifetime earnings, where the paper uses education. Of a scenario's ``law``
keys, only the tax rate applies.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from market.annuities import life_annuity
from market.arrays import Floats
from market.curves import Curve
from paaw.law.formula import ELIGIBILITY_AGE, INDEXING_AGE
from paaw.population.drawing import draw_cohort
from paaw.population.mortality import LAST_AGE, survival
from paaw.population.nation import Nation
from paaw.population.people import People
from paaw.population.random_effects import with_fitted_earnings
from paaw.scenario.economy import Economy
from paaw.simulation.world import World

FIRST_AGE = 26
EARLY_FACTOR = 0.7
RETIREMENT_SHARE = 0.745
"""Retired workers' share of OASI benefits in 2006, and so of the tax (BKR, note 10)."""
GROUPS = ("low", "middle", "high")
AMOUNTS = [
    f"{flow}_{method}" for flow in ("benefits", "taxes", "net") for method in ("ssa", "market")
] + ["safe_rate", "safe_rate_in_annuity", "wage_risk"]

_AGES = np.arange(FIRST_AGE, INDEXING_AGE + 1)
_SAMPLES = (100, 2_000)
"""The finest and the coarsest, as ``one_in``."""


@dataclass(frozen=True, eq=False)
class _Method:
    wage_bond: Floats
    """Dollars today for the average wage of each year from now."""
    waiting: Curve
    """From 60 to 62."""
    paying: Curve

    def benefit(self, age: int, dying: Floats) -> float:
        """The price of a benefit of one average wage at 60, paid from 62: equations 17 and 18."""
        paid = np.arange(age, LAST_AGE + 1) >= ELIGIBILITY_AGE
        paying, waiting = (curve.forward_rates(len(paid)) for curve in (self.paying, self.waiting))
        carry = 1 / (1 + np.where(paid, paying, waiting))
        carry[: INDEXING_AGE - age] = 1  # The wage bond has discounted these years.
        annuity = life_annuity(dying[age:], paid.astype(np.float64), carry)[0]
        return float(self.wage_bond[INDEXING_AGE - age] * annuity)


def value_working_age(world: World, assumed: Curve) -> pd.DataFrame:
    """Dollars a person in the start year, by age, sex and third of lifetime earnings.

    ``ssa`` discounts expected wages at the ``assumed`` rates. ``market`` takes the economy's
    pricing model and its own rates. The gap in the net liability is split in two:
    ``safe_rate`` comes from changing the rates first, and ``wage_risk`` from then changing the
    model. ``safe_rate_in_annuity`` is the part of the first that arises from age 62 on.
    """
    start, ahead, economy = world.start_year, np.arange(len(_AGES)), world.economy
    nation, traded = world.nation, economy.curve
    one_in = int(np.clip(world.weight, *_SAMPLES))
    expected = (economy.average_wage / economy.price_level)[ahead]
    at_assumed, at_traded = (expected * curve.discount(ahead) for curve in (assumed, traded))
    methods = {
        "ssa": _Method(at_assumed, assumed, assumed),
        "annuity": _Method(at_assumed, assumed, traded),
        "safe": _Method(at_traded, traded, traded),
        "market": _Method(at_traded * economy.model(start).markdown(ahead), traded, traded),
    }
    tax_rate = RETIREMENT_SHARE * world.law.tax_rate[start + ahead]
    formula = economy.today.formula(start)
    rows = []
    for age in _AGES.tolist():
        cohort = _cohort(nation, start - age, one_in, start)
        for female, sex in enumerate("MF"):
            dying = nation.mortality.plain(start - age, bool(female))
            alive = survival(dying[age : INDEXING_AGE + 1])
            here = (cohort.female == female) & (cohort.arrival_year <= start)
            count = one_in * here.sum() / len(GROUPS)
            for group, earnings in zip(
                GROUPS, _thirds(cohort.select(here), start - age, economy), strict=True
            ):
                share = EARLY_FACTOR * formula(earnings.mean(axis=0)).mean()
                due = alive * tax_rate[: len(alive)] * earnings[age - FIRST_AGE :].mean(axis=1)
                row = {"age": age, "sex": sex, "group": group, "people": count}
                row["relative_earnings"] = earnings.mean()
                for name, method in methods.items():
                    row[f"benefits_{name}"] = share * method.benefit(age, dying)
                    row[f"taxes_{name}"] = due @ method.wage_bond[: len(due)]
                rows.append(row)
    table = pd.DataFrame(rows)
    net = {name: table[f"benefits_{name}"] - table[f"taxes_{name}"] for name in methods}
    table = table.assign(
        net_ssa=net["ssa"],
        net_market=net["market"],
        safe_rate=net["safe"] - net["ssa"],
        safe_rate_in_annuity=net["annuity"] - net["ssa"],
        wage_risk=net["market"] - net["safe"],
    )
    return table[["age", "sex", "group", "people", "relative_earnings", *AMOUNTS]]


def national_totals(table: pd.DataFrame) -> pd.Series:
    """Equations 20 and 24."""
    return table[AMOUNTS].mul(table["people"], axis=0).sum()


def _cohort(nation: Nation, born: int, one_in: int, start: int) -> People:
    """Thirds of one sex of one cohort need more lives than a block has."""
    seed, fits = nation.sample.seed, nation.sample.earnings
    drawn = draw_cohort(nation.calibration, nation.mortality, born, one_in, seed)
    return with_fitted_earnings(drawn, fits, seed).select(drawn.death_year >= start)


def _thirds(cohort: People, born: int, economy: Economy) -> list[Floats]:
    """Capped relative earnings by age and life, of those who reach 62: survival is priced apart."""
    lives = cohort.select(cohort.death_year >= cohort.born + ELIGIBILITY_AGE)
    years = born + _AGES
    caps = economy.today.taxable_maximum[years] / economy.today.wage_index[years]
    earnings = np.minimum([lives.earnings_in(year) for year in years.tolist()], caps[:, None])
    order = np.argsort(earnings.sum(axis=0), kind="stable")
    return np.array_split(earnings[:, order], len(GROUPS), axis=1)
