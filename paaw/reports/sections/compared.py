"""Scenarios' finances and settings, side by side."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from paaw.reports import explanations
from paaw.reports.blocks import Figure, Section, Table
from paaw.reports.charts import COLOURS, Axis, lines
from paaw.reports.explanations import Row
from paaw.reports.funds import MEANINGS, tables_by_fund
from paaw.reports.numbers import money, number, percent, points, year
from paaw.reports.results import Comparison
from paaw.reports.sections.assumptions import differences


def with_error(value: float, error: float | None, places: int, signed: bool = True) -> str:
    """A rate and its standard error, which is in points and never shown as zero."""
    if pd.isna(value):
        return ""
    shown = percent(value, places, signed)
    if not error or pd.isna(error):
        return shown
    return f"{shown} ± {max(100 * error, 10**-places):.{places}f}"


_PAY_AS_YOU_GO: dict[str, Callable[[Row], str]] = {
    "Actuarial balance": lambda r: with_error(
        r["actuarial_balance"], r["actuarial_balance_error"], 2
    ),
    "Change": lambda r: with_error(r["balance_change"], r["balance_change_error"], 2),
    "Shortfall closed": lambda r: with_error(r.get("share_closed", math.nan), None, 0, False),
    "Tax rise to balance": lambda r: points(r.get("tax_rise_to_balance")),
    "Last year's balance": lambda r: percent(r["last_year_balance"], 2, signed=True),
    "Fund runs out": lambda r: year(r["depletion_year"], "No"),
    "Payable at the end": lambda r: percent(r["share_payable_last_year"], 0),
}
_ACCOUNTS: dict[str, Callable[[Row], str]] = {
    "Transition cost, actuarial": lambda r: money(r["transition_cost_actuarial"]),
    "At market": lambda r: money(r["transition_cost_market"]),
    "Legacy tax, actuarial": lambda r: percent(r["legacy_tax_actuarial"], 2),
    "Legacy tax at market": lambda r: percent(r["legacy_tax_market_base"], 2),
    "First λ": lambda r: number(r["lambda_first"]),
    "Last λ": lambda r: number(r["lambda_last"]),
}


def finances(comparison: Comparison) -> Section:
    table, blocks = comparison.tables["scenarios"], list[str | Figure | Table]()
    paygo, accounts = (table[table["system"] == system] for system in ("pay-as-you-go", "paaw"))
    note = (
        "Rates are shares of the payroll that today's law would tax. The tax rise, on the "
        "scenario's own payroll, brings its actuarial balance to zero."
    )
    for fund, own in tables_by_fund(paygo).items():
        title = f"Pay-as-you-go scenarios, {fund}: {MEANINGS[fund]}"
        blocks += _side_by_side(title, note, own.assign(scenario=paygo["scenario"]), _PAY_AS_YOU_GO)
        note = ""
    blocks += _side_by_side("Personal accounts", explanations.TWO_LEGACY_TAXES, accounts, _ACCOUNTS)
    if any(map(explanations.losses, table.to_dict("records"))):
        blocks.append(_losses(accounts.to_dict("records")))
    return Section("finances", "Finances", [*blocks, *_paths(comparison.tables["years"])])


def _paths(years: pd.DataFrame) -> Iterator[Figure]:
    def path(values: "pd.Series[Any]") -> pd.DataFrame:
        known = years.assign(value=values).dropna(subset="value")
        return by_scenario(known, "year", "value").rename(columns={"year": "Year"})

    (fund, own), *_ = tables_by_fund(years).items()
    if len(ratios := path(own["trust_fund_ratio"])):
        title = f"The {fund} trust fund's path"
        note = "Reserves on 1 January over that year's scheduled cost."
        note += f" Under {ratios.columns[1].strip()}." * (len(ratios.columns) == 2)
        shown = ratios[(ratios["Year"] % 10 == 0) | ratios.index.isin([0, len(ratios) - 1])]
        rows = [[name, *(percent(x, 0) for x in shown[name])] for name in shown.columns[1:]]
        drawn = lines("fund-path", title, note, ratios, Axis("Share of a year's cost", ",.0%"))
        yield replace(drawn, as_text=Table(title, note, ["", *map(year, shown["Year"])], rows))
    if len(balances := path(own["income_rate"] - own["cost_rate"])):
        title, axis = f"Income less scheduled cost, {fund}", Axis("Share of taxable payroll", "%")
        yield lines("yearly-balance", title, "Pay-as-you-go scenarios.", balances, axis)
    if len(lambdas := path(years["lambda"])):
        title = "λ, the multiple of the formula that is awarded"
        yield lines("lambda-path", title, "Personal accounts.", lambdas, Axis("λ", ".2f"))


def _side_by_side(
    title: str, note: str, rows: pd.DataFrame, columns: Mapping[str, Callable[[Row], str]]
) -> list[Table]:
    """A column that is blank in every row is left out."""
    records = rows.to_dict("records")
    shown = {name: cells for name, show in columns.items() if any(cells := [*map(show, records)])}
    named = [list(row) for row in zip(rows["scenario"], *shown.values(), strict=True)]
    return [Table(title, note, ["Scenario", *shown], named)] if records else []


def _losses(rows: list[dict[Any, Any]]) -> Table:
    columns = {
        "accrued_current_law": "Accrued under today's law",
        "formula_loss": "Lost to the formula",
        "haircut_loss": "Lost to the haircut",
    }
    return Table(
        "Accrued benefits that personal accounts do not recognise",
        "Actuarial values, with market ones in brackets. A negative loss is a gain. A smaller "
        "formula raises λ, but contributions buy no more than before.",
        ["Scenario", *columns.values(), "First λ with today's formula"],
        [
            [
                row["scenario"],
                *(f"{money(row[f'{n}_actuarial'])} ({money(row[f'{n}_market'])})" for n in columns),
                number(row["lambda_first_current_law"]),
            ]
            for row in rows
        ],
    )


def by_scenario(table: pd.DataFrame, across: str, values: str) -> pd.DataFrame:
    """A column for each scenario, for as many as a chart has colours."""
    names = table["scenario"].unique()[: len(COLOURS)]
    wide = table.pivot(index=across, columns="scenario", values=values).reindex(columns=names)
    return wide.rename(columns=lambda name: f"{name} ").reset_index()


def settings(comparison: Comparison) -> Section:
    (first, theirs), *others = comparison.scenarios.items()
    rows = [[name, *row] for name, own in others for row in differences(own, theirs)]
    summary = comparison.summary
    return Section(
        "settings",
        "What differs",
        [
            *(f"{name}: {scenario.title}." for name, scenario in comparison.scenarios.items()),
            Table("Settings", "Rates are fractions.", ["Scenario", "Key", "Value", first], rows),
            f"Made by paaw {summary['version']}, with seed {summary['seed']}. comparison.json, "
            "saved beside this page, has every setting.",
        ],
    )
