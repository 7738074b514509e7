"""What some reforms need to know of the nation, in closed form and so free of sampling noise."""

from functools import cached_property

import numpy as np
from scipy.special import ndtr

from paaw.law.series import Floats, Years
from paaw.population.arrivals import headcounts
from paaw.population.cross_section import WORK_AGES
from paaw.population.earners import SCORES, earners
from paaw.population.mortality import FIRST_BIRTH, LAST_AGE, LAST_BIRTH, survival
from paaw.population.nation import Nation

_EDGES = np.linspace(SCORES[0], SCORES[-1], 241)
_BINS_IN_A_LOG = 20
_YEARS_AHEAD = 10


class NationalFacts:
    """As ``law.national.Facts`` describes. Pay is spread as ten years after the start."""

    def __init__(self, nation: Nation, start_year: int) -> None:
        self._nation, self._year = nation, start_year + _YEARS_AHEAD

    @cached_property
    def pay(self) -> tuple[Floats, Floats]:
        calibration, year = self._nation.calibration, np.array([self._year])
        arrivals = [sex.arrivals for sex in calibration.sexes]
        alive = headcounts(
            arrivals, calibration.economy.net_immigration, self._nation.mortality, year
        )
        force, scores = earners(calibration, alive[:, 0, WORK_AGES], self._year), _EDGES[1:] / 2
        scores += _EDGES[:-1] / 2
        between = np.array([np.interp(scores, SCORES, knot) for knot in np.eye(len(SCORES))])
        logs = (force.logs @ between).ravel()
        workers = np.outer(force.workers, np.diff(ndtr(_EDGES))).ravel()
        bins = ((logs - logs.min()) * _BINS_IN_A_LOG).astype(np.int64)
        counts, total = np.bincount(bins, workers), np.bincount(bins, workers * np.exp(logs))
        return total[counts > 0] / counts[counts > 0], counts[counts > 0] / counts.sum()

    def years_left(self, age: int, years: Years, by_cohort: bool) -> Floats:
        ages = np.arange(age, LAST_AGE + 1)
        born = np.clip(years[:, None] - ages * (not by_cohort), FIRST_BIRTH, LAST_BIRTH)
        dying = self._nation.mortality.tables[:, born - FIRST_BIRTH, ages]
        return np.asarray(survival(dying).sum(axis=-1).mean(axis=0) - 0.5)
