"""The careers job in OpenFisca: variables with vector formulas, and a scale for the benefit."""

from typing import Any

import numpy as np
from openfisca_core.entities import build_entity
from openfisca_core.periods import DateUnit
from openfisca_core.simulations import SimulationBuilder
from openfisca_core.taxbenefitsystems import TaxBenefitSystem
from openfisca_core.taxscales import MarginalRateTaxScale
from openfisca_core.variables import Variable

from benchmarks.careers_job import Job
from ledger.units import Floats

_PERSON = build_entity("person", "persons", "A worker", is_person=True)


def rulebook(job: Job) -> Any:
    """The legislation, which OpenFisca loads once. That is not timed."""
    formula, first, start = job.cohort.formula, job.years[0].year, job.cohort.born + 20
    caps = {terms.year: terms.cap / terms.average_wage for terms in job.years}
    scale = MarginalRateTaxScale()
    for threshold, rate in zip((0, *formula.bend_points), formula.rates, strict=True):
        scale.add_bracket(threshold, rate)

    def capped(person: Any, period: Any) -> Any:
        return np.minimum(person("earnings", period), caps[period.start.year])

    def best_total(person: Any, period: Any) -> Any:
        past = range(period.start.year + 1 - first)
        history = np.stack([person("capped", period.offset(-back)) for back in past], axis=1)
        if len(past) > formula.years:
            history = np.partition(history, -formula.years)[:, -formula.years :]
        return history.sum(axis=1)

    def first_year(person: Any, period: Any) -> Any:
        year = period.start.year
        before = person("first_year", period.last_year) if year > first else start
        return np.where(person("earnings", period) > 0, np.minimum(before, year), before)

    def accrued(person: Any, period: Any) -> Any:
        year = period.start.year
        years = np.clip(year + 1 - person("first_year", period), 0, formula.years)
        benefit = scale.calc(person("best_total", period) / np.maximum(years, 1))
        return benefit * years / formula.years * (person("death_year", period) >= year)

    system = TaxBenefitSystem([_PERSON])
    yearly = {"entity": _PERSON, "definition_period": DateUnit.YEAR, "value_type": float}
    variables = {
        "earnings": {},
        "death_year": {"value_type": int, "definition_period": DateUnit.ETERNITY},
        "capped": {"formula": capped},
        "best_total": {"formula": best_total},
        "first_year": {"value_type": int, "formula": first_year},
        "accrued": {"formula": accrued},
    }
    for name, attributes in variables.items():
        system.add_variable(type(name, (Variable,), yearly | attributes))
    return system


def in_openfisca(job: Job, system: Any) -> Floats:
    simulation = SimulationBuilder.build_default_simulation(system, len(job.people))
    simulation.set_input("death_year", "eternity", job.people.death_year)
    accrued = []
    for terms in job.years:
        simulation.set_input("earnings", str(terms.year), job.people.earnings_in(terms.year))
        accrued.append(simulation.calculate("accrued", str(terms.year)).sum(dtype=np.float64))
    return np.array(accrued)
