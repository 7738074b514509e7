"""The safe real rates that a scenario discounts at."""

import numpy as np

from market.curves import Curve, bootstrap
from paaw.law.series import stepwise
from paaw.scenario.schema import Scenario
from paaw.scenario.section import steps_from


def curve_for(scenario: Scenario) -> Curve:
    """One-year rates from the start year on. A year's rate carries a dollar to the next year.

    TIPS yields set the rates out to their longest maturity, and ``economy.real_rate`` after it.
    """
    start = scenario.start_year
    quotes = {float(years): par for years, par in (scenario.pricing.tips_yields or {}).items()}
    quoted_years = int(max(quotes, default=0))
    steps = steps_from(scenario.economy.real_rate, start)
    last_year = max(*steps, start + quoted_years)
    rates = stepwise("real rate", steps, last_year)[np.arange(start, last_year + 1)]
    if quotes:
        rates[:quoted_years] = bootstrap(quotes, rates[-1]).forward_rates(quoted_years)
    return Curve(rates)
