"""What someone should know about how their figures were taken."""

from collections.abc import Iterator

import numpy as np

from paaw.analysis.personal.household import Life, Person, scaled_ages
from paaw.law.at_claim import statutory_benefits
from paaw.law.claiming import months
from paaw.law.law import Law
from paaw.population.people import FIRST_WORK_AGE, LAST_WORK_AGE
from paaw.readers.entries import Record
from paaw.simulation.terms import FIRST_TAX_YEAR


def cautions(today: Law, start: int, person: Person, life: Life, whose: str) -> Iterator[str]:
    """``whose`` is "Your" or "Your partner's"."""
    claimed, age = life.claim // 12, start - life.cohort
    if claimed < start:
        yield f"{whose} claim is taken as made in {claimed}, and the benefit shown is today's."
    if person.record:
        yield from person.record.warnings
        yield from _of_record(start, person.record, life, person.salary)
    elif person.salary and (age not in scaled_ages() or claimed <= start):
        nearest = min(scaled_ages(), key=lambda other: abs(other - age))
        yield (
            f"{whose} salary falls outside SSA's scaled career, or after the claim. It is taken "
            f"as that career's pay at {nearest}, at today's wages."
        )
    cents = np.array([[life.cents.get(year, 0) for year in range(FIRST_TAX_YEAR, claimed + 1)]])
    born, claim = np.array([person.birth], "datetime64[D]"), months(np.array([life.claim]))
    due = statutory_benefits(today, born, claim, FIRST_TAX_YEAR, cents)
    if cents.any() and not due.insured[0]:
        yield f"{whose} earnings give too few credits for a benefit at the claim."
    if due.cautions["special_minimum"][0]:
        yield f"{whose} benefit leaves out the special minimum, which `paaw benefit` finds is more."


def _of_record(start: int, record: Record, life: Life, future: float | None) -> Iterator[str]:
    worked = [year for year, cents in life.cents.items() if cents]
    if any(not FIRST_WORK_AGE <= year - life.cohort <= LAST_WORK_AGE for year in worked):
        yield f"Earnings before the age of {FIRST_WORK_AGE} or after {LAST_WORK_AGE} are left out."
    idle = range(max(start, max(record.earnings, default=0) + 1), life.claim // 12)
    if idle and future is None:
        yield (
            f"Only the record's earnings count, so there are none from {idle[0]} to the claim. "
            "If you will go on working, give --future-earnings."
        )
    if future and not idle:
        yield "No year is left before the claim, so --future-earnings adds nothing from now on."
