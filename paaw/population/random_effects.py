"""Earnings from a fitted random-effects model (Blocker, Kotlikoff and Ross 2008, section 4).

The fit decides only what workers earn, and is not rescaled to the wage index. Who works, dies and
claims still comes from the calibration. Ages and cohorts outside the panel take the nearest.
"""

from dataclasses import replace

import numpy as np

from paaw.law.series import Floats, Years
from paaw.population.people import WORK_AGES, People
from paaw.scenario.earnings import EarningsFit, EarningsFits

CENTRAL_AGE = 45
TERMS = ("1", "a", "a²", "a³", "b", "ab", "a²b", "a³b")

_HIGHEST_LOG_PAY = 7.0  # A thousand average wages: far above any cap, and safe to count in cents.
_STREAM = 19


def terms(age: Years, born_after_centre: Years | int) -> Floats:
    """``TERMS``, along a new last axis."""
    a, b = np.broadcast_arrays((age - CENTRAL_AGE) / 10, born_after_centre / 10)
    cubic = a[..., None] ** np.arange(4)
    return np.concatenate((cubic, cubic * b[..., None]), axis=-1)


def mean_log(fit: EarningsFit, age: Years, born: int) -> Floats:
    """A cubic goes astray fast, so ages and cohorts beyond the panel's take the nearest one's."""
    nearest = min(max(born, fit.birth_years[0]), fit.birth_years[1])
    held = np.clip(age, fit.ages[0], fit.ages[1])
    return np.asarray(terms(held, nearest - fit.central_birth_year) @ np.array(fit.coefficients))


def with_fitted_earnings(people: People, fits: EarningsFits | None, seed: int) -> People:
    """The same lives, working in the same years, with pay drawn from the fit.

    Each keeps its score of lasting earnings, and so the link between pay and mortality.
    """
    if not fits:
        return people
    earnings = np.zeros(people.earnings.shape)
    for born, rows in people.cohorts():
        passing = np.random.default_rng([seed, born, _STREAM]).standard_normal(earnings[rows].shape)
        men, women = (
            mean_log(fit, WORK_AGES, born)
            + fit.worker_deviation * people.lasting[rows, None]
            + fit.residual_deviation * passing
            for fit in ((fits["all"],) * 2 if "all" in fits else (fits["men"], fits["women"]))
        )
        logs = np.minimum(np.where(people.female[rows, None], women, men), _HIGHEST_LOG_PAY)
        earnings[rows] = (people.earnings[rows] > 0) * np.exp(logs)
    return replace(people, earnings=earnings)
