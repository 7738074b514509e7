"""Earnings so far, and what they have accrued."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from ledger.accrual import ACCRUAL_RULES, IGNORE_AGE, Career
from ledger.errors import LedgerError
from ledger.members import Cohorts
from ledger.terms import CohortTerms, Rules, YearTerms
from ledger.units import BILLION, Floats, Ints, whole

CAREER_START_AGE = 20
_CREDITS_A_YEAR = 4
_NUDGE = 1e-6


class Careers:
    """Call ``work`` once for each year in order, with earnings or without."""

    def __init__(self, rules: Rules, cohorts: Cohorts) -> None:
        if rules.accrual not in ACCRUAL_RULES:
            raise LedgerError(
                f"The accrual rule {rules.accrual} is not known here. Give the file that adds it "
                "as --plugin."
            )
        self._rule, self._cohorts = ACCRUAL_RULES[rules.accrual], cohorts
        self._vesting_credits = rules.vesting_credits
        self._has_minimum = any(cohort.formula.minimum for cohort in cohorts.terms)
        self._counted = cohorts.each([cohort.formula.years for cohort in cohorts.terms]).astype(int)
        size, width = len(self._counted), self._counted.max(initial=1)
        self._best = np.zeros((size, width))
        """A row is infinite past the years that its formula counts, so that none is chosen."""
        if self._counted.min(initial=width) < width:
            self._best[np.arange(width) >= self._counted[:, None]] = np.inf
        self._total, self._lowest = np.zeros((2, size))
        self._next = np.arange(size) * width
        """The flat position in ``_best`` of each worker's lowest year."""
        self._first_year = cohorts.each(cohorts.born + CAREER_START_AGE)
        self._credits = np.zeros(size, np.int64)
        self.earned = np.zeros(size, np.int64)
        """The highest vested total so far, in billionths of a PAAW, which awards follow."""

    def work(self, terms: YearTerms, cents: Ints, cohorts: Cohorts | None = None) -> None:
        """The year of ``cohorts``, by default all. For their workers it leaves two arrays.

        ``relative`` is the earnings that count, in average wages, and ``accrued`` the rule's total
        so far, or the minimum benefit.
        """
        cohorts = cohorts or self._cohorts
        rows, first_year = cohorts.rows, self._first_year[cohorts.rows]
        self.relative = terms.credited(cents) / (terms.average_wage or np.inf)
        first_year[(first_year > terms.year) & (cents > 0)] = terms.year
        self._keep_best(rows)
        if self._vesting_credits or self._has_minimum:
            self._credits[rows] += np.minimum(cents // terms.credit_amount, _CREDITS_A_YEAR)

        years = np.minimum(np.maximum(terms.year + 1 - first_year, 0), self._counted[rows])
        best, total, credits = self._best[rows], self._total[rows], self._credits[rows]
        by_rule, floor = np.zeros((2, len(cents)))
        for cohort, own in self._alike(cohorts):
            formula, age = cohort.formula, terms.year - cohort.born
            self._career = Career(best[own, : formula.years], years[own], age, total[own])
            by_rule[own] = self._rule(self._career, formula)
            if formula.minimum:
                floor[own] = formula.floor(credits[own] / _CREDITS_A_YEAR)
        self.accrued = self._by_rule = whole(by_rule * BILLION)
        if self._has_minimum:
            self.accrued = np.maximum(self.accrued, whole(floor * BILLION))
        vested = self.accrued
        if self._vesting_credits:
            vested = np.where(credits >= self._vesting_credits, vested, 0)
        np.maximum(self.earned[rows], vested, out=self.earned[rows])

    def count_as_earned(self, paaws: Ints) -> None:
        """A disabled worker's benefit covers the years to come, which must not accrue again."""
        np.maximum(self.earned, paaws, out=self.earned)

    def marginal_accrual(self) -> Floats:
        """For one cohort: PAAWs for one more average wage in the latest year, ``f′ / 35`` or zero.

        It nudges the rule itself, so that it holds for any rule. A year outside the best 35
        accrues nothing at the margin, nor does a worker who is owed more than the rule gives.
        """
        (cohort,) = self._cohorts.terms
        formula, now = cohort.formula, self._career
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

    def _alike(self, cohorts: Cohorts) -> Iterator[tuple[CohortTerms, slice]]:
        """Those for one call of the rule: a cohort, or all with one formula if it ignores age."""
        together, first, starts = self._rule in IGNORE_AGE, 0, cohorts.starts.tolist()
        for _, group in groupby(cohorts.terms, lambda c: c.formula if together else c.born):
            end = first + len(list(group))
            if starts[end] > starts[first]:
                yield cohorts.terms[first], slice(starts[first], starts[end])
            first = end

    def _keep_best(self, rows: slice) -> None:
        """Rows fill from the left. Only a full one that changes is searched for its lowest."""
        self._displaced = self._lowest[rows].copy()
        gain = np.maximum(self.relative - self._displaced, 0)
        self._total[rows] += gain
        (rising,) = (gain > 0).nonzero()
        workers, flat, width = rows.start + rising, self._best.ravel(), self._best.shape[1]
        places = self._next[workers]
        flat[places] = self.relative[rising]
        self._next[workers] = places + 1
        filled = places + 1 == workers * width + self._counted[workers]
        full = workers[filled | (self._displaced[rising] > 0)]
        self._next[full] = places = full * width + self._best.take(full, axis=0).argmin(axis=1)
        self._lowest[full] = flat[places]
