"""A statement's balance over the years: a chart for a page, and bars for a terminal."""

import math
from typing import NamedTuple

import numpy as np

from paaw.analysis.personal.statement import Statement
from paaw.reports.blocks import Figure, Table
from paaw.reports.numbers import number

_TITLE = "Your balance"
_BAR = 30
_MOST_BARS = 8


class _Balances(NamedTuple):
    """PAAWs by year."""

    so_far: dict[int, float]
    ahead: dict[int, float]
    note: str

    @property
    def most(self) -> float:
        return max((self.so_far | self.ahead).values(), default=0.0)


def balance_chart(statement: Statement) -> list[Figure]:
    """None for someone who never accrued anything."""
    import pandas as pd

    from paaw.reports.charts import Axis, lines

    so_far, ahead, note = balances = _balances(statement)
    if balances.most <= 0:
        return []
    data = pd.DataFrame({"Year": list(so_far | ahead)})
    data["So far"] = data["Year"].map(so_far)
    if ahead:
        data["As assumed"] = data["Year"].map({max(so_far): so_far[max(so_far)]} | ahead)
    return [lines("balance", _TITLE, note, data, Axis("PAAWs", ".3~f"))]


def balance_bars(statement: Statement) -> list[Table]:
    """Some years, evenly spread, and any that is only assumed."""
    so_far, ahead, note = balances = _balances(statement)
    if balances.most <= 0:
        return []
    years = np.linspace(0, len(so_far) - 1, _MOST_BARS).round().astype(int) + min(so_far)
    rows = [
        [str(year), number(paaws, 4), ("█" * round(_BAR * paaws / balances.most)).ljust(_BAR, "·")]
        for year, paaws in ({year: so_far[year] for year in years.tolist()} | ahead).items()
    ]
    return [Table(_TITLE, note, ["Year", "PAAWs", ""], rows)]


def _balances(statement: Statement) -> _Balances:
    summary, start = statement.summary, statement.summary["start_year"]
    so_far = {
        row["year"]: row["accrued" if math.isnan(row["balance"]) else "balance"]
        for row in statement.rows
    }
    note, ahead = "In PAAWs, at the end of each year.", {}
    if min(so_far, default=start) < start:
        note += f" Before {start}, what your work had accrued."
    outlook = summary.get("outlook")
    if outlook and so_far and outlook["year"] > summary["year"]:
        ahead[outlook["year"]] = outlook["balance"]
        note += f" The last step is straight to what you would own in {outlook['year']}."
    return _Balances(so_far, ahead, note)
