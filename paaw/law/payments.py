"""What real families are paid in given months, without the earnings test and with it.

The test ties months and people together. A year's excess takes its first months, a worker's takes
the family's benefits too, and the months taken raise later benefits. So each month that is wanted
is worked out along with every tested month of the same people, as flat arrays.

A month that is only partly withheld is shared in proportion to the benefits due. A working member's
withheld share is not passed on to the others.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from paaw.law import claiming, family
from paaw.law.claiming import Bools, Ints
from paaw.law.earnings_test import excess_cents
from paaw.law.family import IS_DIVORCED, IS_SPOUSE, IS_WIDOW, Own, Reduction, Role
from paaw.law.formula import ELIGIBILITY_AGE
from paaw.law.law import Law
from paaw.law.lives import NO_MONTH, NOBODY, Lives, Members
from paaw.law.primary import Claim, Primary, claim_in, primary_in
from paaw.law.series import Floats

GRACE = (
    "Pay falls in the first year of benefits and then ends, so work is taken to have stopped "
    "before they began, and the earnings test withholds nothing that year."
)

_KEY = 2 * NO_MONTH  # A worker's month is ``worker * _KEY + month``.
_ROWS_AT_A_TIME = 8192


class Families(NamedTuple):
    lives: Lives
    members: Members
    first_year: int
    cents: NDArray[Any]
    """Uncapped earnings, with a row for each life and a column for each year."""


class Steps(NamedTuple):
    """The stages of ``family``, in cents, for each member's month. They are 0 if not entitled."""

    entitled: Bools
    original: Floats
    after_maximum: Floats
    reduction_months: Ints
    limit: Floats
    alone: Floats
    """Reduced and limited, as if the member had no benefit of her own."""
    own_pia: Floats
    own: Floats
    total: Floats


class Rates(NamedTuple):
    claims: Claim
    steps: Steps


class Payments:
    """``worker`` and ``month`` name the rows of workers' months: those asked for, and more.

    ``member`` names the rows of members' months. Each has its worker's row in ``at``, and that of
    the member's own record in ``own_at``.
    """

    def __init__(self, law: Law, families: Families, workers: Ints, months: Ints) -> None:
        self.law, self.families = law, families
        self._full = claiming.full_retirement(law, families.lives.born)
        self.yearly_excess, self.stopped, tested = self._tested()
        """By life and year; and for whom the first year is taken to be a year of grace."""
        self._keys = self._linked(np.append(workers * _KEY + months, tested))
        self.worker, self.month = np.divmod(self._keys, _KEY)
        self.lives = families.lives.take(self.worker)
        self.member, self.at = self._pairs(self._keys, families.members.worker)
        self.members = members = families.members.take(self.member)
        self._dual = members.own != NOBODY
        self.own_at = np.where(self._dual, self.rows(members.own, self.month[self.at]), 0)
        self.primary = self._primary(np.arange(len(self._keys)), 0 * self._keys)
        self.reindexed = self._reindexed()

        back = np.zeros_like(self.worker), np.zeros_like(self.member)
        self.untested = self.tested = self._rates(*back)
        """``tested`` has the months given back, and nothing yet withheld."""
        while True:  # Months given back change only later months, so a few rounds settle them.
            self.withheld, self.member_withheld = self._charge(self.tested)
            """Cents of a worker's own benefit, and of what the record pays a member."""
            earlier, back = back, self._given_back()
            if all(map(np.array_equal, earlier, back)):
                break
            self.tested = self._rates(*back)

    def rows(self, workers: Ints, months: Ints) -> Ints:
        return np.searchsorted(self._keys, workers * _KEY + months)

    def member_rows(self, months: Ints) -> Ints:
        """Of each member in turn, in that member's month."""
        keys = self.member * _KEY + self.month[self.at]
        return np.searchsorted(keys, np.arange(len(months)) * _KEY + months)

    def dollars(self) -> tuple[Ints, Ints]:
        """All that each worker gets under the test: what is due, and what is left to be paid."""
        claims, steps = self.tested
        due = claims.cents * claims.entitled + self._by_holder(steps.total - steps.own)
        return _dollars(due), _dollars(due - self.taken())

    def taken(self) -> Floats:
        """The cents between those two."""
        return self.withheld + self._by_holder(self.member_withheld)

    def member_dollars(self) -> tuple[Ints, Ints]:
        """The same for all that each member gets."""
        due = self.tested.steps.total
        taken = self.member_withheld + self.withheld[self.own_at] * self._dual
        return _dollars(due), _dollars(due - taken)

    def _by_holder(self, cents: Floats) -> Floats:
        """Members' amounts, summed in the rows of their own records."""
        return np.asarray(np.bincount(self.own_at, cents * self._dual, len(self._keys)), np.float64)

    def _tested(self) -> tuple[Floats, Bools, Ints]:
        """Also the keys of the months in years with an excess.

        In the first year of benefits, no month without work is withheld (42 U.S.C. 403(f)(1)(E)).
        Yearly totals cannot show those. Work is taken to have stopped by the first month if that
        year's pay is less than the last's, and the next has none.
        """
        lives, members, first_year, cents = self.families
        first, dual = lives.claim.copy(), members.own != NOBODY
        aged = dual & (members.role != Role.DISABLED_WIDOW)
        np.minimum.at(first, members.own[aged], members.first[aged])
        end = np.minimum(self._full, lives.death)
        years = first_year + np.arange(cents.shape[1])
        during = (years >= first[:, None] // 12) & (12 * years < end[:, None])
        who, column = np.nonzero(during & (first < end)[:, None] & (cents > 0))
        year, earned = years[column], cents[who, column]
        excess = excess_cents(self.law, year, earned, self._full[who])
        after = np.where(year < years[-1:], cents[who, (column + 1) % max(len(years), 1)], 0)
        stops = (
            (12 * year < first[who])
            & (after == 0)
            & (earned < cents[who, column - 1] * (column > 0))
        )
        yearly, stopped = np.zeros(cents.shape), np.zeros(len(first), bool)
        yearly[who, column], stopped[who[stops & (excess > 0)]] = excess * ~stops, True
        over = (excess > 0) & ~stops
        who, months = who[over, None], 12 * year[over, None] + np.arange(12)
        return yearly, stopped, (who * _KEY + months)[(months >= first[who]) & (months < end[who])]

    def _linked(self, keys: Ints) -> Ints:
        """With the same months of everyone who draws on these workers, or is drawn on by them."""
        members = self.families.members
        dual = members.own != NOBODY
        ends = np.array([members.worker[dual], members.own[dual]])
        keys, count = np.unique(keys), -1
        while count < (count := len(keys)) and dual.any():
            link, at = self._pairs(keys, ends.ravel())
            keys = np.union1d(keys, ends[::-1].ravel()[link] * _KEY + keys[at] % _KEY)
        return keys

    @staticmethod
    def _pairs(keys: Ints, workers: Ints) -> tuple[Ints, Ints]:
        """Each position in ``workers``, with each of that worker's positions in ``keys``."""
        first, end = np.searchsorted(keys, [workers * _KEY, (workers + 1) * _KEY])
        place = np.repeat(np.arange(len(workers)), end - first)
        return place, np.arange(len(place)) + (end - np.cumsum(end - first))[place]

    def _primary(self, rows: Ints, indexed_as_of: Ints) -> Primary:
        """Within a year it changes only in December, or with the kind of benefit."""
        lives, worker, month = self.lives.take(rows), self.worker[rows], self.month[rows]
        events = lives.disabled_from, np.minimum(lives.claim, self._full[worker]), lives.death
        period = 2 * (month // 12) + (month % 12 == 11)
        marks = np.array([worker, period, indexed_as_of, *(event <= month for event in events)])
        new = np.diff(marks, prepend=-1).any(axis=0)
        firsts = np.flatnonzero(new)
        *_, first_year, cents = self.families
        parts = [
            primary_in(
                *(self.law, lives.take(some), month[some]),
                *(first_year, cents[worker[some]], indexed_as_of[some]),
            )
            for some in np.array_split(firsts, 1 + len(firsts) // _ROWS_AT_A_TIME)
        ]
        return Primary._make(map(np.concatenate, zip(*parts, strict=True))).take(new.cumsum() - 1)

    def _reindexed(self) -> Floats:
        """For each member's month: the widow's re-indexed PIA, or 0."""
        members, lives, month = self.members, self.lives.take(self.at), self.month[self.at]
        born, hers = (claiming.birth_month(days) // 12 for days in (lives.born, members.born))
        disabled = np.maximum(hers + family.DISABLED_WIDOW_AGE, members.onset // 12)
        eligible = np.where(members.role == Role.DISABLED_WIDOW, disabled, hers + family.WIDOW_AGE)
        young = lives.death < claiming.birth_month(lives.born) + 12 * ELIGIBILITY_AGE
        (rows,) = np.nonzero(IS_WIDOW[members.role] & young & (members.first <= month))
        year, pia = family.reindexing_year(born, lives.death // 12, eligible), np.zeros(len(month))
        pia[rows] = self._primary(self.at[rows], year[rows]).pia
        return pia

    def _rates(self, given_back: Ints, member_back: Ints) -> Rates:
        claims = claim_in(self.law, self.lives, self.primary, self.month, given_back)
        at, members, role = self.at, self.members, self.members.role
        month, primary = self.month[at], self.primary.take(at)
        dead = self.lives.death[at] <= month
        pays = np.where(IS_WIDOW[role], primary.fully_insured, primary.insured_from <= month)
        pays &= dead | claims.entitled[at] | IS_DIVORCED[role]
        fits = np.where(IS_SPOUSE[role], ~dead, dead | (role == Role.CHILD))
        alive = ~self._dual | (month < self.lives.death[self.own_at])
        entitled = pays & fits & alive & (members.first <= month)

        has_own = self._dual & claims.entitled[self.own_at]
        parts = self.primary.pia, claims.without_credits, claims.cents
        pia, without_credits, benefit = (cents[self.own_at] * has_own for cents in parts)
        own = Own(pia, without_credits, benefit)
        base = np.maximum(claims.cents[at], self.reindexed)
        original = family.original_benefit(role, dead, primary.pia, base) * entitled
        room = family.room(dead, primary.pia, primary.maximum)
        shares = family.within_maximum(role, original, room, at, own=own)
        early = family.age_reduction(self.law, role, members.born, members.first).less(member_back)
        early = Reduction(early.months * entitled, early.span)
        limit = np.where(IS_WIDOW[role], family.widow_limit(primary.pia, claims.factor[at]), np.inf)
        alone, total = (
            family.payable(role, shares, early, limit, o) for o in (family.NO_RECORD, own)
        )
        steps = Steps(entitled, original, shares, early.months, limit, alone, pia, benefit, total)
        return Rates(claims, steps)

    def _charge(self, rates: Rates) -> tuple[Floats, Floats]:
        """Each person's excess falls on all that person's benefits and dependants', pro rata.

        That of a worker on whom others draw goes first (POMS RS 02501.145 and .150).
        """
        count, at, own_at = len(self._keys), self.at, self.own_at
        own, drawn = rates.claims.cents * rates.claims.entitled, rates.steps.total - rates.steps.own
        year, excess = self.month // 12, np.zeros(count)
        column, full = year - self.families.first_year, self._full[self.worker]
        (open_,) = np.nonzero(
            (column >= 0)
            & (column < self.yearly_excess.shape[1])
            & (self.month < np.minimum(full, self.lives.death))
            & ~(self.lives.on_rolls(self.month, full) & rates.claims.entitled)
        )
        excess[open_] = self.yearly_excess[self.worker[open_], column[open_]]
        new = np.diff([self.worker, year], prepend=-1).any(axis=0)
        january = np.flatnonzero(new)[new.cumsum() - 1]

        dependent = ~IS_DIVORCED[self.members.role]
        draws = np.bincount(january, self._by_holder(drawn))[january] > 0  # In any month.
        left, withheld = drawn, np.zeros(count)
        for turn in (~draws, draws):
            others = np.bincount(at, left * dependent, count)
            pool = (own + others + self._by_holder(left)) * (excess > 0)
            pool = np.rint(pool * turn)  # Whole cents keep the running total exact.
            earlier = np.cumsum(pool) - pool
            share = np.clip(excess - (earlier - earlier[january]), 0, pool) / np.maximum(pool, 1)
            withheld += own * share
            left = left * (1 - share[at] * dependent) * (1 - share[own_at] * self._dual)
        return withheld, drawn - left

    def _given_back(self) -> tuple[Ints, Ints]:
        """The months with anything withheld. A widow gets some at 62 (POMS RS 00615.582)."""
        members, month = self.members, self.month[self.at]

        def taken(whose: Ints, cents: Floats) -> Ints:
            return np.bincount(whose, cents > 0)[whose].astype(np.int64)

        full = family.full_age(self.law, members.role, members.born)
        sixty_two = claiming.birth_month(members.born) + 12 * ELIGIBILITY_AGE
        by_full, by_62 = (
            taken(self.member, self.member_withheld * (month < age)) * (month >= age)
            for age in (full, sixty_two)
        )
        return taken(self.worker, self.withheld), np.maximum(by_full, by_62)


def _dollars(cents: Floats) -> Ints:
    return (claiming.to_dimes(np.maximum(cents, 0)) // 100).astype(np.int64)
