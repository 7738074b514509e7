"""Reforms whose terms depend on the nation: on the spread of its pay, or on how long it lives."""

from dataclasses import replace
from typing import Protocol

import numpy as np

from paaw.law.formula import INDEXING_LAG
from paaw.law.law import Law
from paaw.law.series import Floats, Years

_INDEXED_AGE, _LAG, _BASE_LAG = 67, 4, 5
_COLA_AGE = 65


class Facts(Protocol):
    @property
    def pay(self) -> tuple[Floats, Floats]:
        """Rising levels of pay in average wages, and the share of workers at each."""

    def years_left(self, age: int, years: Years, by_cohort: bool) -> Floats:
        """Life expectancy of both sexes: on each year's death rates, or for those born in it."""


def with_cap_share(facts: Facts, law: Law) -> Law:
    """The maximum that taxes ``cap_share`` of all pay, unless ``cap`` is set and is lower."""
    (levels, weights), years = facts.pay, law.cap.years
    taxed = np.minimum(levels, levels[:, None]) @ weights / (levels @ weights)
    wanted = law.cap_share.near(years)
    dollars = np.interp(wanted, taxed, levels) * law.wage_index.near(years)
    multiple = dollars / law.taxable_maximum.near(years)
    if (law.cap.values != 1).any():
        multiple = np.minimum(multiple, law.cap.values)
    return replace(law, cap=replace(law.cap, values=np.where(wanted > 0, multiple, law.cap.values)))


def indexed_to_longevity(facts: Facts, first_year: int, law: Law) -> Law:
    """The formula falls as life expectancy at 67 rises, from its level five years before."""
    factor = law.benefit_factor
    years = np.maximum(factor.years - _LAG, first_year - _BASE_LAG)
    left = facts.years_left(_INDEXED_AGE, years, by_cohort=False)
    return replace(law, benefit_factor=replace(factor, values=factor.values * left[0] / left))


def old_from_life_expectancy(facts: Facts, law: Law) -> Law:
    ages = law.old_age_cola_age
    expected = _COLA_AGE + facts.years_left(_COLA_AGE, ages.years, by_cohort=True)
    return replace(law, old_age_cola_age=replace(ages, values=expected))


def with_lower_pay(facts: Facts, law: Law) -> Law:
    """A tax that is passed on lowers the wage index, and so benefits and indexed limits."""
    if not law.lowers_pay:
        return law
    (levels, weights), wages, before = facts.pay, law.wage_index, law.unreformed
    cents = 100 * np.outer(levels, wages.values)
    left = law.tax(wages.years).pay_left(cents, before.tax(wages.years), law.responses.pass_through)
    lost = (levels * weights) @ (1 - left) / (levels @ weights)
    return law.on_wages(replace(wages, values=1 - lost), INDEXING_LAG)
