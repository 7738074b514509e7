"""Who gains from a scored reform, by decade of birth and fifth of lifetime earnings."""

import numpy as np
import pandas as pd

from market.arrays import Floats
from paaw.analysis.distribution.changes import positive
from paaw.analysis.distribution.groups import births_shown
from paaw.analysis.distribution.lifetimes import PAYABLE, SCHEDULED, Yardstick, price_level_in
from paaw.analysis.solvency.fund import Solvency
from paaw.simulation.fifths import FIFTHS, KINDS
from paaw.simulation.workers import AGES

_DECADES = 6
"""The youngest that a comparison shows would have much of its old age after the run."""


def gains_by_fifth(reform: Solvency, before: Solvency) -> pd.DataFrame:
    """Changes in each group's totals through the run's last year, at the safe rate.

    ``benefit_change`` is over what the benefits from the start year on were. ``gain`` is the change
    in benefits less payroll taxes, over lifetime earnings.
    """
    world, economy = before.world, before.world.economy
    born = np.array(births_shown(world.start_year)[: 10 * _DECADES])
    years, rows = born[:, None] + AGES, born - before.system.born[0]
    passed = years - world.start_year
    value = Yardstick(economy).discount_in(years) / price_level_in(economy, years)
    value *= passed < world.years

    def total(fund: Solvency, kind: str, weight: Floats) -> Floats:
        amounts = fund.system.by_fifth[KINDS.index(kind)][:, rows] * value * weight
        return np.asarray(amounts.reshape(FIFTHS, _DECADES, -1).sum(axis=2).T.ravel())

    def benefits(fund: Solvency, kind: str) -> Floats:
        payable = fund.fund.share_payable.take(passed, mode="clip")
        return total(fund, "benefits", (passed >= 0) * (payable if kind == PAYABLE else 1))

    pay = positive(total(before, "pay", economy.today.wage_index.near(years)))
    taxes = total(reform, "taxes", passed >= 0) - total(before, "taxes", passed >= 0)
    labels = {
        "born": np.repeat([f"{first}s" for first in born[::10]], FIFTHS),
        "quintile": np.tile(np.arange(FIFTHS) + 1, _DECADES),
    }
    tables = []
    for kind in (SCHEDULED, PAYABLE):
        after, today = benefits(reform, kind), benefits(before, kind)
        changes = {
            "benefit_change": after / positive(today) - 1,
            "gain": (after - today - taxes) / pay,
        }
        tables.append(pd.DataFrame({"benefits": kind, **labels, **changes}))
    return pd.concat(tables, ignore_index=True)
