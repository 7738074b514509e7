"""The main charts of Geanakoplos and Zeldes (2009 and 2011), drawn from this model."""

from collections.abc import Mapping

import altair as alt
import numpy as np
import pandas as pd

from market.arrays import Floats
from market.cointegrated import Cointegrated
from market.factors import FactorModel
from market.wage_bonds import Actuarial, WageBondModel, risk_premium
from paaw.analysis.markets.indexing import indexing_costs
from paaw.studies.replication.example_workers import STEADY, WORKERS
from paaw.studies.replication.gz11 import KAPPA, MODEL, PREMIUM, QUARTERLY, SAFE_RATE, WAGE_GROWTH

Chart = alt.Chart | alt.FacetChart

_MATURITIES = np.arange(1, 76)
_IN_WAGES = "Average wages"
_BY_WORKER = (
    ("3.3", "Additional PAAWs per additional contribution", "per_contribution", "PAAWs", 1),
    ("3.4", "Change in PAAW balances", "award", "PAAWs", 1),
    ("3.5", "PAAW balances", "balance", "PAAWs", 1),
    ("3.7", "PAAW balances under two accrual rules", "balance", "PAAWs", 2),
    ("3.9", "Value of accrued PAAWs, to a living worker", "value", _IN_WAGES, 1),
    ("3.10", "Average match rate", "average_match", "Match", 1),
    ("3.11", "Marginal match rate", "marginal_match", "Match", 1),
    ("3.12", "Average match rate under two accrual rules", "average_match", "Match", 2),
    ("3.13", "Marginal match rate under two accrual rules", "marginal_match", "Match", 2),
    ("3.14", "Average match rate under automatic balance", "balanced_average_match", "Match", 2),
    ("3.15", "Marginal match rate under automatic balance", "balanced_marginal_match", "Match", 2),
)
"""Each with how many rules it shows: the fastest, or both."""


def paper_charts(workers: pd.DataFrame) -> dict[str, Chart]:
    """By file name. ``workers`` is the table of ``example_workers``."""
    charts: dict[str, Chart] = {}
    four = workers[workers["worker"].isin(WORKERS)]
    fastest = four[four["rule"] == "fastest"]
    for number, title, column, unit, rules in _BY_WORKER:
        panel = _by_age(four if rules == 2 else fastest, column, unit).properties(
            width=300, height=190
        )
        panels = panel.facet(alt.Facet("worker:N").title(None), columns=2)
        charts[f"gz09-{number}"] = panels.properties(title=f"GZ09, figure {number}. {title}")
    for number, title, rows, column, unit in (
        ("3.6", "A steady earner of 1.75 average wages", STEADY, "balance", "PAAWs"),
        ("3.8", "Price of one PAAW, to a living holder", WORKERS[0], "price", _IN_WAGES),
    ):
        table = workers[workers["worker"] == rows]
        table = table if column == "balance" else table[table["rule"] == "fastest"]
        chart = _by_age(table, column, unit)
        charts[f"gz09-{number}"] = chart.properties(title=f"GZ09, figure {number}. {title}")
    return charts | _gz11()


def _by_age(table: pd.DataFrame, column: str, unit: str) -> alt.Chart:
    key = alt.Legend(title="Accrual", orient="bottom") if table["rule"].nunique() > 1 else None
    x = alt.X("age:Q").title("Age").scale(domain=(20, 67), nice=False)
    y = alt.Y(f"{column}:Q").title(unit).axis(format="%" if unit == "Match" else "~g")
    return _lines(table[["worker", "rule", "age", column]], x, y, "rule", key)


def _lines(table: pd.DataFrame, x: alt.X, y: alt.Y, by: str, key: alt.Legend | None) -> alt.Chart:
    styles = alt.Color(f"{by}:N", legend=key), alt.StrokeDash(f"{by}:N", legend=key)
    chart: alt.Chart = alt.Chart(table, width=480).mark_line().encode(x, y, *styles)
    return chart


def _gz11() -> dict[str, Chart]:
    def premiums(models: Mapping[str, WageBondModel]) -> dict[str, Floats]:
        return {name: risk_premium(model, _MATURITIES).round(9) for name, model in models.items()}

    # What a one-lag regression finds in this world: a beta of κ, and wages that grow as expected.
    stock_return = (1 + SAFE_RATE) * np.exp(PREMIUM) - 1
    one_lag = FactorModel(
        safe_rate=SAFE_RATE,
        wage_growth=WAGE_GROWTH,
        alpha=WAGE_GROWTH - KAPPA * stock_return,
        betas=(KAPPA,),
        last_returns=(stock_return,),
    )
    by_premium = {f"Equity premium {p:.0%}": Cointegrated(KAPPA, p) for p in (0.03, 0.05, 0.07)}
    approaches: dict[str, WageBondModel] = {
        "Cointegrated": MODEL,
        "Factor model, one lag": one_lag,
        "Actuarial": Actuarial(),
    }
    costs = indexing_costs(QUARTERLY, _MATURITIES, SAFE_RATE, WAGE_GROWTH)
    indexed = {
        "Indexed to prices": costs["price_indexed"],
        "Indexed to wages, actuarial": costs["wage_indexed_actuarial"],
        "Indexed to wages, at market": costs["wage_indexed_market"],
    }
    markdown = {"Cointegrated": MODEL.markdown(_MATURITIES)}
    over_safe = "Discount rate over the safe rate"
    figures: dict[str, tuple[str, str, Mapping[str, Floats | pd.Series]]] = {
        "1": ("Risk premium on wage bonds", over_safe, premiums({"Cointegrated": MODEL})),
        "1b": ("Risk premium, by equity premium", over_safe, premiums(by_premium)),
        "2": ("Market over actuarial price of wage bonds", "Ratio", markdown),
        "3": ("Risk premium under three approaches", over_safe, premiums(approaches)),
        "10": ("Present value of one indexed dollar", "Dollars", indexed),
    }
    charts: dict[str, Chart] = {}
    for number, (title, unit, lines) in figures.items():
        table = pd.DataFrame({"maturity": _MATURITIES, **lines}).melt("maturity", var_name="line")
        x = alt.X("maturity:Q").title("Years to maturity").scale(nice=False)
        y = alt.Y("value:Q").title(unit).axis(format=".1%" if unit == over_safe else "~g")
        chart = _lines(table, x, y, "line", alt.Legend(title=None, orient="bottom"))
        charts[f"gz11-{number}"] = chart.properties(title=f"GZ11, figure {number}. {title}")
    return charts
