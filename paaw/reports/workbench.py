"""The workbench's answer to a plan: a sentence, a few figures and two charts."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from paaw.reports import charts
from paaw.reports.blocks import Figure, Headline
from paaw.reports.numbers import money, number, percent, points

_FIFTHS = ("Lowest", "Second", "Middle", "Fourth", "Highest")
_SHADES = (0.0005, 0.005, 0.015)
"""Of lifetime earnings: the gains or losses from which a cell is shaded more deeply."""
_AGAINST = {
    "payable": ("If benefits are what the fund can pay", "Both sides are cut when it runs out."),
    "scheduled": ("If benefits are paid as scheduled", "Nobody is charged for a shortfall."),
}
_LOW = 190
"""Pixels."""
_LEAST_SHOWN, _LEAST_CLOSED = 0.00005, 0.005


class Scored(NamedTuple):
    row: dict[str, Any]
    years: pd.DataFrame
    """OASDI's, as are today's."""
    gains: pd.DataFrame
    today: dict[str, Any]
    todays_years: pd.DataFrame


class Opening(NamedTuple):
    summary: dict[str, Any]
    start_year: int


class Grid(NamedTuple):
    title: str
    note: str
    header: Sequence[str]
    rows: Mapping[str, Sequence[tuple[str, str]]]
    """Each cell's text, and the class that shades it."""


class Answer(NamedTuple):
    sentence: str
    closed: float | None
    headlines: list[Headline]
    figures: list[Figure]
    grids: list[Grid]


def worded(found: Scored | Opening) -> Answer:
    return _of_score(found) if isinstance(found, Scored) else _of_accounts(found)


def _of_score(found: Scored) -> Answer:
    row, today, (start, last) = found.row, found.today, found.years["year"].iloc[[0, -1]]
    closed, year = row["share_closed"] or 0, row["depletion_year"]
    fate = f"runs out in {year}" if year else f"lasts through {last}"
    does = f"closes {_share(closed)} of the shortfall"
    does = does if closed >= 0 else f"widens the shortfall by {_share(-closed)}"
    does = does if abs(closed) >= _LEAST_CLOSED else "hardly changes the shortfall"
    sentence = f"This plan {does}. The fund {fate}."
    sentence = f"Under today's law the fund {fate}." if row == today else sentence
    after = _afterwards(found.years)
    flips = row["market_value"] < 0 < row["actuarial_value"]
    why = " Markets mark taxes down for wage risk, but not benefits that follow prices." * flips
    noise = row["standard_error"] or 0
    error = f" The change has a sampling error of {points(noise)}." * (noise >= _LEAST_SHOWN)
    headlines = [
        Headline(
            "Shortfall closed",
            _share(closed),
            f"The 75-year balance goes from {percent(today['balance'], 2, signed=True)} of payroll "
            f"to {percent(row['balance'], 2, signed=True)}.{error}",
        ),
        Headline(
            "The fund runs out",
            str(year or f"Not by {last}"),
            after
            + f" Under today's law it runs out in {today['depletion_year']}." * (row != today),
        ),
        Headline(
            "Gain to the fund, market value",
            money(row["market_value"]),
            f"Through {last}, in {start} dollars. It is {money(row['history_value'])} on wages as "
            f"they have behaved, and {money(row['actuarial_value'])} at the safe rate.{why}",
        ),
    ]
    grids = [
        _grid(found.gains[found.gains["benefits"] == kind], *_AGAINST[kind]) for kind in _AGAINST
    ]
    return Answer(sentence, closed, headlines, _paths(found.years, found.todays_years), grids)


def _afterwards(years: pd.DataFrame) -> str:
    ratios, payable = years["trust_fund_ratio"].to_numpy(), years.set_index("year")["share_payable"]
    if (cut := payable[payable < 1]).empty:
        trend = "rising" if ratios[-1] >= ratios[-2] else "falling"
        return f"It then holds {number(ratios[-1], 1)} years' cost, and is {trend}."
    if cut.index[-1] == payable.index[-1]:
        return f"Income pays {_share(cut.iloc[-1])} of benefits in {cut.index[-1]}."
    return (
        f"Income then pays as little as {_share(cut.min())} of benefits, and all of them again "
        f"from {cut.index[-1] + 1}."
    )


def _share(closed: float) -> str:
    """What is not quite whole never reads as 100%."""
    return percent(min(closed, 0.99) if closed < 1 else closed, 0)


def _paths(plan: pd.DataFrame, today: pd.DataFrame) -> list[Figure]:
    rates = {"Income": plan["income_rate"], "Cost": plan["cost_rate"]}
    rates |= {"Income, today's law": today["income_rate"], "Cost, today's law": today["cost_rate"]}
    funds = {"This plan": plan["trust_fund_ratio"], "Today's law": today["trust_fund_ratio"]}
    drawn = (
        ("rates", "Income against cost", "Over today's taxable payroll.", rates, ".0%", False),
        ("fund", "The trust fund", "In years of cost, on 1 January.", funds, ",.3~r", True),
    )
    figures = [
        charts.lines(name, title, note, pd.DataFrame({"Year": plan["year"]} | series), axis)
        for name, title, note, series, style, zero in drawn
        for axis in [charts.Axis("", style, zero)]
    ]
    for figure in figures:
        figure.spec["height"] = _LOW
    return figures


def _grid(gains: pd.DataFrame, title: str, note: str) -> Grid:
    def cell(gain: float) -> tuple[str, str]:
        depth = int(np.searchsorted(_SHADES, abs(np.nan_to_num(gain)), "right"))
        text = percent(gain, 1, signed=True) if depth or np.isnan(gain) else "0.0%"
        return text, f"{'gain' if gain > 0 else 'loss'}-{depth}"

    rows = {str(born): list(map(cell, own["gain"])) for born, own in gains.groupby("born")}
    return Grid(title, note, ["Born", *_FIFTHS], rows)


def _of_accounts(found: Opening) -> Answer:
    summary, start = found.summary, found.start_year
    cost, tax, hedge = (summary[name] for name in ("transition_cost", "legacy_tax", "hedge"))
    views, rate = summary["market_range"], partial(percent, places=2)

    def others(name: str, shown: Any) -> str:
        history, safe = (shown(views[view][name]) for view in ("history", "actuarial"))
        return f" It is {history} on wages as they have behaved, and {safe} at the safe rate."

    headlines = [
        Headline(
            "Transition cost, market value",
            money(cost["market"]),
            f"Benefits already earned, less the trust fund, in {start} dollars."
            + others("transition_cost", money),
        ),
        Headline(
            "Legacy tax, market value",
            rate(tax["market"]),
            "The share of all income that services it for ever." + others("legacy_tax", rate),
        ),
        Headline(
            f"λ in {start}",
            number(summary["lambda"]["first"]),
            "The multiple of the benefit formula that contributions buy."
            + others("lambda_first", number),
        ),
        Headline(
            "Share of the hedge in stocks",
            percent(hedge["stock_share"], 0),
            f"{money(hedge['stocks'])} of stocks and {money(hedge['bonds'])} of indexed bonds "
            "would move in step with workers' own accounts.",
        ),
    ]
    names = {"papers": "Market", "history": "Wage history", "actuarial": "Safe rate"}
    figures = [
        charts.bars(
            name,
            title,
            "By how wage risk is priced.",
            pd.DataFrame({"View": names.values(), title: [views[v][name] / scale for v in names]}),
            charts.Axis(unit, style),
        )
        for name, title, unit, style, scale in (
            ("transition_cost", "Transition cost", f"Trillions of {start} dollars", ".1f", 1e12),
            ("legacy_tax", "Legacy tax", "Share of all income", ".1%", 1),
        )
    ]
    sentence = (
        f"Moving to these accounts costs {money(cost['market'])} at market prices, or a tax of "
        f"{rate(tax['market'])} of income for ever."
    )
    return Answer(sentence, None, headlines, figures, [])
