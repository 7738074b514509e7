"""What each framework is given in the careers benchmark."""

from dataclasses import dataclass

from ledger.terms import CohortTerms, Rules, YearTerms
from paaw.population.people import People


@dataclass(frozen=True)
class Job:
    people: People
    rules: Rules
    cohort: CohortTerms
    years: list[YearTerms]
