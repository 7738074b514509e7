"""Careers of the men or the women of one cohort: work, pay, disability and claiming.

Normal variables that persist through life decide only the order of people at each age. The
fitted cross-section then says how many work and what each rank earns. So totals carry almost no
sampling noise, and they do not move when persistence does.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from ledger.units import NEVER
from paaw.law.formula import CREDITS_TO_INSURE, ELIGIBILITY_AGE, FIRST_WAGE_YEAR, LAST_CREDIT_AGE
from paaw.law.series import Floats, Years, parameters
from paaw.population.arrivals import FIRST_WORK_AGE
from paaw.population.calibration import Claiming, Economy, Sex
from paaw.population.cross_section import LAST_WORK_AGE, pooled_log_pay, work_rate
from paaw.population.sampling import (
    Bools,
    autoregressive,
    blend,
    chosen_ranks,
    inside,
    lattice,
    mirrored,
    ranks,
    running_count,
)

WORK_AGES = np.arange(FIRST_WORK_AGE, LAST_WORK_AGE + 1)

_CREDIT_IN_AVERAGE_WAGES = 0.025  # $250 over the 1976 wage index, which applies two years late.
_RECENT_YEARS = 10
_DECIDING_AGE = 64


class Careers(NamedTuple):
    earnings: Floats
    disability_year: Years
    claim_age_months: Years


def draw_careers(
    random: np.random.Generator, sex: Sex, economy: Economy, born: int, lasting: Floats, here: Bools
) -> Careers:
    """``lasting`` is each life's normal score of lasting earnings; ``here`` is by age and life."""
    lives, ages = len(lasting), WORK_AGES[:, None]
    standing, keenness = _propensities(random, sex, lasting)
    rate = work_rate(sex, economy, ages, born + ages) * (born + ages >= FIRST_WAGE_YEAR)

    frailty = blend(lasting, ndtri(lattice(random, lives, 7)), sex.disability.link_to_pay)
    arrival_year = born + FIRST_WORK_AGE + here.argmax(axis=0)
    uncovered = ~here[0] & (lattice(random, lives, 17) < economy.uncovered_immigrants(arrival_year))
    would_work = here & ~uncovered & (keenness > -ndtri(rate))
    onset = here & _recently_worked(would_work) & (frailty > sex.disability.threshold(ages))
    onset &= ages < full_retirement_months(born) // 12
    disabled = onset.any(axis=0)
    disability_age = np.full(lives, NEVER)
    disability_age[disabled] = FIRST_WORK_AGE + onset[:, disabled].argmax(axis=0)

    able = here & ~uncovered & (ages < disability_age)
    rate_if_able = rate * (here.sum(axis=1) / np.maximum(able.sum(axis=1), 1))[:, None]
    working = able & (ranks(-keenness, able, random.random(lives)) < rate_if_able)
    earners, places = chosen_ranks(standing, working, random.random(lives))
    scores, workers = ndtri(inside(places)), working.sum(axis=1)
    earnings = np.zeros(working.shape)
    earnings.put(earners, np.exp(pooled_log_pay(sex, economy, ages, born + ages, scores, workers)))

    insured_age = _insured_age(earnings)
    choosing = ~disabled & (insured_age <= LAST_CREDIT_AGE) & here[ELIGIBILITY_AGE - FIRST_WORK_AGE]
    patience = blend(
        keenness[_DECIDING_AGE - FIRST_WORK_AGE],
        ndtri(lattice(random, lives, 11)),
        sex.claiming.link_to_work,
    )
    place = np.where(choosing, ranks(patience, choosing, random.random(lives)), ndtr(patience))
    claim = _claim_age(sex.claiming, born, place)
    claim = np.where(choosing, np.maximum(claim, 12 * insured_age), claim)
    return Careers(
        earnings,
        np.where(disabled, born + disability_age, NEVER),
        np.where(disabled, full_retirement_months(born), claim),
    )


def full_retirement_months(born: int) -> int:
    """Under today's law."""
    steps = parameters()["full_retirement_age"].by_year
    return int(steps[max((year for year in steps if year <= born), default=min(steps))])


def _propensities(random: np.random.Generator, sex: Sex, lasting: Floats) -> tuple[Floats, Floats]:
    """Standard normal scores by age and life: standing in pay, and keenness to work."""
    lives = len(lasting)
    passing, pay_shocks, work_shocks = random.standard_normal((3, len(WORK_AGES), (lives + 1) // 2))
    fortune = autoregressive(pay_shocks, sex.pay.persistence)
    changing = blend(passing, fortune, math.sqrt(sex.pay.passing))
    standing = blend(lasting, mirrored(changing, lives), math.sqrt(sex.pay.lasting))

    link = sex.work.link_to_pay
    attachment = blend(lasting, ndtri(lattice(random, lives, 3)), link)
    spells = blend(fortune, autoregressive(work_shocks, sex.work.persistence), link)
    return standing, blend(attachment, mirrored(spells, lives), math.sqrt(sex.work.lasting))


def _recently_worked(working: Bools) -> Bools:
    """Work in half of the ten years before, or of those since 21, and in at least two.

    This stands in for the 20 credits in 40 quarters of 42 U.S.C. 423(c).
    """
    before = running_count(working) - working
    recent = before.copy()
    recent[_RECENT_YEARS:] -= before[:-_RECENT_YEARS]
    needed = np.ceil(np.clip((WORK_AGES[:, None] - 21) / 2, 2, _RECENT_YEARS / 2))
    enough: Bools = recent >= needed.astype(recent.dtype)
    return enough


def _insured_age(earnings: Floats) -> Years:
    """The age in whose year the fortieth credit is earned, or one past the last working age."""
    credits = np.minimum(earnings / _CREDIT_IN_AVERAGE_WAGES, 4)
    short: Years = (running_count(credits) < CREDITS_TO_INSURE).sum(axis=0)
    return FIRST_WORK_AGE + short


def _claim_age(claiming: Claiming, born: int, place: Floats) -> Years:
    """Months of age: peaks at 62, the full retirement age and 70, and even between them."""
    probits = np.sort([stage(born) for stage in claiming.probits])
    before_63, early, by_full, before_70 = ndtr(probits - claiming.delay)
    first, full, last = 12 * ELIGIBILITY_AGE + 1, full_retirement_months(born), 12 * LAST_CREDIT_AGE
    months = np.interp(
        place,
        [claiming.at_once * before_63, before_63, early, by_full, before_70],
        [first + 1 - 1e-6, 12 * (ELIGIBILITY_AGE + 1), full, full + 1, last],
    )
    return np.asarray(months).astype(np.int64)
