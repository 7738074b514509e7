"""What a scenario fixes before anyone acts: the economy, the terms, prices and who can be born."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ledger.terms import LAST_AGE
from paaw.errors import InputError
from paaw.population.calibration import Calibration, load_calibration
from paaw.population.cohort import NEVER, Cohort, draw_cohort
from paaw.population.mortality import Mortality, fitted_mortality, official_mortality, one_table
from paaw.population.random_effects import with_fitted_earnings
from paaw.scenario.assumed import assumptions_for
from paaw.scenario.economy import CentralPath
from paaw.scenario.schema import Scenario
from paaw.simulation.demography import with_births_and_immigrants, with_death_rates
from paaw.simulation.prices import PriceBook
from paaw.simulation.terms import cohort_terms, rules_for, year_terms

FINEST_DRAW = 100
"""As ``population.one_in``. A larger sample is drawn in parts, so that memory stays bounded."""
_CENTURY = 100
_SEEDS = 2**64
"""Past any scenario's seed, so that no part repeats another scenario's people."""


class Nation:
    """The economy and the people, which are the same under either system."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.parts = -(-FINEST_DRAW // scenario.population.one_in)
        self.weight = scenario.population.one_in * self.parts
        """The people that a life of one part stands for. Totals are the mean of the parts'."""
        self.calibration = calibration_for(scenario)
        self.mortality = mortality_for(scenario, self.calibration)
        last_year = max(scenario.last_year, scenario.start_year + _CENTURY) + LAST_AGE
        self.path = CentralPath(scenario, last_year)

    def draw(self, born: int, part: int | None = None) -> Cohort:
        """The sample of a cohort, less those who died before the reform.

        The disabled convert at the reformed retirement age. Nobody else claims differently.
        """
        people = self.sample(born, self.scenario.start_year, part)
        converting = self.path.law.full_retirement_months(born)
        claims = np.where(people.disability_year < NEVER, converting, people.claim_age_months)
        return replace(people, claim_age_months=claims)

    def sample(self, born: int, alive_in: int, part: int | None = None) -> Cohort:
        """As drawn, whatever the law, less those who died before ``alive_in``."""
        if part is None:
            self.require_one_part()
        seed = self.scenario.seed + (part or 0) * _SEEDS
        people = draw_cohort(self.calibration, self.mortality, born, self.weight, seed)
        people = with_fitted_earnings(people, self.scenario.population.earnings, seed)
        alive = people.death_year >= alive_in
        return people if alive.all() else people.select(alive)

    def require_one_part(self) -> None:
        if self.parts > 1:
            raise InputError(
                f"population.one_in is {self.scenario.population.one_in}, but a ledger or a "
                f"comparison holds every person, and needs {FINEST_DRAW} or more. A larger sample "
                "suits `paaw run --no-ledger` and `paaw sweep`."
            )


class World(Nation):
    """A nation with personal accounts."""

    def __init__(self, scenario: Scenario) -> None:
        if scenario.pay_as_you_go:
            raise InputError(
                f"The scenario {scenario.title!r} is pay-as-you-go, so it has no accounts, no "
                "statements and no ledger. Choose one with accounts, such as baseline, or add "
                "--set system=paaw. `paaw benefit` gives a worker's benefit under today's law."
            )
        super().__init__(scenario)
        self.rules = rules_for(scenario)
        self.terms = year_terms(self.path)
        births = range(self.rules.opening_year - LAST_AGE, scenario.last_year + 1)
        self.cohorts = {born: cohort_terms(self.path, born) for born in births}
        tables = [np.vstack([self.mortality.by_class(b), self.mortality.plain(b)]) for b in births]
        self.prices = PriceBook(self.path, list(self.cohorts.values()), np.array(tables))


def calibration_for(scenario: Scenario) -> Calibration:
    file = scenario.population.calibration
    calibration = load_calibration(Path(file) if file else None)
    if scenario.economy.assumptions == "intermediate":
        return calibration
    return with_births_and_immigrants(calibration, assumptions_for(scenario.economy))


def mortality_for(scenario: Scenario, calibration: Calibration) -> Mortality:
    folder = scenario.population.life_tables
    tables = (
        official_mortality(calibration, Path(folder)) if folder else fitted_mortality(calibration)
    )
    if scenario.economy.assumptions != "intermediate":
        tables = with_death_rates(tables, assumptions_for(scenario.economy))
    return one_table(tables, 1980, False) if scenario.population.mortality == "men-1980" else tables
