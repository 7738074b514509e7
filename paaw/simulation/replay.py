"""A run that leaves the central path: for a random one, a stress, a history or observed prices."""

from copy import copy
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np

from ledger.terms import LAST_AGE, NO_LIMIT, Mark, YearTerms
from ledger.units import whole_number
from market.arrays import Floats
from market.economies import Dynamics, Paths, draw_path, given_path
from market.longevity import price_factor, shifted
from paaw.population.mortality import FIRST_BIRTH, Mortality
from paaw.scenario.economy import CentralPath
from paaw.scenario.risk import Replay
from paaw.scenario.schema import Scenario
from paaw.simulation.lives import Lives
from paaw.simulation.prices import AGES, PriceBook
from paaw.simulation.world import World

CRASH = 0.4
"""How far stocks fall below their expected value."""
LOST_YEARS = 10
LOWER_MORTALITY = 0.2
_FURTHEST = 50


def dynamics_for(scenario: Scenario) -> Dynamics:
    risk, pricing, kappa = scenario.risk, scenario.pricing, scenario.economy.kappa
    return Dynamics(
        kappa=pricing.kappa if kappa is None else kappa,
        pricing_kappa=pricing.kappa,
        wage_volatility=risk.wage_volatility,
        stock_volatility=risk.stock_volatility,
        longevity_volatility=risk.longevity_volatility,
        forgone_premium=pricing.equity_premium if risk.risk_neutral else 0.0,
        steps=risk.rebalancings,
    )


def stress_path(central: CentralPath, name: str) -> Paths:
    scenario = central.scenario
    dynamics, calm = dynamics_for(scenario), np.zeros(scenario.risk.stress_delay - 1)
    if name == "crash":
        return given_path(dynamics, scenario.years, stocks=np.append(calm, np.log(1 - CRASH)))
    if name == "lost-decade":
        forgone = np.log1p(central.wage_growth[len(calm) : len(calm) + LOST_YEARS])
        return given_path(dynamics, scenario.years, wage=np.append(calm, -forgone))
    longer = np.append(calm, -np.log(1 - LOWER_MORTALITY))
    return given_path(dynamics, scenario.years, longevity=longer)


def chosen_path(central: CentralPath) -> Paths:
    """The path that the ``replay`` keys name, or else the central one."""
    scenario = central.scenario
    replay, years = scenario.replay, scenario.years
    dynamics = replace(dynamics_for(scenario), steps=1)
    if replay.path:
        return draw_path(dynamics, years, scenario.seed, replay.path)
    if replay.stress:
        return stress_path(central, replay.stress)
    if not replay.history:
        return given_path(dynamics, years)
    from paaw.readers.markets.history import read_history

    wages, stocks = (np.log1p(rates[:years]) for rates in read_history(Path(replay.history)))
    wages -= np.log1p(central.wage_growth[: len(wages)])
    stocks -= np.log1p(central.real_rate[: len(stocks)]) + scenario.pricing.equity_premium
    return given_path(dynamics, years, wages, stocks)


def is_central(scenario: Scenario) -> bool:
    return scenario.replay == Replay() and not scenario.pools.prices


def on_central_path(scenario: Scenario) -> Scenario:
    pools = scenario.pools.model_copy(update={"prices": None})
    return scenario.model_copy(update={"replay": Replay(), "pools": pools})


def as_lived(central: World) -> World:
    """The world with its wages, prices and deaths on the scenario's own path.

    ``path`` stays the central one, which is what is expected at the start.
    """
    if is_central(central.scenario):
        return central
    world, paths, start = copy(central), chosen_path(central.path), central.scenario.start_year
    world.prices = _PathPrices(central, paths)
    world.terms = central.terms | {
        year: _moved(central.terms[year], float(wage), float(stocks))
        for year, wage, stocks in zip(count(start), paths.wage[:, 0], paths.stocks[:, 0])
    }
    if paths.longevity.any():
        tables = central.mortality.tables
        passed = np.arange(tables.shape[1])[:, None] + FIRST_BIRTH + AGES - start
        longevity = paths.longevity[np.clip(passed, 0, len(paths.longevity) - 1), 0]
        world.mortality = Mortality(shifted(tables, longevity), central.mortality.relative)
    return world


def _moved(terms: YearTerms, wage: float, stocks: float) -> YearTerms:
    """Every limit keeps its central ratio to the average wage, so accruals are the same."""

    def scaled(cents: int, factor: float = wage) -> int:
        return cents if cents in (0, NO_LIMIT) else max(whole_number(cents * factor), 1)

    return replace(
        terms,
        average_wage=scaled(terms.average_wage),
        cap=scaled(terms.cap),
        credit_amount=scaled(terms.credit_amount),
        taxed_cap=scaled(terms.taxed_cap),
        threshold=scaled(terms.threshold),
        fund_price=scaled(terms.fund_price, stocks),
    )


class _PathPrices(PriceBook):
    def __init__(self, central: World, paths: Paths) -> None:
        vars(self).update(vars(central.prices))
        scenario, self._lives = central.scenario, Lives(central)
        self._longevity = paths.longevity
        wage_years = self._lives.born + self._lives.wage_age
        self._expected = [
            paths.expected_wage(passed, np.minimum(wage_years - year, LAST_AGE))[:, 0]
            for passed, year in enumerate(range(scenario.start_year, scenario.last_year + 1))
        ]
        self._observed = observed_prices(central)

    def mark(self, born: int, year: int, weights: Floats | None = None) -> Mark:
        mark = super().mark(born, year, weights)
        row, passed = born - int(self._lives.born[0]), year - self.path.scenario.start_year
        wage = float(self._expected[passed][row])
        value = wage * price_factor(self._lives.response[row, year - born], self._longevity[passed])
        price = self._observed.get((year, born)) or whole_number(mark.price * value.item())
        in_payment = year >= self.cohorts[born].first_payment_year
        return replace(
            mark,
            price=price,
            actuarial_price=whole_number(mark.actuarial_price * value.item()),
            paying_price=price if in_payment else whole_number(mark.paying_price * value.item()),
            payment=whole_number(mark.payment * wage),
            benefit=whole_number(mark.benefit * wage),
        )


def observed_prices(central: World) -> dict[tuple[int, int], int]:
    """Cents by year and year of birth. A price far from the model's is taken for a wrong unit."""
    scenario = central.scenario
    if not scenario.pools.prices:
        return {}
    from paaw.readers.pool_prices import read_pool_prices

    quotes, problems = read_pool_prices(Path(scenario.pools.prices))
    found = {}
    for line, year, born, dollars in quotes:
        if year < scenario.start_year or not 0 <= year - born <= LAST_AGE:
            problems.add(
                line,
                f"there is no pool in {year} of those born in {born}. Give years from "
                f"{scenario.start_year}, and ages up to {LAST_AGE}.",
            )
        elif year <= scenario.last_year:
            model = central.prices.mark(born, year).price / 100
            if not model / _FURTHEST <= dollars <= model * _FURTHEST:
                problems.add(
                    line,
                    f"${dollars:,.2f} is far from the model's ${model:,.0f}. Give the price of "
                    f"one PAAW in dollars of {year}.",
                )
            found[year, born] = round(100 * dollars)
    problems.check()
    return found
