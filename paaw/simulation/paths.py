"""The new system on many economic paths at once, from one run's totals by cohort and year.

People are simulated once. On a path, a cohort's values are the central ones times three factors:
the wage that its PAAWs are expected to pay, its holdings (which follow past λs), and its survivors.
Each payment is also worth more or less as the price of a bond of its maturity moves.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ledger.balancing import Budget, decide
from ledger.strategies import held_for_a_year
from ledger.terms import Rules
from market.accounts import NotionalAccounts, a_year_older
from market.arrays import Floats, Years
from market.economies import BLOCK, Dynamics, Outcomes, Paths, draw_block
from market.longevity import price_factor
from market.rates import RUNGS
from paaw.simulation.funds import FUNDS, Funds

Ladder = Floats
SURPLUSES = tuple(f"surplus_{fund}" for fund in FUNDS)


class YearTotals(NamedTuple):
    """One year of the central path. Arrays are by cohort, oldest first, in national dollars.

    A ``Ladder`` has an axis before that, for the ``RUNGS`` at which its payments fall due.
    """

    year: int
    average_wage: float
    scheduled_rate: float
    insurance_rate: float
    administration_rate: float
    benefit_tax_rate: float
    """On this year's payments, which the new system collects in the next."""
    safe_return: float
    """To the next year, as a factor. So is ``stock_return``, which is the expected one."""
    stock_return: float
    real_rate: float
    income: float
    """The base of the legacy tax, as it is collected a year later."""
    income_value: Floats
    """Of that income for ever, by basis (actuarial, market) and rung."""
    turnover_duration: float
    maturity: Years
    """Years until the wage is fixed; negative once it is."""
    stock_share: Floats
    survival: Floats
    longevity_response: Floats
    people: Floats
    contributions: Floats
    """At the scheduled rate."""
    old_tax: Floats
    """Of those who stay in the old system."""
    net_old_tax: float
    preliminary: Ladder
    awarded: Ladder
    opening: Ladder
    """The market value of new PAAWs and their top-ups, before the year's awards."""
    at_risk: Ladder
    """The part that is hedged with ``stock_share``, after the awards."""
    benefits: Floats
    taxed: Floats
    """Those that do not go to pools."""
    legacy: Ladder
    """The value of recognition PAAWs and their families' benefits, for each basis."""
    legacy_benefits: Floats
    """Less the income tax on them."""
    own_preliminary: Ladder
    """This and the next three are of the PAAWs alone, at market."""
    own_opening: Ladder
    own_benefits: Floats
    own_legacy: Ladder
    retiring: Years
    """The places of the cohorts that reach the full retirement age."""
    pension: Floats
    """What the new PAAWs that workers have kept would pay in a year."""
    legacy_pension: Floats
    annuity: Ladder
    """The price of an indexed dollar a year from now on."""
    notional_share_paid: Floats


@dataclass(frozen=True, eq=False)
class Inputs:
    """All that a block of paths needs. It is plain data, so it can be sent to another machine."""

    years: list[YearTotals]
    dynamics: Dynamics
    seed: int
    paths: int
    rules: Rules
    equity_premium: float
    """For which the agency trims its hedge, as in ``YearTerms``."""
    trust_fund: float
    accrued: Floats
    """The actuarial value of each cohort's recognition PAAWs at the start."""


def simulate_block(inputs: Inputs, block: int, funds_only: bool = False) -> Outcomes:
    """The result depends on these arguments alone. Money is in dollars of its year."""
    paths = draw_block(inputs.dynamics, len(inputs.years), inputs.seed, block)
    return simulate_paths(inputs, paths.take(slice(inputs.paths - block * BLOCK)), funds_only)


def simulate_paths(inputs: Inputs, paths: Paths, funds_only: bool = False) -> Outcomes:
    """With ``funds_only`` it gives each fund's funded ratio and surplus, in half the time."""
    system, rows = (_Funding if funds_only else _System)(inputs, paths), defaultdict(list)
    for passed, totals in enumerate(inputs.years):
        for measure, values in system.close(passed, totals).items():
            rows[measure].append(values)
        if passed + 1 < len(inputs.years):
            system.advance(passed, totals)
    return {measure: np.array(values) for measure, values in rows.items()}


def ratio(part: Floats, whole: Floats, otherwise: float = np.nan) -> Floats:
    return np.where(whole > 0, part / np.where(whole > 0, whole, 1), otherwise)


class _Funding:
    """``FUNDS`` run along a first axis.

    λ and holdings take that axis too, by broadcasting, only under a rule that looks at the fund.
    """

    def __init__(self, inputs: Inputs, paths: Paths) -> None:
        self.inputs, self.paths = inputs, paths
        size, cohorts = paths.wage.shape[1], len(inputs.accrued)
        self.mortal = bool(paths.longevity.any())
        self.holdings = np.zeros((cohorts, size))
        self.alive = np.ones((cohorts, size if self.mortal else 1))
        self.funds, self.bonds = Funds(inputs.rules, size), paths.bonds(0, RUNGS)
        self.carried, self.benefit_tax = np.zeros((2, size))
        self.lambda_: Floats | None = None

    def close(self, passed: int, now: YearTotals) -> Outcomes:
        wage, funds, worth = self.paths.wage[passed], self.funds, self._worth
        self.expected = self.paths.expected_wage(passed, now.maturity)
        self.longer = np.ones_like(self.alive)
        self.paid = self.value = self.expected
        if self.mortal:
            self.longer = price_factor(now.longevity_response, self.paths.longevity[passed])
            self.paid = self.expected * self.alive
            self.value = self.paid * self.longer

        scheduled = wage * (now.contributions @ self.alive)
        charges = scheduled * (now.insurance_rate + now.administration_rate) - self.benefit_tax
        self.held = self.holdings * self.value
        self.budget = budget = Budget(
            now.year,
            scheduled - charges,
            worth(now.preliminary, self.value),
            funds.assets,
            worth(now.opening, self.held),
            self.carried,
            self.lambda_,
            self.inputs.rules.tuning,
        )
        lambda_, self.multiple = decide(self.inputs.rules.balance, budget, scheduled)
        paid_in = scheduled * self.multiple - charges
        owed = now.opening + now.awarded
        before, more, total = (x.sum(axis=0)[:, None] for x in (now.opening, now.preliminary, owed))
        sign = np.sign(total)  # In a small sample, an old cohort's top-ups can outweigh its PAAWs.
        kept, added = ratio(sign * before, sign * total, 1), ratio(sign * more, sign * total, 0)
        self.holdings = self.holdings * kept + lambda_[..., None, :] * added
        self.lambda_ = lambda_
        self.carried = self.carried + paid_in - lambda_ * budget.preliminary_value

        self.values = self.holdings * self.value
        self.paying = self.holdings * self.paid if self.mortal else self.values
        benefits, insured = now.benefits @ self.paying, scheduled * now.insurance_rate
        self.benefit_tax = now.benefit_tax_rate * (now.taxed @ self.paying + insured)
        self.ladder = (owed @ self.values) * self.bonds
        self.liability = self.ladder.sum(axis=-2) - benefits
        premium = self.inputs.equity_premium / self.paths.dynamics.steps
        self.stocks = now.at_risk * [held_for_a_year(x, premium) for x in now.stock_share.tolist()]
        self.hedge = worth(self.stocks, self.values)
        funds.bonds = funds.bonds + paid_in - benefits
        self.traded = funds.rebalance(ratio(self.hedge, self.liability, 0))
        funded = zip(FUNDS, ratio(funds.assets, self.liability), strict=True)
        surpluses = zip(SURPLUSES, funds.assets - self.liability, strict=True)
        return {f"funded_ratio_{fund}": values for fund, values in funded} | dict(surpluses)

    def advance(self, passed: int, now: YearTotals) -> None:
        paths, (safe, excess) = self.paths, self._returns(passed, now)
        sooner = paths.bonds(passed + 1, np.maximum(RUNGS - 1, 0))
        gains = sooner * self.bonds[1] / self.bonds - 1
        self._invest(now, np.log(excess), paths.within[passed], gains)
        self.funds.stocks, self.funds.bonds = self.funds.stocks * safe, self.funds.bonds * safe
        self.bonds, self.carried = paths.bonds(passed + 1, RUNGS), self.carried * safe
        self.holdings = a_year_older(self.holdings)
        if self.mortal:
            hazard = -np.log(np.maximum(now.survival, 0.01))
            spared = np.exp(np.outer(hazard, 1 - np.exp(-paths.longevity[passed])))
            self.alive = a_year_older(self.alive * spared)
            self.alive[-1] = 1

    def _returns(self, passed: int, now: YearTotals) -> tuple[Floats, Floats]:
        """As factors: that of one-year bonds, and that of stocks over them."""
        stocks = self.paths.stocks
        excess = now.stock_return / now.safe_return * stocks[passed + 1] / stocks[passed]
        return now.safe_return / self.bonds[1], excess

    def _invest(self, now: YearTotals, excess: Floats, within: Floats, gains: Floats) -> None:
        """A year's returns over one-year bonds: stocks' log ``excess``, and long bonds' ``gains``.

        Once stocks have gained ``G`` in the share ``s`` of the year, a PAAW with the stock share
        ``β`` has gained ``G^β exp(β (1 − β) σ² s / 2)``. Rates move once, at the end.
        """
        steps, risky, funds, ladder = len(within), now.stock_share != 0, self.funds, self.ladder
        returns = excess / steps + within
        share = now.stock_share[risky, None]
        convexity = share * (1 - share) * self.paths.dynamics.stock_volatility**2 / (2 * steps)
        for step, gained in enumerate(returns.cumsum(axis=0)[:-1], 1):
            funds.stocks = funds.stocks * np.exp(returns[step - 1])
            before = self.values[..., risky, :]
            after = before * np.exp(share * gained + convexity * step)
            rise = ((now.opening + now.awarded)[:, risky] @ (after - before)) * self.bonds
            ladder, liability = self.ladder + rise, self.liability + rise.sum(axis=-2)
            funds.rebalance(ratio(self._worth(self.stocks[:, risky], after), liability, 0))
        funds.stocks = funds.stocks * np.exp(returns[-1])
        funds.earn(ladder, gains)

    def _worth(self, ladder: Ladder, factors: Floats) -> Floats:
        """``factors`` are by cohort and path."""
        by_rung: Floats = ladder @ factors
        by_rung *= self.bonds
        return np.asarray(by_rung.sum(axis=-2))


class _System(_Funding):
    """With the legacy debt, and the pensions of other kinds of account."""

    def __init__(self, inputs: Inputs, paths: Paths) -> None:
        super().__init__(inputs, paths)
        cohorts, size = self.holdings.shape
        self.debt = np.full((2, size), -inputs.trust_fund)
        """Run up to pay recognition PAAWs, with the legacy tax at its actuarial or market rate."""
        self.index_funds, self.invested = np.zeros((2, cohorts, size))
        self.notional = NotionalAccounts(inputs.accrued, inputs.trust_fund, size)

    def close(self, passed: int, now: YearTotals) -> Outcomes:
        funded, wage, worth = super().close(passed, now), self.paths.wage[passed], self._worth
        assert self.lambda_ is not None
        own_opening = worth(now.own_opening, self._own(self.held, 2))
        base = now.income_value @ (self.paths.expected_wage(passed, RUNGS) * self.bonds)
        self.tax = (worth(now.legacy, self.value) + self.debt) / base
        self.debt += now.legacy_benefits @ self.paid - now.net_old_tax * wage
        return {
            "lambda": self._own(self.lambda_),
            "contribution_rate": now.scheduled_rate * self._own(self.multiple),
            "average_wage": now.average_wage * wage,
            "real_rate": now.real_rate + (1 + now.real_rate) * (1 / self.bonds[1] - 1),
            "liability_market": worth(now.own_legacy, self.value) + own_opening,
            "new_market": own_opening,
            "new_benefits": self._own(now.own_benefits @ self.paying),
            **funded,
            "hedge_stock_share": self._own(ratio(self.hedge, self.liability)),
            "turnover": self._own(ratio(self.traded, self.funds.assets)),
            "legacy_tax": self.tax[1],
            "legacy_tax_actuarial": self.tax[0],
            **self._retire(now, wage, self._own(self.lambda_)),
        }

    def advance(self, passed: int, now: YearTotals) -> None:
        paths, (safe, excess) = self.paths, self._returns(passed, now)
        super().advance(passed, now)
        self.debt = self.debt * safe - self.tax * now.income * paths.wage[passed + 1]
        stock_return, survival = safe * excess, now.survival[:, None]
        mixed = self.inputs.rules.mix * (stock_return - safe) + safe
        self.index_funds = a_year_older(self.index_funds * survival) * stock_return
        self.invested = a_year_older(self.invested * survival) * mixed
        wages = self.inputs.years[passed + 1].average_wage / now.average_wage
        self.notional.grow(wages * paths.wage[passed + 1] / paths.wage[passed], safe)

    def _retire(self, now: YearTotals, wage: Floats, lambda_: Floats) -> Outcomes:
        """Pay into each kind of account, and compare the pensions of those who retire.

        Each gets the share of contributions that is left to buy workers' own PAAWs.
        """
        budget, scheduled = self.budget, wage * (now.contributions @ self.alive)
        own = ratio(self._worth(now.own_preliminary, self.value), budget.preliminary_value, 1)
        net = wage * own * ratio(self._own(budget.contributions), scheduled, 1)
        contributions = np.outer(now.contributions + now.old_tax, net)
        sold = now.own_preliminary.T @ (self.bonds * self.inputs.rules.sale_share * lambda_)
        sold *= self.expected
        self.index_funds += sold * self.longer if self.mortal else sold
        self.invested += np.outer(now.contributions, net)
        share_paid = np.minimum(now.notional_share_paid[:, None] / self.longer, 1)
        notional = self.notional.settle(
            contributions * self.alive, now.turnover_duration, share_paid
        )

        who = now.retiring
        annuity = now.annuity.T[who] @ self.bonds * self.longer[who]
        annuity[annuity <= 0] = np.inf
        legacy = now.legacy_pension[who, None] * self.expected[who]
        paaws = now.pension[who, None] * self._own(self.holdings, 2)[who] * self.expected[who]
        pensions = {
            "replacement_rate": legacy + paaws + self.index_funds[who] / annuity,
            "replacement_rate_invested": legacy + self.invested[who] / annuity,
            "replacement_rate_notional": notional[who] / self.alive[who],
        }
        wages = now.people[who].sum() * now.average_wage * wage
        rates = {name: ratio(pension.sum(axis=0), wages) for name, pension in pensions.items()}
        return rates | {"balance_ratio_notional": self.notional.ratio}

    def _own(self, values: Floats, axes: int = 1) -> Floats:
        """Those under the scenario's own strategy."""
        place = FUNDS.index(self.inputs.rules.strategy)
        own: Floats = values[place] if values.ndim > axes else values
        return own
