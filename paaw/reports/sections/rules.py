"""Accrual and balancing rules, side by side."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from paaw.reports.blocks import Section, Table
from paaw.reports.explanations import Row
from paaw.reports.numbers import number, percent
from paaw.reports.results import Comparison
from paaw.reports.text import page_text

_MODELS = {"right": "If the pricing model is right", "wrong": "If it is wrong about wages"}
_STEADINESS = {
    "lambda_change": "λ changes",
    "rate_change": "Tax changes",
    "cohort_gap": "Neighbours differ",
    "cohort_spread": "Cohorts' spread",
}


def rules(comparison: Comparison) -> Section | None:
    if "rules" not in comparison.tables:
        return None
    rows, last = comparison.tables["rules"].to_dict("records"), comparison.summary["last_year"]
    steadiness = Table(
        "Balancing: who bears the risk",
        "Changes are mean sizes from one year, or one retiring cohort's replacement rate, to the "
        "next, over random paths. The spread is among all cohorts on a path. "
        f"The funded ratio is that of {last}: on the central path, and "
        "from the 5th to the 95th percentile.",
        ["Scenario", "Rule", *_STEADINESS.values(), "Funded", "Range"],
        [
            [
                row["scenario"],
                row["balance"],
                *(percent(row[name]) for name in _STEADINESS),
                percent(row["funded_ratio"], 0),
                " to ".join(dict.fromkeys(percent(row[f"funded_ratio_p{p}"], 0) for p in (5, 95))),
            ]
            for row in rows
        ],
    )
    incentives = Table(
        "Accrual: progressivity and the incentive to work",
        "For typical workers who turn 20 at the start. Progressivity is a low earner's awards for "
        "each dollar paid, over a high earner's. The gap is the mean distance between the marginal "
        "match rate and the true incentive, in points.",
        ["Scenario", "Rule", "Progressivity", "Incentive gap"],
        [
            [
                row["scenario"],
                row["accrual"],
                number(row["progressivity"]),
                number(100 * row["incentive_gap"], 1),
            ]
            for row in rows
        ],
    )
    return Section("rules", "Rules", [steadiness, incentives])


def balancing_text(table: pd.DataFrame, last_year: int) -> str:
    """From ``balancing_table``."""

    def span(row: Row, name: str, shown: Callable[[float], str]) -> str:
        return " to ".join(dict.fromkeys(shown(row[f"{name}_p{p}"]) for p in (5, 95)))

    whole = partial(percent, places=0)
    ranges: dict[str, Callable[[float], str]] = {"lambda": partial(number, places=1)}
    ranges |= {"rate": whole, "replacement": whole, "funded_ratio": whole}
    sections = []
    for model, title in _MODELS.items():
        rows = [
            [row["balance"], whole(row["lambda_spread"]), whole(row["cohort_spread"])]
            + [span(row, name, shown) for name, shown in ranges.items()]
            for row in table[table["model"] == model].to_dict("records")
        ]
        header = ["Rule", "λ spread", "Cohorts' spread", "λ", "Tax", "Replacement", "Funded"]
        note = f"They hold nine paths in ten, in {last_year}."
        sections.append(
            Section(model, title, [Table("The last four are ranges", note, header, rows)])
        )
    about = (
        "Wages, stocks, interest rates and longevity are random, and a hedge holds no bond beyond "
        "30 years. A spread is the relative deviation along a typical path: of λ across years, and "
        "of replacement rates across cohorts. What workers do not bear is left in the fund."
    )
    return page_text("Balancing rules under all risks", about, [], sections)
