"""How lives change under a reform: when people claim, who is disabled, and what they are paid.

Each choice rests on a life's own ``luck``, so two reforms meet the same people.
"""

from dataclasses import replace

import numpy as np

from paaw.law.claiming import Ints
from paaw.law.credits import credit_cents, credits_earned
from paaw.law.formula import ELIGIBILITY_AGE, LAST_CREDIT_AGE
from paaw.law.law import Law
from paaw.law.series import Floats
from paaw.population.people import FIRST_WORK_AGE, FOUR_CREDITS, NEVER, WORK_AGES, People

_ONSET_AGES = 3
"""Further awards come at so many ages, from 62."""
_RECENT = slice(ELIGIBILITY_AGE - 10 - FIRST_WORK_AGE, ELIGIBILITY_AGE - FIRST_WORK_AGE)
_CAN_APPLY = 0.64
"""Of the model's people who reach 63: those who are insured for DI, and not on it."""
_HIRING_AGES, _MEAN_TENURE, _PAY, _LEAST_IDLE = (22, 50), 15, 1.0, 0.8
"""Assumed of a job that is not covered today. It pays so many average wages."""


def responding(law: Law, people: People) -> People:
    """With the claims and awards that a change in the law's ages brings. Earnings stay."""
    born, before = people.born, law.unreformed
    old_full, full = (own.full_retirement_months.near(born) for own in (before, law))
    earliest, latest = law.earliest_months.near(born), law.latest_months.near(born)
    first, last = 12 * ELIGIBILITY_AGE, 12 * LAST_CREDIT_AGE
    if ((full == old_full) & (earliest == first) & (latest == last)).all():
        return people
    age, end = people.claim_age_months, np.maximum(latest, full)
    sooner = (full - old_full) * (age - first - 1) / (old_full - first - 1)
    later = full - old_full + (end - last - full + old_full) * (age - old_full) / (last - old_full)
    moved = np.rint(law.responses.later_claims * np.where(age < old_full, sooner, later))
    claim = np.maximum(age + moved, earliest + 1).astype(np.int64)

    rise = (np.maximum(full - old_full, 0) + earliest - first) / 12
    onset = born + ELIGIBILITY_AGE + (_ONSET_AGES * (1e3 * people.luck % 1)).astype(np.int64)
    (rows,) = (10 * people.luck % 1 < law.responses.disability_awards * rise / _CAN_APPLY).nonzero()
    insured = (people.earnings[rows, _RECENT] >= FOUR_CREDITS).mean(axis=1) >= 0.5
    able = people.lawful & (people.disability_year == NEVER) & (people.death_year >= onset)
    rows, awards = rows[insured & able[rows]], people.disability_year.copy()
    awards[rows] = onset[rows]
    return replace(people, claim_age_months=claim, disability_year=awards)


def covered_cents(law: Law, people: People, before: People) -> Floats:
    """By life and working age, uncapped. ``before`` is the same people without their responses."""
    usual, cents = law.unreformed, np.empty(people.earnings.shape)
    jobs = _new_jobs(law, people) if law.newly_covered.values.any() else None
    for born, rows in people.cohorts():
        years, own = born + WORK_AGES, cents[rows]
        pay = people.earnings[rows] if jobs is None else people.earnings[rows] + jobs[rows]
        np.multiply(pay, np.rint(100 * usual.wage_index.near(years)), out=own)
        if law.lowers_pay and years[-1] >= law.first_tax_change:
            since = slice(max(int(law.first_tax_change) - years[0], 0), None)
            new, old = (one.tax(years[since]) for one in (law, usual))
            own[:, since] *= new.pay_left(own[:, since], old, law.responses.pass_through)
        np.rint(own, out=own)
        if np.isfinite(law.tax_free_after.values[-1]):
            credits = credits_earned(own, credit_cents(law, years))
            own *= credits.cumsum(axis=1) - credits < law.tax_free_after.near(years)
    (rows,) = (people.disability_year != before.disability_year).nonzero()
    cents[rows] *= people.born[rows, None] + WORK_AGES < people.disability_year[rows, None]
    return cents


def _new_jobs(law: Law, people: People) -> Floats:
    """The pay that is newly covered, in average wages.

    A job that is not covered shows as a gap in a career. Each life has a possible one, and enough
    of those that fall in a gap are chosen to give the law's share of all years of work.
    """
    luck, born = people.luck, people.born
    hired: Ints = np.interp(luck * 10 % 1, (0, 1), _HIRING_AGES).astype(np.int64)
    left = np.minimum(hired + 1 - _MEAN_TENURE * np.log1p(-(luck * 1e3 % 1)), ELIGIBILITY_AGE)
    left = np.minimum(left, np.minimum(people.death_year + 1, people.disability_year) - born)
    held = (hired[:, None] <= WORK_AGES) & (left[:, None] > WORK_AGES)
    idle = held & (people.earnings == 0)
    possible = people.lawful & (people.arrival_year <= born + hired)
    idle &= (possible & (idle.sum(axis=1) >= _LEAST_IDLE * held.sum(axis=1)))[:, None]
    first = law.newly_covered.first_changed
    counted = (first - FIRST_WORK_AGE <= born) & (born < first + 25)
    ratio = np.count_nonzero(people.earnings[counted]) / max(int(idle[counted].sum()), 1)
    chosen = luck < ratio * law.newly_covered.near(born + hired)
    return np.asarray(_PAY * idle * chosen[:, None])
