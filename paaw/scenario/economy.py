"""The central path: wages on their trend, and every asset at its expected return."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from market.arrays import Floats, Years
from market.curves import Curve
from market.wage_bonds import WageBondModel
from paaw.law.assumptions import Assumptions
from paaw.law.law import Law
from paaw.scenario.pricing import Outlook, Pricing

MOST_YEARS = 200
"""Of a run."""


@dataclass(frozen=True, eq=False)
class Economy:
    """Arrays run over ``years``, from the start year on."""

    start_year: int
    today: Law
    """Today's law, on this path's wages and prices."""
    assumed: Assumptions
    curve: Curve
    """Safe real rates."""
    pricing: Pricing
    gdp_growth: float
    """Real, in the long run."""

    @cached_property
    def years(self) -> Years:
        return np.arange(self.start_year, self.today.wage_index.last_year)

    @cached_property
    def average_wage(self) -> Floats:
        return self.today.wage_index[self.years]

    @cached_property
    def price_level(self) -> Floats:
        """One in the start year."""
        return self.today.price_index[self.years] / self.today.price_index[self.start_year]

    @cached_property
    def real_rate(self) -> Floats:
        """From each year to the next, as are the three below."""
        return self.curve.forward_rates(len(self.years))

    @cached_property
    def inflation(self) -> Floats:
        return self.today.price_index[self.years + 1] / self.today.price_index[self.years] - 1

    @cached_property
    def wage_growth(self) -> Floats:
        return self.today.wage_index[self.years + 1] / self.average_wage / (1 + self.inflation) - 1

    @cached_property
    def discount(self) -> Floats:
        return 1 / ((1 + self.real_rate) * (1 + self.inflation))

    def model(self, year: int) -> WageBondModel:
        """The wage-bond model for a valuation in ``year``."""
        passed = year - self.start_year
        if not passed or self.pricing.model == "monte-carlo":  # Its paths serve every year.
            return self._first_model
        outlook = Outlook(self.real_rate[passed:], self.wage_growth[passed:], at_start=False)
        return self.pricing.make_model(outlook)

    @cached_property
    def _first_model(self) -> WageBondModel:
        return self.pricing.make_model(Outlook(self.real_rate, self.wage_growth, at_start=True))

    def stock_index(self, years: int) -> Floats:
        """What a dollar put in stocks at the start is worth in each of the first ``years``."""
        growth = np.exp(self.pricing.equity_premium) / self.discount[: years - 1]
        return np.concatenate(([1.0], np.cumprod(growth)))
