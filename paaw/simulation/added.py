"""The sums of several blocks' runs, standing in for one workforce."""

from collections.abc import Iterator

import numpy as np

from ledger.entries import Amount
from ledger.terms import YearPrices, YearTerms
from ledger.units import Floats, Ints, whole
from paaw.simulation.calendar import Calendar
from paaw.simulation.workforce import Sums


class Added:
    """It gives them back year by year."""

    def __init__(self, tally: list[Sums]) -> None:
        self.opening = tally[0]
        self._years: Iterator[Sums] = iter(tally[1:])

    def contribute(self, calendar: Calendar, terms: YearTerms) -> Sums:
        return next(self._years)

    def settle(self, prices: YearPrices) -> Sums:
        return {}


class Reawarded(Added):
    """The sums of blocks that each set a λ of their own, scaled by cohort to the treasury's.

    Otherwise a rule that looks at the fund would never see the effect of its own past awards.
    """

    def __init__(self, tally: list[Sums]) -> None:
        super().__init__(tally)
        self._so_far = np.zeros((2, len(tally[1]["preliminary"])))
        """By living cohort: all that the treasury has awarded, and all that the blocks have."""

    def contribute(self, calendar: Calendar, terms: YearTerms) -> Sums:
        self._sums = sums = super().contribute(calendar, terms)
        self._so_far = np.pad(self._so_far[:, 1:], ((0, 0), (0, 1)))
        return sums | {n: _scaled(sums[n], *self._so_far) for n in ("new_deferred", "new_paying")}

    def settle(self, prices: YearPrices) -> Sums:
        entry, paid = self._sums["entry"].copy(), [Amount.payout, Amount.top_up]
        awards = np.array([entry[Amount.accrual] * (prices.lambda_ or 0.0), entry[Amount.awarded]])
        self._so_far += awards
        entry[Amount.contribution] = whole(self._sums["scheduled"] * prices.terms.rate_multiple)
        entry[Amount.awarded], entry[paid] = whole(awards[0]), _scaled(entry[paid], *self._so_far)
        return {"entry": entry, "sales": _scaled(self._sums["sales"], *awards[..., None])}


def _scaled(amounts: Ints, new: Floats, old: Floats) -> Ints:
    factors: Floats = np.divide(new, old, out=np.ones_like(new), where=old > 0)
    return whole(amounts * factors)
