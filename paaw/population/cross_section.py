"""Who works and what they earn, at a given age in a given year.

The top 0.6% of each sex and age earn that group's average, so that one life cannot swing the
nation's pay. After 2026 the spreads and the tail stay at their means of 2014 to 2023.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from paaw.law.series import Floats, Years
from paaw.population.arrivals import FIRST_WORK_AGE
from paaw.population.calibration import Economy, Sex

LAST_WORK_AGE = 84
WORK_AGES = np.arange(FIRST_WORK_AGE, LAST_WORK_AGE + 1)

_SPREAD_SCORE = 2.0
TAIL_SCORE = 1.5
_POOLED_SCORE = 2.5
_TOP_EDGES = np.linspace(_POOLED_SCORE, 6, 71)
_TOP_SCORES = (_TOP_EDGES[1:] + _TOP_EDGES[:-1]) / 2
_TOP_WEIGHTS = -np.diff(ndtr(-_TOP_EDGES)) / ndtr(-_TOP_EDGES[0])


def work_rate(sex: Sex, economy: Economy, age: ArrayLike, year: ArrayLike) -> Floats:
    """The share of all people alive, disabled or not, who have covered earnings."""
    return np.asarray(ndtr(sex.work.probit(age, year) + economy.work_shift(year)))


def log_pay(sex: Sex, economy: Economy, age: ArrayLike, year: ArrayLike, score: Floats) -> Floats:
    """Log earnings in average wages of the worker whose rank has that normal score."""
    return _at_score(economy, score, *_pay_terms(sex, economy, age, year))


def score_of(sex: Sex, economy: Economy, age: Years, year: Years, pay: float) -> Floats:
    """The normal score of a worker who earns so many average wages, if that is under the median."""
    shape = economy.pay_shape
    logs = np.log(pay) - _pay_terms(sex, economy, age, year)[0]
    return np.asarray(np.interp(logs, shape.values, shape.knots))


def pooled_log_pay(
    sex: Sex, economy: Economy, age: Years, year: Years, score: Floats, workers: Years
) -> Floats:
    """The same, but the top 0.6% all earn their average.

    Otherwise one sampled life on $100 million would be a tenth of the nation's pay. ``score``
    holds in turn the ``workers`` of each element of ``year``, to which ``age`` broadcasts.
    """
    terms, counts = _pay_terms(sex, economy, age, year), workers.ravel()
    own = _at_score(economy, score, *(term.repeat(counts) for term in terms))
    top = np.flatnonzero(score > _POOLED_SCORE)
    cells, place = np.unique(np.searchsorted(np.cumsum(counts), top, "right"), return_inverse=True)
    logs = _at_score(economy, _TOP_SCORES, *(term.take(cells)[:, None] for term in terms))
    own[top] = np.log((np.exp(logs) * _TOP_WEIGHTS).sum(axis=1))[place]
    return own


def _pay_terms(
    sex: Sex, economy: Economy, age: ArrayLike, year: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    return (
        sex.pay.log_median(age, year) + economy.pay_level(year),
        sex.pay.spread_by_age(age) + sex.pay.spread_by_year(year),
        economy.pay_tail(year),
    )


def _at_score(
    economy: Economy, score: Floats, median: Floats, spread: Floats, tail: Floats
) -> Floats:
    return (
        median
        + economy.pay_shape(score)
        + spread * np.clip(score, 0, _SPREAD_SCORE)
        + tail * np.maximum(score - TAIL_SCORE, 0)
    )
