"""One household under several scenarios. Only the nation's figures are ever cached."""

import datetime
from collections.abc import Mapping

import numpy as np

from paaw.analysis.personal.cautions import cautions
from paaw.analysis.personal.futures import YEARS, Futures
from paaw.analysis.personal.household import Life
from paaw.analysis.personal.impact import Household, Impact, outcome_of
from paaw.analysis.solvency.fund import Solvency
from paaw.books.national import national_futures
from paaw.errors import InputError
from paaw.law.at_claim import FIRST_BIRTH
from paaw.law.law import Law
from paaw.runs.scorers import Progress
from paaw.runs.scoring import scored
from paaw.scenario.provisions import catalogue
from paaw.scenario.resolving import economy_of
from paaw.scenario.runnable import is_central, require_rate_above_growth
from paaw.scenario.schema import Scenario
from paaw.scenario.today import TODAY, own_assumptions
from paaw.simulation.world import World

MOST_YEARS_APART = 40


def household_impact(
    scenarios: Mapping[str, Scenario], household: Household, progress: Progress
) -> Impact:
    """``scenarios`` is by label, and begins with ``TODAY``."""
    today = scenarios[TODAY]
    start, law = today.start_year, economy_of(today).today
    _check(scenarios, household)
    outcomes, years = {}, max(today.years, YEARS)
    for label, scenario in scenarios.items():
        nation: Solvency | Futures
        unmoved = scenario.responses.model_copy(
            update=dict.fromkeys(scenario.responses.model_dump(), 0.0)
        )
        if scenario.pay_as_you_go:
            scorer, nation = scored(scenario.model_copy(update={"years": years}), progress)
            people = scorer.today.nation
        else:
            nation, people = national_futures(scenario, progress), None
        world = World.of(scenario.model_copy(update={"responses": unmoved}), people)
        outcomes[label] = outcome_of(world, in_words(scenario), household, nation)

    lives = [person.life(law, start, household.claim_age) for person in household.people]
    each = zip(household.people, lives, ("Your", "Your partner's"), strict=False)
    notes = [note for about in each for note in cautions(law, start, *about)]
    for label, scenario in scenarios.items():
        notes += own_assumptions(label, scenario, today, lent=False)
    careers = [_career(law, start, life) for life in lives]
    return Impact(household, start, start + years - 1, outcomes, careers, notes)


def in_words(scenario: Scenario) -> str:
    """Its title, with those of a package's provisions in place of their codes."""
    parts = scenario.title.split(" + ")
    titles = {row["id"]: row["title"] for row in catalogue()} if len(parts) > 1 else {}
    return "; ".join(titles.get(part, part) for part in parts)


def _check(scenarios: Mapping[str, Scenario], household: Household) -> None:
    start, first = scenarios[TODAY].start_year, FIRST_BIRTH.astype(datetime.date)
    for label, scenario in scenarios.items():
        require_rate_above_growth(scenario)
        if scenario.start_year != start:
            raise InputError(
                f"{label} starts in {scenario.start_year} and today's law in {start}, so their "
                "dollars differ. Give both one year, with --set start_year=..."
            )
        if not is_central(scenario):
            raise InputError(
                f"{label} leaves the central path. Leave out the replay keys and pools.prices."
            )
    for person, flag in zip(household.people, ("--born", "--spouse-born"), strict=False):
        if person.birth < first or person.birth.year > start:
            raise InputError(f"{flag} must be from {first.year} to {start}.")
    if np.ptp([person.cohort for person in household.people]) > MOST_YEARS_APART:
        raise InputError(
            f"--spouse-born must be within {MOST_YEARS_APART} years of your own birth."
        )


def _career(law: Law, start: int, life: Life) -> tuple[int, int, float] | None:
    years = np.array([year for year, cents in life.cents.items() if cents], np.int64)
    if not years.size:
        return None
    relative = [life.cents[year] for year in years.tolist()] / law.wage_index.near(years)
    return int(years.min()), int(years.max()), float(relative.mean() * law.wage_index[start] / 100)
