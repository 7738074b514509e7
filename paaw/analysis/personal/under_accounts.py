"""A household's accounts, closed in memory on the nation's λ and prices."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ledger.closing import close_years
from ledger.history import Record
from ledger.register import Register
from ledger.rows import Rows, records_of, rows_of, take
from ledger.terms import Basis
from paaw.analysis.personal.futures import Futures, pension_range
from paaw.analysis.personal.household import WEDDING_AGE, Case, Life, Paid, joint_month, years_of
from paaw.law.claiming import month_start
from paaw.law.series import Floats
from paaw.simulation.appraisal import Appraiser
from paaw.simulation.single import PLAIN_LIFE
from paaw.simulation.terms import FIRST_TAX_YEAR, payment_index
from paaw.simulation.world import World

_OWN = ("recognition_payout", "payout", "pant_payout")
_ON_PARTNER = ("family_payout", "recognition_top_up", "top_up")


def paid_under_accounts(
    world: World, futures: Futures, cases: Sequence[Case]
) -> tuple[Paid, Floats]:
    """From the start year on. Also the range of ``own`` in the first case, as multiples of it."""
    start, years, shape = world.start_year, years_of(cases[0]), (len(cases), len(cases[0]))
    lives = [life for case in cases for life in case]
    drawing = np.reshape([_first_year(world, life) for life in lives], shape)
    joint = np.maximum([joint_month(case, start) // 12 for case in cases], drawing.max(axis=1))
    basis = replace(futures.basis, rules=replace(futures.basis.rules, own_lambda=False))
    settled = max(life.cohort + world.law.first_payment_age(life.cohort) for life in cases[0])
    last = min(max(int(joint.max()), settled) + 1, max(basis.years))

    own, on_partner = np.zeros((2, len(lives), len(years)))
    yours: list[Record] = []
    for closed in close_years(basis, _register(world, basis, cases), last):
        if entries := closed.rows["entry"]:
            rows, column = entries["worker_id"].astype(np.int64), closed.year - years[0]
            for amounts, names in ((own, _OWN), (on_partner, _ON_PARTNER)):
                amounts[rows, column] = sum(entries[name] for name in names) / 100
            if closed.year <= drawing[0, 0]:
                yours += [e | {"year": closed.year} for e in records_of(take(entries, rows == 0))]

    # Once all is drawn, each payment only follows the COLAs.
    index = payment_index(world.law, world.economy)
    rise = index.near(np.maximum(years, last)) / index.near(last)
    own, on_partner = (x[:, np.minimum(years, last) - years[0]] * rise for x in (own, on_partner))
    own, yearly, each = (
        own.reshape(*shape, -1),
        (own + on_partner).reshape(*shape, -1),
        range(shape[0]),
    )
    first, monthly = own[each, 0, drawing[:, 0] - years[0]], yearly[each, :, joint - years[0]]

    you = lives[0]
    retires = drawing[0, 0]
    if world.rules.retirement == "full-age":
        retires = min(retires, world.cohorts[you.cohort].first_payment_year)
    spread = pension_range(
        world, futures, yours or [dict.fromkeys((*_OWN, "awarded"), 0)], you.cohort, retires
    )
    return Paid(first / 12, drawing[:, 0], monthly / 12, joint, yearly), spread


def _first_year(world: World, life: Life) -> int:
    """In which work has ended and the account pays."""
    claimed = life.claim // 12
    if claimed < world.start_year or world.rules.retirement != "full-age":
        return max(claimed, world.start_year)
    return max(claimed, world.cohorts[life.cohort].first_payment_year)


def _register(world: World, basis: Basis, cases: Sequence[Case]) -> Register:
    """A worker's id is the place of that life among all the cases'."""
    lives = [life for case in cases for life in case]
    wedding = max(life.cohort for life in lives) + WEDDING_AGE
    people = [
        PLAIN_LIFE
        | {
            "worker_id": str(place),
            "revision": 0,
            "cohort": life.cohort,
            "birth_date": month_start(life.born).replace(day=15).isoformat(),
            "claim_month": f"{month_start(life.claim):%Y-%m}",
            "death_year": life.death_year,
        }
        for place, life in enumerate(lives)
    ]
    if len(cases[0]) > 1:
        for you, partner in zip(people[::2], people[1::2], strict=True):
            you["marriages"] = json.dumps([[partner["worker_id"], wedding, None]])

    def earnings(ids: Sequence[str], end: int = world.start_year) -> Iterator[tuple[int, Rows]]:
        names = np.array(ids, object)
        for year in range(FIRST_TAX_YEAR, end):
            cents = np.array([lives[int(name)].cents.get(year, 0) for name in ids])
            yield year, {"worker_id": names, "revision": 0 * cents, "cents": cents}

    Appraiser(world.law, world.economy)(people, earnings)
    rows = rows_of(people)
    return Register(basis, rows, rows, earnings(rows["worker_id"].tolist(), max(basis.years) + 1))
