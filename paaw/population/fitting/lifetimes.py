"""Fitting, by simulation, what only whole lives show: persistence, disability and late claims."""

import numpy as np
from scipy.special import ndtri

from paaw.law.series import Floats
from paaw.population.calibration import Calibration
from paaw.population.curves import curve
from paaw.population.fitting.census import Census
from paaw.population.fitting.revising import with_sexes
from paaw.population.fitting.targets import Beneficiaries

DISABILITY_AGES = [22, 30, 40, 50, 55, 60, 65]
DISABLED_AGES = [50, 60]
CLAIMING_AGES = [63, 65, 68]
RETIRED_AGES = [70, 73, 77, 82]
NEWLY_RETIRED_AGES = [70, 73]
"""The cohorts that stand for those of the distribution of career averages."""

_FREE = (
    # The part, the parameter, where it starts, how far it is expected to move, and its limits.
    ("pay", "lasting", 0.5, 0.15, 0.05, 0.9),
    ("work", "lasting", 0.5, 0.15, 0.05, 0.9),
    ("work", "link_to_pay", 0.5, 0.2, 0.0, 0.9),
    ("disability", "link_to_pay", -0.3, 0.3, -0.9, 0.5),
    ("claiming", "link_to_work", 0.3, 0.2, 0.0, 0.9),
)
_STEP = 0.06
_ROUNDS = 3
_POPULATION_OF_AN_AGE = 2e6


def fit_lifetimes(calibration: Calibration, census: Census) -> Calibration:
    """Gauss-Newton on fixed draws. The sexes do not interact, so one trial moves both."""
    start, scale, lowest, highest = np.array([free[2:] for free in _FREE]).T
    guess = np.array([start, start])
    for _ in range(_ROUNDS):
        calibration = _fit_prevalence(_with(calibration, guess), census)
        misses = _misses(calibration, census)
        slopes = [
            (_misses(_with(calibration, guess + _STEP * unit), census) - misses) / _STEP
            for unit in np.eye(len(_FREE))
        ]
        for female in (0, 1):
            design = np.vstack([np.array(slopes)[:, :, female].T, np.diag(1 / scale)])
            wanted = np.concatenate([-misses[:, female], (start - guess[female]) / scale])
            guess[female] += np.linalg.lstsq(design, wanted)[0]
        guess = np.clip(guess, lowest, highest).round(3)
        guess[1, -1] = guess[0, -1]  # Women's own benefits by age are not published.
    return _fit_prevalence(_with(calibration, guess), census)


def _with(calibration: Calibration, guess: Floats) -> Calibration:
    for (part, name, *_), values in zip(_FREE, guess.T, strict=True):
        calibration = with_sexes(calibration, part, **{name: values.tolist()})
    return calibration


def _misses(calibration: Calibration, census: Census) -> Floats:
    """By target and sex, each over the miss that would be tolerable."""
    targets = census.targets
    ages = CLAIMING_AGES + RETIRED_AGES
    retired = census.by_age(calibration, ages, targets.retired.year)
    disabled = census.by_age(calibration, DISABLED_AGES, targets.disabled.year)
    newly, settled = np.isin(ages, NEWLY_RETIRED_AGES), np.isin(ages, RETIRED_AGES)
    below = retired.below[newly].sum(axis=0).T / retired.never_disabled[newly].sum(axis=0)
    benefit = retired.retired_dollars / retired.retired
    disabled_benefit = disabled.disabled_dollars / disabled.disabled
    return np.vstack(
        [
            (below - targets.career_averages.to_numpy()) / 0.01,
            np.log(retired.retired / published(targets.retired, "number", ages))[settled] / 0.015,
            # Women's published amounts include what they draw as wives and widows.
            np.log(benefit / published(targets.retired, "monthly", ages)) / 0.02 * [1, 0],
            np.log(disabled_benefit / published(targets.disabled, "monthly", DISABLED_AGES)) / 0.02,
        ]
    )


def _fit_prevalence(calibration: Calibration, census: Census) -> Calibration:
    """Move each age's threshold by the miss in the normal score of the share disabled."""
    wanted = census.targets.disabled
    goal = ndtri(published(wanted, "number", DISABILITY_AGES) / _POPULATION_OF_AN_AGE)
    for _ in range(2):
        found = census.by_age(calibration, DISABILITY_AGES, wanted.year).disabled
        excess = ndtri(np.maximum(found, census.one_in) / _POPULATION_OF_AN_AGE) - goal
        thresholds = [
            curve(DISABILITY_AGES, sex.disability.threshold(DISABILITY_AGES) + 0.9 * column, 3)
            for sex, column in zip(calibration.sexes, excess.T, strict=True)
        ]
        calibration = with_sexes(calibration, "disability", threshold=thresholds)
    return calibration


def published(beneficiaries: Beneficiaries, column: str, ages: list[int]) -> Floats:
    """By age and sex."""
    return np.array([sex.loc[ages, column] for sex in beneficiaries.by_age]).T
