"""The safe real rates that a scenario discounts at."""

import numpy as np

from market.curves import Curve
from paaw.law.series import stepwise
from paaw.scenario.schema import Scenario
from paaw.scenario.section import steps_from


def curve_for(scenario: Scenario) -> Curve:
    """One-year rates from the start year on. A year's rate carries a dollar to the next year."""
    steps = steps_from(scenario.economy.real_rate, scenario.start_year)
    last_year = max(*steps, scenario.start_year)
    rates = stepwise("real rate", steps, last_year)
    return Curve(rates[np.arange(scenario.start_year, last_year + 1)])
