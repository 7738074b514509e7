"""Earnings so far, and what they have accrued, for the workers of one cohort."""

import numpy as np

from ledger.accrual import ACCRUAL_RULES, Career
from ledger.errors import LedgerError
from ledger.terms import CohortTerms, Rules, YearTerms
from ledger.units import BILLION, Floats, Ints, whole

CAREER_START_AGE = 20
_CREDITS_A_YEAR = 4
_NUDGE = 1e-6


class Careers:
    """Call ``work`` once for each year in order, with earnings or without."""

    def __init__(self, rules: Rules, cohort: CohortTerms, size: int) -> None:
        if rules.accrual not in ACCRUAL_RULES:
            raise LedgerError(
                f"The accrual rule {rules.accrual} is not known here. Give the file that adds it "
                "as --plugin."
            )
        self._rule = ACCRUAL_RULES[rules.accrual]
        self._vesting_credits = rules.vesting_credits
        self._cohort = cohort
        self._best = np.zeros((size, cohort.formula.years))
        self._total, self._lowest = np.zeros((2, size))
        self._next = np.arange(size) * cohort.formula.years
        """The flat position in ``_best`` of each worker's lowest year."""
        self._first_year = np.full(size, cohort.born + CAREER_START_AGE)
        self._credits = np.zeros(size, np.int64)
        self.capped = np.zeros(size, np.int64)
        """The latest year's earnings that count toward benefits, in cents."""
        self.relative = np.zeros(size)
        self.accrued = np.zeros(size, np.int64)
        """The rule's total so far, or the minimum benefit, in billionths of a PAAW."""
        self.earned = np.zeros(size, np.int64)
        """The highest vested total so far, which is what awards follow."""

    def work(self, terms: YearTerms, cents: Ints) -> None:
        self.capped = terms.credited(cents)
        self.relative = self.capped / (terms.average_wage or np.inf)
        if terms.year < self._cohort.born + CAREER_START_AGE:
            np.minimum(self._first_year, terms.year, out=self._first_year, where=cents > 0)
        self._keep_best()

        formula = self._cohort.formula
        years = np.minimum(np.maximum(terms.year + 1 - self._first_year, 0), formula.years)
        self.career = Career(self._best, years, terms.year - self._cohort.born, self._total)
        self.accrued = self._by_rule = whole(self._rule(self.career, formula) * BILLION)
        if self._vesting_credits or formula.minimum:
            self._credits += np.minimum(cents // terms.credit_amount, _CREDITS_A_YEAR)
        if formula.minimum:
            floor = whole(formula.floor(self._credits / _CREDITS_A_YEAR) * BILLION)
            self.accrued = np.maximum(self.accrued, floor)
        vested = self.accrued
        if self._vesting_credits:
            vested = np.where(self._credits >= self._vesting_credits, vested, 0)
        self.earned = np.maximum(self.earned, vested)

    def count_as_earned(self, paaws: Ints) -> None:
        """A disabled worker's benefit covers the years to come, which must not accrue again."""
        self.earned = np.maximum(self.earned, paaws)

    def marginal_accrual(self) -> Floats:
        """PAAWs for one more average wage earned in the latest year: ``f′ / 35``, or zero.

        It nudges the rule itself, so that it holds for any rule. A year outside the best 35
        accrues nothing at the margin, nor does a worker who is owed more than the rule gives.
        """
        formula, now = self._cohort.formula, self.career
        best = now.best.copy()
        best[np.arange(len(best)), np.abs(best - self.relative[:, None]).argmin(axis=1)] += _NUDGE
        years = np.maximum(now.years, 1)
        before = self._rule(Career.of(now.best, years, now.age), formula)
        after = self._rule(Career.of(best, years, now.age), formula)
        # A year that only ties the lowest, to a few cents, does not displace it.
        counted = (self.relative > self._displaced + _NUDGE) | (self._displaced == 0)
        counts = counted & (self.earned <= self._by_rule + 1)  # A billionth for rounding.
        slope = np.round((after - before) / _NUDGE * formula.years, 7)  # Drops the float noise.
        return np.where(counts, slope / formula.years, 0)

    def _keep_best(self) -> None:
        """Rows fill from the left. Only a full one that changes is searched for its lowest."""
        width, self._displaced = self._best.shape[1], self._lowest
        (rising,) = (self.relative > self._lowest).nonzero()
        if not rising.size:
            return
        self._total = self._total + np.maximum(self.relative - self._lowest, 0)
        places = self._next[rising]
        self._best.ravel()[places] = self.relative[rising]
        self._next[rising] = places + 1
        full = rising[self._best[:, -1][rising] > 0]
        if full.size:
            self._next[full] = places = full * width + self._best.take(full, axis=0).argmin(axis=1)
            self._lowest = self._lowest.copy()
            self._lowest[full] = self._best.take(places)
