"""The order in which a calibration is fitted."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd
from scipy.special import ndtr

from paaw.errors import InputError
from paaw.law.formula import ELIGIBILITY_AGE, FIRST_WAGE_YEAR
from paaw.population import calibration as stored
from paaw.population.calibration import Calibration
from paaw.population.careers import WORK_AGES
from paaw.population.curves import curve
from paaw.population.mortality import fitted_mortality, mortality_from
from paaw.studies.fitting import pay, people, work
from paaw.studies.fitting.census import Census
from paaw.studies.fitting.claiming import fit_claiming
from paaw.studies.fitting.lifetimes import fit_lifetimes
from paaw.studies.fitting.targets import Targets

# Assumed, because SSA publishes nothing that would tell them from the lasting shares.
PAY_PERSISTENCE = 0.92
PASSING_SHARE = 0.2
WORK_PERSISTENCE = 0.88
CLAIMS_AT_ONCE = 0.6

_OLDEST_COUNTED = 110
_ONE_IN = 500
_SEED = 1
_ZERO = curve([0], [0])


def calibrate(targets: Targets, progress: Callable[[str], None] = lambda _: None) -> Calibration:
    """People first, then work and pay, then whole lives. No stage alters an earlier one."""
    with _stage("mortality, cohort sizes and employment", progress):
        calibration, alive = _fit_people_and_work(targets)
    with _stage("the distribution of pay", progress):
        calibration = pay.fit_pay_shape(calibration, targets, alive)
        calibration = pay.fit_pay_by_year(calibration, targets, alive)
        calibration = pay.hold_average_pay(calibration, alive)
    with _stage("careers, disability and claiming", progress):
        census = Census(targets, fitted_mortality(calibration), _ONE_IN, _SEED)
        calibration = _with_family_loadings(fit_lifetimes(calibration, census), census)
        return Calibration.model_validate(calibration.model_dump())


@contextmanager
def _stage(subject: str, progress: Callable[[str], None]) -> Iterator[None]:
    """Files that each read well can still contradict one another, and then the sums fail."""
    progress(f"Fitting {subject}")
    try:
        with np.errstate(divide="raise", invalid="raise", over="raise"):
            yield
    except InputError:
        raise
    except (ValueError, FloatingPointError) as error:
        raise InputError(
            f"No fit was found for {subject}: the files contradict one another. "
            "Check that their units and columns are as SSA publishes them."
        ) from error


def _fit_people_and_work(targets: Targets) -> tuple[Calibration, list[pd.DataFrame]]:
    """With starting values for the rest, and each sex's headcount by year and working age."""
    deaths = [
        people.fit_deaths(table, female, targets.base_year)
        for female, table in enumerate(targets.life_tables)
    ]
    mortality = mortality_from(*deaths)
    arrivals, immigration = people.fit_arrivals(targets, mortality), people.net_immigration(targets)
    years = np.arange(FIRST_WAGE_YEAR, targets.trustees.index[-1] + 1)
    counts = people.headcounts(arrivals, immigration, mortality, years)
    alive = [pd.DataFrame(sex[:, WORK_AGES], years, WORK_AGES) for sex in counts]
    probits = [work.fit_work(*sex) for sex in zip(targets.workers, alive, strict=True)]

    def sex(female: int) -> stored.Sex:
        year = targets.taxable_by_age_year
        workers = ndtr(probits[female](WORK_AGES, year)) * alive[female].loc[year].to_numpy()
        return stored.Sex(
            deaths=deaths[female],
            arrivals=arrivals[female],
            work=stored.Work(
                probit=probits[female], lasting=0, persistence=WORK_PERSISTENCE, link_to_pay=0
            ),
            pay=stored.Pay(
                log_median=work.fit_medians(targets, female, workers),
                spread_by_age=_ZERO,
                spread_by_year=_ZERO,
                lasting=0,
                passing=PASSING_SHARE,
                persistence=PAY_PERSISTENCE,
            ),
            disability=stored.Disability(threshold=curve([20, 65], [3, 1]), link_to_pay=0),
            claiming=stored.Claiming(
                probits=fit_claiming(targets.awards[female], alive[female]),
                delay=0,
                at_once=CLAIMS_AT_ONCE,
                link_to_work=0,
            ),
        )

    economy = stored.Economy(
        net_immigration=immigration,
        uncovered_immigrants=people.uncovered_immigrants(targets),
        work_shift=work.fit_work_shift(targets, probits, alive),
        pay_level=_ZERO,
        pay_tail=_ZERO,
        pay_shape=_ZERO,
    )
    return Calibration(
        format=1,
        sources=targets.sources,
        base_year=targets.base_year,
        men=sex(0),
        women=sex(1),
        economy=economy,
        family_only_loading=0,
        dual_entitlement_loading=0,
    ), alive


def _with_family_loadings(calibration: Calibration, census: Census) -> Calibration:
    """Women's published average less their simulated own is taken as dual entitlement."""
    retired = census.targets.retired
    ages = list(range(ELIGIBILITY_AGE, _OLDEST_COUNTED))
    found = census._replace(one_in=2 * census.one_in).by_age(calibration, ages, retired.year)
    simulated = found.retired_dollars[:, 1].sum() / found.retired[:, 1].sum()
    women, monthly = retired.total.to_numpy()[1]
    excess = max(women * (monthly - simulated), 0)
    own = retired.total.prod(axis=1).sum() - excess
    return calibration.model_copy(
        update={
            "family_only_loading": round(float(census.targets.family_dollars / own), 4),
            "dual_entitlement_loading": round(float(excess / own), 4),
        }
    )
