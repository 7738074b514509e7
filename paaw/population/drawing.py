"""Drawing cohorts: natives, and all who immigrate later.

Each sex of each cohort has its own random stream, so it is the same whatever is drawn with it.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from paaw.errors import InputError
from paaw.law.series import Floats, Years
from paaw.parallel.aside import aside
from paaw.population.arrivals import expected_arrivals
from paaw.population.calibration import DECILES, Calibration
from paaw.population.careers import draw_careers
from paaw.population.claims import with_claims
from paaw.population.disability import Lifespans
from paaw.population.mortality import Mortality, survival
from paaw.population.people import People
from paaw.population.sampling import Draws

_LIVES_AT_A_TIME = 1_200  # Few enough for their careers to stay in the processor's cache.

Columns = dict[str, NDArray[Any]]


def draw_cohorts(
    calibration: Calibration, mortality: Mortality, births: range, one_in: int, seed: int
) -> People:
    """One in ``one_in`` of those born in these years, with equal weights, claiming as if single."""
    if one_in < 1 or seed < 0:
        raise InputError("A sample needs a one_in of 1 or more, and a seed of 0 or more.")

    def of_sex(female: bool) -> list[Columns]:
        return list(_draw_sex(calibration, mortality, np.array(births), one_in, seed, female))

    women = aside(partial(of_sex, True)) if len(births) > 1 else partial(of_sex, True)
    parts = of_sex(False) + women()
    # Lives were drawn in order of sex and earnings, which their numbers should not follow.
    luck = np.concatenate([part.pop("number") for part in parts])
    order = np.lexsort((luck, np.concatenate([part["born"] for part in parts])))
    rows = np.split(order.argsort(), np.cumsum([len(part["born"]) for part in parts])[:-1])
    columns = {n: np.empty((len(order), *x.shape[1:]), x.dtype) for n, x in parts[0].items()}
    for own, part in zip(rows, parts, strict=True):
        for name, column in columns.items():
            column[own] = part.pop(name)
    number = np.arange(len(order)) - np.searchsorted(columns["born"], columns["born"])
    return with_claims(People(number=number, claim_age_months=0 * number, **columns), calibration)


def draw_cohort(
    calibration: Calibration, mortality: Mortality, born: int, one_in: int, seed: int
) -> People:
    return draw_cohorts(calibration, mortality, range(born, born + 1), one_in, seed)


def _draw_sex(
    calibration: Calibration,
    mortality: Mortality,
    births: Years,
    one_in: int,
    seed: int,
    female: bool,
) -> Iterator[Columns]:
    sex, economy = calibration.sexes[female], calibration.economy
    tables = mortality.by_class(births)[:, DECILES * female : DECILES * (1 + female)]
    streams = [np.random.default_rng([seed, born, int(female)]) for born in births.tolist()]
    joined = np.cumsum(expected_arrivals(sex.arrivals, economy.net_immigration, births), axis=1)
    sizes = (joined[:, -1] / one_in + [random.random() for random in streams]).astype(np.int64)
    step = max(_LIVES_AT_A_TIME // max(sizes.max(), 2), 1)
    for rows in (slice(first, first + step) for first in range(0, len(births), step)):
        draws, born = Draws(streams[rows], sizes[rows]), births[rows, None]
        cohort, place = np.arange(len(born))[:, None], draws.stratified()
        decile = (DECILES * place).astype(np.int64)
        arrival_age = _count_below(joined[rows] / joined[rows, -1:], cohort, draws.lattice(2))
        alive, frailty = survival(tables[rows]), draws.lattice(5)
        level = alive[cohort, decile, arrival_age] * frailty
        death_age = _count_below(1 - alive, DECILES * cohort + decile, 1 - level) - 1
        death_age = np.maximum(death_age, arrival_age)
        plain = mortality.plain(births[rows], female)
        lives = Lifespans(born, plain, tables[rows], decile, ndtri(place), death_age)
        careers = draw_careers(draws, sex, economy, lives, arrival_age)
        columns = {
            "born": born + 0 * decile,
            "number": draws.uniform(),
            "female": np.full(decile.shape, female),
            "birth_month": 1 + (12 * draws.lattice(13)).astype(np.int64),
            "arrival_year": born + arrival_age,
            "death_year": born + death_age,
            "death_month": 12 * (born + death_age) + 6 + (12 * draws.lattice(23)).astype(np.int64),
            "mortality_class": DECILES * female + decile,
            "lasting": lives.lasting,
            "health": -ndtri(frailty),
            **careers._replace(earnings=np.moveaxis(careers.earnings, 0, -1))._asdict(),
        }
        yield {name: column[draws.real] for name, column in columns.items()}


def _count_below(rising: Floats, row: Years, level: Floats) -> Years:
    """How many of a row's shares, which rise along the last axis, are below each level."""
    rows = rising.reshape(-1, rising.shape[-1])
    keys = rows + 2 * np.arange(len(rows))[:, None]
    return np.asarray(np.searchsorted(keys.ravel(), level + 2 * row) - row * rows.shape[1])
