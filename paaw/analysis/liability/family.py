"""What a run of the accounts owes and pays to spouses, survivors and children.

Arrays are by year and living cohort, oldest first, in national dollars of that year. A payment is
entered under the worker on whose record it is made, and any older record under the oldest cohort.
"""

from typing import NamedTuple

import numpy as np

from ledger.terms import LAST_AGE
from ledger.units import BILLION
from market.arrays import Floats
from paaw.population.people import FIRST_WORK_AGE
from paaw.simulation.accounts import Accounts
from paaw.simulation.prices import payments
from paaw.simulation.prospects import Prospects

AGES = np.arange(LAST_AGE, FIRST_WORK_AGE - 1, -1)
"""Of a year's living cohorts."""


class Owed(NamedTuple):
    """At the beginning of each year, with that year's payments."""

    actuarial: Floats
    market: Floats
    stocks: Floats
    """In the hedge."""


class FamilyFlows(NamedTuple):
    legacy: Owed
    legacy_paid: Floats
    """Top-ups on recognition PAAWs alone, and young survivors of deaths before the start."""
    new: Owed
    new_paid: Floats
    insured: Floats
    """Paid to young survivors of later deaths."""
    price: Floats
    """Of the top-ups that one more PAAW awarded is expected to bring, as is the next."""
    actuarial_price: Floats


def family_flows(accounts: Accounts) -> FamilyFlows:
    """All are zero if the run does not cover families."""
    world, dollars = accounts.world, accounts.world.weight / 100
    price, actuarial = (
        by_mark(accounts, f"family_{n}") / 100 for n in ("price", "actuarial_price")
    )
    if not (world.rules.family and accounts.prospects):
        none = Owed(price, price, price)
        return FamilyFlows(none, price, none, price, price, price, price)
    awarded = accounts.total("awarded") * (world.weight / BILLION)
    so_far = np.zeros_like(awarded)
    for passed in range(1, len(awarded)):
        so_far[passed, :-1] = (so_far[passed - 1] + awarded[passed - 1])[1:]
    new = Owed(
        so_far * actuarial, so_far * price, so_far * price * by_mark(accounts, "stock_share")
    )

    earlier, later = _survivors(accounts, accounts.prospects, world.rules.haircut)
    taxes = (accounts.total("scheduled") + accounts.total("old_tax")).sum(axis=1)
    cost = [year.terms.insurance_rate for year in accounts.basis.years.values()] * taxes * dollars
    later = _living(later[: world.years])
    insured = later * (cost / np.maximum(later.sum(axis=1), 1e-9))[:, None]
    legacy_paid, new_paid = accounts.total("top_ups").swapaxes(0, 1) * dollars
    legacy_paid += _living(earlier[: world.years])
    legacy = legacy_owed(accounts)
    return FamilyFlows(legacy, legacy_paid, new, new_paid, insured, price, actuarial)


def legacy_owed(accounts: Accounts, before_haircut: bool = False) -> Owed:
    """The legacy part, whether or not the run pays it. It needs the run's prospects."""
    actuarial = legacy_due(accounts, before_haircut).sum(axis=-1)
    safe = by_mark(accounts, "actuarial_price")
    market = actuarial * np.where(safe > 0, by_mark(accounts, "price") / np.maximum(safe, 1), 1)
    return Owed(actuarial, market, market * by_mark(accounts, "stock_share"))


def legacy_due(accounts: Accounts, before_haircut: bool = False) -> Floats:
    """Its actuarial value, with a last axis for the years until it is paid."""
    world, prospects, bonds = accounts.world, accounts.prospects, accounts.lived.bonds
    assert prospects
    earlier, _ = _survivors(accounts, prospects, 0 if before_haircut else world.rules.haircut)
    top_ups = prospects.legacy[int(before_haircut)] * world.weight
    discount = np.cumprod(np.append(1, world.economy.discount))
    years = np.arange(world.start_year, world.last_year + 1)[:, None]
    expected = np.rint(100 * payments(world.law, world.economy, years - AGES, years))
    wages = by_mark(accounts, "payment") / expected
    due = np.zeros((world.years, len(AGES), LAST_AGE + 1))
    for passed, own in enumerate(due):
        ahead = slice(passed, passed + LAST_AGE + 1)
        first = min(passed + 1, top_ups.shape[1])
        starts = np.append(0, np.arange(first, min(passed + len(AGES), top_ups.shape[1])))
        living = np.add.reduceat(top_ups[ahead], starts, axis=1).T  # The dead join the oldest.
        own[: len(living), : living.shape[1]] = living * wages[passed, : len(living), None]
        own[0, : len(earlier[ahead])] += earlier[ahead].sum(axis=1)
        own *= discount[ahead] / discount[passed]
    return due * bonds.factors[:, None, :-1] if bonds else due


def by_mark(accounts: Accounts, name: str) -> Floats:
    """A field of each ``Mark``."""
    years = accounts.basis.years.items()
    rows = [[vars(own.marks[born])[name] for born in (y - AGES).tolist()] for y, own in years]
    return np.array(rows, np.float64)


def _survivors(accounts: Accounts, prospects: Prospects, haircut: float) -> tuple[Floats, Floats]:
    """Of deaths before the start, and of later ones, by year and cohort."""
    world, (earlier, later) = accounts.world, prospects.survivors * accounts.world.weight
    stays = [world.rules.stays(world.births[0] + place) for place in range(earlier.shape[1])]
    return earlier * np.where(stays, 1, 1 - haircut), later


def _living(by_cohort: Floats) -> Floats:
    """From cohorts that count from the run's first."""
    years, cohorts = np.indices(by_cohort.shape)
    cells = years * len(AGES) + np.clip(cohorts - years, 0, len(AGES) - 1)
    sums = np.bincount(cells.ravel(), by_cohort.ravel(), len(by_cohort) * len(AGES))
    return np.asarray(sums.reshape(-1, len(AGES)), np.float64)
