"""The trust funds, and the Trustees' measures of a pay-as-you-go system.

Rates are over the payroll that today's law would tax, as in SSA's scores, so that the difference
between two scenarios is the effect of their rules.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from market.arrays import Floats
from market.curves import held
from paaw.analysis.liability.transition import trust_fund
from paaw.analysis.sampling import standard_error
from paaw.law.assumptions import along
from paaw.simulation.paygo import HORIZON, PayGo

FUNDS = {"oasi": ("oasi",), "oasdi": ("oasi", "di"), "di": ("di",)}
"""What each is made of. The law keeps OASI and DI apart, so OASDI is hypothetical."""
PREFIXES = {"oasi": "", "oasdi": "oasdi_", "di": "di_"}
"""Of each one's columns."""
_FLOWS = {
    "oasi": ("taxes", "own", "family", "cost", "tax_on_benefits"),
    "di": ("di_taxes", "disability", "di_family", "di_cost", "di_tax_on_benefits"),
}
_MEMBERS = ("spouses", "widows", "children")
_COUNTS = ("earners", "retired_workers", "retired_in_december", "disabled_workers", *_MEMBERS)


class Fund(NamedTuple):
    reserves: Floats
    """On 1 January of each year and of the one after, as a present value at the start."""
    share_payable: Floats


def run_fund(reserves: float, taxes: Floats, net_cost: Floats) -> Fund:
    """The fund cannot borrow: once it is empty, benefits are cut to what the taxes pay.

    The arguments are present values by year, and perhaps by path. The tax on benefits falls with
    them, so it is netted. The fund holds what it would with borrowing, plus its worst debt so far.
    """
    borrowing = reserves + np.cumsum(np.insert(taxes - net_cost, 0, 0, axis=0), axis=0)
    kept = borrowing - np.minimum.accumulate(np.minimum(borrowing, 0))
    at_hand, payable = kept[:-1] + taxes, np.ones_like(taxes)
    np.divide(at_hand, net_cost, out=payable, where=(at_hand < net_cost) & (net_cost > 0))
    return Fund(kept, payable)


class Solvency:
    """Of one of ``FUNDS``, whose own ``flows`` go by the names that OASI's have in the system.

    Flows come at the middle of each year, and present values are on the first 1 January.
    """

    def __init__(self, system: PayGo, fund: str = "oasi") -> None:
        self.system, self.world, economy = system, system.world, system.world.economy
        start, prices = self.world.start_year, economy.today.price_index
        law, bonds = self.world.law, held(economy.fund_yields, HORIZON)
        growth = (
            1
            + bonds
            + law.equity_share.near(start + np.arange(HORIZON)) * (law.equity_return - bonds)
        )
        first_rise = prices[start] / prices[start - 1]
        self.discount: Floats = np.sqrt(growth[0] / first_rise) / np.cumprod(growth)
        """Of a start-year dollar in each year."""
        rises = held(np.append(first_rise, 1 + economy.inflation), HORIZON)
        self.to_january = np.sqrt(growth * rises)
        self.reserves = sum(trust_fund(start, part) for part in FUNDS[fund])
        self.noise = system.noise and Solvency(system.noise, fund)
        self.flows = system.flows | {
            name: np.sum([system.flows[_FLOWS[part][place]] for part in FUNDS[fund]], axis=0)
            for place, name in enumerate(_FLOWS["oasi"])
        }
        self.real = {name: system.total_by_year(flow) for name, flow in self.flows.items()}
        net_cost = self.real["cost"] - self.real["tax_on_benefits"]
        self.fund = run_fund(
            self.reserves, self.real["taxes"] * self.discount, net_cost * self.discount
        )

    @property
    def depletion_year(self) -> int | None:
        short = np.flatnonzero(self.fund.share_payable[: self.world.years] < 1)
        return self.world.start_year + int(short[0]) if short.size else None

    @property
    def balance(self) -> float | None:
        """As ``summary`` describes it."""
        surplus = self.reserves + self.surplus_by_cohort().sum()
        return _over(surplus, self.by_cohort("current_law_payroll").sum())

    def by_cohort(self, name: str) -> Floats:
        """A flow's present value over the run, for each cohort that is drawn."""
        return self._weighted(name, self.discount[: self.world.years])

    def surplus_by_cohort(self) -> Floats:
        """The same for income less cost, less the target of a year's cost in hand at the end."""
        years = self.world.years
        target = np.zeros(years + 1)
        target[-1] = self.discount[years] * self.to_january[years]
        income = self.by_cohort("taxes") + self.by_cohort("tax_on_benefits")
        return income - self.by_cohort("cost") - self._weighted("cost", target)

    def summary(self) -> dict[str, Any]:
        """The actuarial balance is the Trustees': reserves and income, less cost and the target.

        A rise in the tax on all that the scenario taxes would bring it to zero, and so would a cut
        in every benefit, which lowers the target and the tax on benefits too.
        """
        table, years = self.years(), self.world.years
        surplus, payroll = self.surplus_by_cohort(), self.by_cohort("current_law_payroll")
        balance = self.reserves + surplus.sum()
        income = self.reserves + (self.by_cohort("taxes") + self.by_cohort("tax_on_benefits")).sum()
        net_cost = self.by_cohort("taxes").sum() - surplus.sum()
        gdp = (table["gdp"] / table["price_level"] * self.discount[:years]).sum()
        last, depleted = table.iloc[-1], self.depletion_year
        after = None if depleted is None else depleted + 1 - self.world.start_year
        return {
            "years": years,
            "actuarial_balance": self.balance,
            "actuarial_balance_of_gdp": _over(balance, gdp),
            "standard_error": _error([self], [1]),
            "tax_rise_to_balance": _over(-balance, self.by_cohort("payroll").sum()),
            "benefit_cut_to_balance": _over(-balance, net_cost),
            "income_rate": _over(income, payroll.sum()),
            "cost_rate": _over(income - balance, payroll.sum()),
            "unfunded_obligation": float(self.by_cohort("cost").sum() - income),
            "last_year_balance": float(last["balance_rate"]),
            "last_year_balance_of_gdp": float(last["balance_of_gdp"]),
            "depletion_year": depleted,
            "share_payable_after_depletion": after and float(self.fund.share_payable[after]),
            "share_payable_last_year": float(last["share_payable"]),
        }

    def years(self) -> pd.DataFrame:
        """In dollars of each year. The trust fund is that of 1 January."""
        economy, run = self.world.economy, slice(self.world.years)
        years, prices = economy.years[run], economy.price_level[run]
        flow = {name: real[run] * prices for name, real in self.real.items()}
        base = np.where(flow["current_law_payroll"] > 0, flow["current_law_payroll"], np.nan)
        gdp = base / along(economy.assumed.payroll_share, years)
        income, benefits = flow["taxes"] + flow["tax_on_benefits"], flow["own"] + flow["family"]
        reserves = self.fund.reserves[run] * prices / (self.discount * self.to_january)[run]
        payable, cost = self.fund.share_payable[run], flow["cost"]
        return pd.DataFrame(
            {
                "year": years,
                "average_wage": economy.average_wage[run],
                "price_level": prices,
                "taxable_payroll": flow["payroll"],
                "contributions": flow["taxes"] - flow["outside_revenue"],
                "awarded_value": np.nan,
                "lambda": np.nan,
                "benefits": benefits,
                "liability_actuarial": np.nan,
                "liability_market": np.nan,
                "income_rate": income / base,
                "cost_rate": cost / base,
                "balance_rate": (income - cost) / base,
                "trust_fund": reserves,
                "trust_fund_ratio": reserves / np.where(cost > 0, cost, np.nan),
                "share_payable": payable,
                "payable_benefits": benefits * payable,
                "workers_benefits": flow["own"],
                "family_benefits": flow["family"],
                "tax_on_benefits": flow["tax_on_benefits"],
                "income": income,
                "cost": cost,
                "current_law_payroll": flow["current_law_payroll"],
                "gdp": gdp,
                "income_of_gdp": income / gdp,
                "cost_of_gdp": cost / gdp,
                "balance_of_gdp": (income - cost) / gdp,
            }
            | {name: np.rint(self.real[name][run]).astype(np.int64) for name in _COUNTS}
            | dict.fromkeys(() if self.world.family_loading is None else _MEMBERS, np.nan)
            | {"outside_revenue": flow["outside_revenue"]}
        )

    def _weighted(self, name: str, by_year: Floats) -> Floats:
        system, drawn = self.system, slice(self.system.simulated)
        passed = np.clip(system.years[drawn] - self.world.start_year, 0, len(by_year))
        total: Floats = (self.flows[name][drawn] * np.append(by_year, 0)[passed]).sum(axis=1)
        return total


def solve_funds(system: PayGo) -> dict[str, Solvency]:
    return {fund: Solvency(system, fund) for fund in FUNDS}


def score(reform: Solvency, before: Solvency) -> tuple[float | None, float | None]:
    """The change in the actuarial balance, and its standard error on the same people."""
    after, today = reform.balance, before.balance
    if after is None or today is None:
        return None, None
    return after - today, _error([reform, before], [1, -1])


def _error(sides: Sequence[Solvency], signs: Sequence[int]) -> float | None:
    """Of a sum of actuarial balances on the same people, each taken as linear in its two parts."""
    terms = np.zeros(sides[0].system.simulated)
    for side, sign in zip(sides, signs, strict=True):
        if not (payroll := side.by_cohort("current_law_payroll").sum()):
            return None
        ratio, parts = side.surplus_by_cohort().sum() / payroll, side.noise or side
        own = parts.surplus_by_cohort() - ratio * parts.by_cohort("current_law_payroll")
        terms += sign * own / payroll
    return standard_error(terms, are_noise=bool(sides[0].noise))


def _over(part: float, whole: float) -> float | None:
    return float(part / whole) if whole > 0 else None
