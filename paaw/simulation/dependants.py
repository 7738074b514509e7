"""Who qualifies on whose record, in which role, and for which months.

A former spouse who has yet to claim is drawn on at the amount of the earnings so far.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from paaw.law.claiming import Bools, Ints, earliest_claim, full_retirement, month_number
from paaw.law.family import (
    DISABLED_WIDOW_AGE,
    IS_REDUCED,
    WIDOW_AGE,
    Role,
    full_age,
    widows_earliest,
)
from paaw.law.law import Law
from paaw.law.lives import NO_MONTH
from paaw.population.calibration import Families
from paaw.population.nation import Block
from paaw.population.people import People
from paaw.population.sampling import blend, inside
from paaw.simulation.workers import WorkerBenefits, claim_months

CHILD_MONTHS = 12 * 18 + 3
"""Students draw until 19: in December 2024 there were a quarter as many as children of 17
(Supplement Table 5.A1.4)."""
CARE_MONTHS = 12 * 16

_STUDENTS_IN_FIVE = 2
"""Assumed: how many study full time after school."""
_GAIN_MATTERS = 0.7
"""Assumed: how far it is the better paid, with least to gain, who do not draw on a partner."""
_SPOUSE_MONTHS, _WIDOW_MONTHS, _DIVORCED_MONTHS = 12, 9, 120
"""Of marriage (42 U.S.C. 416(b) to (d))."""
_APART_MONTHS = 24
"""After which the divorced need not wait for the worker's claim (402(b)(4))."""


class Spells(NamedTuple):
    """Months from ``first`` until ``end``, which is not included."""

    member: Ints
    """A row of the block's people. Its children are numbered on from the last."""
    worker: Ints
    role: Ints
    first: Ints
    end: Ints
    entitled: Ints
    """The month from which a reduction for age is counted."""

    def select(self, rows: Ints | Bools) -> "Spells":
        return Spells(*(column[rows] for column in self))


class Plans(NamedTuple):
    """The month from which each life would claim on a partner: ``NO_MONTH`` if it never would."""

    as_spouse: Ints
    as_widow: Ints


def plans(people: People, law: Law, fit: Families, insured: Bools) -> Plans:
    """A claim is for both benefits (402(r)). Someone with no other gains nothing past full age."""
    planned, earliest = claim_months(people, law), widows_earliest(law, people.birth_date)
    full = full_retirement(law, people.birth_date)
    widows_full = full_age(law, np.full(len(people), Role.WIDOW), people.birth_date)
    as_spouse = np.where(insured, planned, np.minimum(planned, full))
    as_widow = np.maximum(np.minimum(planned - round(fit.widows_lead), widows_full), earliest)
    shares = np.array([(sex.draw_as_spouses, sex.draw_as_widows) for sex in fit.sexes])
    by_pay = ndtr(blend(people.lasting, ndtri(inside(people.luck)), _GAIN_MATTERS))
    draws = np.where(insured, by_pay, people.luck) < shares[1 * people.female, :, 1 * insured].T
    return Plans(*np.where(draws & people.lawful, [as_spouse, as_widow], NO_MONTH))


def spells(block: Block, workers: WorkerBenefits, fit: Families) -> Spells:
    """Within each, the worker is on the rolls, retired or dead throughout."""
    people, parts, block = workers.people, [], block._replace(people=workers.people)
    planned = plans(people, workers.law, fit, insured := workers.claim < NO_MONTH)
    if people is not workers.drawn:  # A widow can claim before a reform reaches her own ages.
        planned = planned._replace(
            as_widow=plans(workers.drawn, workers.law, fit, insured).as_widow
        )
    for member, worker, role, first, end, *entitled in (
        *_partners(block, workers, planned.as_spouse),
        *_former_partners(block, workers, planned),
        *_children_and_carers(block, workers),
    ):
        columns = (member, worker, role + 0 * member, first, end, *(entitled or [first]))
        parts.append(Spells(*columns).select(first < end))
    found = Spells(*map(np.concatenate, zip(*parts, strict=True)))
    caring = (people.luck < fit.caring_parents) & people.lawful
    for_care = ~IS_REDUCED[found.role] & (found.role != Role.CHILD)
    return found.select(~for_care | caring.take(found.member, mode="clip"))


Columns = tuple[Any, ...]
"""Those of ``Spells``, perhaps with one role for all. ``entitled`` is ``first`` unless given."""


def _living(workers: WorkerBenefits, rows: Ints) -> Iterator[tuple[Ints, Ints]]:
    """The spells in which these workers are entitled."""
    yield workers.on_rolls_from[rows], workers.on_rolls_until[rows]
    yield workers.claim[rows], workers.people.death_month[rows]


def _partners(block: Block, workers: WorkerBenefits, claims: Ints) -> Iterator[Columns]:
    member, worker, wedding, end, _ = block.marriages
    ready = np.maximum(claims[member], wedding + _SPOUSE_MONTHS)
    since = np.where(block.people.stays_disabled, workers.on_rolls_from, NO_MONTH)[worker]
    for first, until in _living(workers, worker):
        entitled = np.maximum(ready, np.minimum(first, since))
        yield (
            member,
            worker,
            Role.SPOUSE,
            np.maximum(ready, first),
            np.minimum(end, until),
            entitled,
        )


def _next_weddings(block: Block) -> Ints:
    """For each element of the marriages, or else the person's death."""
    person, wedding = block.marriages.person, block.marriages.wedding
    again = np.append(person, -1)[1:] == person
    return np.where(again, np.roll(wedding, -1), block.people.death_month[person])


def _former_partners(block: Block, workers: WorkerBenefits, planned: Plans) -> Iterator[Columns]:
    """Each marriage counts in every later spell of being unmarried, and to a widow after 60."""
    people, marriages, remarries = block.people, block.marriages, _next_weddings(block)
    birth, death = month_number(people.birth_date), people.death_month
    sixty, (claims, as_widow) = birth + 12 * WIDOW_AGE, planned
    disabled_from = np.maximum(workers.on_rolls_from, birth + 12 * DISABLED_WIDOW_AGE)
    sooner = people.stays_disabled & (as_widow < NO_MONTH)
    as_widow = np.where(sooner, np.minimum(disabled_from, as_widow), as_widow)
    at_62 = np.where(workers.claim < NO_MONTH, earliest_claim(people.birth_date), NO_MONTH)

    needed = np.where(marriages.divorced, _DIVORCED_MONTHS, _WIDOW_MONTHS)
    (own,) = (marriages.end - marriages.wedding >= needed).nonzero()
    gap = own
    while own.size:
        member, worker, divorced = (
            marriages.person[own],
            marriages.partner[own],
            marriages.divorced[own],
        )
        free, taken = marriages.end[gap], remarries[gap]
        apart = np.minimum(marriages.end[own] + _APART_MONTHS, workers.claim[worker])
        ready = np.maximum(np.maximum(free, claims[member]), np.maximum(apart, at_62[worker]))
        yield (
            member,
            worker,
            Role.DIVORCED_SPOUSE,
            ready,
            np.minimum(taken, death[worker]) * divorced,
        )

        first = np.maximum(np.maximum(free, death[worker]), as_widow[member])
        until = np.where(taken >= sixty[member], death[member], taken)
        unbroken = (gap > own) & (marriages.wedding[gap] >= sixty[member])  # Its spell goes on.
        until *= workers.fully_insured[worker] & ~unbroken
        role = np.where(
            first < widows_earliest(workers.law, people.birth_date[member]),
            Role.DISABLED_WIDOW,
            Role.WIDOW,
        )
        yield member, worker, np.where(divorced, Role.DIVORCED_WIDOW, role), first, until

        again = np.append(marriages.person, -1)[gap + 1] == member
        own, gap = own[again], gap[again] + 1


def _children_and_carers(block: Block, workers: WorkerBenefits) -> Iterator[Columns]:
    people, marriages, children = block
    insured, remarries = workers.fully_insured | workers.currently_insured, _next_weddings(block)
    left_from = np.where(insured, people.death_month, NO_MONTH)
    for parent, other in ((children.mother, children.father), (children.father, children.mother)):
        (child,) = (parent >= 0).nonzero()
        worker, other, birth = parent[child], other[child], children.birth[child]
        grown = np.maximum(birth + CHILD_MONTHS, children.disabled_until[child])
        on_rolls, retired, dead = (*_living(workers, worker), (left_from[worker], NO_MONTH))
        for first, until in (on_rolls, retired, dead):
            spell = np.maximum(first, birth), np.minimum(until, grown)
            yield len(people) + child, worker, Role.CHILD, *spell
        if (ages := workers.law.student_age).values.any():
            leaves = (birth + 12 * ages.near(birth // 12 + int(ages.values.max()))).astype(np.int64)
            begins, studies = (
                np.maximum(grown, 12 * ages.first_changed),
                birth % 5 < _STUDENTS_IN_FIVE,
            )
            for first, until in (on_rolls, dead):
                spell = np.maximum(first, begins), np.minimum(until, leaves) * studies
                yield len(people) + child, worker, Role.CHILD, *spell

        wed = (other >= 0) & (marriages.partner_in(worker, birth) == other)
        worker, other, birth = worker[wed], other[wed], birth[wed]
        marriage, grown = marriages.latest(other, birth), birth + CARE_MONTHS
        for first, until in _living(workers, worker):
            until = np.minimum(np.minimum(until, grown), marriages.end[marriage])
            yield other, worker, Role.SPOUSE_WITH_CHILD, np.maximum(first, birth), until
        until = np.minimum(grown, remarries[marriage])
        yield other, worker, Role.WIDOWED_PARENT, left_from[worker], until
