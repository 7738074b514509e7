"""Who works and what they earn, at a given age in a given year."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from paaw.law.series import Floats
from paaw.population.calibration import Economy, Sex

LAST_WORK_AGE = 84

_SPREAD_SCORE = 2.0
_TAIL_SCORE = 1.5


def work_rate(sex: Sex, economy: Economy, age: ArrayLike, year: ArrayLike) -> Floats:
    """The share of all people alive, disabled or not, who have covered earnings."""
    return np.asarray(ndtr(sex.work.probit(age, year) + economy.work_shift(year)))


def log_pay(sex: Sex, economy: Economy, age: ArrayLike, year: ArrayLike, score: Floats) -> Floats:
    """Log earnings in average wages of the worker whose rank has that normal score."""
    return (
        (sex.pay.log_median(age, year) + economy.pay_level(year))
        + economy.pay_shape(score)
        + (sex.pay.spread_by_age(age) + sex.pay.spread_by_year(year)) * spread_term(score)
        + economy.pay_tail(year) * tail_term(score)
    )


def spread_term(score: Floats) -> Floats:
    return np.clip(score, 0, _SPREAD_SCORE)


def tail_term(score: Floats) -> Floats:
    return np.maximum(score - _TAIL_SCORE, 0)
