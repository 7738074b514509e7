"""The path that prices expect: every wage at its markdown, and stocks earning the safe rate.

What a rule pays on this path, discounted at the safe rate, is its market value. That is exact for
whatever is linear in wages. It leaves out the value of an option, such as a floor on λ.
"""

from dataclasses import dataclass, field, fields, replace

import numpy as np

from market.arrays import Floats, Years
from market.wage_bonds import Actuarial, WageBondModel
from paaw.scenario.economy import Economy
from paaw.simulation.world import World

_LEAST_WAGE = 2000
"""Dollars. Below it the statute's rounding would swamp amounts that have next to no value."""


@dataclass(frozen=True)
class _Mispriced(Actuarial):
    """What is left of one model's markdown when wages already bear another's."""

    own: WageBondModel
    true: WageBondModel

    def markdown(self, maturity: Years) -> Floats:
        return self.own.markdown(maturity) / np.maximum(self.true.markdown(maturity), 1e-300)


@dataclass(frozen=True, eq=False)
class _PricedEconomy(Economy):
    own: Economy = field(kw_only=True)
    true: Economy = field(kw_only=True)

    def model(self, year: int) -> WageBondModel:
        if self.own.pricing == self.true.pricing:
            return Actuarial()
        return _Mispriced(self.own.model(year), self.true.model(year))

    def income_growth(self, passed: Years) -> Floats:
        """A year's income is collected at its end."""
        return super().income_growth(passed) * self.true.model(self.start_year).markdown(passed + 1)


def as_priced(world: World, true: Economy) -> World:
    """On the prices of ``true``. The agency goes on believing the world's own model."""
    economy, wages = world.economy, world.economy.today.wage_index
    markdown = true.model(world.start_year).markdown(np.maximum(wages.years - world.start_year, 0))
    least = np.minimum(_LEAST_WAGE / wages.values, 1)
    factors = replace(wages, values=np.maximum(markdown, least))
    same = {one.name: getattr(economy, one.name) for one in fields(Economy)}
    pricing = economy.pricing.model_copy(update={"equity_premium": 0.0})
    same |= {"today": economy.today.on_wages(factors, everywhere=True), "pricing": pricing}
    priced = _PricedEconomy(**same, own=economy, true=true)
    return replace(world, law=world.law.on_wages(factors, everywhere=True), economy=priced)
