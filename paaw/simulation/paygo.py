"""A pay-as-you-go system: the nation's taxes and benefits by year of birth and age.

Nobody's benefit depends on anyone else's, so each cohort's whole life is worked out at once.
"""

from collections.abc import Callable, Iterator
from contextlib import closing
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ledger.terms import LAST_AGE
from paaw.law.assumptions import along
from paaw.law.series import Floats, Years
from paaw.population.cohort import FIRST_WORK_AGE, Cohort
from paaw.simulation.demography import cohort_size
from paaw.simulation.entitlements import AGES, RETIRED, WORKING, Entitlements, Schedule
from paaw.simulation.shards import over_cohorts
from paaw.simulation.world import Nation

HORIZON = 500
FUTURE_VALUATION = 75
"""The years from the start to the date of the future transition cost."""
PATTERN_COHORTS = 10
"""How many of the last cohorts that are drawn set the pattern of all later ones."""
OVERHEAD = 0.0082
"""Administration and the railroad transfer over benefits in 2024 (Supplement Table 4.A1)."""

_FEWEST_YEARS = 100
_MID_CAREER = 40
_LOADING_LAG = 2
"""A calibration measures its loadings in the December two years before its base year."""
_PEOPLE = ("earners", "retired_workers")
_DOLLARS = (
    "payroll",
    "current_law_payroll",
    "taxes",
    "own",
    "price_indexed",
    "family",
    "disability",
    "accrued",
    "later",
)


def simulated_births(nation: Nation) -> range:
    """Everyone who works within a century, or by the year after the run."""
    start, years = nation.scenario.start_year, max(nation.scenario.years + 1, _FEWEST_YEARS)
    return range(start - LAST_AGE, start + years - FIRST_WORK_AGE)


def draw_everyone(nation: Nation) -> Iterator[Cohort]:
    """With those who died just before the start, some of whom are still paid in its first year."""
    return (
        nation.sample(born, nation.scenario.start_year - 1) for born in simulated_births(nation)
    )


class _Sums(NamedTuple):
    lives: int
    by_age: dict[str, Floats]
    """Over a sample's people, in dollars of each year."""


def _sums(schedule: Schedule, people: Cohort) -> _Sums:
    scenario, due = schedule.path.scenario, Entitlements(schedule, people)
    start, by_age = scenario.start_year, {"disability": due.disability_benefits()}
    for name, ages, amounts in (
        ("payroll", WORKING, due.taxed),
        ("current_law_payroll", WORKING, due.under_todays_cap),
        ("taxes", WORKING, due.taxes),
        ("earners", WORKING, due.earnings > 0),
        ("own", RETIRED, due.benefits),
        ("price_indexed", RETIRED, due.price_indexed),
        ("family", RETIRED, due.benefits_at_todays_age()),
        ("accrued", RETIRED, due.accrued_benefits(start)),
        ("later", RETIRED, due.accrued_benefits(start + FUTURE_VALUATION)),
        ("retired_workers", RETIRED, due.paid * (due.primary > 0)),
    ):
        by_age[name] = np.zeros(len(AGES))
        by_age[name][ages] = amounts.sum(axis=1)
    here = (people.arrival_year <= scenario.last_year) & (people.death_year >= start)
    return _Sums(int(here.sum()), by_age)


def _whole_cohort(nation: Nation, born: int) -> list[_Sums]:
    before = nation.scenario.start_year - 1
    parts = (nation.sample(born, before, part) for part in range(nation.parts))
    return [_sums(_schedule(nation), people) for people in parts]


@lru_cache(maxsize=1)
def _schedule(nation: Nation) -> Schedule:
    return Schedule(nation.path)


class PayGo:
    """Give ``add`` each cohort of ``draw_everyone`` and then call ``finish``, or ``simulate``.

    ``flows`` then holds arrays by cohort and age, in start-year dollars or people, with nothing
    before the start. ``own`` is retired workers' own benefits, of which ``accrued`` is earned by
    the start and ``later`` by the future valuation, and ``price_indexed`` follows no later wage
    than the base year's. ``disability`` is disabled workers' benefits, which are not OASI's cost.
    """

    def __init__(self, nation: Nation) -> None:
        self.nation, self.scenario = nation, nation.scenario
        self.schedule = _schedule(nation)
        start = self.scenario.start_year
        self.born = np.arange(start - LAST_AGE, start + HORIZON - FIRST_WORK_AGE)
        self.years: Years = self.born[:, None] + AGES
        self.flows = {name: np.zeros(self.years.shape) for name in (*_DOLLARS, *_PEOPLE)}
        self.simulated = len(simulated_births(nation))
        """How many of the cohorts are drawn. Later ones repeat the last of them."""
        self.lives = 0

    def simulate(self, progress: Callable[[int], None] = lambda year: None) -> "PayGo":
        births = simulated_births(self.nation)
        with closing(over_cohorts(_whole_cohort, self.nation, births)) as cohorts:
            for born, parts in zip(births, cohorts, strict=True):
                for sums in parts:
                    self._take_in(born, sums)
                if self.scenario.start_year <= born + FIRST_WORK_AGE <= self.scenario.last_year:
                    progress(born + FIRST_WORK_AGE)
        return self.finish()

    def add(self, people: Cohort) -> None:
        self._take_in(people.born, _sums(self.schedule, people))

    def _take_in(self, born: int, sums: _Sums) -> None:
        row, start = born - self.born[0], self.scenario.start_year
        prices = self.nation.path.price_level[np.maximum(self.years[row] - start, 0)]
        scale = (self.years[row] >= start) * self.scenario.population.one_in
        self.lives += sums.lives
        for name, amounts in sums.by_age.items():
            self.flows[name][row] += amounts * scale / (prices if name in _DOLLARS else 1)

    def finish(self) -> "PayGo":
        self._repeat_last_cohorts()
        assumed, calibration = self.nation.path.assumed, self.nation.calibration
        family = assumed.family_beneficiaries
        trend = along(family, self.years - 0.5) / along(
            family, calibration.base_year - _LOADING_LAG
        )
        loading = calibration.family_only_loading * trend + calibration.dual_entitlement_loading
        flows, chosen = self.flows, self.scenario.population.family_loading
        flows["family"] *= loading if chosen is None else chosen
        flows["cost"] = (flows["own"] + flows["family"]) * (1 + OVERHEAD)
        flows["tax_on_benefits"] = flows["cost"] * along(assumed.tax_on_benefits, self.years)
        return self

    def by_year(self, name: str) -> Floats:
        """A flow's total in each year of the horizon."""
        return self.total_by_year(self.flows[name])

    def total_by_year(self, flow: Floats) -> Floats:
        passed = np.maximum(self.years - self.scenario.start_year, 0)
        return np.bincount(passed.ravel(), flow.ravel())[:HORIZON].astype(np.float64)

    def _repeat_last_cohorts(self) -> None:
        """A later cohort has their flows for each head, in proportion to its own real wages."""
        path, first = self.nation.path, self.simulated - PATTERN_COHORTS
        births = self.born[first:]
        size = np.array([cohort_size(self.nation.calibration, born) for born in births.tolist()])
        passed = births + _MID_CAREER - self.scenario.start_year
        growth = path.wage_growth[np.minimum(passed, len(path.wage_growth) - 1)]
        for name, flow in self.flows.items():
            scale = size * np.cumprod(1 + growth) if name in _DOLLARS else size
            pattern = flow[first : self.simulated].sum(axis=0) / scale[:PATTERN_COHORTS].sum()
            flow[self.simulated :] = scale[PATTERN_COHORTS:, None] * pattern
