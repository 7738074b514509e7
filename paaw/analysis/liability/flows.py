"""A run's totals by cohort and year, scaled to the nation and marked to market."""

import numpy as np
import pandas as pd

from ledger.entries import RESERVE, SYSTEM
from ledger.units import BILLION
from market.arrays import Floats, Years
from paaw.analysis.liability.family import AGES, FamilyFlows
from paaw.population.people import FIRST_WORK_AGE
from paaw.simulation.accounts import Accounts

_SUMS = (
    *("alive", "earners", "payroll", "old_tax", "shares", "pooled", "pool_payout"),
    *("recognition_deferred", "recognition_paying", "new_deferred", "new_paying"),
    *("contribution", "accrual", "awarded", "sold", "proceeds"),
    *("recognition_payout", "payout", "pant_payout"),
)


def cohort_years(accounts: Accounts) -> pd.DataFrame:
    """One row for each living cohort in each year, in dollars of that year and in PAAWs.

    Liabilities and the hedge are those at the beginning of the year: they include its payments,
    but not its awards. ``deferred_actuarial`` is the part that does not pay yet, which alone
    carries wage risk.
    """
    weight, years = accounts.world.weight, accounts.basis.years
    passed, place = accounts.total("to_come").nonzero()
    sample = pd.DataFrame({n: accounts.total(n)[passed, place] for n in _SUMS}, dtype=np.float64)
    year = accounts.world.start_year + passed
    born = year - AGES[place]
    marks = [years[y].marks[b] for y, b in zip(year.tolist(), born.tolist(), strict=True)]
    price, actuarial, paying, payment = (
        np.array([getattr(mark, name) for mark in marks]) / 100
        for name in ("price", "actuarial_price", "paying_price", "payment")
    )
    stock_share = np.array([mark.stock_share for mark in marks])
    fund_price = np.array([own.terms.fund_price / 100 for own in years.values()])[passed]
    multiple = np.array([own.terms.rate_multiple for own in years.values()])[passed]
    dollars, paaws = sample * (weight / 100), sample * (weight / BILLION)

    new_deferred = paaws["new_deferred"] + paaws["pooled"]
    table = {
        "year": year,
        "born": born,
        "people": (sample["alive"] * weight).round().astype(np.int64),
        "earners": (sample["earners"] * weight).round().astype(np.int64),
        "price": price,
        "actuarial_price": actuarial,
        "family_actuarial_price": np.array([mark.family_actuarial_price for mark in marks]) / 100,
        "payment": payment,
        "annuity": paying / payment,
        "stock_share": stock_share,
        "maturity": accounts.world.prices.maturity(born, year),
        "taxable_payroll": dollars["payroll"],
        "contributions": dollars["contribution"],
        "scheduled_contributions": dollars["contribution"] / multiple,
        "old_tax": dollars["old_tax"],
        "preliminary_paaws": paaws["accrual"],
        "awarded_paaws": paaws["awarded"],
        "awarded_value": paaws["awarded"] * price,
        "sold_paaws": paaws["sold"],
        "sold_value": dollars["proceeds"],
        "recognition_benefits": dollars["recognition_payout"],
        "new_benefits": dollars["payout"] + dollars["pool_payout"],
        "pool_benefits": dollars["pool_payout"],
        "fund_value": paaws["shares"] * fund_price,
        "fund_payouts": dollars["pant_payout"],
        "pool_value": (paaws["pooled"] + paaws["sold"]) * price,
        "deferred_actuarial": (paaws["recognition_deferred"] + new_deferred) * actuarial,
    }
    for part, deferred in (("recognition", paaws["recognition_deferred"]), ("new", new_deferred)):
        in_payment = paaws[f"{part}_paying"] * paying
        table[f"{part}_in_payment"] = in_payment
        table[f"{part}_kept"] = paaws[f"{part}_deferred"] + paaws[f"{part}_paying"]
        table[f"{part}_actuarial"] = deferred * actuarial + in_payment
        table[f"{part}_market"] = deferred * price + in_payment
        table[f"{part}_stocks"] = deferred * price * stock_share
    return pd.DataFrame(table)


def accrued_by_cohort(accounts: Accounts) -> pd.DataFrame:
    """Workers' own accrued benefits at the start, before any haircut, indexed by birth year."""
    start, prices = accounts.world.start_year, accounts.world.prices
    present = (accounts.total("to_come")[0] > 0) & (AGES > FIRST_WORK_AGE)
    born = start - AGES[present]
    deferred, paying = accounts.accrued.sum(axis=2)[:, present] * (accounts.world.weight / BILLION)
    marks = [accounts.basis.years[start].marks[year] for year in born.tolist()]
    price, actuarial, paying_price = (
        np.array([getattr(mark, name) for mark in marks]) / 100
        for name in ("price", "actuarial_price", "paying_price")
    )
    in_payment = paying * paying_price
    columns = {
        "paaws": deferred + paying,
        "in_payment": in_payment,
        "actuarial": in_payment + deferred * actuarial,
        "market": in_payment + deferred * price,
        "stocks": deferred * price * prices.stock_share(born, start),
        "maturity": prices.maturity(born, start),
    }
    return pd.DataFrame(columns, born)


def years_table(accounts: Accounts, flows: pd.DataFrame, family: FamilyFlows) -> pd.DataFrame:
    years = list(accounts.basis.years)
    terms = [accounts.basis.terms(year) for year in years]
    total = flows.groupby("year").sum().reindex(years, fill_value=0)
    liability = total["recognition_market"] + total["new_market"]
    stocks = total["recognition_stocks"] + total["new_stocks"]
    lambdas = np.array([prices.lambda_ for prices in accounts.basis.years.values()], np.float64)
    columns = {
        "average_wage": [year.average_wage / 100 for year in terms],
        "price_level": [year.price_level for year in terms],
        "taxable_payroll": total["taxable_payroll"],
        "contributions": total["contributions"],
        "awarded_value": total["awarded_value"],
        "lambda": np.where(total["preliminary_paaws"] > 0, lambdas, np.nan),
        "benefits": total["recognition_benefits"] + total["new_benefits"],
        "liability_actuarial": total["recognition_actuarial"] + total["new_actuarial"],
        "liability_market": liability,
        "hedge_stocks": stocks,
        "hedge_bonds": liability - stocks,
        "contribution_rate": [year.contribution_rate * year.rate_multiple for year in terms],
        **{name: total[name] for name in _FURTHER_YEARLY},
        **_family_columns(accounts, family),
        "selection_margin": total["awarded_value"] * [year.selection for year in terms],
    }
    return pd.DataFrame(columns, total.index).reset_index()


def agency_amounts(accounts: Accounts, name: str, *whose: str) -> Floats:
    """By year, in the sample's own units: of those accounts, or else of all that it invests."""
    amounts = [
        [e[name] for who, e in year.items() if who in (whose or year)] for year in accounts.trades
    ]
    return np.array([sum(own) for own in amounts], np.float64)


def _family_columns(accounts: Accounts, family: FamilyFlows) -> dict[str, Floats]:
    dollars = accounts.world.weight / 100
    parts = {"legacy": family.legacy_paid, "new": family.new_paid, "insured": family.insured}
    paid = {f"family_{name}_benefits": x.sum(axis=1) for name, x in parts.items()}
    return {
        "family_benefits": np.sum(list(paid.values()), axis=0),
        **paid,
        "family_reserve": agency_amounts(accounts, "assets", RESERVE) * dollars,
        "family_liability": family.new.market.sum(axis=1),
        "family_legacy_actuarial": family.legacy.actuarial.sum(axis=1),
        "family_legacy_market": family.legacy.market.sum(axis=1),
        "family_awarded_value": agency_amounts(accounts, "transfer", RESERVE) * dollars,
        **{
            n: agency_amounts(accounts, n, SYSTEM) * dollars
            for n in ("insurance", "administration")
        },
        "tax_on_benefits": agency_amounts(accounts, "benefit_tax") * dollars,
    }


_FURTHER_YEARLY = (
    *("recognition_benefits", "recognition_actuarial", "recognition_market", "recognition_stocks"),
    *("new_benefits", "new_actuarial", "new_market", "new_stocks"),
    *("sold_value", "pool_value", "pool_benefits", "fund_value", "fund_payouts"),
    *("people", "earners"),
)


def cohorts_table(accounts: Accounts, flows: pd.DataFrame, accrued: pd.DataFrame) -> pd.DataFrame:
    """Stocks are at the start. Flows are present values then, at the safe rate, over the run."""
    start = accounts.world.start_year
    discount = np.cumprod(np.append(1, accounts.lived.discount))[flows["year"] - start]
    benefits = flows["recognition_benefits"] + flows["new_benefits"]
    sums = flows[["awarded_paaws"]].assign(
        contributions_present_value=flows["contributions"] * discount,
        benefits_present_value=benefits * discount,
    )
    sums = sums.groupby(flows["born"]).sum()
    at_start = flows[flows["year"] == start].set_index("born")
    owed = accrued.reindex(sums.index, fill_value=0.0)
    columns = {
        "age_at_start": start - sums.index,
        "people_at_start": at_start["people"].reindex(sums.index, fill_value=0),
        "first_payment_year": [accounts.world.cohorts[b].first_payment_year for b in sums.index],
        "price": at_start["price"],
        "actuarial_price": at_start["actuarial_price"],
        "accrued_paaws": owed["paaws"],
        "accrued_actuarial": owed["actuarial"],
        "accrued_market": owed["market"],
        "accrued_in_payment": owed["in_payment"],
        "accrued_stocks": owed["stocks"],
    }
    return pd.DataFrame(columns, sums.index).join(sums).reset_index()


def by_year_and_age(flows: pd.DataFrame, years: Years) -> dict[str, Floats]:
    """Each column of ``cohort_years`` as an array. A cohort with nobody alive has zeros."""
    born = years[:, None] - AGES
    wanted = pd.MultiIndex.from_arrays([np.repeat(years, len(AGES)), born.ravel()])
    table = flows.set_index(["year", "born"]).reindex(wanted, fill_value=0)
    return {str(name): table[name].to_numpy(np.float64).reshape(born.shape) for name in table}
