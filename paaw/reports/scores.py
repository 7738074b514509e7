"""Scores, packages and solutions as people read them."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from paaw.reports.numbers import money, number, percent
from paaw.reports.text import to_text, wrapped

_UNITS = (
    "Balances and their changes are OASDI's, in percent of today's taxable payroll, and ± is the "
    "sampling error. A value is the gain in income less cost over the run: at the scenario's "
    "market prices, at those of wage history, and at the safe rate."
)
_GAINS = (
    "The change in benefits less payroll taxes, over lifetime earnings, by decade of birth and "
    "fifth of earnings from the lowest. These are present values at the safe rate, over the run."
)


def scores_text(table: pd.DataFrame) -> str:
    rows = [
        {
            "Reform": row["reform"],
            "Change": _points(row["balance_change"]),
            "±": number(100 * row["standard_error"]),
            "Closes": percent(row["share_closed"], 0),
            "Balance": _points(row["balance"]),
            "Last year": _points(row["balance_change_75th"]),
            "Runs out": "no" if pd.isna(row["depletion_year"]) else str(row["depletion_year"]),
            "Market": _trillions(row["market_value"]),
            "History": _trillions(row["history_value"]),
            "Actuarial": _trillions(row["actuarial_value"]),
        }
        for row in table.to_dict("records")
    ]
    return f"{_figures(pd.DataFrame(rows))}\n\n{wrapped(_UNITS)}"


def parts_text(table: pd.DataFrame) -> str:
    names = {"alone": "Alone", "in_sequence": "In sequence", "interaction": "Interaction"}
    shown = (
        own[["part"]]
        .rename(columns={"part": reform})
        .join(own[list(names)].map(_points).rename(columns=names))
        for reform, own in table.groupby("reform", sort=False)
    )
    return "\n\n".join(map(_figures, shown))


def gains_text(table: pd.DataFrame) -> str:
    shown = (
        own.pivot_table("gain", "born", "quintile", dropna=False)
        .map(lambda gain: percent(gain, 1, signed=True))
        .rename(columns=str)
        .rename_axis(index=f"{reform}, {kind}", columns=None)
        .reset_index()
        for (reform, kind), own in table.groupby(["reform", "benefits"], sort=False)
    )
    return "\n\n".join([*map(_figures, shown), wrapped(_GAINS)])


def provisions_text(table: pd.DataFrame, left_out: Mapping[str, str]) -> str:
    scores = ["" if pd.isna(score) else _points(score) for score in table["ssa_score"]]
    shown = table[["id", "vintage", "title"]].assign(**{"SSA's score": scores})
    reasons: dict[str, list[str]] = {}
    for code, reason in left_out.items():
        reasons.setdefault(reason, []).append(code)
    notes = (wrapped(f"{', '.join(codes)}: {reason}", "  ") for reason, codes in reasons.items())
    about = "SSA's scores are in percent of payroll, from the report of that year. Left out:"
    listing = to_text(shown[["id", "SSA's score", "vintage", "title"]], right=["SSA's score"])
    return "\n".join([listing, "", wrapped(about), *notes])


def solution_text(found: Mapping[str, Any]) -> str:
    aim = found["target"]
    does = (
        "keeps the fund solvent and level"
        if isinstance(aim, str)
        else f"gives a balance of {percent(aim, 2)}"
    )
    year = found["depletion_year"]
    return wrapped(
        f"{found['key']} = {found['value']:g}, from the start year on, {does} under "
        f"{found['reform']}. The balance is then {percent(found['balance'], 2, True)} of payroll, "
        f"and the fund {f'runs out in {year}' if year else 'lasts the whole run'}. Against today's "
        f"law the market value is {money(found['market_value'])}, and the actuarial value "
        f"{money(found['actuarial_value'])}."
    )


def _points(share: float) -> str:
    return percent(share, 2, signed=True).removesuffix("%")


def _trillions(dollars: float) -> str:
    return f"{'−' * (round(dollars / 1e11) < 0)}${abs(dollars) / 1e12:,.1f}tn"


def _figures(table: pd.DataFrame) -> str:
    return to_text(table, right=table.columns[1:])
