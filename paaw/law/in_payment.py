"""Reforms that reach benefits already in payment. They are dated by the year of payment."""

import numpy as np

from paaw.law.formula import ELIGIBILITY_AGE, FIRST_ELIGIBILITY, INDEXING_LAG
from paaw.law.law import Law
from paaw.law.series import Floats, Years

_PAID_AT_THAT_AGE = 5.5 / 12
"""On average, of the payments in the year of a birthday."""


def wage_unit(law: Law, eligibility: Years | int, year: Years) -> Floats:
    """The monthly cents in ``year`` of a primary amount of one indexing-year wage."""
    colas = law.benefit_index.near(year) / law.benefit_index.near(eligibility)
    return np.asarray(100 * law.wage_index.near(eligibility - INDEXING_LAG) / 12 * colas)


def average_earners_pia(law: Law, eligibility: Years, year: Years) -> Floats:
    """The cents in ``year`` of someone who always earned the average wage."""
    years, place = np.unique(eligibility, return_inverse=True)
    shares = np.array([law.formula(one)(np.ones(1))[0] for one in years.tolist()])
    return np.asarray(shares[place.reshape(eligibility.shape)] * wage_unit(law, eligibility, year))


def raised(law: Law, cents: Floats, born: Years | int, eligibility: Years, year: Years) -> Floats:
    """A primary insurance amount, with a rise in the formula's lowest rate and any flat rise."""
    added: Floats | float = 0.0
    if law.low_rate_rise.values.any():
        dated = np.maximum(eligibility, FIRST_ELIGIBILITY)
        bracket = law.first_bend_point.near(dated) * wage_unit(law, eligibility, year)
        within = np.minimum(cents / np.maximum(law.low_rate.near(dated), 1e-9), bracket)
        added = within * law.low_rate_rise.near(year)
    if law.old_age.of != "own" and law.old_age_rise.values.any():
        clock = eligibility - ELIGIBILITY_AGE if law.old_age.from_eligibility else born
        if law.old_age.of == "average-earner":
            base = average_earners_pia(law, eligibility, year)
        else:
            first = np.maximum(clock + law.old_age.ages[0], law.old_age_rise.first_changed)
            colas = law.benefit_index.near(year) / law.benefit_index.near(first)
            base = 100 * law.wage_index.near(first - 1) / 12 * colas
        added = added + base * _old_age_rise(law, clock, year) * (cents > 0)
    return cents if np.isscalar(added) else np.rint(cents + added)


def uplift(law: Law, born: Years | int, year: Years) -> Floats:
    """What multiplies all that someone born then is paid in a year, on any record."""
    factor = law.payment_factor.near(year)
    if law.old_age.of == "own" and law.old_age_rise.values.any():
        factor = factor * (1 + _old_age_rise(law, born, year))
    if (extra := law.old_age_cola).values.any():
        so_far = np.cumsum(np.log1p(extra.values))
        since = np.interp(born + law.old_age_cola_age.near(born) - 1, extra.years, so_far)
        factor = factor * np.exp(np.maximum(np.interp(year - 1, extra.years, so_far) - since, 0))
    return factor


def _old_age_rise(law: Law, born: Years | int, year: Years) -> Floats:
    ages = np.array(law.old_age.ages)
    reached = np.clip(np.arange(ages[-1] + 2)[:, None] - ages + _PAID_AT_THAT_AGE, 0, 1)
    return np.asarray(
        reached.mean(axis=1).take(year - born, mode="clip") * law.old_age_rise.near(year)
    )
