"""A sample of everyone born in one year: natives, and all who immigrate later."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from paaw.errors import InputError
from paaw.law.series import Floats, Years
from paaw.population.arrivals import FIRST_WORK_AGE, expected_arrivals
from paaw.population.calibration import DECILES, Calibration
from paaw.population.careers import NEVER, WORK_AGES, draw_careers
from paaw.population.cross_section import LAST_WORK_AGE
from paaw.population.mortality import Mortality, survival
from paaw.population.reuse import drawn_once
from paaw.population.sampling import Bools, lattice, stratified

__all__ = ["FIRST_WORK_AGE", "LAST_WORK_AGE", "NEVER", "Cohort", "draw_cohort"]


@dataclass(frozen=True, eq=False)
class Cohort:
    """Arrays with one element for each life."""

    born: int
    number: Years
    """A serial number from 0, which is stable for a seed and a sample size."""
    female: Bools
    birth_month: Years
    arrival_year: Years
    """The first year in the Social Security area at a working age."""
    death_year: Years
    """The last year alive."""
    disability_year: Years
    """The first of a disabled worker's benefit that lasts to retirement or death, or NEVER."""
    claim_age_months: Years
    """Under today's law, if alive and insured. A disabled worker converts at the full age."""
    mortality_class: Years
    earnings: Floats
    """By age from ``FIRST_WORK_AGE``, then life: uncapped, in that year's average wages.

    Years before 1951, which count for no benefit, are zero.
    """

    def __len__(self) -> int:
        return len(self.number)

    def earnings_in(self, year: int) -> Floats:
        row = year - self.born - FIRST_WORK_AGE
        return self.earnings[row] if 0 <= row < len(self.earnings) else np.zeros(len(self))

    def select(self, mask: Bools | Years) -> "Cohort":
        """The lives that a mask, or a list of positions, picks."""
        names = [field.name for field in fields(self) if field.name != "born"]
        chosen = np.flatnonzero(mask) if mask.dtype == np.bool_ else mask
        return replace(self, **{name: getattr(self, name).take(chosen, axis=-1) for name in names})


def draw_cohort(
    calibration: Calibration, mortality: Mortality, born: int, one_in: int, seed: int
) -> Cohort:
    """One in ``one_in`` of the cohort, with equal weights, from its own random stream."""
    if one_in < 1 or seed < 0:
        raise InputError("A sample needs a one_in of 1 or more, and a seed of 0 or more.")
    dying = mortality.by_class(born)
    key = (calibration.sexes, calibration.economy, dying.tobytes(), born, one_in, seed)
    return drawn_once(key, lambda: _draw(calibration, dying, born, one_in, seed))


def _draw(calibration: Calibration, dying: Floats, born: int, one_in: int, seed: int) -> Cohort:
    streams = np.random.default_rng([seed, born]).spawn(3)
    men, women = (
        _draw_sex(streams[female], calibration, dying, born, one_in, female)
        for female in (False, True)
    )
    columns = {name: np.concatenate([men[name], women[name]], axis=-1) for name in men}
    # Lives were drawn in order of sex and earnings, which their numbers should not follow.
    order = streams[2].permutation(len(columns["female"]))
    shuffled = {name: column.take(order, axis=-1) for name, column in columns.items()}
    return Cohort(born=born, number=np.arange(len(order)), **shuffled)


def _draw_sex(
    random: np.random.Generator,
    calibration: Calibration,
    dying: Floats,
    born: int,
    one_in: int,
    female: bool,
) -> dict[str, NDArray[Any]]:
    sex, economy = calibration.sexes[female], calibration.economy
    joined = np.cumsum(expected_arrivals(sex.arrivals, economy.net_immigration, born))
    lives = int(joined[-1] / one_in + random.random())
    place = stratified(random, lives)
    classes = DECILES * female + (DECILES * place).astype(np.int64)

    arrival_age = np.searchsorted(joined, joined[-1] * lattice(random, lives, 2))
    alive = survival(dying)
    last_level = alive[classes, arrival_age] * lattice(random, lives, 5)
    death_age = np.maximum(_ages_above(alive, classes, last_level) - 1, arrival_age)
    birth_month = 1 + (12 * lattice(random, lives, 13)).astype(np.int64)

    here = (arrival_age <= WORK_AGES[:, None]) & (WORK_AGES[:, None] <= death_age)
    return {
        "female": np.full(lives, female),
        "birth_month": birth_month,
        "arrival_year": born + arrival_age,
        "death_year": born + death_age,
        "mortality_class": classes,
        **draw_careers(random, sex, economy, born, ndtri(place), here)._asdict(),
    }


def _ages_above(alive: Floats, classes: Years, levels: Floats) -> Years:
    """At how many ages each life's class, which rises with its position, is above its level."""
    ages = np.empty(len(classes), np.int64)
    starts = np.searchsorted(classes, np.arange(len(alive) + 1))
    for row in np.flatnonzero(np.diff(starts)):
        members = slice(starts[row], starts[row + 1])
        ages[members] = np.searchsorted(-alive[row], -levels[members])
    return ages
