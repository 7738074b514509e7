"""The hedging agency. It invests contributions, pays the system's PAAWs and rebalances.

Only a whole population has one. Its fund is the ``system`` account: each year it turns all of that
account's cash into stocks and indexed bonds, or sells them to meet it.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ledger.balancing import Budget, Tuning, decide
from ledger.entries import Amount
from ledger.pools import Bid, PoolBook
from ledger.strategies import stock_share
from ledger.terms import Rules, YearTerms
from ledger.units import BILLION, MILLION, totals


class Agency:
    """Call ``set_awards`` and then ``trade`` in each year. Amounts are cents, or millionths."""

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.stocks = self.bonds = 0
        self.entry: dict[str, int] = {}
        """The open year's ``AGENCY_AMOUNTS``."""
        self._carried = 0.0
        """In bonds, which is how it earns interest."""
        self._lambda: float | None = None

    def mark(self, terms: YearTerms, bids: Sequence[Bid]) -> None:
        """Step 1 for the fund. The sums are exact, so the order of cohorts makes no difference."""
        self._bids = bids
        self.entry = {
            "scheduled": sum(bid.contributions for bid in bids),
            "assets": round(self._value(terms)),
            "liability": round(math.fsum(bid.liability for bid in bids)),
            "carried": round(self._carried * terms.bond_price),
        }

    def set_awards(self, year: int) -> tuple[float, float]:
        """Step 4."""
        value = math.fsum(bid.preliminary_value for bid in self._bids)
        return apply_rule(self.rules, year, self.entry, value, self._lambda)

    def trade(self, terms: YearTerms, lambda_: float, cohorts: Sequence[PoolBook]) -> None:
        """Step 8. Trading costs come out of the bonds, and a fund in debt holds no stocks."""
        paid_in = paid_out = 0
        awards, hedges = [], [bid.stocks for bid in self._bids]
        for pools in cohorts:
            moved = totals(pools.book.entry[: Amount.payout + 1]).tolist()
            paid_in += moved[Amount.contribution]
            paid_out += moved[Amount.payout] + sum(pools.payouts.tolist())
            awards.append(moved[Amount.awarded] * pools.mark.price / BILLION)
            hedges.append(awards[-1] * pools.mark.stock_share)
        awarded, cash = math.fsum(awards), paid_in - paid_out
        owed = self.entry["liability"] + awarded - paid_out
        replicating = math.fsum(hedges) / owed if owed > 0 else 0.0
        share = float(stock_share(self.rules.strategy, replicating, self.rules.mix))

        wanted = share * max(self._value(terms) + cash, 0)
        stocks = round(wanted * MILLION / terms.fund_price) - self.stocks
        stock_cost = round(stocks * terms.fund_price / MILLION)
        fee = round(abs(stock_cost) * self.rules.trading_cost)
        bond_cost = cash - stock_cost - fee
        bonds = round(bond_cost * MILLION / terms.bond_price)
        self.stocks += stocks
        self.bonds += bonds
        self._carried += (paid_in - awarded) / terms.bond_price
        self._lambda = lambda_
        self.entry |= {
            "stocks_bought": stocks,
            "stock_cost": stock_cost,
            "bonds_bought": bonds,
            "bond_cost": bond_cost,
            "trading_cost": fee,
            "closing_liability": round(owed),
        }

    def _value(self, terms: YearTerms) -> float:
        return (self.stocks * terms.fund_price + self.bonds * terms.bond_price) / MILLION


def apply_rule(
    rules: Rules,
    year: int,
    entry: Mapping[str, int],
    preliminary_value: float,
    last_lambda: float | None,
) -> tuple[float, float]:
    """λ and the multiple of the contribution rate, from the memoranda of an agency's entry."""

    def one_path(amount: float) -> np.ndarray:
        return np.array([amount], np.float64)

    budget = Budget(
        year,
        contributions=one_path(entry["scheduled"]),
        preliminary_value=one_path(preliminary_value),
        assets=one_path(entry["assets"]),
        liability=one_path(entry["liability"]),
        carried=one_path(entry["carried"]),
        last_lambda=None if last_lambda is None else one_path(last_lambda),
        tuning=Tuning(rules.balance_years, rules.smoothing, rules.floor, rules.ceiling),
    )
    lambda_, multiple = decide(rules.balance, budget)
    return lambda_.item(), multiple.item()
