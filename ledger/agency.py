"""The hedging agency. It invests contributions, pays the system's PAAWs and rebalances.

Only a whole population has one. Its funds are the ``system`` account and, where families are
covered, the ``family_reserve``. Each year it turns all of an account's cash into stocks and indexed
bonds, or sells them to meet it. Long bonds are booked as one-year ones, and a yearly gain or loss.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from operator import add, sub

import numpy as np

from ledger.balancing import Budget, decide
from ledger.book import Bids
from ledger.entries import AGENCY_AMOUNTS, RESERVE, SYSTEM, Amount
from ledger.strategies import held_for_a_year, is_overlay, stock_share
from ledger.terms import Mark, Rules, YearTerms
from ledger.units import BILLION, MILLION, Ints

Entry = dict[str, int]
"""By ``AGENCY_AMOUNTS``."""


class Fund:
    """Millionths of the stock index and of the fund of bonds."""

    def __init__(self, rules: Rules) -> None:
        self._rules, self._stocks, self._bonds = rules, 0, 0
        self._ladder: dict[int, float] = {}
        """The share of its bonds that match each cohort's payments, by year of birth."""
        self._gained = 0

    def earn(self, terms: YearTerms, gains: Mapping[int, float]) -> int:
        """Returns the cents that its long bonds gained. ``gains`` is by year of birth."""
        gain = math.fsum(share * gains.get(born, 0) for born, share in self._ladder.items())
        whole = self.value(terms) * MILLION / terms.bond_price
        self._gained = round(
            gain * max(whole if is_overlay(self._rules.strategy) else self._bonds, 0)
        )
        self._bonds += self._gained
        return round(self._gained * terms.bond_price / MILLION)

    def value(self, terms: YearTerms) -> float:
        return (self._stocks * terms.fund_price + self._bonds * terms.bond_price) / MILLION

    def invest(
        self, terms: YearTerms, cash: int, hedge: float, owed: float, due: Mapping[int, float]
    ) -> Entry:
        """Trading costs come out of the bonds, and a fund in debt holds no stocks or long bonds.

        ``due`` divides what is ``owed`` among the years of birth.
        """
        replicating = hedge / owed if owed > 0 else 0.0
        share = float(stock_share(self._rules.strategy, replicating, self._rules.mix))
        wanted = share * max(self.value(terms) + cash, 0)
        stocks = round(wanted * MILLION / terms.fund_price) - self._stocks
        stock_cost = round(stocks * terms.fund_price / MILLION)
        fee = round(abs(stock_cost) * self._rules.trading_cost)
        bond_cost = cash - stock_cost - fee
        bonds = round(bond_cost * MILLION / terms.bond_price)
        self._stocks += stocks
        self._bonds += bonds
        total = math.fsum(due.values())
        self._ladder = {born: cents / total for born, cents in due.items() if total > 0}
        return {
            "stocks_bought": stocks,
            "stock_cost": stock_cost,
            "bonds_bought": bonds + self._gained,
            "bond_cost": bond_cost,
            "trading_cost": fee,
            "closing_liability": round(owed),
        }


class Agency:
    """Call ``mark``, ``set_awards`` and ``trade`` in each year, with totals by living cohort.

    Amounts are cents. Sums are exact, so the order of cohorts makes no difference.
    """

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self._funds = {name: Fund(rules) for name in [SYSTEM, *[RESERVE] * bool(rules.family)]}
        self.entries: dict[str, Entry] = {}
        """The open year's, by account."""
        self._awarded: Counter[int] = Counter()
        """All new PAAWs so far, by year of birth."""
        self._carried = 0.0
        """In bonds, which is how it earns interest."""
        self._lambda: float | None = None

    def mark(self, terms: YearTerms, marks: Mapping[int, Mark], bids: Bids, pooled: Ints) -> None:
        """Step 1 for the funds: what they have, and the value of earlier years' awards.

        ``marks`` are those of the living cohorts, in order.
        """
        self._terms, self._marks, self._preliminary = terms, marks, bids.preliminary
        own = list(marks.values())
        deferred = _values((bids.new_deferred + pooled).tolist(), (m.price for m in own))
        in_payment = _values(bids.new_paying.tolist(), (m.paying_price for m in own))
        family = _values(map(self._awarded.__getitem__, marks), (m.family_price for m in own))
        self._at_risk = {SYSTEM: deferred, RESERVE: family}
        self._owed = {SYSTEM: list(map(add, deferred, in_payment)), RESERVE: family}
        owed = {name: math.fsum(cents) for name, cents in self._owed.items()}
        owed[SYSTEM] *= 1 + terms.held_selection
        gains = {
            SYSTEM: {born: mark.bond_gain for born, mark in marks.items()},
            RESERVE: {born: mark.family_bond_gain for born, mark in marks.items()},
        }
        self.entries = {
            name: dict.fromkeys(AGENCY_AMOUNTS, 0)
            | {"bond_gain": fund.earn(terms, gains[name])}
            | {"assets": round(fund.value(terms)), "liability": round(owed[name])}
            for name, fund in self._funds.items()
        }
        scheduled = sum(bids.scheduled.tolist())
        self.entries[SYSTEM] |= {
            "scheduled": scheduled,
            "carried": round(self._carried * terms.bond_price),
            "insurance": round(scheduled * terms.insurance_rate),
            "administration": round(scheduled * terms.administration_rate),
            "benefit_tax": round(scheduled * terms.benefit_tax_rate),
        }

    def set_awards(self) -> tuple[float, float]:
        """Step 4."""
        terms, awards = self._terms, zip(self._marks, self._preliminary.tolist(), strict=True)
        cost = cost_of_awards(terms, self._marks, dict(awards))
        return apply_rule(self.rules, terms.year, self.entries.values(), cost, self._lambda)

    def trade(self, lambda_: float, moved: Ints, to_pools: Ints) -> None:
        """Step 8. ``moved`` is the workers' entries, and ``to_pools`` what the pools were paid."""
        terms, system, marks = self._terms, self.entries[SYSTEM], list(self._marks.values())
        awarded = dict(zip(self._marks, moved[Amount.awarded].tolist(), strict=True))
        awards = {
            SYSTEM: _values(awarded.values(), (mark.price for mark in marks)),
            RESERVE: _values(awarded.values(), (mark.family_price for mark in marks)),
        }
        payouts = {
            SYSTEM: list(map(add, moved[Amount.payout].tolist(), to_pools.tolist())),
            RESERVE: moved[Amount.top_up].tolist(),
        }
        paid_in = sum(moved[Amount.contribution].tolist()) - _charges(system)
        reserved = round(math.fsum(awards[RESERVE]))
        shares = [held_for_a_year(mark.stock_share, terms.equity_premium) for mark in marks]
        for name, fund in self._funds.items():
            entry, paid_out = self.entries[name], sum(payouts[name])
            entry["transfer"] = reserved if name == RESERVE else -reserved
            cash = paid_in * (name == SYSTEM) + entry["transfer"] - paid_out
            hedges = zip([*self._at_risk[name], *awards[name]], 2 * shares, strict=True)
            awards_cost = math.fsum(awards[name]) * (1 + terms.selection * (name == SYSTEM))
            owed = entry["liability"] + awards_cost - paid_out
            left = map(sub, map(add, self._owed[name], awards[name]), payouts[name])
            due = dict(zip(self._marks, left, strict=True))
            hedge = math.fsum(x * share for x, share in hedges)
            entry |= fund.invest(terms, cash, hedge, owed, due)
        self._awarded.update(awarded)
        self._carried += (paid_in - cost_of_awards(terms, self._marks, awarded)) / terms.bond_price
        self._lambda = lambda_


def cost_of_awards(terms: YearTerms, marks: Mapping[int, Mark], paaws: Mapping[int, int]) -> float:
    """With their top-ups, and the margin for selection. ``paaws`` is by year of birth."""
    own = math.fsum(_values(paaws.values(), (marks[born].price for born in paaws)))
    family = math.fsum(_values(paaws.values(), (marks[born].family_price for born in paaws)))
    return own * (1 + terms.selection) + family


def apply_rule(
    rules: Rules,
    year: int,
    entries: Iterable[Mapping[str, int]],
    preliminary_cost: float,
    last_lambda: float | None,
) -> tuple[float, float]:
    """λ and the multiple of the contribution rate, from the memoranda of the agency's entries."""

    def one_path(amount: float) -> np.ndarray:
        return np.array([amount], np.float64)

    shown: Counter[str] = Counter()
    for entry in entries:
        shown.update({name: entry.get(name, 0) for name in AGENCY_AMOUNTS})
    budget = Budget(
        year,
        contributions=one_path(shown["scheduled"] - _charges(shown)),
        preliminary_value=one_path(preliminary_cost),
        assets=one_path(shown["assets"]),
        liability=one_path(shown["liability"]),
        carried=one_path(shown["carried"]),
        last_lambda=None if last_lambda is None else one_path(last_lambda),
        tuning=rules.tuning,
    )
    lambda_, multiple = decide(rules.balance, budget, one_path(shown["scheduled"]))
    return lambda_.item(), multiple.item()


def _charges(entry: Mapping[str, int]) -> int:
    """What comes off contributions before they buy awards."""
    return entry["insurance"] + entry["administration"] - entry["benefit_tax"]


def _values(paaws: Iterable[int], prices: Iterable[int]) -> list[float]:
    return [count * price / BILLION for count, price in zip(paaws, prices, strict=True)]
