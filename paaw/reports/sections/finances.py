"""A pay-as-you-go system's income, cost and reserves by fund, and whom it pays."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import pandas as pd

from paaw.reports import numbers
from paaw.reports.blocks import Figure, Section, Table
from paaw.reports.charts import Axis, lines, stacked
from paaw.reports.explanations import Row, as_row
from paaw.reports.funds import KEY, by_fund, tables_by_fund
from paaw.reports.numbers import money, number, percent, points
from paaw.reports.results import Results

_MILLION = 1e6
_SUMMARY: dict[str, Callable[[Row], str]] = {
    "Income rate, with reserves": lambda r: percent(r["income_rate"], 2),
    "Cost rate, with a year's cost in hand": lambda r: percent(r["cost_rate"], 2),
    "Actuarial balance": lambda r: percent(r["actuarial_balance"], 2, signed=True),
    "Its sampling error": lambda r: points(r["standard_error"]),
    "Tax rise to balance": lambda r: points(r["tax_rise_to_balance"]),
    "Unfunded obligation": lambda r: money(r["unfunded_obligation"]),
    "Fund runs out": lambda r: numbers.year(r["depletion_year"], "No"),
    "Payable at the end": lambda r: percent(r["share_payable_last_year"], 0),
}
_BENEFICIARIES = {
    "retired_in_december": "Retired workers",
    "disabled_workers": "Disabled workers",
    "spouses": "Spouses",
    "widows": "Widow(er)s",
    "children": "Children",
}


def finances(results: Results) -> Section:
    years, summaries = results.tables["years"], by_fund(as_row(results.summary))
    funds = tables_by_fund(years)
    return Section(
        "finances",
        "Income, cost and the trust funds",
        [
            f"{KEY} The law keeps the two funds apart, so OASDI's reserves assume that either may "
            "draw on the other.",
            "Scheduled benefits are what the formula promises. A trust fund cannot borrow, so "
            "once it is empty only the share that income covers is payable. Rates are shares of "
            "the payroll that today's law would tax, so a reform's can be set beside today's.",
            Table(
                "Each fund over the whole run",
                "Present values, at the trust funds' yields.",
                ["Figure", *summaries],
                [[label, *map(show, summaries.values())] for label, show in _SUMMARY.items()],
            ),
            _rates(years["year"], *next(iter(funds.items()))),
            _selected_years(years, funds),
            *_reserves(years["year"], funds),
        ],
    )


def beneficiaries(results: Results) -> Section | None:
    years = results.tables["years"]
    if not set(_BENEFICIARIES) <= set(years):  # Saved by an earlier release.
        return None
    counts = (years[list(_BENEFICIARIES)] / _MILLION).rename(columns=_BENEFICIARIES)
    counts = counts.dropna(axis=1)  # A flat loading counts no families.
    counts.insert(0, "Year", years["year"])
    rows = _selected(counts).itertuples(index=False)
    return Section(
        "paid",
        "Who is paid",
        [
            "Someone who draws a benefit as a retired worker and more as a spouse or survivor "
            "counts once, as a retired worker. Spouses, widow(er)s and children are those whom "
            "OASI pays. Disabled workers' families are in DI's cost, but not in these counts.",
            stacked(
                "beneficiaries",
                "Beneficiaries by type",
                "In December.",
                counts,
                Axis("Millions of people"),
            ),
            Table(
                "Beneficiaries in selected years",
                "Millions, in December.",
                list(counts.columns),
                [[str(year), *(number(count, 1) for count in row)] for year, *row in rows],
            ),
        ],
    )


def _rates(year: "pd.Series[Any]", fund: str, own: pd.DataFrame) -> Figure:
    rates = {
        "Year": year,
        "Cost, as scheduled": own["cost_rate"],
        "Cost, as payable": own["cost_rate"] * own["share_payable"],
        "Income": own["income_rate"],
    }
    return lines(
        "income-and-cost",
        f"Income and cost rates, {fund}",
        "Income is the payroll tax and the tax on scheduled benefits, without interest.",
        pd.DataFrame(rates),
        Axis("Share of taxable payroll", "%"),
    )


def _reserves(year: "pd.Series[Any]", funds: Mapping[str, pd.DataFrame]) -> Iterator[Figure]:
    """DI's ratio can be many times the others', so it has its own scale."""
    for name, shown in (("trust-fund-ratio", ("OASDI", "OASI")), ("di-trust-fund-ratio", ("DI",))):
        if ratios := {fund: funds[fund]["trust_fund_ratio"] for fund in shown if fund in funds}:
            yield lines(
                name,
                f"Trust fund ratio, {' and '.join(ratios)}",
                "Reserves on 1 January over that year's scheduled cost.",
                pd.DataFrame({"Year": year, **ratios}),
                Axis("Share of a year's cost", ",.0%"),
            )


def _selected_years(years: pd.DataFrame, funds: Mapping[str, pd.DataFrame]) -> Table:
    (lead, own), *others = funds.items()
    balances = {fund: rates["income_rate"] - rates["cost_rate"] for fund, rates in funds.items()}
    of_gdp = years["current_law_payroll"] / years["gdp"]
    shares = {
        "Income": own["income_rate"],
        "Cost": own["cost_rate"],
        "Balance": balances[lead],
        **{f"Balance, {fund} alone": balances[fund] for fund, _ in others},
        "Cost, of GDP": own["cost_rate"] * of_gdp,
        "Balance, of GDP": balances[lead] * of_gdp,
    }
    table = pd.DataFrame({"Year": years["year"], **shares, "Share payable": own["share_payable"]})
    return Table(
        f"Selected years, {lead}",
        "Shares of taxable payroll, unless marked. Benefits are as scheduled.",
        list(table.columns),
        [
            [str(year), *(percent(share, 2) for share in row), percent(payable, 0)]
            for year, *row, payable in _selected(table).itertuples(index=False)
        ],
    )


def _selected(table: pd.DataFrame) -> pd.DataFrame:
    years = table["Year"]
    return table[years.isin([years.min(), years.min() + 9, *range(2050, 2300, 25), years.max()])]
