"""Accounts to compare PAAWs with. Balances are by cohort and path, oldest cohort first."""

import numpy as np

from market.arrays import Floats

NOTIONAL_NORM = 0.016
"""The growth that Sweden's annuity divisor credits in advance."""


def a_year_older(balances: Floats) -> Floats:
    """The oldest cohort leaves, and a new one enters with nothing."""
    older = np.empty_like(balances)
    older[..., :-1, :], older[..., -1, :] = balances[..., 1:, :], 0
    return older


class NotionalAccounts:
    """Pay-as-you-go accounts that earn the growth of the average wage, as in Sweden.

    The balances of the dead stay with their cohort. A pension is the balance over an annuity
    divisor, so it grows with wages less the norm. The balance ratio is::

        (contributions × turnover duration + buffer fund) / all balances

    When it is below one, every balance is cut by it. When it is above, past cuts are restored.
    """

    def __init__(self, opening: Floats, buffer: float, paths: int) -> None:
        self.balances = np.outer(opening, np.ones(paths))
        self.buffer = np.full(paths, buffer)
        self.ratio = np.ones(paths)
        self._level = np.ones(paths)

    def settle(self, contributions: Floats, duration: float, share_paid: Floats) -> Floats:
        """Balance the system, take in contributions, and return the pensions paid."""
        paid_in, owed = contributions.sum(axis=0), self.balances.sum(axis=0)
        assets = np.maximum(paid_in * duration + self.buffer, 0)
        self.ratio = np.divide(assets, owed, out=np.full_like(owed, np.nan), where=owed > 0)
        level = np.clip(self._level * np.nan_to_num(self.ratio, nan=1), 1e-9, 1)
        self.balances = self.balances * (level / self._level) + contributions
        self._level = level
        pensions: Floats = self.balances * share_paid
        self.balances -= pensions
        self.buffer += paid_in - pensions.sum(axis=0)
        return pensions

    def grow(self, wage_growth: Floats, safe_return: Floats | float) -> None:
        """Both are factors, such as 1.03. The buffer fund holds one-year bonds."""
        self.balances = a_year_older(self.balances) * wage_growth
        self.buffer *= safe_return
