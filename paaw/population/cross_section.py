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
_TOP_EDGES = np.linspace(_POOLED_SCORE, 6, 71)
_TOP_SCORES = (_TOP_EDGES[1:] + _TOP_EDGES[:-1]) / 2
_TOP_WEIGHTS = -np.diff(ndtr(-_TOP_EDGES)) / ndtr(-_TOP_EDGES[0])


def work_rate(sex: Sex, economy: Economy, age: ArrayLike, year: ArrayLike) -> Floats:
    """The share of all people alive, disabled or not, who have covered earnings."""
    return np.asarray(ndtr(sex.work.probit(age, year) + economy.work_shift(year)))


def log_pay(sex: Sex, economy: Economy, age: ArrayLike, year: ArrayLike, score: Floats) -> Floats:
    """Log earnings in average wages of the worker whose rank has that normal score."""
    return _at_score(economy, score, *_pay_terms(sex, economy, age, year))


def pooled_log_pay(
    sex: Sex, economy: Economy, age: Years, year: Years, score: Floats, workers: Years
) -> Floats:
    """The same, but the top 0.6% all earn their average.

    Otherwise one sampled life on $100 million would be a tenth of the nation's pay. ``age`` and
    ``year`` are columns, and ``score`` holds the ``workers`` of each of their rows in turn.
    """
    terms = _pay_terms(sex, economy, age, year)
    own = _at_score(economy, score, *(term.repeat(workers) for term in terms))
    pooled = np.log(np.exp(_at_score(economy, _TOP_SCORES, *terms)) @ _TOP_WEIGHTS)
    top = np.flatnonzero(score > _POOLED_SCORE)
    own[top] = pooled[np.searchsorted(np.cumsum(workers), top, "right")]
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
        + tail * np.maximum(score - _TAIL_SCORE, 0)
    )
