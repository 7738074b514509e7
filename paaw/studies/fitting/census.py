"""Counting a simulated cohort's beneficiaries as SSA counts them."""

from typing import NamedTuple

import numpy as np

from paaw.law.benefit import Records
from paaw.law.formula import INDEXING_LAG
from paaw.law.series import Floats
from paaw.population.calibration import Calibration
from paaw.population.mortality import Mortality
from paaw.population.people import People, draw_cohort
from paaw.simulation.entitlements import as_workers
from paaw.studies.fitting.targets import Targets

NEWLY_RETIRED_AGES = [65, 68, 70]
"""At the latest count: the cohorts that stand for the new retirees of the last six years."""


class Count(NamedTuple):
    """Men, then women. Numbers are national, and dollars are a month's total."""

    retired: Floats
    retired_dollars: Floats
    disabled: Floats
    disabled_dollars: Floats


def count_beneficiaries(cohort: People, targets: Targets, year: int, one_in: int) -> Count:
    """In December of ``year``, whose benefits are at the next year's rate."""
    records, january = (
        Records(targets.statute, as_workers(cohort, targets.statute)),
        12 * (year + 1),
    )
    monthly = records.monthly_in(year + 1) * (records.entitled_from < january)
    retired = (monthly > 0) & (records.retired_from < january)
    disabled = (monthly > 0) & ~retired
    # Of those alive at the middle of this year but not of the next, half see December out.
    alive = np.clip(cohort.death_year - year + 1, 0, 2) / 2
    weights = one_in * alive * np.array([~cohort.female, cohort.female])
    return Count(
        retired=weights @ retired,
        retired_dollars=weights @ (retired * monthly),
        disabled=weights @ disabled,
        disabled_dollars=weights @ (disabled * monthly),
    )


def shares_below(cohort: People, targets: Targets) -> Floats:
    """By scaled worker and sex: new retirees whose career average, when they claim, is lower.

    Disabled workers who convert are left out.
    """
    law = targets.statute
    records = Records(law, as_workers(cohort, law))
    claimed = records.workers.claim // 12
    new = (records.credits_before(claimed) >= records.credits_needed) & ~records.disabled
    new &= cohort.death_year >= claimed
    average = 12 * records.aime(claimed) / law.wage_index[records.eligibility - INDEXING_LAG]
    sexes = np.array([new & ~cohort.female, new & cohort.female], dtype=np.float64).T
    levels = targets.career_averages.index.to_numpy()
    return np.asarray((average < levels[:, None]) @ sexes / sexes.sum(axis=0))


class Census(NamedTuple):
    """Trial calibrations, each counted on the same random draws."""

    targets: Targets
    mortality: Mortality
    one_in: int
    seed: int

    def draw(self, calibration: Calibration, ages: list[int], year: int) -> list[People]:
        births = (year - age for age in ages)
        return [draw_cohort(calibration, self.mortality, b, self.one_in, self.seed) for b in births]

    def tally(self, cohorts: list[People], year: int) -> Count:
        """Counts with a first axis of cohorts."""
        counts = [count_beneficiaries(one, self.targets, year, self.one_in) for one in cohorts]
        return Count(*map(np.array, zip(*counts, strict=True)))

    def by_age(self, calibration: Calibration, ages: list[int], year: int) -> Count:
        return self.tally(self.draw(calibration, ages, year), year)
