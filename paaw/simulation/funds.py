"""The agency's fund on many paths, under every way of investing it at once."""

import numpy as np

from ledger.strategies import STRATEGIES, is_overlay, stock_share
from ledger.terms import Rules
from market.arrays import Floats
from market.rates import RUNGS

CAPPED, UNMATCHED = "30_years", "unmatched"
_LONGEST_BOND = {CAPPED: 30, UNMATCHED: 1}
"""Each is the hedge, but meets any later payment with a bond of this maturity."""
FUNDS = (*STRATEGIES, *_LONGEST_BOND)

_STRATEGIES = [*STRATEGIES, *["hedged"] * len(_LONGEST_BOND)]
_OVERLAID = np.array([[is_overlay(name)] for name in _STRATEGIES])
_HELD = np.array(
    [RUNGS.searchsorted(np.minimum(RUNGS, _LONGEST_BOND.get(n, np.inf))) for n in FUNDS]
)
"""By fund and rung, the place of the bond that it holds for that rung."""


class Funds:
    """Dollars by ``FUNDS`` and path. A fund in debt holds no stocks, and no long bonds."""

    def __init__(self, rules: Rules, paths: int) -> None:
        self._rules = rules
        self.stocks, self.bonds = np.zeros((2, len(FUNDS), paths))

    @property
    def assets(self) -> Floats:
        return self.stocks + self.bonds

    def rebalance(self, replicating: Floats) -> Floats:
        """Returns the dollars of stocks traded."""
        rules, assets = self._rules, self.assets
        shares = np.broadcast_to(replicating, assets.shape).copy()
        for place, strategy in enumerate(_STRATEGIES):
            shares[place] = stock_share(strategy, shares[place], rules.mix)
        wanted = shares * np.maximum(assets, 0)
        traded: Floats = np.abs(wanted - self.stocks)
        self.stocks, self.bonds = wanted, assets - wanted - rules.trading_cost * traded
        return traded

    def earn(self, ladder: Floats, gains: Floats) -> None:
        """By rung and path: the payments to meet, and what such bonds gain over one-year ones."""
        later, matched = ladder[..., 1:, :], self.bonds + _OVERLAID * self.stocks
        gained, total = (later * gains[_HELD[:, 1:]]).sum(axis=-2), later.sum(axis=-2)
        self.bonds = self.bonds + np.maximum(matched, 0) * gained / np.where(
            total > 0, total, np.inf
        )
