"""Counting a simulated cohort's beneficiaries as SSA counts them, in a December."""

from typing import NamedTuple

import numpy as np

from paaw.law.series import Floats
from paaw.population.benefits import entitlement
from paaw.population.calibration import Calibration
from paaw.population.cohort import draw_cohort
from paaw.population.fitting.targets import Targets
from paaw.population.mortality import Mortality


class Count(NamedTuple):
    """Men, then women. Numbers are national, and dollars are a month's total."""

    retired: Floats
    retired_dollars: Floats
    disabled: Floats
    disabled_dollars: Floats
    never_disabled: Floats
    """Retired workers who did not convert from a disabled worker's benefit."""
    below: Floats
    """Those of them under each scaled worker's career average, by sex and then worker."""


class Census(NamedTuple):
    targets: Targets
    mortality: Mortality
    one_in: int
    seed: int

    def cohort(self, calibration: Calibration, born: int, year: int) -> Count:
        """In December of ``year``, whose benefits are at the next year's rate."""
        cohort = draw_cohort(calibration, self.mortality, born, self.one_in, self.seed)
        due = entitlement(cohort, self.targets.statute, year + 1)
        # Of those alive at the middle of this year but not of the next, half see December out.
        alive = np.clip(cohort.death_year - year + 1, 0, 2) / 2
        weights = self.one_in * alive * np.array([~cohort.female, cohort.female])
        monthly = due.yearly_dollars / 12
        ordinary = due.claiming & (cohort.disability_year > year)
        levels = self.targets.career_averages.index.to_numpy()
        return Count(
            retired=weights @ due.claiming,
            retired_dollars=weights @ (due.claiming * monthly),
            disabled=weights @ due.disabled,
            disabled_dollars=weights @ (due.disabled * monthly),
            never_disabled=weights @ ordinary,
            below=(weights * ordinary) @ (due.career_average[:, None] < levels),
        )

    def by_age(self, calibration: Calibration, ages: list[int], year: int) -> Count:
        """The same with a first axis of ages."""
        counts = [self.cohort(calibration, year - age, year) for age in ages]
        return Count(*map(np.array, zip(*counts, strict=True)))
