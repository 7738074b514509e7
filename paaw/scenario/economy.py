"""A scenario's central path: wages on their trend, and every asset at its expected return."""

import numpy as np

from market.arrays import Floats
from market.wage_bonds import WageBondModel
from paaw.law.statute import Statute, project_statute
from paaw.scenario.assumed import assumptions_for
from paaw.scenario.levers import ReformedLaw
from paaw.scenario.pricing import Outlook
from paaw.scenario.rates import curve_for
from paaw.scenario.schema import Scenario
from paaw.scenario.section import Rate, steps_from


def statute_for(scenario: Scenario, last_year: int) -> Statute:
    """The statute's figures on the scenario's path. What is published to its start is kept."""

    def steps(rate: Rate | None) -> dict[int, float] | None:
        return None if rate is None else steps_from(rate, scenario.start_year)

    return project_statute(
        last_year,
        wage_growth=steps(scenario.economy.wage_growth),
        inflation=steps(scenario.economy.inflation),
        keep_through=scenario.start_year,
    )


class CentralPath:
    """Arrays run from the start year through ``last_year``."""

    def __init__(self, scenario: Scenario, last_year: int) -> None:
        self.scenario = scenario
        self.assumed = assumptions_for(scenario.economy)
        self.statute = statute_for(scenario, last_year + 1)
        """Today's law, which ``law`` reforms."""
        self.law = ReformedLaw(scenario, self.statute)
        self.years = np.arange(scenario.start_year, last_year + 1)
        prices, wages = self.statute.price_index, self.statute.wage_index
        self.average_wage = wages[self.years]
        self.price_level = prices[self.years] / prices[scenario.start_year]
        """One in the start year."""
        self.real_rate = curve_for(scenario).forward_rates(len(self.years))
        """From each year to the next, as are the three below."""
        self.inflation = prices[self.years + 1] / prices[self.years] - 1
        self.wage_growth = wages[self.years + 1] / self.average_wage / (1 + self.inflation) - 1
        self.discount: Floats = 1 / ((1 + self.real_rate) * (1 + self.inflation))

    def model(self, year: int) -> WageBondModel:
        """The wage-bond model for a valuation in ``year``."""
        passed = year - self.scenario.start_year
        outlook = Outlook(self.real_rate[passed:], self.wage_growth[passed:], at_start=passed == 0)
        return self.scenario.pricing.make_model(outlook)

    def stock_index(self, years: int) -> Floats:
        """What a dollar put in stocks at the start is worth in each of the first ``years``."""
        growth = np.exp(self.scenario.pricing.equity_premium) / self.discount[: years - 1]
        return np.concatenate(([1.0], np.cumprod(growth)))
