"""Children, as far as benefits need them: a birth, two parents, and for a few a disabled life."""

from typing import NamedTuple

import numpy as np

from paaw.law.series import Floats, Years
from paaw.population.arrivals import FIRST_WORK_AGE, expected_arrivals
from paaw.population.calibration import Calibration
from paaw.population.disability import disabled_death_rates
from paaw.population.marriages import Marriages
from paaw.population.mortality import LAST_BIRTH, Mortality, survival
from paaw.population.people import FOUR_CREDITS, WORK_AGES, People
from paaw.population.sampling import systematic

_MOTHERS_AGES = np.arange(FIRST_WORK_AGE, 50)
_TRIES, _USUAL_CHANCE = 12, 0.6
"""Women are tried at random until one is taken, and the last is taken in any case."""
_FATHER_OLDER_BY = (2.5, 4.0)
"""Assumed, in years, for a child of unmarried parents: the mean and the deviation."""
_CARED_FOR = 6
_GROWN, _DISABLED_FROM, _OLDER_FATHERS = 18, 22, 45


class Children(NamedTuple):
    """They are not rows of ``People``, which has the same cohorts as adults."""

    mother: Years
    father: Years
    """Rows of the block's people. A father on whom the child cannot claim is −1."""
    birth: Years
    disabled_until: Years
    """Months. The second is that of the death of a child who is disabled for life, or else 0."""


def draw_children(
    people: People,
    marriages: Marriages,
    calibration: Calibration,
    mortality: Mortality,
    one_in: int,
    seed: int,
) -> Children:
    """Each year has as many births as its cohort has people at 15."""
    fit, random = calibration.families, np.random.default_rng([seed, 0, 3])
    sexes = [np.flatnonzero(people.female == female) for female in (False, True)]
    if not all(map(len, sexes)):
        return Children(*np.zeros((4, 0), np.int64))
    years = np.arange(people.born[0] + _MOTHERS_AGES[0], people.born[-1] + _MOTHERS_AGES[-1])
    immigration = calibration.economy.net_immigration
    boys, girls = (expected_arrivals(s.arrivals, immigration, years) for s in calibration.sexes)
    counts = np.diff(
        np.floor(np.cumsum((boys + girls)[:, FIRST_WORK_AGE] / one_in) + 0.5), prepend=0
    )
    year = years.repeat(counts.astype(np.int64))
    birth = 12 * year + random.integers(12, size=len(year))
    so_far = np.cumsum(fit.births(_MOTHERS_AGES))
    age = _MOTHERS_AGES[np.searchsorted(so_far, so_far[-1] * random.random(len(year)))]

    def fertility(parent: Years, month: Years) -> Floats:
        grown = month + 12 * _GROWN
        disabled = 12 * people.disability_year[parent] < grown
        dying = np.where(people.death_month[parent] < grown, fit.dying_parents, 1)
        rate = np.exp(fit.births_link_to_pay * people.lasting[parent])
        older = ~people.female[parent] & (month // 12 - people.born[parent] >= _OLDER_FATHERS)
        rate *= np.where(older, fit.older_fathers, 1)
        return np.asarray(rate * dying * np.where(disabled, fit.disabled_parents, 1))

    mother, father = np.full((2, len(year)), -1)
    for attempt in range(_TRIES):
        (open_,) = (mother < 0).nonzero()
        month, luck = birth[open_], random.random(len(open_)) * (attempt < _TRIES - 1)
        woman = _anyone(people, sexes[1], (year - age)[open_], month, random)
        father[open_] = husband = marriages.partner_in(woman, month)
        chance = np.where(husband < 0, fit.unmarried_births, fertility(husband, month))
        mother[open_] = np.where(
            luck <= _USUAL_CHANCE * chance * fertility(woman, month), woman, -1
        )
    born = year - age - np.rint(random.normal(*_FATHER_OLDER_BY, len(year))).astype(np.int64)
    other = _anyone(people, sexes[0], np.minimum(born, year - 17), birth, random)
    known = random.random(len(year)) < fit.known_fathers * fertility(other, birth)
    father = np.where((father < 0) & known, other, father)

    until, luck = np.zeros(len(year), np.int64), random.random(len(year))
    (disabled,) = systematic(fit.disabled_children(year), 0.5).nonzero()
    cohorts = np.minimum(year[disabled], LAST_BIRTH)
    for female, whose in enumerate((slice(0, None, 2), slice(1, None, 2))):
        if (rows := disabled[whose]).size:
            plain = mortality.plain(cohorts[whose], bool(female))
            dying = disabled_death_rates(calibration.sexes[female].disability, plain)
            more = (survival(dying[:, _DISABLED_FROM:]) > luck[rows, None]).sum(axis=1)
            until[rows] = birth[rows] + 12 * (_DISABLED_FROM + more) - 6
    return Children(*(x[mother >= 0] for x in (mother, father, birth, until)))


def care_years(people: People, children: Children) -> Years:
    """For each life: the years with a child under six, and too little pay for four credits."""
    parent, birth = np.append(children.mother, children.father), np.tile(children.birth // 12, 2)
    parent, birth = parent[parent >= 0, None], birth[parent >= 0, None]
    column = birth + np.arange(_CARED_FOR) - people.born[parent] - FIRST_WORK_AGE
    caring = np.zeros(people.earnings.shape, bool)
    caring[parent, column.clip(0, len(WORK_AGES) - 1)] = True
    return np.asarray((caring & (people.earnings < FOUR_CREDITS)).sum(axis=1))


def _anyone(
    people: People, rows: Years, born: Years, month: Years, random: np.random.Generator
) -> Years:
    """One of these rows, at random, of each year of birth; −1 if that one is not here then."""
    edges = np.searchsorted(people.born[rows], np.arange(born.max(initial=0) + 2))
    first, last = edges[born], edges[born + 1]
    found = rows.take(first + (random.random(len(born)) * (last - first)).astype(int), mode="clip")
    here = (people.arrival_year[found] <= month // 12) & (people.death_month[found] > month)
    return np.where(here & (last > first), found, -1)
