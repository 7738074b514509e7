"""A fresh sample of the population beside SSA's figures, each marked as fitted or not."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from paaw.law.series import Floats
from paaw.population.calibration import Calibration
from paaw.population.mortality import FIRST_BIRTH, Mortality, fitted_mortality, survival
from paaw.population.people import FIRST_WORK_AGE, People, draw_cohort
from paaw.studies.fitting.census import (
    NEWLY_RETIRED_AGES,
    Census,
    Count,
    count_beneficiaries,
    shares_below,
)
from paaw.studies.fitting.pay import relative_cap, relative_payroll
from paaw.studies.fitting.targets import SEXES, Targets

_ONE_IN = 2_000
_SEED = 2  # Not the one that the fit used.
_LATER_YEARS = (2035, 2050, 2075, 2100)
_EARLIER_YEAR = 2005
_AGE_GROUPS = ((62, 64), (65, 69), (70, 79), (80, 89))


class Line(NamedTuple):
    figure: str
    year: int
    unit: str
    published: float
    model: float
    fitted: bool


def scorecard(calibration: Calibration, targets: Targets) -> pd.DataFrame:
    """The fields of ``Line``, and ``miss``: the model's figure over the published, less one."""
    base, last = targets.base_year, targets.trustees.index[-1]
    years = [_EARLIER_YEAR, base, *(year for year in _LATER_YEARS if base < year <= last)]
    mortality = fitted_mortality(calibration)
    sample = _Sample(targets, years)
    for born in range(FIRST_BIRTH, years[-1] - FIRST_WORK_AGE + 1):
        sample.add(born, draw_cohort(calibration, mortality, born, _ONE_IN, _SEED))
    lines = [
        *_mortality(targets, mortality),
        *_people(targets, sample),
        *_pay(targets, sample),
        *_career_averages(calibration, Census(targets, mortality, _ONE_IN // 10, _SEED)),
        *_beneficiaries(targets, sample),
    ]
    table = pd.DataFrame(lines)
    table.insert(5, "miss", table["model"] / table["published"] - 1)
    return table


class _Sample:
    """National totals, added up one cohort at a time."""

    def __init__(self, targets: Targets, years: list[int]) -> None:
        self.targets, self.years = targets, years
        self.totals: defaultdict[tuple[str, int], Floats] = defaultdict(lambda: np.zeros(2))
        self.counts: defaultdict[int, dict[int, Count]] = defaultdict(dict)
        self.decembers = {*years, targets.retired.year, targets.disabled.year}

    def add(self, born: int, cohort: People) -> None:
        weights = _ONE_IN * np.array([~cohort.female, cohort.female], dtype=np.float64)
        for year in {*self.years, self.targets.taxable_by_age_year}:
            earnings, cap = cohort.earnings_in(year), relative_cap(self.targets, year)
            alive = (cohort.arrival_year <= year) & (year <= cohort.death_year)
            age = year - born
            # Half of those who turn an age in a year have done so by 1 July.
            adult, old = (np.clip(age - first + 0.5, 0, 1) for first in (20, 65))
            for name, values in {
                "20_to_64": alive * (adult - old),
                "65_and_over": alive * old,
                "workers": earnings > 0,
                "at_maximum": earnings >= cap,
                "pay": earnings,
                "payroll": np.minimum(earnings, cap),
            }.items():
                self.totals[name, year] += weights @ values
        for year in self.decembers:
            if FIRST_WORK_AGE <= year - born <= 110:
                count = count_beneficiaries(cohort, self.targets, year, _ONE_IN)
                self.counts[year][year - born] = count

    def beneficiaries(self, year: int, ages: range = range(120)) -> Count:
        counts = [count for age, count in self.counts[year].items() if age in ages]
        return Count(*(np.sum(field, axis=0) for field in zip(*counts, strict=True)))


def _mortality(targets: Targets, mortality: Mortality) -> Iterator[Line]:
    def expectancy(dying: Floats) -> float:
        return float(survival(dying[65:]).sum() - 0.5)

    for female, sex in enumerate(SEXES):
        for year in (targets.base_year, targets.base_year + 50):
            table = targets.life_tables[female].loc[year - 65].to_numpy()
            model = expectancy(mortality.plain(year - 65, bool(female)))
            yield Line(
                f"Life expectancy at 65, {sex}", year, "years", expectancy(table), model, True
            )


def _people(targets: Targets, sample: _Sample) -> Iterator[Line]:
    for name, figure in (
        ("20_to_64", "People aged 20 to 64"),
        ("65_and_over", "People aged 65 and over"),
        ("workers", "Covered workers"),
    ):
        for year in sample.years:
            published, model = targets.trustees[name][year], sample.totals[name, year].sum()
            fitted = name == "workers" or year == targets.base_year
            yield Line(figure, year, "people", published, model, fitted)


def _pay(targets: Targets, sample: _Sample) -> Iterator[Line]:
    payroll, totals = relative_payroll(targets), sample.totals
    for year in sample.years:
        model = totals["payroll", year].sum()
        fitted = year <= targets.base_year
        yield Line("Taxable payroll", year, "average wages", payroll[year], model, fitted)
    for year in sample.years[1:]:
        model = totals["payroll", year].sum() * targets.statute.wage_index[year]
        published, fitted = targets.trustees["payroll"][year], year == targets.base_year
        yield Line("Taxable payroll in dollars", year, "dollars", published, model, fitted)
    year = targets.taxable_by_age_year
    above = 1 - totals["payroll", year].sum() / totals["pay", year].sum()
    published = 1 - targets.taxable["share"][year]
    yield Line("Pay above the maximum", year, "share", published, above, True)
    for female, sex in enumerate(SEXES):
        share = totals["at_maximum", year][female] / totals["workers", year][female]
        published = 1 - targets.taxable[sex][year]
        yield Line(f"Workers at the maximum, {sex}", year, "share", published, share, True)


def _career_averages(calibration: Calibration, census: Census) -> Iterator[Line]:
    """These rest on three cohorts, which therefore get a larger sample."""
    targets, year = census.targets, census.targets.retired.year
    cohorts = census.draw(calibration, NEWLY_RETIRED_AGES, year)
    below = np.mean([shares_below(cohort, targets) for cohort in cohorts], axis=0)
    for sex, shares in zip(SEXES, below.T, strict=True):
        for (level, published), share in zip(
            targets.career_averages[sex].items(), shares, strict=True
        ):
            figure = f"Career average under {level} average wages, {sex}"
            yield Line(figure, year, "share", published, share, True)


def _beneficiaries(targets: Targets, sample: _Sample) -> Iterator[Line]:
    year = targets.retired.year
    for female, sex in enumerate(SEXES):
        for first, last in _AGE_GROUPS:
            published = targets.retired.by_age[female].loc[first:last]
            found = sample.beneficiaries(year, range(first, last + 1))
            number, model = published["number"].sum(), found.retired[female]
            yield Line(f"Retired {sex}, {first} to {last}", year, "people", number, model, True)
            if not female:
                monthly = published.prod(axis=1).sum() / number
                average = found.retired_dollars[female] / model
                figure = f"Monthly benefit, retired {sex}, {first} to {last}"
                yield Line(figure, year, "dollars", monthly, average, True)
    for name, counted in (("retired", targets.retired), ("disabled", targets.disabled)):
        counts = sample.beneficiaries(counted.year)._asdict()
        for female, sex in enumerate(SEXES):
            number, monthly = counted.total.to_numpy()[female]
            model, dollars = counts[name][female], counts[f"{name}_dollars"][female]
            yield Line(f"{name.title()} {sex}", counted.year, "people", number, model, True)
            own_only = name == "retired" and sex == "women"
            figure = f"Monthly benefit, {name} {sex}" + " (model: own only)" * own_only
            yield Line(figure, counted.year, "dollars", monthly, dollars / model, not own_only)
    for name in ("retired", "disabled"):
        for year in sample.years:
            model = getattr(sample.beneficiaries(year), name).sum()
            yield Line(
                f"All {name} workers", year, "people", targets.trustees[name][year], model, False
            )
