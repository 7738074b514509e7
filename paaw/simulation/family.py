"""What a block's spouses, children and survivors are paid, by the statute's rules.

Spells are cut wherever anything changes for the member, who then draws on the best record. They
are cut again wherever a record's family changes, and at each year, so each piece has one amount.
"""

from typing import NamedTuple

import numpy as np

from paaw.law import earnings_test, family
from paaw.law.claiming import FACTOR_UNIT, Bools, Ints, benefit_cents, earliest_claim, to_dimes
from paaw.law.family import IS_DIVORCED, IS_SPOUSE, IS_WIDOW, WIDOW_AGE, Own, Reduction, Role
from paaw.law.formula import ELIGIBILITY_AGE
from paaw.law.in_payment import average_earners_pia, uplift, wage_unit
from paaw.law.lives import NO_MONTH
from paaw.law.series import Floats
from paaw.population.calibration import Families
from paaw.population.nation import Block
from paaw.population.people import NEVER
from paaw.simulation.dependants import Spells, spells
from paaw.simulation.workers import WorkerBenefits, year_paid

_SLACK = 1.25
"""Later earnings seldom raise one PIA against another by more. Past it, a spell is not priced."""


class Payments(NamedTuple):
    """An element for each member, and each run of months in one year at one rate."""

    member: Ints
    """A row of the block's people. Its children are numbered on from the last."""
    worker: Ints
    role: Ints
    year: Ints
    """Of payment."""
    months: Ints
    in_december: Bools
    """Whether the months include the December before ``year``."""
    monthly: Floats
    """Dollars, over the member's own benefit and before the earnings test."""
    withheld: Floats
    """The share of that."""
    from_di: Bools
    """Whether the worker is on the disability rolls."""
    retired: Bools
    """Whether the member has claimed a retired worker's benefit."""
    unfiled: Bools
    """Of those, a widow who was drawing more already. SSA would not count her as a worker."""

    @property
    def dollars(self) -> Floats:
        return np.asarray(self.monthly * self.months * (1 - self.withheld))

    def select(self, rows: Bools) -> "Payments":
        return Payments._make(column[rows] for column in self)


NO_PAYMENTS = Payments(*np.zeros((len(Payments._fields), 0), np.int64))


def family_payments(
    block: Block, workers: WorkerBenefits, fit: Families, years: range = range(NEVER)
) -> Payments:
    """In those years of payment."""
    found = workers.kept.stage("spells", lambda: spells(block, workers, fit))
    last_month = np.zeros(len(block.people), np.int64)
    np.maximum.at(last_month, found.worker, found.end)
    found = found.select(
        (last_month[found.worker] >= 12 * years[0]) & (found.first < 12 * years.stop)
    )
    claims = _Claims(found, workers)
    spell, first, end, piece = _cut(found.member, found.first, found.end, claims.changes())
    amount = claims.excess_before_maximum(spell, first)
    (kept,) = (amount > 0).nonzero()
    kept = kept[np.lexsort((-amount[kept], piece[kept]))]
    kept = kept[np.diff(piece[kept], prepend=-1) > 0]
    spell, first, end = spell[kept], first[kept], end[kept]

    kept, first, end, piece = _cut(found.worker[spell], first, end)
    # Earlier years still count, for the months that the earnings test gives back.
    last = np.minimum(year_paid(end - 1), years[-1])
    of_year, year = _runs(np.minimum(year_paid(first), last + 1), last + 1)
    first = np.maximum(first[of_year], 12 * year - 1)
    end = np.minimum(end[of_year], 12 * year + 11)
    group = np.unique(piece[of_year] * NO_MONTH + year, return_inverse=True)[1]
    paid = claims.paid(spell[kept][of_year], first, end - first, group)
    return paid.select((paid.monthly > 0) & (year >= years[0]))


class _Claims:
    """The amounts of some spells. Methods take the spells' numbers, and a month for each."""

    def __init__(self, found: Spells, workers: WorkerBenefits) -> None:
        self._spells, self._workers, people = found, workers, workers.people
        self._is_adult = found.member < len(people)
        self._adult = adult = np.where(self._is_adult, found.member, 0)
        born = people.birth_date[adult]
        self._full = family.full_age(workers.law, found.role, born)
        self._reduction = family.age_reduction(workers.law, found.role, born, found.entitled)
        self._factor = workers.factor_at_death(found.worker)
        (widows,) = IS_WIDOW[found.role].nonzero()
        eligible = np.minimum(people.born[adult] + WIDOW_AGE, found.entitled // 12)[widows]
        self._reindexed = np.zeros(len(adult))
        self._reindexed[widows] = workers.reindexed(found.worker[widows], eligible)
        aged = np.where(self._is_adult, people.born[adult] + ELIGIBILITY_AGE, 0)
        first = np.maximum(aged, workers.eligibility[found.worker])
        self._eligible = np.minimum(first, found.entitled // 12)
        """The year whose shares and caps a spouse or child has."""

    def changes(self) -> tuple[Ints, Ints]:
        """Members, and months in which their own benefits or their reductions change."""
        workers, member = self._workers, self._adult[self._is_adult]
        own = np.unique(member)
        dates = (workers.on_rolls_from, workers.on_rolls_until, workers.claim, workers.settles)
        months = [self._full[self._is_adult], *(x[own] for x in (*dates, workers.full))]
        return np.concatenate([member, *[own] * (len(months) - 1)]), np.concatenate(months)

    def excess_before_maximum(self, spell: Ints, month: Ints) -> Floats:
        """Cents over the member's own benefit, and a token amount where some may come later."""
        role, own, (pia, original, limit) = self._start(spell, month)
        total = family.payable(role, original, self._reduced(spell), limit, own)
        near = _SLACK * original > np.where(IS_SPOUSE[role], own.pia, own.benefit)
        near |= IS_WIDOW[role] & self._workers.law.survivor_share.values.any()
        return np.asarray(total - own.benefit + 1e-6 * near * pia)

    def paid(self, spell: Ints, month: Ints, months: Ints, group: Ints) -> Payments:
        found, workers, year = self._spells.select(spell), self._workers, year_paid(month)
        role, own, (pia, original, limit) = self._start(spell, month)
        adult, is_adult, worker = self._adult[spell], self._is_adult[spell], found.worker
        dead = month >= workers.people.death_month[worker]
        room = family.room(dead, pia, workers.maximum_in(worker, month, pia))
        shares = family.within_maximum(role, original, room, group, own=own)
        reduction = self._reduced(spell)
        total = family.payable(role, shares, reduction, limit, own)

        tested_year = (month + months - 1) // 12
        withheld = workers.withheld_in(worker, month, tested_year) * ~(dead | IS_DIVORCED[role])
        on_rolls = is_adult & workers.on_rolls(adult, month)
        (tested,) = (is_adult & ~on_rolls & (month < workers.full[adult])).nonzero()
        taken = self._own_test(
            spell[tested], tested_year[tested], total[tested], np.asarray(own.benefit)[tested]
        )
        withheld[tested] = np.maximum(withheld[tested], taken)
        # A widow who was a disabled worker has no reduction from her full age (POMS RS 00615.350).
        lost = np.where(on_rolls & IS_WIDOW[role], NO_MONTH, np.ceil(withheld * months))
        back = np.bincount(spell, lost, len(self._full)).astype(np.int64)[spell]
        reduction = reduction.less(back * (month >= self._full[spell]))
        total = family.payable(role, shares, reduction, limit, own)
        if workers.law.survivor_share.values.any():
            total = np.maximum(total, IS_WIDOW[role] * self._shared(worker, year, pia, own))
        born = np.where(is_adult, workers.people.born[adult], year)

        retired = is_adult & (month >= workers.claim[adult])
        earlier = (found.entitled < workers.claim[adult]) & ~workers.people.stays_disabled[adult]
        return Payments(
            found.member,
            worker,
            role,
            year,
            months,
            in_december=month == 12 * year - 1,
            monthly=(np.floor(total / 100) - np.floor(own.benefit / 100))
            * uplift(workers.law, born, year),
            withheld=withheld,
            from_di=workers.on_rolls(worker, month),
            retired=retired,
            unfiled=retired & IS_WIDOW[role] & earlier,
        )

    def _start(self, spell: Ints, month: Ints) -> tuple[Ints, Own, tuple[Floats, Floats, Floats]]:
        """Roles and own benefits; then the worker's PIA, the original benefit and its limit."""
        workers, factor = self._workers, self._factor[spell]
        worker, role = self._spells.worker[spell], self._spells.role[spell]
        own = Own._make(
            x * self._is_adult[spell] for x in workers.own_in(self._adult[spell], month)
        )
        pia = workers.primary_in(worker, month)
        early = (role == Role.DIVORCED_SPOUSE) & (year_paid(month) < workers.claim[worker] // 12)
        (early,) = (early & ~workers.on_rolls(worker, month)).nonzero()
        pia[early] = workers.unclaimed_in(worker[early], month[early])
        reindexed = self._reindexed[spell] * workers.law.benefit_index.near(year_paid(month))
        base = np.maximum(benefit_cents(pia, factor), to_dimes(reindexed))
        dead = month >= workers.people.death_month[worker]
        original = family.original_benefit(role, dead, pia, base, *self._terms(spell, role, month))
        return role, own, (pia, original, family.widow_limit(pia, factor))

    def _terms(self, spell: Ints, role: Ints, month: Ints) -> tuple[Floats | float, Floats | float]:
        """The share of a living worker's PIA, and the cents at which it is capped."""
        law = self._workers.law
        if not any(
            x.first_changed > x.first_year
            for x in (law.spouse_share, law.spouse_cap, law.child_cap)
        ):
            return family.LIVING_SHARE, np.inf
        spouse, year = IS_SPOUSE[role], self._eligible[spell]
        cap = np.where(spouse, law.spouse_cap.near(year), law.child_cap.near(year))
        share = np.where(spouse, law.spouse_share.near(year), family.LIVING_SHARE)
        return share, cap * wage_unit(law, year, year_paid(month))

    def _shared(self, worker: Ints, year: Ints, pia: Floats, own: Own) -> Floats:
        """A survivor's share of the couple's two benefits, up to an average earner's PIA.

        A worker who died unclaimed is taken to have claimed then, or at the earliest age.
        """
        workers, people = self._workers, self._workers.people
        soonest = np.maximum(people.death_month, earliest_claim(people.birth_date))
        unclaimed = np.where(
            people.stays_disabled, FACTOR_UNIT, workers.records.age(soonest).lasting
        )
        factor = np.where(workers.claim < people.death_month, workers.lasting_factor, unclaimed)
        both = benefit_cents(pia, factor[worker]) + own.benefit
        most = average_earners_pia(workers.law, workers.eligibility[worker], year)
        return np.minimum(both * workers.law.survivor_share.near(year), most) * (own.benefit > 0)

    def _reduced(self, spell: Ints) -> Reduction:
        return Reduction(*(column[spell] for column in self._reduction))

    def _own_test(self, spell: Ints, year: Ints, total: Floats, own: Floats) -> Floats:
        """The share that members' earnings take, once they have taken their own benefits."""
        workers, adult, entitled = self._workers, self._adult[spell], self._spells.entitled[spell]
        months = np.maximum(earnings_test.months_tested(year, entitled, workers.full[adult]), 1)
        taken = earnings_test.withheld_cents(
            workers.excess_cents(adult, year, entitled), total, months
        )
        return np.asarray(np.maximum(taken / months - own, 0) / np.maximum(total - own, 1))


def _cut(
    whose: Ints, first: Ints, end: Ints, more: tuple[Ints, Ints] | None = None
) -> tuple[Ints, Ints, Ints, Ints]:
    """Spells, cut where any of one person's begins or ends, and at ``more`` people's months.

    Gives each piece's spell, its first month, its end, and a number that it shares with all that
    person's pieces of the same months.
    """
    starts, ends = whose * NO_MONTH + first, whose * NO_MONTH + end
    others = [(more[0] * NO_MONTH + more[1])[more[1] < NO_MONTH]] if more else []
    cuts = np.sort(np.concatenate([starts, ends, *others]))
    cuts = cuts[np.diff(cuts, prepend=-1) > 0]
    spell, piece = _runs(cuts.searchsorted(starts), cuts.searchsorted(ends))
    return spell, cuts[piece] % NO_MONTH, cuts[piece + 1] % NO_MONTH, piece


def _runs(first: Ints, end: Ints) -> tuple[Ints, Ints]:
    """Every number from each ``first`` until its ``end``: whose it is, and the number."""
    lengths = end - first
    whose = np.arange(len(first)).repeat(lengths)
    return whose, np.arange(len(whose)) + (end - np.cumsum(lengths))[whose]
