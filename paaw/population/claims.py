"""When people claim. The fitted shares say how many do at each age; work and a partner say who."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from paaw.law.formula import CREDITS_TO_INSURE, ELIGIBILITY_AGE, LAST_CREDIT_AGE
from paaw.law.series import Floats, Years
from paaw.population.calibration import Calibration
from paaw.population.disability import full_retirement_months
from paaw.population.people import FIRST_WORK_AGE, FOUR_CREDITS, People
from paaw.population.sampling import Bools, inside

_DECIDING = slice(63 - FIRST_WORK_AGE, 67 - FIRST_WORK_AGE)
_EARNINGS_LIMIT = 0.33
"""That of the earnings test, in average wages."""
_WORK_SCORES = np.array([1.0, 0.6, 0.4, 0.3])
"""For earning more at each of those ages. Less one, their sum is about a standard score."""
_USUAL_AGE = 65
_PARTNERS_SPREAD = 60  # Months: about the deviation of the gap between partners' ages.


def with_claims(people: People, calibration: Calibration, partner: Years | None = None) -> People:
    """``partner`` is the row of each life's at 62, or −1. That one's claim is as if single."""
    female, insured_age = people.female.astype(np.int64), age_insured(people.earnings)
    choosing = ~people.stays_disabled & people.lawful & (insured_age <= LAST_CREDIT_AGE)
    choosing &= people.death_year >= people.born + ELIGIBILITY_AGE
    offset = people.luck
    work = (people.earnings[:, _DECIDING] > _EARNINGS_LIMIT) @ _WORK_SCORES - 1
    fits = [sex.claiming for sex in calibration.sexes]
    link, by_pay = np.array([(fit.link_to_work, fit.link_to_pay) for fit in fits])[female].T
    order = (link * work + by_pay * people.lasting) + np.sqrt(1 - link**2) * people.patience
    order = np.where(choosing, order, people.patience)
    if partner is not None:
        birth, weight = 12 * people.born + people.birth_month, calibration.families.joint_claims
        later = (birth + people.claim_age_months)[partner] - birth - 12 * _USUAL_AGE
        joint = np.sqrt(1 - weight**2) * order + weight * np.clip(later / _PARTNERS_SPREAD, -2, 2)
        order = np.where(partner < 0, order, joint)
    place = np.where(choosing, _places(people, order, choosing, offset), ndtr(order))
    claim = _claim_age(people, calibration, place)
    soonest = np.where(choosing, np.maximum(12 * insured_age, 12 * ELIGIBILITY_AGE + 1), 0)
    sooner = people.born + (people.birth_month - 1 + claim) // 12 - 1
    hastened = choosing & (1e2 * offset % 1 < calibration.economy.hastened_claims(sooner))
    claim = np.maximum(claim - 12 * (hastened & (claim - 12 >= soonest)), soonest)
    full = full_retirement_months(people.born)
    return replace(people, claim_age_months=np.where(people.stays_disabled, full, claim))


def _places(people: People, values: Floats, among: Bools, offset: Floats) -> Floats:
    """From 0 to 1, among the chosen lives of a cohort and sex, or among the others."""
    group = 4 * people.born + 2 * people.female + among
    order, places = np.lexsort((values, group)), np.empty(len(values))
    first, last = (group[order].searchsorted(group[order], side) for side in ("left", "right"))
    places[order] = (np.arange(len(order)) - first + offset[order]) / (last - first)
    return inside(places)


def age_insured(earnings: Floats) -> Years:
    """The age in whose year the fortieth credit is earned, or 62 for many who have it earlier."""
    ages = np.full(len(earnings), ELIGIBILITY_AGE)
    early = earnings[:, : ELIGIBILITY_AGE - FIRST_WORK_AGE] >= FOUR_CREDITS
    (doubtful,) = (4 * np.count_nonzero(early, axis=1) < CREDITS_TO_INSURE).nonzero()
    credits = np.minimum(earnings[doubtful] / (FOUR_CREDITS / 4), 4).astype(np.int16)
    ages[doubtful] = FIRST_WORK_AGE + (credits.cumsum(axis=1) < CREDITS_TO_INSURE).sum(axis=1)
    return ages


def _claim_age(people: People, calibration: Calibration, place: Floats) -> Years:
    """Months of age: peaks at 62, the full retirement age and 70, and even between them."""
    first, last, months = 12 * ELIGIBILITY_AGE + 1, 12 * LAST_CREDIT_AGE, np.empty(len(people))
    births = np.unique(people.born)
    fulls = full_retirement_months(births).tolist()
    for female, claiming in enumerate(sex.claiming for sex in calibration.sexes):
        delays = claiming.delay + claiming.early_delay * np.array([[1], [1], [0], [0]])
        stages = ndtr(np.sort([stage(births) for stage in claiming.probits] - delays, axis=0))
        for (_, rows), full, shares in zip(people.cohorts(), fulls, stages.T, strict=True):
            whose = people.female[rows] == female
            months[rows][whose] = np.interp(
                place[rows][whose],
                [claiming.at_once * shares[0], *shares],
                [first + 1 - 1e-6, 12 * (ELIGIBILITY_AGE + 1), full, full + 1, last],
            )
    return months.astype(np.int64)
