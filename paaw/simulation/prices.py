"""The price of every cohort's PAAW in every year of the central path."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ledger.terms import LAST_AGE, CohortTerms, Mark
from ledger.units import BILLION, Ints, whole
from market.annuities import by_maturity, life_annuity
from market.arrays import Floats, Years
from paaw.law.formula import ELIGIBILITY_AGE
from paaw.law.law import Law
from paaw.scenario.economy import Economy
from paaw.simulation.terms import payment_index

AGES = np.arange(LAST_AGE + 1)
_LEAST_SURVIVAL = 1e-2
"""So that a product over all ages stays above zero."""


def payments(law: Law, economy: Economy, born: Years, years: Years | int) -> Floats:
    """Dollars that a PAAW in payment pays in those years, none of which is before the start.

    The wage is indexed from its own year, but under the law's terms from age 62 at the earliest.
    Cohorts older than the wage or price index take its first year, which only sets their unit.
    """
    index = payment_index(law, economy)
    base = wage_year = np.maximum(born + law.wage_age, index.first_year)
    if not law.paaws_follow_prices:
        base = np.maximum(wage_year, born + ELIGIBILITY_AGE)
    return law.wage_index[wage_year] / index[base] * index[years]


def paaws_for_benefit(law: Law, economy: Economy, born: Years, yearly_dollars: Floats) -> Ints:
    """The billionths of a PAAW that pay this benefit in the start year."""
    payment = payments(law, economy, born, economy.start_year)
    return whole(yearly_dollars * (BILLION / payment.round(2)))


class PriceBook:
    """A PAAW is a wage bond times a PANT (Geanakoplos and Zeldes 2009, section 3.4).

    ``cohorts`` are born in consecutive years, and ``death_rates`` is by cohort, life table and age.
    The last table is the one to use for a cohort whose holders are not known.
    """

    def __init__(
        self, law: Law, economy: Economy, cohorts: Sequence[CohortTerms], death_rates: Floats
    ) -> None:
        self.economy, self.first_birth, self._wage_age = economy, cohorts[0].born, law.wage_age
        born, start = np.array([[cohort.born] for cohort in cohorts]), economy.start_year
        self.first_payment_year = np.array([cohort.first_payment_year for cohort in cohorts])
        years = np.maximum(born + AGES, start)
        self._payment = payments(law, economy, born, years)
        deferred = np.where(born + AGES >= self.first_payment_year[:, None], self._payment, 0.0)
        discount = economy.discount[years - start][:, None]
        self._annuities = np.array(
            [life_annuity(death_rates, due[:, None], discount) for due in (deferred, self._payment)]
        )
        self._due, self._dying = np.array([deferred, self._payment]), death_rates
        self._discount = discount
        self._wage_bonds: dict[int, tuple[Floats, Floats]] = {}

    def by_table(self, born: Years, year: int) -> Floats:
        """Actuarial dollars by cohort and life table: of a PAAW, and of one that pays from now."""
        return self._annuities[:, born - self.first_birth, :, year - born].swapaxes(0, 1)

    def marks(self, born: Years, year: int, weights: Floats | Ints | None = None) -> list[Mark]:
        """``weights`` gives the PAAWs of the living holders on each life table but the last."""
        tables, start = self.by_table(born, year), self.economy.start_year
        prices = tables[..., -1]
        if weights is not None:
            total = weights.sum(axis=1)
            own = (tables[..., :-1] * weights).sum(axis=-1) / np.where(total > 0, total, 1)
            prices = np.where(total > 0, own, prices)
        (actuarial, paying), row = prices, born - self.first_birth
        first, level = np.maximum(year, self.first_payment_year[row]), self.economy.price_level
        dollars = (
            actuarial * self.markdown(born, year),
            actuarial,
            paying,
            self._payment[row, year - born],
            self._payment[row, first - born] * (level[year - start] / level[first - start]),
        )
        cents = whole(100 * np.array(dollars)).tolist()
        return list(map(Mark, *cents, self.stock_share(born, year).tolist()))

    def mark(self, born: int, year: int) -> Mark:
        return self.marks(np.array([born]), year)[0]

    def schedules(self, born: Years, year: int, weights: Floats | Ints | None = None) -> Floats:
        """By cohort and maturity, the shares of the two central prices that ``by_table`` gives."""
        row, age = born - self.first_birth, year - born
        reached, tables = self._reached[row], np.zeros((len(born), self._dying.shape[1]))
        if weights is not None:
            tables[:, :-1] = weights
        tables[:, -1] = ~tables.any(axis=1)
        alive = (tables / reached[np.arange(len(born)), :, age])[:, None] @ reached
        return by_maturity(alive[:, 0] * self._due[:, row], age)

    def maturity(self, born: Years | int, year: Years | int) -> Years:
        """Years until the wage is fixed, after which a PAAW has no markdown and no stocks."""
        return np.asarray(np.maximum(born + self._wage_age - year, 0))

    def markdown(self, born: Years | int, year: int) -> Floats:
        return np.asarray(self._by_maturity(year)[0][self.maturity(born, year)], np.float64)

    def stock_share(self, born: Years | int, year: int) -> Floats:
        return np.asarray(self._by_maturity(year)[1][self.maturity(born, year)], np.float64)

    @cached_property
    def _reached(self) -> Floats:
        """By cohort, life table and age: the value at birth of a dollar then, if alive."""
        carry = np.maximum(1 - self._dying, _LEAST_SURVIVAL) * self._discount
        return np.asarray(np.cumprod(carry, axis=-1) / carry)

    def _by_maturity(self, year: int) -> tuple[Floats, Floats]:
        if year not in self._wage_bonds:
            model = self.economy.model(year)
            self._wage_bonds[year] = model.markdown(AGES), model.stock_share(AGES)
        return self._wage_bonds[year]
