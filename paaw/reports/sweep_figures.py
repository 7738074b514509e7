"""The figures by which a sweep's cases are shown, on the page and in the terminal."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import pandas as pd

from paaw.reports.explanations import TWO_LEGACY_TAXES
from paaw.reports.funds import KEY
from paaw.reports.numbers import TRILLION, money, number, percent, year

_TAX = "Legacy tax, with the cost and future income both at"


class Measure(NamedTuple):
    column: str
    title: str
    heading: str
    unit: str
    written: Callable[[float], str]
    axis_format: str
    scale: float = 1


def _dollars(column: str, title: str, heading: str) -> Measure:
    unit = "Trillions of start-year dollars"
    return Measure(column, title, heading, unit, money, ",.4~r", TRILLION)


def _share(column: str, title: str, heading: str, unit: str, places: int) -> Measure:
    return Measure(column, title, heading, unit, partial(percent, places=places), ".2~%")


def _of_fund(name: str, key: str) -> tuple[Measure, Measure]:
    balance, depleted = f"{key}.actuarial_balance", f"{key}.depletion_year"
    title, heading = f"Year the {name} fund runs out", f"{name} runs out"
    return (
        _share(balance, f"Actuarial balance, {name}", f"{name} balance", "Of taxable payroll", 2),
        Measure(depleted, title, heading, "Year", year, "d"),
    )


_MEASURES = (
    *_of_fund("OASDI", "solvency.oasdi"),
    *_of_fund("OASI", "solvency"),
    *_of_fund("DI", "solvency.di"),
    _dollars("accrued_liability.actuarial", "Accrued benefits, actuarial", "Accrued, actuarial"),
    _dollars("accrued_liability.market", "Accrued benefits, market", "Accrued, market"),
    _dollars("transition_cost.market", "Transition cost, market", "Transition, market"),
    _dollars("formula_loss.actuarial", "Accrued benefits lost to the formula", "Formula loss"),
    _dollars("haircut_loss.actuarial", "Accrued benefits lost to the haircut", "Haircut loss"),
    _share("legacy_tax.actuarial", f"{_TAX} the safe rate", "Tax, actuarial", "Of all income", 2),
    _share("legacy_tax.market_base", f"{_TAX} market", "Tax, market", "Of all income", 2),
    Measure("lambda.first", "λ in the first year", "First λ", "Award multiple", number, ".3~f"),
    Measure("lambda.last", "λ in the last year", "Last λ", "Award multiple", number, ".3~f"),
    _share("hedge.stock_share", "Share of the hedge in stocks", "Stocks", "Share at the start", 1),
    Measure(
        "rules.funded_ratio_p5",
        "Funded ratio in the last year, 5th percentile",
        "Funded, p5",
        "Assets over liabilities",
        number,
        ".3~f",
    ),
)
_NOTES = {
    "solvency.oasdi.actuarial_balance": KEY,
    "formula_loss.actuarial": "The formula loss is what a changed formula takes from benefits "
    "already earned under today's law, before any haircut.",
    "legacy_tax.actuarial": TWO_LEGACY_TAXES,
}


def measures_in(table: pd.DataFrame) -> list[Measure]:
    """Those that some case has. A loss that is zero in every case is left out."""
    found = [m for m in _MEASURES if m.column in table and table[m.column].notna().any()]
    return [m for m in found if "_loss." not in m.column or table[m.column].fillna(0).any()]


def written_cases(table: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """A row of text for each case that ran."""
    ran = table[table["status"] == "ok"]
    columns = {"Case": ran["case"].map(str)} | {key: ran[key].map(label) for key in keys}
    for measure in measures_in(ran):
        written = ran[measure.column].astype(float).map(measure.written, na_action="ignore")
        columns[measure.heading] = written.fillna("")
    return pd.DataFrame(columns)


def notes_on_cases(table: pd.DataFrame) -> list[str]:
    """What the headings of ``written_cases`` leave unsaid."""
    shown = {measure.column for measure in measures_in(table)}
    return [note for column, note in _NOTES.items() if column in shown]


def label(value: object) -> str:
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
