"""The calibration, moved from the Trustees' intermediate demography to another alternative's."""

from dataclasses import replace

import numpy as np

from paaw.law.assumptions import Assumptions, along
from paaw.law.series import Floats
from paaw.population.arrivals import FIRST_WORK_AGE, expected_arrivals
from paaw.population.calibration import Calibration, Sex
from paaw.population.curves import Curve, curve
from paaw.population.mortality import FIRST_BIRTH, LAST_AGE, Mortality

_BIRTHS = np.arange(FIRST_BIRTH, 2600)
_MOTHERS_AGES = np.arange(22, 39)
_CHILD_IMMIGRANTS_AGE = 8


def with_births_and_immigrants(calibration: Calibration, assumed: Assumptions) -> Calibration:
    """Births move with fertility and with the number of mothers, immigrants among them."""
    usual = calibration.economy.net_immigration
    years = np.arange(usual.knots[0], max(usual.knots[-1], *assumed.extra_immigrants) + 1)
    immigration = curve(years, np.maximum(usual(years) + along(assumed.extra_immigrants, years), 0))
    before, after = _arrivals(calibration, usual), _arrivals(calibration, immigration)
    adults = sum(
        float(sex.arrivals.immigrant_share(np.arange(FIRST_WORK_AGE + 1, LAST_AGE)).sum())
        for sex in calibration.sexes
    )
    children, new_children = (
        (1 - adults) * flow(_BIRTHS + _CHILD_IMMIGRANTS_AGE) for flow in (usual, immigration)
    )
    fertility = along(assumed.fertility, _BIRTHS)
    mothers = np.cumsum(before, axis=1)
    for row in np.flatnonzero(min(assumed.fertility) - FIRST_WORK_AGE < _BIRTHS):
        rows = row - _MOTHERS_AGES
        now = np.cumsum(after[rows], axis=1)[np.arange(len(rows)), _MOTHERS_AGES].sum()
        births = fertility[row] * now / mothers[rows, _MOTHERS_AGES].sum()
        natives = before[row, FIRST_WORK_AGE] - children[row]
        after[row, FIRST_WORK_AGE] = max(natives * births + new_children[row], 1)
    change = np.log(after[:, FIRST_WORK_AGE] / before[:, FIRST_WORK_AGE])

    def moved(sex: Sex) -> Sex:
        old = sex.arrivals
        beyond = np.maximum(_BIRTHS - old.log_entrants.knots[-1], 0)
        logs = old.log_entrants(_BIRTHS) + old.entrant_growth * beyond + change
        arrivals = old.model_copy(update={"log_entrants": curve(_BIRTHS, logs, 8)})
        return sex.model_copy(update={"arrivals": arrivals})

    economy = calibration.economy.model_copy(update={"net_immigration": immigration})
    men, women = map(moved, calibration.sexes)
    return calibration.model_copy(update={"men": men, "women": women, "economy": economy})


def with_death_rates(mortality: Mortality, assumed: Assumptions) -> Mortality:
    ages = np.arange(LAST_AGE + 1)
    years = FIRST_BIRTH + np.arange(mortality.tables.shape[1])[:, None] + ages
    young, old = along(assumed.deaths_under_65, years), along(assumed.deaths_from_65, years)
    tables = np.minimum(mortality.tables * np.where(ages < 65, young, old), 1)
    tables[..., LAST_AGE] = 1
    return replace(mortality, tables=tables)


def cohort_size(calibration: Calibration, born: int) -> float:
    """Everyone who is expected to join a cohort."""
    return float(_joining(calibration, calibration.economy.net_immigration, born).sum())


def _arrivals(calibration: Calibration, immigration: Curve) -> Floats:
    """By year of birth and age."""
    return np.array([_joining(calibration, immigration, born) for born in _BIRTHS.tolist()])


def _joining(calibration: Calibration, immigration: Curve, born: int) -> Floats:
    men, women = (expected_arrivals(sex.arrivals, immigration, born) for sex in calibration.sexes)
    return men + women
