"""Counting a simulated cohort's beneficiaries as SSA counts them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from paaw.law.formula import LAST_CREDIT_AGE
from paaw.law.series import Floats
from paaw.population.benefits import entitlement
from paaw.population.calibration import Calibration
from paaw.population.careers import WORK_AGES
from paaw.population.cohort import NEVER, Cohort, draw_cohort
from paaw.population.fitting.targets import Targets
from paaw.population.mortality import Mortality

NEWLY_RETIRED_AGES = [65, 68, 70]
"""At the latest count: the cohorts that stand for the new retirees of the last six years."""


class Count(NamedTuple):
    """Men, then women. Numbers are national, and dollars are a month's total."""

    retired: Floats
    retired_dollars: Floats
    disabled: Floats
    disabled_dollars: Floats


def count_beneficiaries(cohort: Cohort, targets: Targets, year: int, one_in: int) -> Count:
    """In December of ``year``, whose benefits are at the next year's rate."""
    due = entitlement(cohort, targets.statute, year + 1)
    # Of those alive at the middle of this year but not of the next, half see December out.
    alive = np.clip(cohort.death_year - year + 1, 0, 2) / 2
    weights = one_in * alive * np.array([~cohort.female, cohort.female])
    monthly = due.yearly_dollars / 12
    return Count(
        retired=weights @ due.claiming,
        retired_dollars=weights @ (due.claiming * monthly),
        disabled=weights @ due.disabled,
        disabled_dollars=weights @ (due.disabled * monthly),
    )


def shares_below(cohort: Cohort, targets: Targets) -> Floats:
    """By scaled worker and sex: new retirees whose career average, when they claim, is lower.

    Disabled workers who convert are left out.
    """
    claim_age = (cohort.birth_month - 1 + cohort.claim_age_months) // 12
    at_claim = replace(cohort, earnings=cohort.earnings * (WORK_AGES[:, None] < claim_age))
    due = entitlement(at_claim, targets.statute, cohort.born + LAST_CREDIT_AGE + 1)
    new = due.claiming & (cohort.disability_year == NEVER)
    new &= cohort.death_year >= cohort.born + claim_age
    sexes = np.array([new & ~cohort.female, new & cohort.female], dtype=np.float64).T
    levels = targets.career_averages.index.to_numpy()
    return np.asarray((due.career_average < levels[:, None]) @ sexes / sexes.sum(axis=0))


class Census(NamedTuple):
    """Trial calibrations, each counted on the same random draws."""

    targets: Targets
    mortality: Mortality
    one_in: int
    seed: int

    def draw(self, calibration: Calibration, ages: list[int], year: int) -> list[Cohort]:
        births = (year - age for age in ages)
        return [draw_cohort(calibration, self.mortality, b, self.one_in, self.seed) for b in births]

    def tally(self, cohorts: list[Cohort], year: int) -> Count:
        """Counts with a first axis of cohorts."""
        counts = [count_beneficiaries(one, self.targets, year, self.one_in) for one in cohorts]
        return Count(*map(np.array, zip(*counts, strict=True)))

    def by_age(self, calibration: Calibration, ages: list[int], year: int) -> Count:
        return self.tally(self.draw(calibration, ages, year), year)
