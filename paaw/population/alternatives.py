"""The calibration, moved from the Trustees' intermediate assumptions to another alternative's.

Onset of disability and recovery move by a fifth either way by the tenth year. That spread is the
2008 report's, which took twenty years to reach it.
"""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from paaw.law.assumptions import Assumptions, ByYear, along
from paaw.law.series import Floats, Years, parameters
from paaw.population.arrivals import FIRST_WORK_AGE, expected_arrivals, headcounts
from paaw.population.calibration import Calibration, Sex
from paaw.population.cross_section import WORK_AGES
from paaw.population.curves import Curve, curve
from paaw.population.earners import earners
from paaw.population.mortality import FIRST_BIRTH, LAST_AGE, Mortality
from paaw.population.revising import with_economy, with_sexes

_BIRTHS = np.arange(FIRST_BIRTH, 2600)
MOTHERS_AGES = np.arange(22, 39)
CHILD_IMMIGRANTS_AGE = 8
_YEARLY_FOR = 10
_ROUNDS = 4


def under_assumptions(
    calibration: Calibration, mortality: Mortality, assumed: Assumptions
) -> tuple[Calibration, Mortality]:
    moved, tables = _with_births(calibration, assumed), _with_death_rates(mortality, assumed)
    first, last = min(assumed.employment), max(max(assumed.employment), max(assumed.taxed_share))
    years = np.union1d(first + np.arange(_YEARLY_FOR + 1), np.arange(first, last + 5, 5))
    before, after = (_alive(*pair, years) for pair in ((calibration, mortality), (moved, tables)))
    return _with_disability(_with_work(moved, assumed, years, before, after), assumed), tables


def _with_work(
    calibration: Calibration, assumed: Assumptions, years: Years, before: Floats, after: Floats
) -> Calibration:
    """Workers for each person aged 20 to 64, and the taxed share. Average pay stays the index's."""
    wage, cap = (parameters()[name] for name in ("wage_index", "taxable_maximum"))
    relative_cap = cap.by_year[wage.last_year] / wage.by_year[wage.last_year]
    prime, usual = (WORK_AGES >= 20) & (WORK_AGES < 65), earners(calibration, before, years)
    growth = after[..., prime].sum(axis=(1, 2)) / before[..., prime].sum(axis=(1, 2))
    wanted = usual.workers.sum(axis=(1, 2)) * growth * along(assumed.employment, years)
    scores, shift = ndtri(usual.workers / before), np.zeros((len(years), 1, 1))
    for _ in range(_ROUNDS):
        slope = (after * np.exp(-((scores + shift) ** 2) / 2)).sum(axis=(1, 2)) / np.sqrt(2 * np.pi)
        shift[:, 0, 0] += (wanted - (after * ndtr(scores + shift)).sum(axis=(1, 2))) / slope
    averages = usual.averages(relative_cap)
    averages[:, 1] += np.log(along(assumed.taxed_share, years))
    level, tail = (
        usual._replace(workers=after * ndtr(scores + shift)).shifts_to(averages, relative_cap).T
    )

    def added(name: str, amounts: Floats) -> Curve:
        old: Curve = getattr(calibration.economy, name)
        knots = np.union1d(old.knots, years)
        return curve(knots, old(knots) + np.interp(knots, years, amounts, left=0), 6)

    changes = {"work_shift": shift.ravel(), "pay_level": level, "pay_tail": tail}
    return with_economy(calibration, **{name: added(name, x) for name, x in changes.items()})


def _with_disability(calibration: Calibration, assumed: Assumptions) -> Calibration:
    def scaled(old: Curve, multiple: ByYear) -> Curve:
        knots = np.union1d(old.knots, list(multiple))
        return curve(knots, old(knots) * along(multiple, knots))

    rates = [sex.disability for sex in calibration.sexes]
    return with_sexes(
        calibration,
        "disability",
        incidence_level=[scaled(x.incidence_level, assumed.disability_incidence) for x in rates],
        recovery_level=[scaled(x.recovery_level, assumed.disability_recovery) for x in rates],
    )


def _alive(calibration: Calibration, mortality: Mortality, years: Years) -> Floats:
    """By year, sex and working age."""
    arrivals = [sex.arrivals for sex in calibration.sexes]
    counts = headcounts(arrivals, calibration.economy.net_immigration, mortality, years)
    return counts[..., WORK_AGES].swapaxes(0, 1)


def _with_births(calibration: Calibration, assumed: Assumptions) -> Calibration:
    """Births move with fertility and with the number of mothers, immigrants among them."""
    usual = calibration.economy.net_immigration
    years = np.arange(usual.knots[0], max(usual.knots[-1], *assumed.extra_immigrants) + 1)
    immigration = curve(years, np.maximum(usual(years) + along(assumed.extra_immigrants, years), 0))
    before, after = (joining(calibration, flow, _BIRTHS) for flow in (usual, immigration))
    children, new_children = (
        child_share(calibration) * flow(_BIRTHS + CHILD_IMMIGRANTS_AGE)
        for flow in (usual, immigration)
    )
    fertility = along(assumed.fertility, _BIRTHS)
    mothers = np.cumsum(before, axis=1)
    for row in np.flatnonzero(min(assumed.fertility) - FIRST_WORK_AGE < _BIRTHS):
        rows = row - MOTHERS_AGES
        now = np.cumsum(after[rows], axis=1)[np.arange(len(rows)), MOTHERS_AGES].sum()
        births = fertility[row] * now / mothers[rows, MOTHERS_AGES].sum()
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


def _with_death_rates(mortality: Mortality, assumed: Assumptions) -> Mortality:
    ages = np.arange(LAST_AGE + 1)
    years = FIRST_BIRTH + np.arange(mortality.tables.shape[1])[:, None] + ages
    young, old = along(assumed.deaths_under_65, years), along(assumed.deaths_from_65, years)
    tables = np.minimum(mortality.tables * np.where(ages < 65, young, old), 1)
    tables[..., LAST_AGE] = 1
    return replace(mortality, tables=tables)


def child_share(calibration: Calibration) -> float:
    """Of net immigrants, those who come before they can work."""
    ages = np.arange(FIRST_WORK_AGE + 1, LAST_AGE)
    return 1 - sum(float(sex.arrivals.immigrant_share(ages).sum()) for sex in calibration.sexes)


def cohort_sizes(calibration: Calibration, births: Years) -> Floats:
    """Everyone who is expected to join each."""
    return np.asarray(joining(calibration, calibration.economy.net_immigration, births).sum(axis=1))


def joining(calibration: Calibration, immigration: Curve, births: Years) -> Floats:
    """By year of birth and age."""
    men, women = (expected_arrivals(sex.arrivals, immigration, births) for sex in calibration.sexes)
    return men + women
