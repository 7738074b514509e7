"""A run's totals by cohort and year, scaled to the nation and marked to market."""

import numpy as np
import pandas as pd

from ledger.units import BILLION
from paaw.simulation.reform import TOTALS, Reform


def cohort_years(reform: Reform) -> pd.DataFrame:
    """One row for each living cohort in each year, in dollars of that year and in PAAWs.

    Liabilities and the hedge are those at the beginning of the year: they include its payments,
    but not its awards. ``deferred_actuarial`` is the part that does not pay yet, which alone
    carries wage risk.
    """
    weight, prices = reform.world.weight, reform.world.prices
    sample = pd.DataFrame(np.array(reform.totals, np.float64).reshape(-1, len(TOTALS)))
    sample.columns = pd.Index(TOTALS)
    keys = [(int(row[1]), int(row[0])) for row in reform.totals]
    marks = [reform.basis.years[year].marks[born] for born, year in keys]
    price, actuarial, paying, payment = (
        np.array([getattr(mark, name) for mark in marks]) / 100
        for name in ("price", "actuarial_price", "paying_price", "payment")
    )
    stock_share = np.array([mark.stock_share for mark in marks])
    fund_price = np.array([reform.world.terms[year].fund_price for _, year in keys]) / 100
    multiple = np.array([reform.basis.terms(year).rate_multiple for _, year in keys])
    dollars, paaws = sample * (weight / 100), sample * (weight / BILLION)

    new_deferred = paaws["new_deferred"] + paaws["pooled"]
    table = {
        "year": sample["year"].astype(np.int64),
        "born": sample["born"].astype(np.int64),
        "people": (sample["alive"] * weight).round().astype(np.int64),
        "earners": (sample["earners"] * weight).round().astype(np.int64),
        "price": price,
        "actuarial_price": actuarial,
        "payment": payment,
        "annuity": paying / payment,
        "stock_share": stock_share,
        "maturity": np.array([prices.maturity(*key) for key in keys], np.int64),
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


def accrued_by_cohort(reform: Reform) -> pd.DataFrame:
    """Workers' own accrued benefits at the start, before any haircut, indexed by birth year."""
    start, prices = reform.world.scenario.start_year, reform.world.prices
    scale = reform.world.weight / BILLION
    rows = {}
    for born, (deferred, paying) in reform.accrued.items():
        mark = reform.basis.years[start].marks[born]
        in_payment = scale * paying * mark.paying_price / 100
        rows[born] = (
            scale * (deferred + paying),
            in_payment,
            in_payment + scale * deferred * mark.actuarial_price / 100,
            in_payment + scale * deferred * mark.price / 100,
            scale * deferred * mark.price / 100 * prices.stock_share(born, start),
            prices.maturity(born, start),
        )
    columns = ["paaws", "in_payment", "actuarial", "market", "stocks", "maturity"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns)


def years_table(reform: Reform, flows: pd.DataFrame) -> pd.DataFrame:
    years = list(reform.basis.years)
    terms = [reform.basis.terms(year) for year in years]
    total = flows.groupby("year").sum().reindex(years, fill_value=0)
    liability = total["recognition_market"] + total["new_market"]
    stocks = total["recognition_stocks"] + total["new_stocks"]
    lambdas = np.array([prices.lambda_ for prices in reform.basis.years.values()], np.float64)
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
    }
    return pd.DataFrame(columns, total.index).reset_index()


_FURTHER_YEARLY = (
    *("recognition_benefits", "recognition_actuarial", "recognition_market", "recognition_stocks"),
    *("new_benefits", "new_actuarial", "new_market", "new_stocks"),
    *("sold_value", "pool_value", "pool_benefits", "fund_value", "fund_payouts"),
    *("people", "earners"),
)


def cohorts_table(reform: Reform, flows: pd.DataFrame, accrued: pd.DataFrame) -> pd.DataFrame:
    """Stocks are at the start. Flows are present values then, at the safe rate, over the run."""
    start, path = reform.world.scenario.start_year, reform.world.path
    discount = np.concatenate(([1.0], np.cumprod(path.discount)))[flows["year"] - start]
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
        "first_payment_year": [reform.world.cohorts[b].first_payment_year for b in sums.index],
        "price": at_start["price"],
        "actuarial_price": at_start["actuarial_price"],
        "accrued_paaws": owed["paaws"],
        "accrued_actuarial": owed["actuarial"],
        "accrued_market": owed["market"],
        "accrued_in_payment": owed["in_payment"],
        "accrued_stocks": owed["stocks"],
    }
    return pd.DataFrame(columns, sums.index).join(sums).reset_index()
