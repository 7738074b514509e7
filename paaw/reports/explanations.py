"""Headlines that a run and a comparison share, so that both explain a figure in the same words.

Each takes a row of a comparison's ``scenarios`` table, or a run's summary flattened to match. One
that an earlier release saved lacks some fields.
"""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import pandas as pd

from paaw.reports.blocks import Headline
from paaw.reports.numbers import money, number, percent, points

Row = Mapping[Any, Any]
TWO_LEGACY_TAXES = (
    "The legacy tax is a share of all income. Each rate values the cost and future income "
    "alike, and the two differ since markets price the risk in that income."
)
WHAT_A_MEASURE_CLOSES = (
    "A tax rise on the measure's own payroll, or a cut in its own benefits, closes that row's "
    "shortfall at those prices and nothing else: the fund may still run out."
)
_LEAST_DOLLARS = 1000
"""A national total under this is rounding."""


def as_row(summary: Mapping[str, Any]) -> Row:
    """``legacy_tax.market`` becomes ``legacy_tax_market``, and ``solvency`` loses its prefix."""
    solvency = summary.get("solvency", {})
    parts = {name: x for name, x in {**summary, **solvency}.items() if isinstance(x, Mapping)}
    row = {f"{name}_{key}": x for name, part in parts.items() for key, x in part.items()}
    views = summary.get("market_range", {}).items()
    return {f"{n}_{view}": x for view, own in views for n, x in own.items()} | row | dict(solvency)


def market_range(
    row: Row, name: str, shown: Callable[[float], str], lead: str = "The papers' model"
) -> str:
    """A further sentence, with the figure under three views of how far wages follow stocks."""
    values = [row.get(f"{name}_{view}", math.nan) for view in ("papers", "history", "actuarial")]
    if pd.isna(values).any():
        return ""
    papers, history, actuarial = map(shown, values)
    return f" {lead} gives {papers}, wage history {history} and the actuarial method {actuarial}."


def legacy_tax(row: Row) -> list[Headline]:
    safe, marked = row["legacy_tax_actuarial"], row["legacy_tax_market_base"]
    if pd.isna(safe):
        return []
    value, sentence, why = percent(safe, 2), "Would service the transition cost for ever", ""
    if pd.isna(marked):
        sentence += (
            ", with the cost and future income both valued at the safe rate. This pricing model "
            "gives that income no finite market value."
        )
    elif percent(marked, 2) == value:
        sentence += ", whether the cost and future income are valued at the safe rate or at market."
    else:
        value += f" or {percent(marked, 2)}"
        sentence += ", with it and future income valued at the safe rate, or both at market."
        why = "They differ because " + (
            "markets mark risky, distant income down by more than the cost."
            if abs(marked) > abs(safe)
            else "this pricing model raises the value of that income relative to the cost."
        )
    sentence += market_range(
        row, "legacy_tax", partial(percent, places=2), "At market, the papers' model"
    )
    return [Headline("Legacy tax on all income", value, sentence, why)]


def formula_changes_accruals(row: Row) -> bool:
    return any(_notable(row.get(f"formula_loss_{basis}")) for basis in ("actuarial", "market"))


def losses(row: Row) -> list[Headline]:
    """What a changed formula and a haircut take from benefits that were already earned."""
    if not formula_changes_accruals(row) and not _notable(row.get("haircut_loss_actuarial")):
        return []
    today = row["accrued_current_law_actuarial"]
    formula, haircut = row["formula_loss_actuarial"], row["haircut_loss_actuarial"]
    total, marked = formula + haircut, row["formula_loss_market"] + row["haircut_loss_market"]
    by_formula = f"the changed formula {'takes' if formula > 0 else 'adds'} {money(abs(formula))}"
    sentence = (
        f"{percent(abs(total) / today, 0)} of the {money(today)} already earned under today's law: "
        f"{by_formula if formula_changes_accruals(row) else 'the formula is unchanged'}, and "
        f"{f'the haircut takes {money(haircut)}' if _notable(haircut) else 'there is no haircut'}. "
        f"At market value the {'loss' if marked > 0 else 'gain'} is {money(abs(marked))}."
    )
    label = f"Accrued benefits {'lost' if total > 0 else 'added'}, actuarial value"
    return [Headline(label, money(abs(total)), sentence)]


def lambda_against_today(row: Row) -> str:
    """A further sentence, if λ is a multiple of another formula than today's."""
    own, today = row["lambda_first"], row.get("lambda_first_current_law")
    if pd.isna(today) or number(own) == number(today):
        return ""
    return (
        f" With today's formula it would start at {number(today)}. It is "
        f"{'higher' if own > today else 'lower'} because this formula is worth "
        f"{'less' if own > today else 'more'}: the same contributions buy no "
        f"{'more' if own > today else 'less'}."
    )


def balancing_change(row: Row, fund: str) -> list[Headline]:
    """The change in taxes, or in benefits, that brings that fund's actuarial balance to zero."""
    rise, cut = row.get("tax_rise_to_balance"), row.get("benefit_cut_to_balance")
    if rise is None or pd.isna(rise):
        return []
    sentence = (
        f"{'Added to' if rise >= 0 else 'Taken off'} the payroll tax on all taxed earnings from "
        "the first year, with pay as it is, it brings the actuarial balance to zero."
    )
    if cut is not None and cut <= 1:
        sentence += (
            f" So would {'cutting' if cut >= 0 else 'raising'} every benefit by "
            f"{percent(abs(cut))}, those in payment too."
        )
    solve = "Run paaw solve to allow for employers who pass a tax on."
    label = f"Tax {'rise' if rise >= 0 else 'cut'} to balance {fund}"
    return [Headline(label, points(abs(rise)), sentence, solve)]


def _notable(dollars: float | None) -> bool:
    return dollars is not None and abs(dollars) >= _LEAST_DOLLARS
