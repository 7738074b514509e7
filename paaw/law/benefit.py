"""The one benefit engine: workers' own benefits under any law (42 U.S.C. 402 and 415).

Amounts are rounded as the statute says. They are whole cents held in floats, which keeps them exact
to $90 trillion, and close beyond it.

The wage-indexed formula dates from 1979. It stands in for the earlier ones too, and anyone eligible
before 1961 is treated as eligible in that year. ``family`` has the benefits that rest on these,
and ``earnings_test`` what is withheld from them.
"""

from collections.abc import Callable, Iterator
from copy import copy
from itertools import pairwise, starmap
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from ledger.formula import Formula
from ledger.units import NEVER
from paaw.law import claiming
from paaw.law.claiming import Bools, Dates, Ints, to_dimes
from paaw.law.credits import CREDITS_A_YEAR, credit_cents, credits_earned
from paaw.law.formula import (
    CREDITS_TO_INSURE,
    ELIGIBILITY_AGE,
    FIRST_ELIGIBILITY,
    FIRST_WAGE_YEAR,
    INDEXING_LAG,
)
from paaw.law.law import Law
from paaw.law.series import Floats
from paaw.law.tax import Tax

LEAST_RISE_CENTS = 100
"""A recomputation stands only if it adds this much (42 U.S.C. 415(f)(4))."""

_FIRST_ELAPSED_AGE = 22
_DROPPED_YEARS = 5
_FEWEST_YEARS = 2
_FEWEST_CREDITS = 6
_MOST_KEPT = 32
Found = TypeVar("Found")
_WORKERS_AT_A_TIME = 512  # Few enough for their careers to stay in the processor's cache.

Rows = Ints | slice
EVERYONE = slice(None)


class Workers(NamedTuple):
    """One element, or row, for each computation. Months count from January of the year 0.

    Where the statute gives a worker the highest of several amounts (with and without a disability
    freeze, or re-indexed for a widow), each is a row, and the caller takes the highest.
    """

    born: Dates
    claim: Ints
    """The month of the claim, or in which a disabled worker's benefit converts."""
    first_year: Ints | int
    cents: NDArray[Any]
    """Uncapped earnings, with a column for each year from the worker's ``first_year``."""
    disability_year: Ints | int = NEVER
    """Of a benefit that is paid from the middle of that year, until it converts."""
    death_year: Ints | int = NEVER
    """Makes the row the survivors' computation. It drops the ordinary years even if disabled, and
    in that year it already counts that year's earnings, as the living worker's does not."""
    frozen_years: Ints | int = 0
    """Of a disability that has ended. They are not elapsed years."""
    indexed_as_of: Ints | int = 0
    """A later eligibility year, for a widow's re-indexed amount (42 U.S.C. 402(e)(2)(B)). It moves
    the indexing, the bend points and the first COLA, and not the number of years."""
    care_years: Ints | int = 0
    """With a child under six, and fewer than four credits."""


class January(NamedTuple):
    """The benefits of those who are entitled at some time in a year."""

    year: int
    rows: Ints
    pia_cents: Floats


class Records:
    """What a law makes of workers' earnings."""

    def __init__(self, law: Law, workers: Workers) -> None:
        self.law, self.workers = law, workers
        born = claiming.birth_month(workers.born) // 12
        self.first_year = workers.first_year + 0 * born
        onset = workers.disability_year + 0 * born
        self.disabled = onset < NEVER
        self.death_year = workers.death_year + 0 * born
        aged = born + ELIGIBILITY_AGE
        event = np.maximum(np.minimum(aged, np.minimum(onset, self.death_year)), FIRST_ELIGIBILITY)
        self.eligibility = np.maximum(event, workers.indexed_as_of)
        self._formulas = _MonthlyFormulas(law, self.eligibility)

        # Years count only from 1951. A disabled worker drops one in five (42 U.S.C. 415(b)(2)).
        end = event - workers.frozen_years
        elapsed = end - np.maximum(born + _FIRST_ELAPSED_AGE, FIRST_WAGE_YEAR)
        self.credits_needed: Ints = np.clip(elapsed, _FEWEST_CREDITS, CREDITS_TO_INSURE)
        full_career = (law.computation_years.near(event) + 0.5).astype(np.int64)
        years = np.where(
            self.disabled & (self.death_year >= NEVER),
            elapsed - np.minimum(elapsed // 5, _DROPPED_YEARS),
            np.minimum(
                full_career - np.maximum(aged - end, 0), end - FIRST_WAGE_YEAR - _DROPPED_YEARS
            ),
        )
        self.computation_years, self._elapsed = np.maximum(years, _FEWEST_YEARS), elapsed
        self.indexed, self._apart, self._credits = self._index()
        """Earnings that count, at the wage level of the indexing year. Later ones are as paid."""
        self.insured_from = np.where(self.disabled, 12 * onset + 6, self._month_insured())
        """The month; far off for those who never are."""
        self.retired_from = np.maximum(workers.claim, self.insured_from)
        self.entitled_from = np.where(self.disabled, self.insured_from, self.retired_from)
        self._found: dict[tuple[bytes, ...], Any] | None = None

    def under(self, law: Law) -> "Records":
        """The same careers, under a law that differs only in the formula or the COLAs.

        Averages are then worked out once for all such laws.
        """
        self._found = {} if self._found is None else self._found
        other = copy(self)
        other.law, other._formulas = law, _MonthlyFormulas(law, self.eligibility)
        return other

    def credits_before(self, year: Ints | int, rows: Rows = EVERYONE) -> Ints:
        column = np.clip(year - self.first_year[rows], 0, self.indexed.shape[1])
        return np.asarray(self._credits[np.arange(len(self.first_year))[rows], column], np.int64)

    def fully_insured(self, month: Ints) -> Bools:
        """At a death, onset or claim in that month: a credit for each elapsed year, 6 to 40."""
        return self.credits_by(month) >= self.credits_needed

    def currently_insured(self, month: Ints) -> Bools:
        """6 of the 13 quarters to that month, which is enough for young survivors (414(b))."""
        return self.credits_by(month, 13) >= _FEWEST_CREDITS

    def recently_worked(self, month: Ints) -> Bools:
        """20 of the 40 quarters to that month, which the disabled need too (423(c)(1)(B)).

        Before 31 it is enough to have half the quarters since turning 21, or 6 of the last 12.
        """
        since_21 = month // 3 - claiming.birth_month(self.workers.born) // 3 - 4 * 21
        quarters = np.clip(since_21, 2 * _FEWEST_CREDITS, 40)
        young = self.credits_by(month, quarters) >= quarters // 2
        return np.asarray(young | (self.credits_by(month, 40) >= 20))

    def credits_by(self, month: Ints, quarters: Ints | int = 4 * NEVER) -> Ints:
        """Those of so many quarters, ending with that of ``month``: at least four.

        A year's credits go to whichever of its quarters serve best (20 CFR 404.143(b)).
        """
        last = month // 3
        first = last + 1 - quarters
        before, opened, closing, after = map(
            self.credits_before, (first // 4, first // 4 + 1, last // 4, last // 4 + 1)
        )
        ends = np.minimum(opened - before, 4 - first % 4), np.minimum(after - closing, last % 4 + 1)
        return np.asarray(closing - opened + sum(ends))

    def aime(self, before: Ints | int, rows: Rows = EVERYONE) -> Floats:
        """The best years before that year, over their months, rounded down to a dollar.

        From the year of a death on, they are the best through that year.
        """
        return self._once(
            lambda: np.asarray(np.floor(self._best_years(self.indexed, before, rows) / 100)),
            before,
            np.arange(len(self.indexed))[rows],
        )

    def minimum_share(self, before: Ints | int, rows: Rows = EVERYONE) -> Floats:
        """Of the minimum benefit, what the work before that year earns."""
        terms, until = self.law.minimum, self._counted_before(before, rows)
        if terms.earnings is None:
            worked = self.credits_before(until, rows) / CREDITS_A_YEAR
        else:
            years = self.first_year[rows, None] + np.arange(self.indexed.shape[1])
            enough = self.workers.cents[rows] >= terms.earnings * _wage_cents(self.law, years)
            worked = (enough & (years < until[..., None])).sum(axis=-1)
        care = np.minimum(self.workers.care_years + 0 * self.first_year, terms.care_years)[rows]
        scale = CREDITS_TO_INSURE / np.clip(self._elapsed[rows], 1, CREDITS_TO_INSURE)
        return terms.share((worked + care) * (scale if terms.scaled else 1))

    def formula(self, rows: Rows = EVERYONE) -> Formula:
        """In monthly dollars, with an array of these workers' for each of its terms."""
        return self._formulas.of(rows)

    def primary(self, aime: Floats, before: Ints | int, rows: Rows = EVERYONE) -> Floats:
        """The cents of the primary insurance amount at eligibility, rounded down to a dime."""
        formula = self.formula(rows)
        dollars = formula(aime)
        if self._apart is not None:
            dollars += self._best_years(self._apart, before, rows) / 100
        if np.any(formula.minimum):
            dollars = np.maximum(dollars, formula.minimum * self.minimum_share(before, rows))
        return to_dimes(100 * dollars)

    def with_colas(self, cents: Floats, last_year: Ints | int, rows: Rows = EVERYONE) -> Floats:
        """After each COLA from eligibility through that year, rounded down every time."""
        count = last_year + 1 - self.eligibility[rows]
        # Those still due are then always the first, and a short integer sorts quickest.
        order = np.argsort(-np.clip(count, 0, NEVER).astype(np.int16), kind="stable")
        first, raised = self.eligibility[rows][order], cents[order]
        steps = np.arange(count.max(initial=0))
        for step, due in enumerate(np.searchsorted(-count[order].clip(0), -steps).tolist()):
            raised[:due] = to_dimes(raised[:due] * self.law.rise.near(first[:due] + step))
        cents = np.empty_like(raised)
        cents[order] = raised
        return cents

    def age(self, month: Ints, law: Law | None = None) -> claiming.AgeAdjustment:
        """For claims in these months, under this law's ages or another's."""
        insured_from = np.where(self.insured_from <= month, self.insured_from, 0)
        return claiming.age_adjustment(law or self.law, self.workers.born, month, insured_from)

    def januaries(self, last_year: Ints | int, first_year: Ints | None = None) -> Iterator[January]:
        """Each year of payment in turn, through each worker's ``last_year``.

        They begin with the worker's own entitlement, or else in ``first_year``, insured or not:
        that serves for survivors and the divorced. None comes before the eligibility year.

        A year with earnings brings a recomputation the next January, which stands only if it adds a
        dollar to the amount then in force, COLAs included. Earnings that add less wait for the next
        such year (POMS RS 00605.501).
        """
        first = self.entitled_from // 12 if first_year is None else first_year
        begins = np.maximum(first, self.eligibility)
        ends, pia = last_year + 0 * begins, np.zeros(len(begins))
        paid = begins <= ends
        years = range(begins.min(where=paid, initial=NEVER), ends.max(where=paid, initial=0) + 1)
        whose, when = self._once(lambda: self._computations(begins, ends), begins, ends, 0)
        amounts = self.primary(self.aime(when, whose), when, whose)
        amounts = self.with_colas(amounts, when - 1, whose)
        spans = pairwise(when.searchsorted(range(years.start, years.stop + 1)).tolist())
        begins, ends = (np.clip(x, 0, NEVER).astype(np.int16) for x in (begins, ends))  # Quicker.
        for year, span in zip(years, starmap(slice, spans), strict=True):
            (rows,) = ((begins <= year) & (year <= ends)).nonzero()
            pia[rows] = to_dimes(pia[rows] * self.law.rise[year - 1])
            some, anew = whose[span], amounts[span]
            stands = (anew - pia[some] >= LEAST_RISE_CENTS) | (begins[some] == year)
            pia[some[stands]] = anew[stands]
            yield January(year, rows, pia[rows])

    def _once(self, work: Callable[[], Found], *given: Ints | int) -> Found:
        """Under several laws, what depends only on the careers and on ``given``."""
        if self._found is None:
            return work()
        key = tuple(np.asarray(one).tobytes() for one in given)
        found = self._found[key] = self._found.pop(key, None) or (work(),)
        if len(self._found) > _MOST_KEPT:
            del self._found[next(iter(self._found))]  # The longest unused.
        return cast(Found, found[0])

    def _computations(self, begins: Ints, ends: Ints) -> tuple[Ints, Ints]:
        """Workers and years, in order of year: the first, a death's, and each after earnings."""
        cents, year = self.workers.cents, self.first_year + 1
        first, last = (np.clip(x - year, -1, NEVER).astype(np.int16) for x in (begins, ends))
        skipped = int(first.min(initial=cents.shape[1])) + 1
        columns = np.arange(skipped, cents.shape[1], dtype=np.int16)
        due = (first[:, None] < columns) & (columns <= last[:, None]) & (cents[:, skipped:] > 0)
        rows, column = due.nonzero()
        (paid,) = (begins <= ends).nonzero()
        (dead,) = ((begins < self.death_year) & (self.death_year <= ends)).nonzero()
        when = np.concatenate([begins[paid], self.death_year[dead], year[rows] + column + skipped])
        order = when.astype(np.int16).argsort(kind="stable")
        return np.concatenate([paid, dead, rows])[order], when[order]

    def monthly_in(self, year: int) -> Floats:
        """Dollars a month at that year's rate, with all delayed credits; 0 if not yet entitled."""
        pia = np.zeros(len(self.eligibility))
        for january in self.januaries(year):
            pia[january.rows] = january.pia_cents
        factor = np.where(self.disabled, claiming.FACTOR_UNIT, self.age(self.retired_from).lasting)
        return claiming.benefit_dollars(pia, factor)

    def _best_years(self, indexed: Floats, before: Ints | int, rows: Rows) -> Floats:
        """Cents a month."""
        counts, rows = self.computation_years[rows], np.arange(len(indexed))[rows]
        ends, sums = self._counted_before(before, rows) - self.first_year[rows], np.empty(len(rows))
        for first in range(0, len(rows), _WORKERS_AT_A_TIME):
            some = slice(first, first + _WORKERS_AT_A_TIME)
            count, columns = counts[some], ends[some]
            width = min(max(int(columns.max()), 0), indexed.shape[1])
            best, whole = indexed[rows[some], :width], max(int(columns.min()), 0)
            best[:, whole:] *= np.arange(whole, width) < columns[:, None]
            best.sort()
            best = best[:, -count.max() :]
            if count.min() < best.shape[1]:
                best = best * (np.arange(best.shape[1], 0, -1) <= count[:, None])
            sums[some] = best.sum(axis=1)
        return np.asarray(sums / (12 * counts))

    def _counted_before(self, year: Ints | int, rows: Rows) -> Ints:
        death = self.death_year[rows]
        return np.where(year >= death, death + 1, year)

    def _index(self) -> tuple[Floats, Floats | None, NDArray[np.int16]]:
        """Also what a second formula pays on, and the credits before each column and after all."""
        law, cents = self.law, self.workers.cents
        columns = np.arange(cents.shape[1])
        firsts, group = np.unique(self.first_year, return_inverse=True)
        years = firsts[:, None] + columns
        tax, wages, credit = law.tax(years), _wage_cents(law, years), credit_cents(law, years)
        counts = years >= FIRST_WAGE_YEAR
        tax = tax._replace(credited_cap=np.where(counts, tax.credited_cap, 0))
        indexing_year = (self.eligibility - INDEXING_LAG)[:, None]
        level, early = _wage_cents(law, indexing_year), indexing_year - self.first_year[:, None]

        indexed, varies = np.empty(cents.shape), [(term != term[:1]).any() for term in tax]
        has_second = tax.cap_credit_rate.any() or tax.threshold_credit_rate.any()
        apart = np.empty(cents.shape) if has_second else None
        credits = np.zeros((len(cents), len(columns) + 1), np.int16)
        for first in range(0, len(cents), _WORKERS_AT_A_TIME):
            rows = slice(first, first + _WORKERS_AT_A_TIME)
            own = group[rows] if len(firsts) > 1 else EVERYONE
            earned, wage = cents[rows].astype(np.float64, copy=False), wages[own]
            terms = Tax(
                *(term[own] if vary else term[:1] for term, vary in zip(tax, varies, strict=True))
            )
            amounts, raised = (
                terms.credited(earned),
                np.where(columns < early[rows], level[rows], wage),
            )
            amounts *= raised
            amounts /= wage
            if apart is not None:
                apart[rows] = terms.credited_apart(earned) * raised / wage
            np.floor(amounts + 0.5, out=indexed[rows])
            credits_earned(earned, credit[own]).cumsum(axis=1, out=credits[rows, 1:])
        return indexed, apart, credits

    def _month_insured(self) -> Ints:
        """No credit counts before its quarter begins."""
        short = self._credits[:, 1:] < self.credits_needed[:, None].astype(np.int16)
        year = self.first_year + np.count_nonzero(short, axis=1)
        quarter = self.credits_needed - self.credits_before(year)
        insured = self._credits[:, -1] >= self.credits_needed
        return np.where(insured, 12 * year + 3 * (quarter - 1), 12 * NEVER)


class _MonthlyFormulas:
    """Each worker's formula, with bend points to the nearest dollar of the indexing year."""

    def __init__(self, law: Law, eligibility: Ints) -> None:
        years, self._place = np.unique(eligibility, return_inverse=True)
        formulas = [law.formula(year) for year in years.tolist()]
        month = law.wage_index[years - INDEXING_LAG] / 12
        most = max((len(formula.rates) for formula in formulas), default=1)

        def padded(terms: list[tuple[float, ...]], count: int) -> Floats:
            rows = [own + own[-1:] * (count - len(own)) for own in terms]
            return np.array(rows).reshape(len(terms), count).T

        self._bends = np.floor(padded([f.bend_points for f in formulas], most - 1) * month + 0.5)
        self._rates = padded([formula.rates for formula in formulas], most)
        self._minimum = np.array([formula.minimum for formula in formulas]) * month

    def of(self, rows: Rows) -> Formula:
        place = self._place[rows]
        bends, rates = (tuple(terms.take(place, axis=1)) for terms in (self._bends, self._rates))
        return Formula(bends, rates, minimum=self._minimum[place])


def _wage_cents(law: Law, years: Ints) -> Floats:
    return np.asarray(np.rint(100 * law.wage_index.near(years)))
