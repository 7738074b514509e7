"""Fitting, by simulation, what only whole lives show: persistence, disability and late claims."""

import numpy as np
from scipy.special import ndtri

from paaw.law.series import Floats
from paaw.population.calibration import Calibration
from paaw.population.curves import curve
from paaw.studies.fitting.census import NEWLY_RETIRED_AGES, Census, shares_below
from paaw.studies.fitting.revising import with_sexes
from paaw.studies.fitting.targets import Beneficiaries

_AGES = [63, *NEWLY_RETIRED_AGES, 75, 82]
_DISABLED_AGES = _AGES[:2]
_PREVALENCE_AGES = [25, 35, 45, 52, 58, 62, 65]

_FREE = (
    # The part, the parameter, where it starts, how far it is expected to move, and its limits.
    ("pay", "lasting", 0.55, 0.05, 0.05, 0.9),
    ("work", "lasting", 0.5, 0.1, 0.05, 0.9),
    ("work", "link_to_pay", 0.6, 0.1, 0.0, 0.9),
    ("disability", "link_to_pay", -0.3, 0.2, -0.9, 0.5),
    ("claiming", "link_to_work", 0.4, 0.15, 0.0, 0.9),
    ("claiming", "delay", 0.0, 0.2, -1, 1),
)
_CLAIMING_LINK = 4
_STEP = 0.07
_ROUNDS = 4
_POPULATION_OF_AN_AGE = 2e6


def fit_lifetimes(calibration: Calibration, census: Census) -> Calibration:
    """Gauss-Newton on fixed draws. The sexes do not interact, so one trial moves both."""
    start, scale, lowest, highest = np.array([free[2:] for free in _FREE]).T
    guess = np.array([start, start])
    calibration = _fit_prevalence(_with(calibration, guess), census)
    for round_number in range(_ROUNDS):
        calibration = _fit_prevalence(_with(calibration, guess), census)
        misses = _misses(calibration, census)
        if round_number % 2 == 0:  # The slopes change slowly, and take most of the time.
            trials = (_with(calibration, guess + _STEP * unit) for unit in np.eye(len(_FREE)))
            slopes = np.array([(_misses(trial, census) - misses) / _STEP for trial in trials])
        # Women's own benefits by age are not published, so their link is held at men's.
        for female in (0, 1):
            expected, leeway = start.copy(), scale.copy()
            if female:
                expected[_CLAIMING_LINK], leeway[_CLAIMING_LINK] = guess[0, _CLAIMING_LINK], 1e-4
            design = np.vstack([slopes[:, :, female].T, np.diag(1 / leeway)])
            wanted = np.concatenate([-misses[:, female], (expected - guess[female]) / leeway])
            step = np.linalg.lstsq(design, wanted)[0]
            guess[female] = np.clip(guess[female] + step, lowest, highest).round(3)
    return _fit_prevalence(_with(calibration, guess), census)


def _with(calibration: Calibration, guess: Floats) -> Calibration:
    for (part, name, *_), values in zip(_FREE, guess.T, strict=True):
        calibration = with_sexes(calibration, part, **{name: values.tolist()})
    return calibration


def _misses(calibration: Calibration, census: Census) -> Floats:
    """By target and sex, each over the miss that would be tolerable."""
    targets = census.targets
    cohorts = census.draw(calibration, _AGES, targets.retired.year)
    found = census.tally(cohorts, targets.retired.year)
    below = [shares_below(cohorts[_AGES.index(age)], targets) for age in NEWLY_RETIRED_AGES]
    number = np.log(found.retired / _published(targets.retired, "number", _AGES))
    benefit = found.retired_dollars / found.retired / _published(targets.retired, "monthly", _AGES)
    disabled = found.disabled_dollars[:2] / found.disabled[:2]
    return np.vstack(
        [
            (np.mean(below, axis=0) - targets.career_averages.to_numpy()) / 0.015,
            number / np.where(np.array(_AGES) < 66, 0.04, 0.01)[:, None],
            # Women's published amounts include what they draw as wives and widows.
            np.log(benefit) / 0.015 * [1, 0],
            np.log(disabled / _published(targets.disabled, "monthly", _DISABLED_AGES)) / 0.02,
        ]
    )


def _fit_prevalence(calibration: Calibration, census: Census) -> Calibration:
    """Move each age's threshold by the miss in the normal score of the share disabled."""
    wanted, ages = census.targets.disabled, _PREVALENCE_AGES
    found = np.maximum(census.by_age(calibration, ages, wanted.year).disabled, census.one_in)
    model, goal = ndtri(
        np.array([found, _published(wanted, "number", ages)]) / _POPULATION_OF_AN_AGE
    )
    thresholds = []
    for sex, excess in zip(calibration.sexes, (model - goal).T, strict=True):
        values = sex.disability.threshold(ages) + 0.9 * excess
        thresholds.append(curve([17, *ages], [values[0] + 1, *values], 3))  # Hardly anyone at 17.
    return with_sexes(calibration, "disability", threshold=thresholds)


def _published(beneficiaries: Beneficiaries, column: str, ages: list[int]) -> Floats:
    """By age and sex."""
    return np.array([sex.loc[ages, column] for sex in beneficiaries.by_age]).T
