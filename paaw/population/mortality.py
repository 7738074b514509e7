"""Death probabilities by year of birth, sex, lasting earnings and age.

Age is the year less the year of birth, and ``q[x]`` is the chance that someone alive in the year
of age ``x`` is not alive in the next. Alive in a year means alive at its middle.
"""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from paaw.errors import InputError
from paaw.law.series import Floats, Years
from paaw.population.calibration import DECILES, Calibration, Deaths

LAST_AGE = 119
FIRST_BIRTH = 1880
LAST_BIRTH = 2300
CLASSES = 2 * DECILES
"""A life's class is its decile of lasting earnings, from 0, plus 10 for a woman."""

_AGES = np.arange(LAST_AGE + 1)
_BIRTHS = np.arange(FIRST_BIRTH, LAST_BIRTH + 1)
_BOYS_PER_GIRL = 1.05


@dataclass(frozen=True, eq=False)
class Mortality:
    tables: Floats
    """Plain death probabilities by sex, year of birth from ``FIRST_BIRTH``, and age."""
    relative: Floats
    """Relative mortality by sex, decile and age."""

    def by_class(self, born: int | Years) -> Floats:
        """By class and age. The survivors of a sex's ten classes average to its plain table."""
        table: Floats = self._classes[_row(born)]
        return table

    def plain(self, born: int | Years, female: bool | None = None) -> Floats:
        """By age, for one sex or for both, weighted by their survivors."""
        both = self.tables[:, _row(born)]
        if female is not None:
            return np.array(both[int(female)])
        alive = survival(both)
        alive[0] *= _BOYS_PER_GIRL
        weights = np.where(alive.sum(axis=0) > 0, alive, 1.0)
        return np.asarray(np.average(both, axis=0, weights=weights))

    @cached_property
    def _classes(self) -> Floats:
        classes = np.ones((len(_BIRTHS), 2, DECILES, LAST_AGE + 1))
        mix = np.full(classes.shape[:-1], 1 / DECILES)
        for age in range(LAST_AGE):
            relative = self.relative[..., age]
            scale = self.tables[..., age].T / (mix * relative).sum(axis=-1)
            classes[..., age] = dying = np.minimum(scale[..., None] * relative, 1)
            mix *= np.maximum(1 - dying, 1e-12)
            mix /= mix.sum(axis=-1, keepdims=True)
        classes.flags.writeable = False
        return classes.reshape(len(_BIRTHS), CLASSES, LAST_AGE + 1)


def survival(dying: Floats) -> Floats:
    """The chance of reaching each age from the first, along the last axis."""
    alive = np.ones_like(dying)
    alive[..., 1:] = np.cumprod(1 - dying[..., :-1], axis=-1)
    return alive


def fitted_mortality(calibration: Calibration) -> Mortality:
    return mortality_from(calibration.men.deaths, calibration.women.deaths)


def mortality_from(men: Deaths, women: Deaths) -> Mortality:
    log_odds = np.array([sex.log_odds(_AGES, _BIRTHS[:, None] + _AGES) for sex in (men, women)])
    tables = 1 / (1 + np.exp(-log_odds))
    tables[..., LAST_AGE] = 1
    relative = [
        np.array(sex.gradient)[:, None] ** sex.gradient_strength(_AGES) for sex in (men, women)
    ]
    return Mortality(tables, np.array(relative))


def official_mortality(calibration: Calibration, folder: Path) -> Mortality:
    """SSA's cohort life tables under ``folder``, with the calibration's earnings gradient.

    A cohort that the files do not reach takes the nearest one's table, moved in proportion to
    the fitted tables, so that mortality keeps improving.
    """
    from paaw.readers.ssa.life_tables import read_cohort_life_tables

    fitted = fitted_mortality(calibration)
    tables = np.empty_like(fitted.tables)
    for sex, official in enumerate(read_cohort_life_tables(folder)):
        nearest = np.clip(_BIRTHS, official.index[0], official.index[-1])
        change = fitted.tables[sex] / fitted.tables[sex, nearest - FIRST_BIRTH]
        tables[sex] = np.minimum(official.loc[nearest].to_numpy() * change, 1)
    tables[..., LAST_AGE] = 1
    return Mortality(tables, fitted.relative)


def one_table(mortality: Mortality, born: int, female: bool | None) -> Mortality:
    """Everyone of every cohort on one plain table, with no gradient."""
    tables = np.broadcast_to(mortality.plain(born, female), mortality.tables.shape)
    return Mortality(tables, np.ones_like(mortality.relative))


def _row(born: int | Years) -> int | Years:
    for year in (np.min(born), np.max(born)):
        if not FIRST_BIRTH <= year <= LAST_BIRTH:
            raise InputError(
                f"There is no life table for births in {year}. "
                f"Give a year from {FIRST_BIRTH} to {LAST_BIRTH}."
            )
    return born - FIRST_BIRTH
