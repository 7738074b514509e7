"""The hedging agency. It invests contributions, pays the system's PAAWs and rebalances.

Only a whole population has one. Its fund is the ``system`` account: each year it turns all of that
account's cash into stocks and indexed bonds, or sells them to meet it.
"""

import math
from collections.abc import Mapping, Sequence
from operator import add

import numpy as np

from ledger.balancing import Budget, decide
from ledger.book import Bids
from ledger.entries import Amount
from ledger.strategies import stock_share
from ledger.terms import Mark, Rules, YearTerms
from ledger.units import BILLION, MILLION, Ints


class Agency:
    """Call ``mark``, ``set_awards`` and ``trade`` in each year, with totals by living cohort.

    Amounts are cents, or millionths. Sums are exact, so the order of cohorts makes no difference.
    """

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.stocks = self.bonds = 0
        self.entry: dict[str, int] = {}
        """The open year's ``AGENCY_AMOUNTS``."""
        self._carried = 0.0
        """In bonds, which is how it earns interest."""
        self._lambda: float | None = None

    def mark(self, terms: YearTerms, marks: Sequence[Mark], bids: Bids, pooled: Ints) -> None:
        """Step 1 for the fund: what it has, and the value of the PAAWs issued in earlier years."""
        self._marks, self._preliminary = marks, bids.preliminary
        deferred = self._values(bids.new_deferred + pooled)
        paying = zip(bids.new_paying.tolist(), marks, strict=True)
        in_payment = [paaws * mark.paying_price / BILLION for paaws, mark in paying]
        self._hedges = self._in_stocks(deferred)
        self.entry = {
            "scheduled": sum(bids.scheduled.tolist()),
            "assets": round(self._value(terms)),
            "liability": round(math.fsum(map(add, deferred, in_payment))),
            "carried": round(self._carried * terms.bond_price),
        }

    def set_awards(self, year: int) -> tuple[float, float]:
        """Step 4."""
        value = math.fsum(self._values(self._preliminary))
        return apply_rule(self.rules, year, self.entry, value, self._lambda)

    def trade(self, terms: YearTerms, lambda_: float, moved: Ints, to_pools: Ints) -> None:
        """Step 8. Trading costs come out of the bonds, and a fund in debt holds no stocks.

        ``moved`` is the workers' entries, and ``to_pools`` what the pools were paid.
        """
        paid_in = sum(moved[Amount.contribution].tolist())
        paid_out = sum(moved[Amount.payout].tolist()) + sum(to_pools.tolist())
        awards = self._values(moved[Amount.awarded])
        hedges = self._hedges + self._in_stocks(awards)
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

    def _values(self, paaws: Ints) -> list[float]:
        return [n * m.price / BILLION for n, m in zip(paaws.tolist(), self._marks, strict=True)]

    def _in_stocks(self, values: Sequence[float]) -> list[float]:
        return [value * mark.stock_share for value, mark in zip(values, self._marks, strict=True)]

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
        tuning=rules.tuning,
    )
    lambda_, multiple = decide(rules.balance, budget)
    return lambda_.item(), multiple.item()
