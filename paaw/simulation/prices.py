"""The price of every cohort's PAAW in every year of a scenario's central path."""

from collections.abc import Sequence

import numpy as np

from ledger.terms import LAST_AGE, CohortTerms, Mark
from ledger.units import whole_number
from market.annuities import life_annuity
from market.arrays import Floats
from paaw.law.formula import ELIGIBILITY_AGE
from paaw.scenario.economy import CentralPath
from paaw.simulation.terms import payment_index

AGES = np.arange(LAST_AGE + 1)


def payments(path: CentralPath, cohorts: Sequence[CohortTerms]) -> Floats:
    """Dollars that a PAAW in payment pays, by cohort and age. Past ages hold the start year's.

    The wage is indexed from its own year, but under the law's terms from age 62 at the earliest.
    Cohorts older than the wage or price index take its first year, which only sets their unit.
    """
    index = payment_index(path)
    born = np.array([cohort.born for cohort in cohorts])
    wage_year = np.maximum([cohort.wage_year for cohort in cohorts], index.first_year)
    law = path.scenario.paaw.terms == "law"
    base_year = np.maximum(wage_year, born + ELIGIBILITY_AGE) if law else wage_year
    years = np.maximum(born[:, None] + AGES, path.scenario.start_year)
    paid: Floats = (path.statute.wage_index[wage_year] / index[base_year])[:, None] * index[years]
    return paid


class PriceBook:
    """A PAAW is a wage bond times a PANT (Geanakoplos and Zeldes 2009, section 3.4).

    ``death_rates`` is by cohort, life table and age. The last table is the one to use for a
    cohort whose holders are not known.
    """

    def __init__(
        self, path: CentralPath, cohorts: Sequence[CohortTerms], death_rates: Floats
    ) -> None:
        self.path = path
        self.cohorts = {cohort.born: cohort for cohort in cohorts}
        self._row = {cohort.born: row for row, cohort in enumerate(cohorts)}
        years = np.array([cohort.born for cohort in cohorts])[:, None] + AGES
        passed = np.maximum(years - path.scenario.start_year, 0)
        first_payment = np.array([cohort.first_payment_year for cohort in cohorts])[:, None]
        self._payment = payments(path, cohorts)
        deferred = np.where(years >= first_payment, self._payment, 0.0)
        discount = path.discount[passed][:, None]
        self._actuarial = life_annuity(death_rates, deferred[:, None], discount)
        self._paying = life_annuity(death_rates, self._payment[:, None], discount)
        self._wage_bonds: dict[int, tuple[Floats, Floats]] = {}

    def mark(self, born: int, year: int, weights: Floats | None = None) -> Mark:
        """``weights`` gives the PAAWs of the living holders on each life table but the last."""
        row, age, start = self._row[born], year - born, self.path.scenario.start_year
        actuarial, paying = self._actuarial[row, :, age], self._paying[row, :, age]
        if weights is not None and (total := weights.sum()) > 0:
            prices = (actuarial[:-1] @ weights / total, paying[:-1] @ weights / total)
        else:
            prices = (actuarial[-1], paying[-1])
        first = max(year, self.cohorts[born].first_payment_year)
        deflator = self.path.price_level[year - start] / self.path.price_level[first - start]
        dollars = (
            prices[0] * self.markdown(born, year),
            *prices,
            self._payment[row, age],
            self._payment[row, first - born] * deflator,
        )
        cents = [whole_number(100 * float(amount)) for amount in dollars]
        return Mark(cents[0], cents[1], cents[2], cents[3], cents[4], self.stock_share(born, year))

    def maturity(self, born: int, year: int) -> int:
        """Years until the wage is fixed, after which a PAAW has no markdown and no stocks."""
        return max(self.cohorts[born].wage_year - year, 0)

    def markdown(self, born: int, year: int) -> float:
        return float(self._by_maturity(year)[0][self.maturity(born, year)])

    def stock_share(self, born: int, year: int) -> float:
        return float(self._by_maturity(year)[1][self.maturity(born, year)])

    def _by_maturity(self, year: int) -> tuple[Floats, Floats]:
        if year not in self._wage_bonds:
            model = self.path.model(year)
            self._wage_bonds[year] = model.markdown(AGES), model.stock_share(AGES)
        return self._wage_bonds[year]
