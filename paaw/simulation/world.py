"""What a scenario fixes before anyone acts: the economy, the terms, prices and who can be born."""

from pathlib import Path

import numpy as np

from ledger.terms import LAST_AGE
from paaw.population.calibration import Calibration, load_calibration
from paaw.population.cohort import Cohort, draw_cohort
from paaw.population.mortality import Mortality, fitted_mortality, official_mortality, one_table
from paaw.scenario.economy import CentralPath
from paaw.scenario.schema import Scenario
from paaw.simulation.prices import PriceBook
from paaw.simulation.terms import cohort_terms, rules_for, year_terms


class World:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.calibration = calibration_for(scenario)
        self.mortality = mortality_for(scenario, self.calibration)
        self.path = CentralPath(scenario, scenario.last_year + LAST_AGE)
        self.rules = rules_for(scenario)
        self.terms = year_terms(self.path)
        births = range(self.rules.opening_year - LAST_AGE, scenario.last_year + 1)
        self.cohorts = {born: cohort_terms(self.path, born) for born in births}
        tables = [np.vstack([self.mortality.by_class(b), self.mortality.plain(b)]) for b in births]
        self.prices = PriceBook(self.path, list(self.cohorts.values()), np.array(tables))

    def draw(self, born: int) -> Cohort:
        """The sample of a cohort, less those who died before the reform."""
        scenario = self.scenario
        people = draw_cohort(
            self.calibration, self.mortality, born, scenario.population.one_in, scenario.seed
        )
        return people.select(people.death_year >= scenario.start_year)


def calibration_for(scenario: Scenario) -> Calibration:
    file = scenario.population.calibration
    return load_calibration(Path(file) if file else None)


def mortality_for(scenario: Scenario, calibration: Calibration) -> Mortality:
    folder = scenario.population.life_tables
    tables = (
        official_mortality(calibration, Path(folder)) if folder else fitted_mortality(calibration)
    )
    return one_table(tables, 1980, False) if scenario.population.mortality == "men-1980" else tables
