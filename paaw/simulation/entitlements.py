"""What each person of a cohort pays and is paid under a pay-as-you-go law.

Nothing is rounded. The oldest cohorts take the conventions of ``paaw.population.benefits``.
"""

from functools import cached_property

import numpy as np

from ledger.accrual import ACCRUAL_RULES, Career
from ledger.careers import CAREER_START_AGE
from ledger.terms import LAST_AGE
from paaw.law.credits import CREDITS_A_YEAR, credits_earned
from paaw.law.formula import CREDITS_TO_INSURE, ELIGIBILITY_AGE
from paaw.law.pia import INDEXING_LAG
from paaw.law.series import Floats, Years
from paaw.law.statute import FIRST_WAGE_YEAR, Statute
from paaw.population.careers import WORK_AGES
from paaw.population.cohort import FIRST_WORK_AGE, LAST_WORK_AGE, NEVER, Cohort
from paaw.scenario.economy import CentralPath
from paaw.scenario.levers import ReformedLaw, Tax
from paaw.simulation.claims import claim_factors

AGES = np.arange(LAST_AGE + 2)
"""Someone last alive at the middle of a year may be paid early in the next."""
WORKING = slice(FIRST_WORK_AGE, LAST_WORK_AGE + 1)
RETIRED = slice(ELIGIBILITY_AGE, None)

_FIRST_ELIGIBILITY = 1961
_FIRST_ELAPSED_AGE = 22
_DROPPED_YEARS = 5
_NUDGE = 1e-6


def _share_of_year_paid() -> Floats:
    """By years from the year to the last one alive (−2 to 1), and by the first month paid.

    Alive in a year means alive at its middle, so a death is even over the twelve months after.
    """
    alive = np.clip(np.arange(-2, 2)[:, None] + 1.5 - np.arange(13) / 12, 0, 1)
    alive[:, 12] = 0
    return np.asarray(np.cumsum(alive[:, ::-1], axis=1)[:, ::-1] / 12, np.float64)


_PAID = _share_of_year_paid()


def _highest(by_age: Floats, count: int) -> Floats:
    """A row for each life, with its ``count`` highest amounts. Missing years are zeros."""
    padded = np.zeros((by_age.shape[1], max(len(by_age), count)))
    padded[:, : len(by_age)] = by_age.T
    return np.sort(padded)[:, -count:].copy()


class Schedule:
    """The reformed law by year, from the first of the wage index."""

    def __init__(self, path: CentralPath, law: ReformedLaw | None = None) -> None:
        self.path, self.law = path, law or path.law
        self.nudged: Schedule | None = None
        """Under price indexing, the law if the wage of its base year were a little higher."""
        if path.scenario.law.price_indexing and not law:
            self.nudged = Schedule(path, ReformedLaw(path.scenario, path.statute, 1 + _NUDGE))
        years = range(FIRST_WAGE_YEAR, int(path.years[-1]) + 1)
        self._taxes = np.array([(*self.law.tax(y), self.law.todays_cap(y)) for y in years]).T

    def taxes(self, years: Years) -> dict[str, Floats]:
        """The fields of ``Tax``, and ``todays_cap``, as columns."""
        rows = self._taxes[:, years - FIRST_WAGE_YEAR, None]
        return dict(zip((*Tax._fields, "todays_cap"), rows, strict=True))


class Entitlements:
    """Arrays are by age and life, in dollars of their own year.

    Earnings and taxes cover the ages of ``WORKING``, and benefits those of ``RETIRED``.
    """

    def __init__(self, schedule: Schedule, people: Cohort) -> None:
        self.people, self._law, self._nudged = people, schedule.law, schedule.nudged
        self._rule = ACCRUAL_RULES[schedule.path.scenario.accrual.rule]
        statute, born = self._law.statute, people.born
        self._years = np.maximum(born + WORK_AGES, FIRST_WAGE_YEAR)
        self._wage = statute.wage_index[self._years][:, None]
        self.earnings = people.earnings * self._wage
        self._tax(schedule.taxes(self._years))
        self._credits = credits_earned(
            statute, self._years[:, None], np.rint(100 * self.earnings)
        ).cumsum(axis=0)

        self._eligibility = max(born + ELIGIBILITY_AGE, _FIRST_ELIGIBILITY)
        self._formula = self._law.formula(self._eligibility)
        self._indexing_wage = statute.wage_index[self._eligibility - INDEXING_LAG]
        self.disabled = people.disability_year < NEVER
        self.primary = self._retired_amounts()
        """The primary amount in each year, in indexing-year wages and before any COLA."""
        self.primary[:, self.disabled] = self._disabled_amounts()

        index = statute.benefit_index[np.maximum(born + AGES, FIRST_WAGE_YEAR)]
        self.unit = self._indexing_wage * index / statute.benefit_index[self._eligibility]
        """By age from 0: what a primary amount of one pays in a whole year."""
        self._today = schedule.path.statute
        self.claim_month, self.paid, self._dollars = self._claims(statute)
        self.benefits = self.primary * self._dollars

    def benefits_at_todays_age(self) -> Floats:
        """As if the retirement age had not moved, which is what family benefits follow.

        They are shares of the primary amount. A child's is never reduced for age, and a widow's
        by at most 28.5%, whatever the retirement age (42 U.S.C. 402(d) and (q)).
        """
        ages, born = self._today.full_retirement_months, self.people.born
        if self._law.full_retirement_months(born) == ages[max(born, ages.first_year)]:
            return self.benefits
        return self.primary * self._claims(self._today)[2]

    @cached_property
    def price_indexed(self) -> Floats:
        """The part of ``benefits`` that moves with the base year's wage, not with that at 60."""
        if not self._nudged:
            return np.zeros_like(self.benefits)
        return (Entitlements(self._nudged, self.people).benefits - self.benefits) / _NUDGE

    def disability_benefits(self) -> Floats:
        """By age from 0, for the cohort: paid by disability insurance, until conversion."""
        start = np.where(self.disabled, 12 * self.people.disability_year + 6, self.claim_month)
        share = self._share_paid(start, AGES, self.disabled)
        share -= self._share_paid(self.claim_month, AGES, self.disabled)
        return np.asarray(self.unit * (np.maximum(share, 0) @ self.primary[0, self.disabled]))

    def accrued_benefits(self, year: int) -> Floats:
        """The part of ``benefits`` that is earned before ``year``, by the scenario's rule.

        From 62 it is the benefit on the earnings so far, and for the disabled it is the whole.
        """
        age, formula = year - self.people.born, self._formula
        if age <= FIRST_WORK_AGE:
            return np.zeros_like(self.benefits)
        if age >= ELIGIBILITY_AGE:
            accrued = self._earned[min(age - ELIGIBILITY_AGE, len(self._earned) - 1)]
        else:
            relative = (self.credited / self._wage)[: age - FIRST_WORK_AGE]
            first_age = np.where(relative.any(axis=0), (relative > 0).argmax(axis=0), NEVER)
            years = age - np.minimum(FIRST_WORK_AGE + first_age, CAREER_START_AGE)
            best = _highest(relative, formula.years)
            by_rule = self._rule(
                Career.of(best, np.clip(years, 0, formula.years), age - 1), formula
            )
            worked = self._credits[age - FIRST_WORK_AGE - 1] / CREDITS_A_YEAR
            accrued = np.maximum(by_rule, formula.floor(worked))
        accrued = np.where(self.people.disability_year < year, np.inf, accrued)
        return np.asarray(np.minimum(self.primary, accrued) * self._dollars)

    def _claims(self, statute: Statute) -> tuple[Years, Floats, Floats]:
        """The month of each claim, the share of each year paid, and dollars for a primary amount.

        The disabled convert at the full retirement age. Nobody else claims later if it rises.
        """
        people, ages = self.people, statute.full_retirement_months
        birth = 12 * people.born + people.birth_month - 1
        full_age = int(ages[max(people.born, ages.first_year)])
        month = birth + np.where(self.disabled, full_age, people.claim_age_months)
        dates = (birth - 12 * 1970).astype("datetime64[M]") + np.timedelta64(14, "D")
        paid = self._share_paid(month, AGES[RETIRED])
        factor = claim_factors(statute, dates, month)
        return month, paid, self.unit[RETIRED, None] * factor * paid

    def _tax(self, tax: dict[str, Floats]) -> None:
        under = np.minimum(self.earnings, tax["taxed_cap"])
        over = np.maximum(self.earnings - tax["threshold"], 0)
        self.taxed = under + over * (tax["threshold_rate"] > 0)
        self.taxes = under * tax["rate"] + over * tax["threshold_rate"]
        self.credited = np.minimum(self.earnings, tax["credited_cap"])
        self.credited += over * tax["threshold_credit"]
        self.under_todays_cap = np.minimum(self.earnings, tax["todays_cap"])

    def _retired_amounts(self) -> Floats:
        """Each January's recomputation takes in the year before. The uninsured get nothing."""
        formula, eligibility = self._formula, self._eligibility
        late = self._years[:, None] >= eligibility - INDEXING_LAG
        indexed = self.credited / np.where(late, self._indexing_wage, self._wage)
        count = min(formula.years, eligibility - FIRST_WAGE_YEAR - _DROPPED_YEARS)
        before = ELIGIBILITY_AGE - FIRST_WORK_AGE
        best = _highest(indexed[:before], count)
        totals = [best.sum(axis=1)]
        for amounts in indexed[before:]:
            working, total = amounts.nonzero()[0], totals[-1].copy()
            lowest = best[working].argmin(axis=1)
            gain = np.maximum(amounts[working] - best[working, lowest], 0)
            best[working, lowest] += gain
            total[working] += gain
            totals.append(total)
        credits = self._credits[before - 1 :]
        self._earned = np.maximum(
            formula(np.array(totals) / count), formula.floor(credits / CREDITS_A_YEAR)
        )
        elapsed = eligibility - max(self.people.born + _FIRST_ELAPSED_AGE, FIRST_WAGE_YEAR)
        insured = self._earned * (credits >= min(elapsed, CREDITS_TO_INSURE))
        return insured[np.minimum(AGES[RETIRED] - ELIGIBILITY_AGE, len(insured) - 1)]

    def _disabled_amounts(self) -> Floats:
        """On the formula and wages of the year of disability, dropping one year in five."""
        statute, born = self._law.statute, self.people.born
        onset = self.people.disability_year[self.disabled]
        eligibility = np.clip(onset, _FIRST_ELIGIBILITY, self._eligibility)
        elapsed = eligibility - max(born + _FIRST_ELAPSED_AGE, FIRST_WAGE_YEAR)
        count = np.maximum(elapsed - np.minimum(elapsed // 5, _DROPPED_YEARS), 2)
        wage = statute.wage_index[eligibility - INDEXING_LAG]
        late = self._years[:, None] >= eligibility - INDEXING_LAG
        indexed = self.credited[:, self.disabled] / np.where(late, wage, self._wage)
        totals = np.sort(indexed, axis=0)[::-1].cumsum(axis=0)
        average = totals[count - 1, np.arange(len(onset))] / count
        worked = self._credits[-1, self.disabled] / CREDITS_A_YEAR
        formulas = [self._law.formula(year) for year in eligibility.tolist()]
        amounts = np.zeros(len(onset))
        for formula in set(formulas):
            under = np.array([other == formula for other in formulas])
            amounts[under] = np.maximum(formula(average[under]), formula.floor(worked[under]))
        colas = statute.benefit_index[self._eligibility] / statute.benefit_index[eligibility]
        return np.asarray(amounts * wage * colas / self._indexing_wage)

    def _share_paid(
        self, first_month: Years, ages: Years, whom: slice | np.ndarray = slice(None)
    ) -> Floats:
        """A month's benefit is paid in the next, and none is due for the month of death."""
        years = self.people.born + ages[:, None]
        left = np.clip(self.people.death_year[whom] - years, -2, 1) + 2
        return np.asarray(_PAID[left, np.clip(first_month[whom] + 1 - 12 * years, 0, 12)])
