"""When each part of the liability falls due, on a run's own path."""

from typing import NamedTuple

import numpy as np

from market.arrays import Floats
from paaw.analysis.liability.family import AGES, legacy_due
from paaw.simulation.accounts import Accounts
from paaw.simulation.coverage import ExpectedTopUps


class Schedules(NamedTuple):
    """Shares of a value, by year, living cohort and years until it is paid."""

    deferred: Floats
    paying: Floats
    """Of a PAAW that pays from now on."""
    new_top_ups: Floats
    legacy_top_ups: Floats


def schedules(accounts: Accounts) -> Schedules:
    world, prospects, bonds = accounts.world, accounts.prospects, accounts.lived.bonds
    years = zip(accounts.basis.years, accounts.total("holders"), strict=True)
    own = np.stack([world.prices.schedules(y - AGES, y, holders) for y, holders in years], axis=1)
    new = legacy = np.zeros_like(own[0])
    if world.rules.family and prospects:
        expected = ExpectedTopUps(world, prospects)
        new = np.array([expected.schedules(year - AGES, year) for year in accounts.basis.years])
        legacy = _shares(legacy_due(accounts))
    found = [*own, new]
    if bonds:
        found = [_shares(central * bonds.factors[:, None, :-1]) for central in found]
    return Schedules(found[0], found[1], found[2], legacy)


def _shares(amounts: Floats) -> Floats:
    total = amounts.sum(axis=-1, keepdims=True)
    return np.asarray(amounts / np.where(total != 0, total, np.inf))
