"""Generational accounts: what each year of birth gets from a system, less what it pays.

A birth year's account has its flows through the run, and the claims that it has accrued by the end.
A family's benefits count for the worker on whose record they are paid. What is left to later
generations is the closing balance sheet, from the funds' and the government's own books. At market
prices the three parts add up to the opening funds, whatever the rules.

Any gain or loss of those who buy pools or sell annuities is shared out by wealth.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ledger.units import BILLION, MILLION
from market.arrays import Floats
from paaw.analysis.distribution.incidence import LegacyTax
from paaw.analysis.distribution.lifetimes import PAYABLE, SCHEDULED, Yardstick
from paaw.analysis.liability.family import AGES, FamilyFlows, by_mark, family_flows
from paaw.analysis.liability.flows import agency_amounts, cohort_years, years_table
from paaw.analysis.liability.legacy import benefit_tax_rates
from paaw.analysis.liability.transition import trust_fund
from paaw.simulation.accounts import Accounts
from paaw.simulation.paygo import BACK_PAY, PayGo

LATER, ADMINISTRATION = "later", "administration"


class Books(NamedTuple):
    """Present values at the start. Arrays are by year of birth, from the oldest then alive."""

    flows: dict[str, Floats]
    """By kind. What a birth year pays is negative."""
    administration: float
    later: float
    if_on_earnings: Floats | float = 0.0
    """What each birth year would gain if the legacy tax fell on earnings alone."""


def pay_as_you_go_books(
    system: PayGo, fund: str, yardstick: Yardstick, years: int, paid: Floats
) -> Books:
    """Of ``oasi`` or ``di``, which pays the share ``paid`` of each year's scheduled benefits.

    A deficit is left to later generations.
    """
    flows, economy, prefix = system.flows, system.world.economy, "di_" * (fund == "di")
    own, family = ("disability", "di_family") if prefix else ("own", "family")
    share = paid.take(system.years - yardstick.start, mode="clip")
    back_pay, cost = 1 + BACK_PAY[f"{prefix}cost"], flows[f"{prefix}cost"] * share
    taxes, taxed = flows[f"{prefix}taxes"], flows[f"{prefix}tax_on_benefits"] * share
    benefits = (flows[own] + flows[family]) * back_pay * share
    safe, within = yardstick.discount_in(system.years), system.years < yardstick.start + years
    amounts = {"benefits": benefits, "taxes": -taxes, "tax_on_benefits": -taxed}
    found = {name: (x * within * safe).sum(axis=1) for name, x in amounts.items()}
    found["claims"] = (flows["at_end"] * back_pay * share * ~within * safe).sum(axis=1) * (
        not prefix
    )

    reserves, surplus = (
        trust_fund(yardstick.start, fund),
        system.total_by_year(taxes + taxed - cost),
    )
    for passed in range(years):
        reserves = (reserves + surplus[passed]) * (1 + economy.real_rate[passed])
    closing = reserves * yardstick.discount_in(np.array([yardstick.start + years]))[0]
    return Books(
        {name: x[: years + len(AGES) - 1] for name, x in found.items()},
        administration=float(((cost - benefits) * within * safe).sum()),
        later=float(closing - found["claims"].sum()),
    )


def payroll_by_birth(system: PayGo, yardstick: Yardstick, years: int) -> Floats:
    """The present value of what today's law would tax during the run."""
    safe = yardstick.discount_in(system.years) * (system.years < yardstick.start + years)
    return np.asarray(
        (system.flows["current_law_payroll"] * safe).sum(axis=1)[: years + len(AGES) - 1]
    )


class RunOfAccounts:
    """A run with its legacy tax at ``rate``. It goes on for at least a year after the horizon."""

    def __init__(self, accounts: Accounts, rate: float | None) -> None:
        self.accounts, self._family = accounts, family_flows(accounts)
        self.years = years_table(accounts, cohort_years(accounts), self._family)
        self.tax = LegacyTax(accounts, self.years, rate)

    def books(self, yardstick: Yardstick, years: int) -> Books:
        """Those who buy pools and sell annuities are taken to be whoever holds the wealth."""
        accounts, world = self.accounts, self.accounts.world
        safe = yardstick.discount_in(world.economy.years[: years + 1])
        safe /= world.economy.price_level[: years + 1]

        def by_birth(amounts: Floats, first: int = 0, end: int = years) -> Floats:
            births = np.arange(first, end)[:, None] + np.arange(len(AGES))
            worth = amounts[first:end] * safe[first:end, None]
            return np.bincount(births.ravel(), worth.ravel(), years + len(AGES))[:-1].astype(float)

        collected, claims = self.tax.collected[:, None], self._claims()
        flows = {name: by_birth(amounts) for name, amounts in self._flows(self._family).items()}
        flows["legacy_tax"] = -by_birth(collected * self.tax.shares())
        flows |= {name: by_birth(amounts, years, years + 1) for name, amounts in claims.items()}
        pooled = flows.pop("pooled").sum()
        paid = self._dollars("proceeds") + self._dollars("pant_payout")
        received = self._dollars("pool_payout") + self._dollars("premium")
        gain = pooled - flows["annuities"].sum() + by_birth(received - paid).sum()
        wealth = by_birth(self.tax.shares(0))
        flows["investors"] = gain * wealth / (wealth.sum() or 1)

        closing, scale = self.tax.financing.iloc[years - 1], world.weight / 100
        funds = agency_amounts(accounts, "assets")[years] * scale + closing["trust_fund"]
        owed = pooled + flows["new_claims"].sum() + flows["legacy_claims"].sum()
        rates = [year.terms.administration_rate for year in accounts.basis.years.values()]
        spent = sum(agency_amounts(accounts, name) for name in ("administration", "trading_cost"))
        spent = (spent + rates * accounts.total("old_tax").sum(axis=1)) * scale
        moved = by_birth(collected * (self.tax.shares() - self.tax.shares(1)))
        later = (funds - closing["debt"]) * safe[years] - owed
        return Books(flows, float(spent[:years] @ safe[:years]), float(later), moved)

    def _dollars(self, name: str) -> Floats:
        return np.asarray(self.accounts.total(name) * (self.accounts.world.weight / 100))

    def _flows(self, family: FamilyFlows) -> dict[str, Floats]:
        """By year and living cohort."""
        world, dollars = self.accounts.world, self._dollars
        legacy = dollars("recognition_payout") + family.legacy_paid
        new = dollars("payout") + family.new_paid + family.insured
        # The new system collects its tax a year later, when each cohort is one place older.
        taxed = np.pad(new[:-1, 1:], ((1, 0), (0, 1)))
        taxed[1:, 0] += new[:-1, 0]
        collected, base = self.years["tax_on_benefits"].to_numpy(), taxed.sum(axis=1)
        taxed *= (collected / np.where(base != 0, base, np.inf))[:, None]
        return {
            "legacy_benefits": legacy,
            "new_benefits": new,
            "fund_payouts": dollars("pant_payout"),
            "bequests": dollars("shares_bequeathed") * self._terms("fund_price") / BILLION,
            "contributions": -dollars("contribution") - dollars("old_tax"),
            "tax_on_benefits": -taxed - legacy * benefit_tax_rates(world)[:, None],
        }

    def _claims(self) -> dict[str, Floats]:
        """What each cohort holds as each year begins, at the safe rate on this run's path."""
        accounts, dollars, family = self.accounts, self._dollars, self._family
        deferred, paying = (by_mark(accounts, f"{name}_price") for name in ("actuarial", "paying"))
        held = {
            part: (dollars(f"{part}_deferred") * deferred + dollars(f"{part}_paying") * paying)
            / BILLION
            for part in ("recognition", "new")
        }
        shares, pants = (
            np.pad(dollars(name)[:-1, 1:], ((1, 0), (0, 1))) for name in ("shares", "pants")
        )
        annuity = 100 * self._terms("pant_payment") * paying / by_mark(accounts, "payment")
        return {
            "legacy_claims": held["recognition"] + family.legacy.actuarial,
            "new_claims": held["new"] + family.new.actuarial,
            "pooled": dollars("pooled") * deferred / BILLION,
            "index_funds": shares * self._terms("fund_price") / BILLION,
            "annuities": pants * annuity / MILLION,
        }

    def _terms(self, name: str) -> Floats:
        return np.array([[vars(year.terms)[name]] for year in self.accounts.basis.years.values()])


Sides = Mapping[str, Mapping[tuple[str, str], list[Books]]]
"""By scenario, and then by basis and kind of benefit: the books of each part of its system."""


def generations(sides: Sides, payroll: Floats, first_birth: int) -> pd.DataFrame:
    """Each scenario's gains against the first."""
    groups = [*map(str, range(first_birth, first_birth + len(payroll))), ADMINISTRATION, LATER]
    (_, before), *others = ((name, _columns(side)) for name, side in sides.items())
    tables = [
        pd.DataFrame(
            {"scenario": name, "group": groups}
            | {column: own - before[column] for column, own in after.items()}
            | {"payroll_market": np.append(payroll, [np.nan] * 2)}
        )
        for name, after in others
    ]
    return pd.concat(tables, ignore_index=True)


def _columns(side: Mapping[tuple[str, str], list[Books]]) -> dict[str, Floats]:
    """On scheduled benefits; the same if the legacy tax fell on earnings alone; and on payable."""
    variants = (("", SCHEDULED, 0), ("_tax_on_earnings", SCHEDULED, 1), ("_payable", PAYABLE, 0))
    return {
        f"gain_{basis}{suffix}": np.sum([_lines(books, moved) for books in side[basis, kind]], 0)
        for suffix, kind, moved in variants
        for basis in ("market", "actuarial")
    }


def _lines(books: Books, moved: int) -> Floats:
    births = np.sum(list(books.flows.values()), axis=0) + moved * books.if_on_earnings
    return np.append(births, [books.administration, books.later])
