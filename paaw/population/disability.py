"""Who is awarded a disability benefit, when, and whether they recover.

A life's death is drawn first, from its class's table, so that the nation's deaths stay SSA's and
PAAWs are priced on the tables by which their holders die. The disabled get their higher death rate
by Bayes' rule: an onset is likelier by as much as the life's age at death is, given that onset.

Work in five of the last ten years stands in for the insured test, and a life has one spell at most.
"""

from typing import NamedTuple

import numpy as np

from ledger.units import NEVER
from paaw.law.series import Floats, Years, parameters, stepwise
from paaw.population.calibration import Disability
from paaw.population.cross_section import WORK_AGES
from paaw.population.mortality import LAST_AGE, survival
from paaw.population.sampling import Bools, Draws, running_count, systematic

AGES = WORK_AGES[WORK_AGES < 67]
"""Those at which today's law may make an award."""

_RECENT_YEARS = 10
_TINY = 1e-300
_ROUNDS = 3


class Lifespans(NamedTuple):
    """Of some cohorts of one sex."""

    born: Years
    """A column."""
    plain: Floats
    """Death rates by cohort and age."""
    by_decile: Floats
    """By cohort, decile and age."""
    decile: Years
    """By cohort and life, as are the two below."""
    lasting: Floats
    """The normal score of lasting earnings."""
    death_age: Years


def full_retirement_months(born: Years) -> Years:
    """Under today's law."""
    steps = parameters()["full_retirement_age"].by_year
    return stepwise("full retirement age", steps, max(steps)).near(born).astype(np.int64)


def disabled_death_rates(rates: Disability, plain: Floats) -> Floats:
    """By age, in the last axis."""
    return np.minimum(
        plain * rates.relative_deaths(np.arange(LAST_AGE + 1)), np.maximum(plain, 0.9)
    )


def recently_worked(working: Bools) -> Bools:
    """By age: work in half of the ten years before, or of those since 21, and in at least two.

    This stands in for the 20 credits in 40 quarters of 42 U.S.C. 423(c).
    """
    before = running_count(working) - working
    recent = before.copy()
    recent[_RECENT_YEARS:] -= before[:-_RECENT_YEARS]
    needed = np.ceil(np.clip((AGES[:, None, None] - 21) / 2, 2, _RECENT_YEARS / 2))
    enough: Bools = recent >= needed.astype(recent.dtype)
    return enough


def draw_disability(
    draws: Draws, rates: Disability, lives: Lifespans, insured: Bools
) -> tuple[Years, Years]:
    """The ages of onset and of recovery, or NEVER. ``insured`` is by ``AGES``, cohort and life.

    A life has one spell at most. The awards that those who recover would get go to others.
    """
    ages, years = AGES[:, None], AGES[:, None] + lives.born.T
    open_to_awards = ages < full_retirement_months(lives.born.T) // 12
    incidence = rates.incidence(ages) * rates.incidence_level(years) * open_to_awards
    recovery = rates.recovery(ages) * rates.recovery_level(years) * open_to_awards
    dying = disabled_death_rates(rates, lives.plain)
    staying = ((1 - dying) / np.maximum(1 - lives.plain, _TINY)).T[AGES] * np.exp(-recovery)
    awards = _award_rates(incidence, staying) * insured.sum(axis=2)

    chances = insured * _likelihoods(lives, dying) * np.exp(rates.link_to_pay * lives.lasting)
    for _ in range(_ROUNDS):  # Each age has its awards, and no life more than one.
        chances *= (awards / np.maximum(chances.sum(axis=2), _TINY))[..., None]
        chances /= np.maximum(chances.sum(axis=0), 1)
    order, ever = lives.death_age.argsort(kind="stable"), chances.sum(axis=0)
    cohort, place = systematic(np.take_along_axis(ever, order, 1), draws.offset()).nonzero()
    whom = cohort, order[cohort, place]

    turn = np.arange(len(cohort)) - np.searchsorted(cohort, cohort)
    when, luck = (draws.lattice(prime)[cohort, turn] for prime in (7, 19))
    first = (np.cumsum(chances[:, *whom], axis=0) < when * ever[whom]).sum(axis=0)
    hazard = np.cumsum(recovery, axis=0) - recovery
    last = (hazard[:, cohort] <= hazard[first, cohort] - np.log(luck)).sum(axis=0)
    recovers = (last < open_to_awards.sum(axis=0)[cohort]) & (
        AGES[0] + last <= lives.death_age[whom]
    )
    onset, end = np.full((2, *ever.shape), NEVER)
    onset[whom], end[whom] = AGES[0] + first, np.where(recovers, AGES[0] + last, NEVER)
    return onset, end


def _award_rates(incidence: Floats, staying: Floats) -> Floats:
    """By age: awards over all the insured, some of whom are on the rolls already."""
    awards, on_rolls = np.empty_like(incidence), np.zeros(incidence.shape[1])
    for age, rate in enumerate(incidence):
        awards[age] = rate * (1 - on_rolls)
        on_rolls = (on_rolls + awards[age]) * staying[age]
    return awards


def _likelihoods(lives: Lifespans, dying: Floats) -> Floats:
    """By age of onset: the chance of each life's age at death if disabled, over that if not known.

    A factor that is common to a cohort at an age is left out.
    """
    cohort, alive, died = np.arange(len(dying))[:, None], survival(lives.by_decile), lives.death_age
    usual = (alive * lives.by_decile)[cohort, lives.decile, died]
    ratio = (survival(dying) * dying)[cohort, died] / np.maximum(usual, 1e-30)
    return np.asarray(np.moveaxis(alive[..., AGES], 2, 0)[:, cohort, lives.decile] * ratio)
