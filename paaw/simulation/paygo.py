"""A pay-as-you-go system: the nation's taxes and benefits by year of birth and age.

Nobody's benefit depends on anyone else's, so each cohort's whole life is worked out at once.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ledger.terms import LAST_AGE
from paaw.law.assumptions import along
from paaw.law.series import Floats, Years
from paaw.population.cohort import FIRST_WORK_AGE, Cohort
from paaw.simulation.demography import cohort_size
from paaw.simulation.entitlements import AGES, RETIRED, WORKING, Entitlements, Schedule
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


class PayGo:
    """Give ``add`` each cohort of ``draw_everyone`` and then call ``finish``, or ``simulate``.

    ``flows`` then holds arrays by cohort and age, in start-year dollars or people, with nothing
    before the start. ``own`` is retired workers' own benefits, of which ``accrued`` is earned by
    the start and ``later`` by the future valuation. ``disability`` is disabled workers' benefits,
    which are not OASI's cost.
    """

    def __init__(self, nation: Nation) -> None:
        self.nation, self.scenario = nation, nation.scenario
        self.schedule = Schedule(nation.path)
        start = self.scenario.start_year
        self.born = np.arange(start - LAST_AGE, start + HORIZON - FIRST_WORK_AGE)
        self.years: Years = self.born[:, None] + AGES
        self.flows = {name: np.zeros(self.years.shape) for name in (*_DOLLARS, *_PEOPLE)}
        self.simulated = len(simulated_births(nation))
        """How many of the cohorts are drawn. Later ones repeat the last of them."""
        self.lives = 0

    def simulate(self, progress: Callable[[int], None] = lambda year: None) -> "PayGo":
        for people in draw_everyone(self.nation):
            self.add(people)
            year = people.born + FIRST_WORK_AGE
            if self.scenario.start_year <= year <= self.scenario.last_year:
                progress(year)
        return self.finish()

    def add(self, people: Cohort) -> None:
        scenario, row = self.scenario, people.born - self.born[0]
        start, years = scenario.start_year, self.years[row]
        due = Entitlements(self.schedule, people)
        here = (people.arrival_year <= scenario.last_year) & (people.death_year >= start)
        self.lives += int(here.sum())
        for name, ages, amounts in (
            ("payroll", WORKING, due.taxed),
            ("current_law_payroll", WORKING, due.under_todays_cap),
            ("taxes", WORKING, due.taxes),
            ("earners", WORKING, due.earnings > 0),
            ("own", RETIRED, due.benefits),
            ("family", RETIRED, due.benefits_at_todays_age()),
            ("accrued", RETIRED, due.accrued_benefits(start)),
            ("later", RETIRED, due.accrued_benefits(start + FUTURE_VALUATION)),
            ("retired_workers", RETIRED, due.paid * (due.primary > 0)),
        ):
            self.flows[name][row, ages] = amounts.sum(axis=1)
        self.flows["disability"][row] = due.disability_benefits()
        prices = self.nation.path.price_level[np.maximum(years - start, 0)]
        for name, flow in self.flows.items():
            flow[row] *= (years >= start) * scenario.population.one_in
            flow[row] /= prices if name in _DOLLARS else 1

    def finish(self) -> "PayGo":
        self._repeat_last_cohorts()
        assumed, calibration = self.nation.path.assumed, self.nation.calibration
        family = assumed.family_beneficiaries
        trend = along(family, self.years - 0.5) / along(
            family, calibration.base_year - _LOADING_LAG
        )
        loading = calibration.family_only_loading * trend + calibration.dual_entitlement_loading
        flows = self.flows
        flows["family"] *= loading
        flows["cost"] = (flows["own"] + flows["family"]) * (1 + OVERHEAD)
        flows["tax_on_benefits"] = flows["cost"] * along(assumed.tax_on_benefits, self.years)
        return self

    def by_year(self, name: str) -> Floats:
        """A flow's total in each year of the horizon."""
        passed = np.maximum(self.years - self.scenario.start_year, 0)
        return np.bincount(passed.ravel(), self.flows[name].ravel())[:HORIZON].astype(np.float64)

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
