"""Fitting the distribution of pay around its medians. All of it is in closed form."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.special import ndtr, ndtri

from paaw.law.formula import FIRST_WAGE_YEAR
from paaw.law.series import Floats
from paaw.population.calibration import Calibration
from paaw.population.careers import WORK_AGES
from paaw.population.cross_section import log_pay, work_rate
from paaw.population.curves import curve
from paaw.studies.fitting.revising import with_economy, with_sexes
from paaw.studies.fitting.targets import SEXES, Targets
from paaw.studies.fitting.work import age_groups

SCORES = np.array([-6, -2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2, 2.5, 3, 6])
"""The knots of the shape of pay. They include every kink of the spread and the tail."""

_PLACES = 15  # While fitting: rounding must not hide the optimiser's small steps.
_RECENT_YEARS = 10


class Workforce(NamedTuple):
    """One year's workers. Within a sex and age, log pay is straight between ``SCORES``."""

    workers: Floats
    """By sex and age."""
    logs: Floats
    """By sex, age and score."""

    def below(self, amount: float) -> Floats:
        """Workers who earn less than ``amount`` average wages, by sex and age."""
        shares: Floats = (ndtr(self._reach(amount)) - ndtr(SCORES[:-1])).sum(axis=-1)
        return self.workers * shares

    def pay(self, cap: float = 1e9) -> Floats:
        """Their earnings up to ``cap``, by sex and age: a sum of pieces of lognormals."""
        slopes = self._slopes()
        scale = np.exp(self.logs[..., :-1] - slopes * SCORES[:-1] + slopes**2 / 2)
        reach = self._reach(cap)
        under = scale * (ndtr(reach - slopes) - ndtr(SCORES[:-1] - slopes))
        mean: Floats = (under + cap * (ndtr(-reach) - ndtr(-SCORES[1:]))).sum(axis=-1)
        return self.workers * mean

    def _slopes(self) -> Floats:
        return np.maximum(np.diff(self.logs) / np.diff(SCORES), 1e-3)

    def _reach(self, amount: float) -> Floats:
        """How far along each piece pay stays below ``amount``."""
        crossing = SCORES[:-1] + (np.log(amount) - self.logs[..., :-1]) / self._slopes()
        return np.asarray(np.clip(crossing, SCORES[:-1], SCORES[1:]))


def workforce(calibration: Calibration, people: list[pd.DataFrame], year: int) -> Workforce:
    economy, sexes = calibration.economy, calibration.sexes
    rates = np.array([work_rate(sex, economy, WORK_AGES, year) for sex in sexes])
    return Workforce(
        rates * [sex.loc[year].to_numpy() for sex in people],
        np.array([log_pay(sex, economy, WORK_AGES[:, None], year, SCORES) for sex in sexes]),
    )


def relative_cap(targets: Targets, year: int) -> float:
    return targets.statute.taxable_maximum[year] / targets.statute.wage_index[year]


def relative_payroll(targets: Targets) -> "pd.Series[float]":
    """Taxable payroll in average wages by year: the Trustees', and before it the Supplement's."""
    early = (
        targets.taxable["dollars"] / targets.statute.wage_index[targets.taxable.index.to_numpy()]
    )
    late = targets.trustees["payroll"] / targets.trustees["wage_index"]
    return late.dropna().combine_first(early)


def fit_pay_shape(
    calibration: Calibration, targets: Targets, people: list[pd.DataFrame]
) -> Calibration:
    """The shape, and its spread by sex and age, in the Supplement's latest year."""
    year = targets.taxable_by_age_year
    cap, groups = relative_cap(targets, year), age_groups(targets.taxable_by_age)
    by_age = targets.taxable_by_age.to_numpy() / targets.statute.wage_index[year]
    workers = workforce(calibration, people, year).workers.sum(axis=0)
    centres = (groups * workers) @ WORK_AGES / (groups @ workers)
    brackets = targets.compensation
    bounds = brackets["lower_bound"].to_numpy()[1:]
    bounds = bounds / targets.statute.wage_index[int(brackets["year"].iloc[0])]
    below = (brackets["wage_earners"].cumsum() / brackets["wage_earners"].sum()).to_numpy()[:-1]
    medians = np.array(targets.overall_medians) / targets.statute.wage_index[year]
    pieces = len(SCORES) - 1

    def trial(guess: Floats, places: int = _PLACES) -> Calibration:
        shape = np.concatenate([[0], np.cumsum(guess[:pieces] * np.diff(SCORES))])
        spreads = guess[pieces:-1].reshape(2, -1)
        shaped = with_economy(
            calibration, pay_shape=curve(SCORES, shape - shape[SCORES == 0], places)
        )
        return with_sexes(shaped, "pay", spread_by_age=[curve(centres, s, places) for s in spreads])

    def misses(guess: Floats) -> Floats:
        force = workforce(trial(guess), people, year)
        # Wage earners omit the self-employed, so they have their own scale and a loose fit.
        shares = [force.below(bound * guess[-1]).sum() / force.workers.sum() for bound in bounds]
        under_medians = [
            force.below(median)[female].sum() / force.workers[female].sum()
            for female, median in enumerate(medians)
        ]
        return np.concatenate(
            [
                (ndtri(shares) - ndtri(below)) / np.where(bounds < 1, 0.1, 0.03),
                (np.array(under_medians) - 0.5) / 0.003,
                np.log(force.pay(cap) @ groups.T / by_age).ravel() / 0.01,
                _cap_misses(force, targets, year),
                guess[pieces:-1] / 0.3,
                np.diff(guess[:pieces]) / 0.3,
            ]
        )

    start = np.concatenate([np.ones(pieces), np.zeros(2 * len(centres)), [1]])
    lowest = np.concatenate([np.full(pieces, 0.4), np.full(2 * len(centres), -0.25), [0.5]])
    return trial(least_squares(misses, start, bounds=(lowest, 3)).x, 4)


def fit_pay_by_year(
    calibration: Calibration, targets: Targets, people: list[pd.DataFrame]
) -> Calibration:
    """Each year's level, spreads and tail, through the base year.

    Once the Supplement ends, spreads and tail stay at their average of its last ten years.
    """
    payroll = relative_payroll(targets).loc[FIRST_WAGE_YEAR : targets.base_year]
    observed = targets.taxable.dropna().index
    fitted: list[Floats] = []

    def trial(years: list[int], rows: Floats) -> Calibration:
        level, men, women, tail = (curve(years, column) for column in rows.T)
        levelled = with_economy(calibration, pay_level=level, pay_tail=tail)
        return with_sexes(levelled, "pay", spread_by_year=(men, women))

    # Each parameter adds to log pay in the same way in every year.
    first, *moved = (
        workforce(trial([0], row[None]), people, FIRST_WAGE_YEAR) for row in np.eye(5, 4, -1)
    )
    effects = np.stack([force.logs - first.logs for force in moved], axis=-1)

    def misses(guess: Floats, year: int, plain: Workforce, usual: Floats) -> Floats:
        force = Workforce(plain.workers, plain.logs + effects @ guess)
        total = np.log(force.pay(relative_cap(targets, year)).sum() / payroll[year]) / 0.001
        if year not in observed:
            return np.array([total, *(guess - usual)[1:] / 1e-4])
        priors = guess / [0.03, 0.2, 0.2, 0.3]
        return np.concatenate([[total], _cap_misses(force, targets, year), priors])

    usual = np.zeros(4)
    for year in payroll.index:
        plain = workforce(calibration, people, year)
        fitted.append(least_squares(misses, usual, args=(year, plain, usual)).x)
        if year in observed:
            usual = np.mean(fitted[-_RECENT_YEARS:], axis=0)
    return trial(list(payroll.index), np.array(fitted))


def hold_average_pay(calibration: Calibration, people: list[pd.DataFrame]) -> Calibration:
    """After the base year, the level that keeps the average worker's pay in step with the index.

    The wage index is itself an average over workers, so a change in their ages cannot move the
    one against the other. No projected payroll is used.
    """
    level = calibration.economy.pay_level
    years = list(range(calibration.base_year, people[0].index[-1] + 1))
    forces = [workforce(calibration, people, year) for year in years]
    averages = np.log([force.pay().sum() / force.workers.sum() for force in forces])
    later = level.values[-1] + averages[0] - averages[1:]
    return with_economy(
        calibration, pay_level=curve([*level.knots, *years[1:]], [*level.values, *later])
    )


def _cap_misses(force: Workforce, targets: Targets, year: int) -> Floats:
    """In each sex's share of workers under the maximum, and in the taxable share of pay."""
    cap, published = relative_cap(targets, year), targets.taxable.loc[year].to_dict()
    under = force.below(cap).sum(axis=1) / force.workers.sum(axis=1)
    wanted = np.minimum([published[sex] for sex in SEXES], 0.999)
    share = force.pay(cap).sum() / force.pay().sum()
    return np.array([*(ndtri(under) - ndtri(wanted)) / 0.02, (share - published["share"]) / 0.002])
