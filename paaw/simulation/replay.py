"""A run that leaves the central path: for a random one, a stress, a history or observed prices."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ledger.terms import LAST_AGE, NO_LIMIT, Mark, YearTerms
from ledger.units import Ints, whole, whole_number
from market.arrays import Floats, Years
from market.economies import Paths, draw_path, given_path
from market.longevity import price_factor, shifted
from market.rates import Bonds
from paaw.population.mortality import FIRST_BIRTH, Mortality
from paaw.population.nation import Nation
from paaw.simulation.lives import Lives
from paaw.simulation.prices import AGES, PriceBook
from paaw.simulation.world import World

CRASH = 0.4
"""How far stocks fall below their expected value."""
LOST_YEARS = 10
LOWER_MORTALITY = 0.2
LOWER_RATE = 0.02
"""The fall in the one-year rate. Long rates fall less, as investors expect it to pass."""
_FURTHEST = 50


class Lived(NamedTuple):
    """A world's wages, prices and deaths on its own path. The world keeps those it expects."""

    terms: dict[int, YearTerms]
    prices: PriceBook
    nation: Nation
    discount: Floats
    """Nominal, from each year of the run to the next."""
    bonds: Bonds | None = None
    """None where rates keep to the central path."""


def stress_path(world: World, name: str) -> Paths:
    dynamics, years, calm = world.risk.dynamics, world.years, np.zeros(world.risk.stress_delay - 1)
    if name == "crash":
        return given_path(dynamics, years, stocks=np.append(calm, np.log(1 - CRASH)))
    if name == "lost-decade":
        forgone = np.log1p(world.economy.wage_growth[len(calm) : len(calm) + LOST_YEARS])
        return given_path(dynamics, years, wage=np.append(calm, -forgone))
    if name == "lower-rates":
        return given_path(dynamics, years, rate=np.append(calm, -LOWER_RATE))
    return given_path(dynamics, years, longevity=np.append(calm, -np.log(1 - LOWER_MORTALITY)))


def chosen_path(world: World) -> Paths:
    """The path that the ``replay`` keys name, or else the central one."""
    replay, years, economy = world.replay, world.years, world.economy
    dynamics = replace(world.risk.dynamics, steps=1)
    if replay.path:
        return draw_path(dynamics, years, world.risk.seed, replay.path)
    if replay.stress:
        return stress_path(world, replay.stress)
    if not replay.history:
        return given_path(dynamics, years)
    from paaw.readers.markets.history import read_history

    wages, stocks = (np.log1p(rates[:years]) for rates in read_history(Path(replay.history)))
    wages -= np.log1p(economy.wage_growth[: len(wages)])
    stocks -= np.log1p(economy.real_rate[: len(stocks)]) + economy.pricing.equity_premium
    return given_path(dynamics, years, wages, stocks)


def as_lived(world: World) -> Lived:
    discount = world.economy.discount[: world.years]
    if world.is_central:
        return Lived(world.terms, world.prices, world.nation, discount)
    paths, start, nation = chosen_path(world), world.start_year, world.nation
    maturities = np.arange(len(AGES) + 1)
    bonds = Bonds(np.array([paths.bonds(year, maturities)[:, 0] for year in range(world.years)]))
    moves = np.array([paths.wage[:, 0], paths.stocks[:, 0] * bonds.rolled, bonds.rolled])
    terms = world.terms | {
        year: _moved(world.terms[year], *own) for year, own in enumerate(moves.T.tolist(), start)
    }
    if paths.longevity.any():
        tables, relative = nation.mortality.tables, nation.mortality.relative
        passed = np.arange(tables.shape[1])[:, None] + FIRST_BIRTH + AGES - start
        longevity = paths.longevity[np.clip(passed, 0, len(paths.longevity) - 1), 0]
        nation = replace(nation, mortality=Mortality(shifted(tables, longevity), relative))
    prices, moving = _PathPrices(world, paths, bonds), bonds if paths.rate.any() else None
    return Lived(terms, prices, nation, discount * bonds.factors[:, 1], moving)


def _moved(terms: YearTerms, wage: float, stocks: float, bonds: float) -> YearTerms:
    """Every limit keeps its central ratio to the average wage, so accruals are the same."""

    def scaled(cents: int, factor: float = wage) -> int:
        return cents if cents in (0, NO_LIMIT) else max(whole_number(cents * factor), 1)

    return replace(
        terms,
        average_wage=scaled(terms.average_wage),
        cap=scaled(terms.cap),
        credit_amount=scaled(terms.credit_amount),
        earnings_limit=scaled(terms.earnings_limit),
        taxed_cap=scaled(terms.taxed_cap),
        threshold=scaled(terms.threshold),
        fund_price=scaled(terms.fund_price, stocks),
        bond_price=scaled(terms.bond_price, bonds),
    )


class _PathPrices(PriceBook):
    def __init__(self, world: World, paths: Paths, bonds: Bonds) -> None:
        vars(self).update(vars(world.prices))
        self._lives, self._paths, self._bonds = Lives(world), paths, bonds
        self._observed = observed_prices(world)

    def marks(self, born: Years, year: int, weights: Floats | Ints | None = None) -> list[Mark]:
        central = np.array([[*vars(m).values()] for m in super().marks(born, year, weights)]).T
        row, passed = self._lives.row(born), year - self.economy.start_year
        maturity = np.minimum(born + self._lives.wage_age[row] - year, LAST_AGE)
        wage = self._paths.expected_wage(passed, maturity)[:, 0]
        longer = price_factor(self._lives.response[row, year - born], self._paths.longevity[passed])
        schedules = self.schedules(born, year, weights)
        deferred, paying = wage * longer[:, 0] * self._bonds.price(passed, schedules)
        moved = whole(central[:5] * np.array([deferred, deferred, paying, wage, wage]))
        observed = np.array([self._observed.get((year, one), 0) for one in born.tolist()])
        moved[0] = np.where(observed, observed, moved[0])
        moved[2] = np.where(year >= self.first_payment_year[row], moved[0], moved[2])
        marks = map(Mark, *moved.tolist(), central[5].tolist())
        gains = self._bonds.gain(passed, schedules[0]).tolist()
        return [replace(mark, bond_gain=gain) for mark, gain in zip(marks, gains, strict=True)]


def observed_prices(world: World) -> dict[tuple[int, int], int]:
    """Cents by year and year of birth. A price far from the model's is taken for a wrong unit."""
    if not world.pools.prices:
        return {}
    from paaw.readers.pool_prices import read_pool_prices

    quotes, problems = read_pool_prices(Path(world.pools.prices))
    found = {}
    for line, year, born, dollars in quotes:
        if year < world.start_year or not 0 <= year - born <= LAST_AGE:
            problems.add(
                line,
                f"there is no pool in {year} of those born in {born}. Give years from "
                f"{world.start_year}, and ages up to {LAST_AGE}.",
            )
        elif year <= world.last_year:
            model = world.prices.mark(born, year).price / 100
            if not model / _FURTHEST <= dollars <= model * _FURTHEST:
                problems.add(
                    line,
                    f"${dollars:,.2f} is far from the model's ${model:,.0f}. Give the price of "
                    f"one PAAW in dollars of {year}.",
                )
            found[year, born] = round(100 * dollars)
    problems.check()
    return found
