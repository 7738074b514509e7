"""One block's taxes, benefits and beneficiaries under a law, added up by year of birth and age.

A family's benefits are entered under the cohort of the worker on whose record they are paid, since
they follow that worker's wages.
"""

from functools import partial

import numpy as np

from paaw.law.claiming import Ints
from paaw.law.formula import ELIGIBILITY_AGE
from paaw.law.in_payment import wage_unit
from paaw.law.series import Floats
from paaw.population.nation import Block
from paaw.population.people import LAST_WORK_AGE
from paaw.simulation.entitlements import RETIRED, WORKING, Entitlements
from paaw.simulation.family import Payments, family_payments
from paaw.simulation.fifths import ByFifth, fifths_of
from paaw.simulation.kept import NOTHING, Kept
from paaw.simulation.rolls import oasi_members
from paaw.simulation.workers import AGES, WorkerBenefits
from paaw.simulation.world import World

FUTURE_VALUATION = 75
"""The years from the start to the date of the future transition cost."""
PEOPLE = (
    *("earners", "retired_workers", "retired_in_december", "disabled_workers"),
    *("spouses", "widows", "children"),
)
FLOWS = (
    *("payroll", "current_law_payroll", "taxes", "own", "family", "price_indexed"),
    *("accrued", "later", "at_end", "accrued_family"),
    *("di_taxes", "disability", "di_family", "di_accrued", *PEOPLE),
)
"""``own`` is retired workers' own benefits, and ``family`` the rest of OASI's. Of the two,
``accrued`` is earned by the start (``accrued_family`` being the second's part), ``later`` by the
future valuation and ``at_end`` by the end of the run, and ``price_indexed`` follows no later wage
than the base year's. ``disability`` and ``di_family`` are DI's, of which ``di_accrued`` is earned
by the start. ``retired_workers`` is a year's average; the rest are December's."""


def block_totals(world: World, block: Block, births: range, brief: Kept | None = None) -> Floats:
    """Dollars of each year, or people, by ``FLOWS``, cohort and age, from the start year on.

    With ``brief``, which keeps stages for the next law, only taxes and benefits are right, and only
    through the year after the run. The rows of ``ByFifth.sums`` then follow the flows.
    """
    start, rule, people = world.start_year, world.rules.accrual, block.people
    last = world.last_year + 1 if brief else births[-1] + AGES[-1]
    kept = (brief or NOTHING).under(world.law)
    workers = WorkerBenefits(world.law, people, last, kept)
    dates = dict.fromkeys((start, start + FUTURE_VALUATION, world.last_year + 1))
    sums = {name: np.zeros((len(births), len(AGES))) for name in FLOWS}
    accrued = np.full((len(dates), len(people)), np.inf)
    fifths = ByFifth((brief or kept).stage("fifths", partial(fifths_of, people, start)), births)
    for born, rows in people.cohorts():
        if born not in births:
            accrued[:, rows] = np.inf if born < births[0] else 0
            continue
        due, row = Entitlements(workers, born, rows), born - births[0]
        if born + LAST_WORK_AGE >= start:
            taxes, by_fifth = kept.stage(("taxes", born), partial(_taxes, due, fifths))
            fifths.add("taxes", born, WORKING, by_fifth)
            for name, amounts in taxes.items():
                sums[name][row, WORKING] = amounts
        whom, disability = due.disability_benefits()
        cells = [("disability", slice(None), disability)]
        if born + ELIGIBILITY_AGE <= last:
            cells.append(("own", RETIRED, due.benefits))
            if world.law.price_indexing:
                cells.append(
                    ("price_indexed", RETIRED, due.benefits * due.price_indexed_share[RETIRED])
                )
        if brief:
            pay = brief.stage(("pay", born), partial(fifths.of, rows, due.people.earnings.T))
            fifths.add("pay", born, WORKING, pay)
            fifths.add("benefits", born, slice(None), fifths.of(rows.start + whom, disability))
            if born + ELIGIBILITY_AGE <= last:
                fifths.add("benefits", born, RETIRED, fifths.of(rows, due.benefits))
        else:
            accrued[:, rows] = by_date = [due.accrued(year, rule) for year in dates]
            earned = list(map(due.earned, by_date))
            cells += [
                ("earners", WORKING, np.sign(due.earnings)),
                ("accrued", RETIRED, earned[0]),
                ("later", RETIRED, earned[1]),
                ("at_end", RETIRED, earned[-1]),
                ("retired_workers", RETIRED, due.paid),
                ("di_accrued", slice(None), disability * due.disability_earned(by_date[0], whom)),
            ]
        for name, ages, amounts in cells:
            sums[name][row, ages] = amounts.sum(axis=1)
    if not brief:
        _count_workers(sums, workers, births)
    if world.family_loading is None:
        years = range(start, last + 1)
        paid = family_payments(block, workers, world.nation.calibration.families, years)
        _add_families(sums, workers, births, paid, None if brief else accrued)
        if brief:
            fifths.add_payments(paid.worker, people.born[paid.worker], paid.year, paid.dollars)
    else:
        sums["family"], sums["accrued_family"] = (
            world.family_loading * sums[name] for name in ("own", "accrued")
        )
        for name in ("accrued", "later", "at_end", "price_indexed"):
            sums[name] *= 1 + world.family_loading
    groups = fifths.sums.reshape(-1, len(births), len(AGES)) if brief else ()
    return np.array([*sums.values(), *groups])


def _taxes(due: Entitlements, fifths: ByFifth) -> tuple[dict[str, Floats], Floats]:
    names = ("payroll", "taxes", "di_taxes", "current_law_payroll")
    amounts = zip(names, [*due.levied, due.under_todays_cap], strict=True)
    return {n: x.sum(axis=1) for n, x in amounts}, fifths.of(due.rows, due.taxes + due.di_taxes)


def _cells(births: range, born: Ints, year: Ints, amounts: Floats | None = None) -> Floats:
    """The record of a worker who is long dead is entered under the oldest cohort of its year."""
    born = np.maximum(born, np.maximum(year - AGES[-1], births[0]))
    cell, size = (born - births[0]) * len(AGES) + year - born, len(births) * len(AGES)
    return np.asarray(np.bincount(cell, amounts, size)[:size].reshape(len(births), -1), np.float64)


def _count_workers(sums: dict[str, Floats], workers: WorkerBenefits, births: range) -> None:
    born, death = workers.people.born, workers.people.death_month
    for name, first, end in (
        ("retired_in_december", workers.claim, death),
        ("disabled_workers", workers.on_rolls_from, workers.on_rolls_until),
    ):
        whom = (first < end) & (born >= births[0])
        begin, leave = (_cells(births, born[whom], month[whom] // 12) for month in (first, end))
        sums[name] = np.cumsum(begin - leave, axis=1)
    rows, column = (workers.withheld == 1).nonzero()
    year = born[rows] + ELIGIBILITY_AGE + column
    unpaid = (12 * year + 11 < np.minimum(workers.full, death)[rows]) & (born[rows] >= births[0])
    sums["retired_in_december"] -= _cells(births, born[rows][unpaid], year[unpaid])


def _add_families(
    sums: dict[str, Floats],
    workers: WorkerBenefits,
    births: range,
    paid: Payments,
    accrued: Floats | None,
) -> None:
    worker, year, dollars = paid.worker, paid.year, paid.dollars
    born, oasi = workers.people.born[worker], dollars * ~paid.from_di
    amounts = {"family": oasi, "di_family": dollars - oasi}
    if (shares := workers.price_indexed) is not None:
        column = np.clip(year - born - ELIGIBILITY_AGE, 0, len(shares) - 1)
        amounts["price_indexed"] = oasi * shares[column, worker]
    if accrued is not None:
        unit = wage_unit(workers.law, workers.eligibility[worker], year)
        primary = np.maximum(workers.primary_in(worker, 12 * year + 10) / unit, 1e-9)
        earned = np.minimum(accrued[:, worker] / primary, 1)
        amounts |= {
            "accrued": oasi * earned[0],
            "accrued_family": oasi * earned[0],
            "later": oasi * earned[1],
            "at_end": oasi * earned[-1],
            "di_accrued": (dollars - oasi) * earned[0],
            "retired_workers": -(paid.unfiled * (paid.withheld < 1) * paid.months) / 12,
        }
    for name, own in amounts.items():
        sums[name] += _cells(births, born, year, own)
    if accrued is None:
        return
    members = oasi_members(paid)
    for name, whom in members.items():
        sums[name] = _cells(births, born[whom], year[whom] - 1)
    whom = members["widows"] & paid.unfiled
    sums["retired_in_december"] -= _cells(births, born[whom], year[whom] - 1)
