"""Every cohort's plain life table, and what a change in it or in interest rates would do."""

from functools import cached_property

import numpy as np

from market.arrays import Floats, Years
from market.longevity import price_response
from paaw.simulation.prices import AGES
from paaw.simulation.world import World


class Lives:
    """Arrays are by cohort, oldest first, and then by age."""

    def __init__(self, world: World) -> None:
        cohorts = list(world.cohorts.values())
        self.born = np.array([cohort.born for cohort in cohorts])
        self.wage_age = np.array([cohort.wage_year for cohort in cohorts]) - self.born
        self.first_payment_age = np.array([c.first_payment_year for c in cohorts]) - self.born
        self.death_rates = world.nation.mortality.plain(self.born)
        passed = np.maximum(self.born[:, None] + AGES - world.start_year, 0)
        self.discount: Floats = 1 / (1 + world.economy.real_rate[passed])
        """Real, from each age to the next."""
        self.pays: Floats = (self.first_payment_age[:, None] <= AGES).astype(np.float64)

    def row(self, born: Years) -> Years:
        rows: Years = born - self.born[0]
        return rows

    @cached_property
    def response(self) -> Floats:
        """Of a PAAW's price to longevity, as ``market.longevity.price_factor`` takes it."""
        return price_response(self.death_rates, self.pays, self.discount)
