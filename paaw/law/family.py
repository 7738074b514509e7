"""Benefits of spouses, children and survivors (42 U.S.C. 402(b) to (g), (k), (q) and 403(a)).

Every array has one element for each member in one month, and amounts are whole cents in floats.
The stages, in the statute's order:

1. ``original_benefit``: a share of the worker's primary insurance amount (PIA).
2. ``within_maximum``: all on one record are cut alike to fit its family maximum.
3. ``age_reduction``: the months by which the member began early.
4. ``payable``: reduced for those months, held to the widow's limit, and set against the member's
   own benefit.

Who qualifies for a role is the caller's business. "Widow" and "she" stand for either sex.
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from paaw.law import claiming
from paaw.law.claiming import FACTOR_UNIT, Bools, Dates, Ints, benefit_cents, to_dimes
from paaw.law.formula import BEND_POINT_WAGE_YEAR, ELIGIBILITY_AGE, INDEXING_LAG
from paaw.law.law import Law
from paaw.law.series import Floats

WIDOW_AGE = 60
DISABLED_WIDOW_AGE = 50
MAXIMUM_BEND_POINTS_1979 = (230, 332, 433)
MAXIMUM_PERCENTS = (150, 272, 134, 175)
LIVING_SHARE, SURVIVORS_SHARE = 0.5, 0.75
SPOUSE_REDUCTION = FACTOR_UNIT * 25 // 3600
WIDOW_REDUCTION = 0.285
WIDOW_REDUCTION_MONTHS = 84
"""From 60 to 67: those over which today's law spreads it."""
WIDOW_FLOOR = 0.825

Roles = NDArray[np.integer[Any]]


class Role(IntEnum):
    SPOUSE = 0
    SPOUSE_WITH_CHILD = 1
    """Of any age, caring for the worker's child who is under 16 or disabled."""
    DIVORCED_SPOUSE = 2
    CHILD = 3
    WIDOW = 4
    DIVORCED_WIDOW = 5
    WIDOWED_PARENT = 6
    """Of any age, caring for such a child."""
    DISABLED_WIDOW = 7


def _among(*roles: Role) -> Bools:
    return np.isin(list(Role), roles)


# Each of these is indexed by roles: ``IS_WIDOW[role]``.
IS_SPOUSE = _among(Role.SPOUSE, Role.SPOUSE_WITH_CHILD, Role.DIVORCED_SPOUSE)
IS_WIDOW = _among(Role.WIDOW, Role.DIVORCED_WIDOW, Role.DISABLED_WIDOW)
IS_DIVORCED = _among(Role.DIVORCED_SPOUSE, Role.DIVORCED_WIDOW)
IS_REDUCED = IS_WIDOW | _among(Role.SPOUSE, Role.DIVORCED_SPOUSE)


class Own(NamedTuple):
    """A member's benefit as a retired or disabled worker: zeros while there is none."""

    pia: Floats | float = 0.0
    without_credits: Floats | float = 0.0
    """Reduced for an early claim, but not raised for a late one."""
    benefit: Floats | float = 0.0


NO_RECORD = Own()


class Reduction(NamedTuple):
    months: Ints
    """From the first month to the member's full age, and 0 for a role that is not reduced."""
    span: Ints
    """The months before that age over which a widow's 28.5% is spread: today, those from 60."""

    def less(self, months: Ints) -> "Reduction":
        """From the full age on, without the months that the earnings test took (402(q)(7))."""
        return Reduction(np.maximum(self.months - months, 0), self.span)


def family_maximum(law: Law, pia_cents: Floats, eligibility: Ints) -> Floats:
    """Of a retired or dead worker, from the PIA at eligibility (403(a)(1)).

    It then takes the same COLAs as the PIA, by ``Records.with_colas``.
    """
    growth = law.wage_index.near(eligibility - INDEXING_LAG) / law.wage_index[BEND_POINT_WAGE_YEAR]
    total = MAXIMUM_PERCENTS[0] * pia_cents
    for dollars, step in zip(MAXIMUM_BEND_POINTS_1979, np.diff(MAXIMUM_PERCENTS), strict=True):
        total = total + step * np.maximum(pia_cents - 100 * np.floor(dollars * growth + 0.5), 0)
    return to_dimes(total / 100)


def disability_maximum(aime: Floats, pia_cents: Floats) -> Floats:
    """85% of the AIME, which is in dollars, kept between the PIA and 150% of it (403(a)(6)).

    It too is set at eligibility. ``family_maximum`` takes over at conversion or death.
    """
    return to_dimes(np.clip(85 * aime, pia_cents, 1.5 * pia_cents))


def reindexing_year(worker_born: Ints, death_year: Ints, widow_eligible: Ints) -> Ints:
    """``Workers.indexed_as_of`` for a widow who turns 60 (if disabled, 50) in ``widow_eligible``.

    It holds only where the worker died before 62. All three are years.
    """
    return np.maximum(np.minimum(widow_eligible, worker_born + ELIGIBILITY_AGE), death_year)


def widow_limit(pia_cents: Floats, worker_factor: Ints) -> Floats:
    """After an early claim, the higher of the worker's benefit and 82.5% of the PIA.

    Otherwise infinite. ``worker_factor`` is in parts of ``FACTOR_UNIT`` (POMS RS 00615.320).
    """
    limit = np.maximum(benefit_cents(pia_cents, worker_factor), to_dimes(WIDOW_FLOOR * pia_cents))
    return np.where(worker_factor < FACTOR_UNIT, limit, np.inf)


def original_benefit(
    role: Roles,
    dead: Bools,
    pia_cents: Floats,
    widow_base: Floats | float = 0.0,
    living_share: Floats | float = LIVING_SHARE,
    cap: Floats | float = np.inf,
) -> Floats:
    """Half of a living worker's PIA; of a dead one's, all for a widow and 75% for the others.

    A widow gets ``widow_base`` if that is more. It is the higher of the PIA with the delayed
    credits that the worker had earned (``benefit_cents``), and her re-indexed PIA. A reform may
    set another share of a living worker's, and a ``cap`` on that.
    """
    share = to_dimes(
        np.where(dead, pia_cents * SURVIVORS_SHARE, np.minimum(pia_cents * living_share, cap))
    )
    return np.where(IS_WIDOW[role], np.maximum(pia_cents, widow_base), share)


def room(dead: Bools, pia_cents: Floats, maximum_cents: Floats) -> Floats:
    """What the maximum leaves for members. A living worker takes the PIA, whatever is paid."""
    return np.maximum(maximum_cents - np.where(dead, 0, pia_cents), 0)


def within_maximum(
    role: Roles,
    original: Floats,
    room_cents: Floats,
    group: Ints,
    own: Own = NO_RECORD,
) -> Floats:
    """Original benefits, cut alike where those of one ``group`` pass its ``room``.

    A group is one record in one month, numbered from 0 with few gaps, and its members all give the
    same room. The divorced are neither counted nor cut.

    Members with a benefit of their own draw only the excess over it, and the rest of their share
    goes to those with none, up to their original benefits (the Parisi rule: 20 CFR 404.403(a)(5),
    POMS RS 00615.768). The excess is taken before the reduction for age.
    """
    counted = ~IS_DIVORCED[role]

    def total(cents: Floats) -> Floats:
        return np.asarray(np.bincount(group, counted * cents)[group], np.float64)

    def fitted(available: Floats, claimed: Floats) -> Floats:
        over = (claimed > available) & ~IS_DIVORCED[role]
        return np.where(over, to_dimes(original * available / np.where(over, claimed, 1)), original)

    shares = fitted(room_cents, total(original))
    offset = np.where(IS_SPOUSE[role], own.pia, own.benefit)
    dual = offset > 0
    if not dual.any():
        return shares
    left = np.maximum(room_cents - total(np.maximum(shares - offset, 0) * dual), 0)
    return np.where(dual, shares, fitted(left, total(original * ~dual)))


def full_age(law: Law, role: Roles, born: Dates) -> Ints:
    """The month from which the benefit is not reduced.

    A widow's age is that of a worker born two years earlier, who turns 62 as she turns 60 (416(l)).
    """
    birth = claiming.birth_month(born)
    cohort = birth // 12 - (ELIGIBILITY_AGE - WIDOW_AGE) * IS_WIDOW[role]
    return birth + law.full_retirement_months.near(cohort).astype(np.int64)


def widows_earliest(law: Law, born: Dates) -> Ints:
    """The month in which a widow who is not disabled may first claim: at 60, today."""
    birth = claiming.birth_month(born)
    cohort = birth // 12 - (ELIGIBILITY_AGE - WIDOW_AGE)
    return birth + law.widows_months.near(cohort).astype(np.int64)


def age_reduction(law: Law, role: Roles, born: Dates, first_month: Ints) -> Reduction:
    """For a benefit on this record that begins in ``first_month``, whenever the member's own did.

    A widow loses 28.5% at her earliest age (402(q)(9)), and a disabled one no more if younger. A
    reform that raises that age further than the full age only bars the first months: it does not
    make the others dearer than they are today.
    """
    full, sixty = full_age(law, role, born), claiming.birth_month(born) + 12 * WIDOW_AGE
    span = np.maximum(full - widows_earliest(law, born), WIDOW_REDUCTION_MONTHS)
    span = np.minimum(span, full - sixty)
    return Reduction(
        np.clip(full - first_month, 0, np.where(IS_WIDOW[role], span, full)) * IS_REDUCED[role],
        span,
    )


def reduced(role: Roles, cents: Floats, reduction: Reduction) -> Floats:
    """A spouse loses 25/36 of 1% for 36 months, then 5/12 of 1%; a widow up to 28.5% (402(q))."""
    spouse = claiming.early_factor(reduction.months, SPOUSE_REDUCTION) / FACTOR_UNIT
    widow = 1 - WIDOW_REDUCTION * reduction.months / np.maximum(reduction.span, 1)
    return to_dimes(cents * np.where(IS_WIDOW[role], widow, spouse))


def payable(
    role: Roles,
    after_maximum: Floats,
    reduction: Reduction,
    limit: Floats | float = np.inf,
    own: Own = NO_RECORD,
) -> Floats:
    """All that the member gets, to the dime. Less ``own.benefit``, it is what the record pays.

    A spouse gets her own benefit without delayed credits, plus the excess over her own PIA, reduced
    for age (POMS RS 00615.250 and .694). A widow's benefit is reduced for age, then held to
    ``widow_limit``. Anyone whose own benefit is higher gets that. SSA pays the whole dollars.
    """
    spouse = IS_SPOUSE[role]
    cents = reduced(role, np.maximum(after_maximum - own.pia * spouse, 0), reduction)
    cents = np.where(IS_WIDOW[role], np.minimum(cents, limit), cents)
    return np.maximum(cents + own.without_credits * spouse, own.benefit)
