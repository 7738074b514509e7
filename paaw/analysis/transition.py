"""The cost of the transition, and the perpetual tax that would service it."""

import numpy as np

from market.arrays import Floats
from paaw.errors import InputError
from paaw.law.series import parameters
from paaw.scenario.economy import CentralPath
from paaw.scenario.rates import curve_for
from paaw.scenario.schema import Scenario
from paaw.scenario.section import ultimate

INCOME_SHARE_OF_GDP = 0.92
"""Personal income and profits, as in Geanakoplos and Zeldes (2009), note 38."""
_BILLION = 1e9
_HORIZON = 500
_CENTURY = 100
_NOTABLE = 0.1


def trust_fund(year: int) -> float:
    """OASI's reserves on 1 January. After the published path they have run out."""
    reserves = parameters()["trust_fund"].by_year
    return _BILLION * reserves[min(year, max(reserves))]


def income(path: CentralPath) -> float:
    """All personal income and profits in the start year."""
    gdp, start = parameters()["gdp"], path.scenario.start_year
    known, prices = min(start, gdp.last_year), path.statute.price_index
    growth = (1 + gdp_growth(path.scenario)) ** (start - known) * prices[start] / prices[known]
    return INCOME_SHARE_OF_GDP * _BILLION * gdp.by_year[known] * growth


def gdp_growth(scenario: Scenario) -> float:
    return scenario.transition.gdp_growth or 0.0


def income_caution(path: CentralPath) -> str | None:
    """Income grows at one rate, so a long spell of other wage growth does not reach it."""
    scenario = path.scenario
    trend = 1 + ultimate(scenario.economy.wage_growth or 0.0)
    ahead = float(np.prod((1 + path.wage_growth[:_CENTURY]) / trend)) - 1
    if not scenario.transition.legacy_tax or abs(ahead) < _NOTABLE:
        return None
    return (
        f"Wages end {abs(ahead):.0%} {'above' if ahead > 0 else 'below'} their long-run trend, but "
        "the legacy tax's base grows at transition.gdp_growth throughout. So the tax is "
        f"{'overstated' if ahead > 0 else 'understated'}."
    )


def require_rate_above_growth(scenario: Scenario) -> None:
    rate, growth = ultimate(scenario.economy.real_rate), gdp_growth(scenario)
    if scenario.transition.legacy_tax and rate <= growth:
        raise InputError(
            f"economy.real_rate ({rate:g} in the long run) must exceed transition.gdp_growth "
            f"({growth:g}), or no perpetual tax has a finite value. Change one of them, or "
            "run without that tax: --set transition.legacy_tax=false."
        )


def legacy_tax(path: CentralPath, cost: dict[str, float]) -> dict[str, float | None]:
    """``cost / income × (r − g)`` at a flat rate: the cost over the present value of income.

    ``market_base`` marks that income to market as well, as a strip of wage bonds. It is
    undefined where a model prices distant wages so highly that the strip has no finite value.
    """
    scenario = path.scenario
    if not scenario.transition.legacy_tax:
        return dict.fromkeys(("actuarial", "market", "market_base"))
    years = np.arange(1, _HORIZON + 1)
    strip = income(path) * (1 + gdp_growth(scenario)) ** (years - 1)
    strip *= curve_for(scenario).discount(years)
    safe = _perpetuity(strip)
    marked = _perpetuity(strip * path.model(scenario.start_year).markdown(years))
    return {
        "actuarial": cost["actuarial"] / safe if safe else None,
        "market": cost["market"] / safe if safe else None,
        "market_base": cost["market"] / marked if marked else None,
    }


def _perpetuity(terms: Floats) -> float | None:
    """The sum of these and of all later terms, which go on at the last ratio."""
    ratio = terms[-1] / terms[-2] if terms[-2] else 0.0
    return float(terms.sum() + terms[-1] * ratio / (1 - ratio)) if ratio < 1 else None
