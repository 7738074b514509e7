"""Who works and what they earn, at a given age in a given year."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from paaw.law.series import Floats, Years
from paaw.population.calibration import Economy, Sex

LAST_WORK_AGE = 84

_SPREAD_SCORE = 2.0
_TAIL_SCORE = 1.5
_POOLED_SCORE = 2.5


def work_rate(sex: Sex, economy: Economy, age: ArrayLike, year: ArrayLike) -> Floats:
    """The share of all people alive, disabled or not, who have covered earnings."""
    return np.asarray(ndtr(sex.work.probit(age, year) + economy.work_shift(year)))


def log_pay(sex: Sex, economy: Economy, age: ArrayLike, year: ArrayLike, score: Floats) -> Floats:
    """Log earnings in average wages of the worker whose rank has that normal score."""
    return (
        (sex.pay.log_median(age, year) + economy.pay_level(year))
        + economy.pay_shape(score)
        + (sex.pay.spread_by_age(age) + sex.pay.spread_by_year(year))
        * np.clip(score, 0, _SPREAD_SCORE)
        + economy.pay_tail(year) * np.maximum(score - _TAIL_SCORE, 0)
    )


def pooled_log_pay(sex: Sex, economy: Economy, age: Years, year: Years, score: Floats) -> Floats:
    """The same, but the top 0.6% all earn their average; ``age`` and ``year`` are columns.

    Otherwise one sampled life on $100 million would be a tenth of the nation's pay.
    """
    edges = np.linspace(_POOLED_SCORE, 6, 71)
    middles, weights = (edges[1:] + edges[:-1]) / 2, -np.diff(ndtr(-edges)) / ndtr(-edges[0])
    both = np.hstack([score, np.broadcast_to(middles, (len(score), len(middles)))])
    own, tail = np.hsplit(log_pay(sex, economy, age, year, both), [score.shape[1]])
    return np.where(score > _POOLED_SCORE, np.log(np.exp(tail) @ weights)[:, None], own)
