"""A pay-as-you-go system's odds, as the Trustees give them."""

import pandas as pd

from paaw.reports.blocks import Section, Table
from paaw.reports.charts import PERCENTILES, Axis, fan, lines
from paaw.reports.numbers import percent, year
from paaw.reports.results import Results
from paaw.reports.sections.risk import rate_moves, wage_fans, wage_moves
from paaw.scenario.resolving import risk_of

_CHANGES = {
    "fertility": "Fertility",
    "immigration": "Net immigration",
    "interest": "The real interest rate",
    "mortality": "Death rates",
    "wage_growth": "Real wage growth",
}


def odds(results: Results) -> Section | None:
    if "depletion" not in results.tables:
        return None
    risk, table = risk_of(results.scenario), results.tables["risk"]
    dynamics, share = risk.dynamics, Axis("Share of taxable payroll", ".0%")
    chances = results.tables["depletion"][["year", "oasdi", "oasi", "di"]]
    return Section(
        "odds",
        "The odds",
        [
            f"The same people's totals are scaled to {risk.paths:,} random futures. "
            f"{wage_moves(dynamics)} {rate_moves(dynamics)} A year's shock is "
            f"{percent(risk.birth_volatility)} of fertility, "
            f"{percent(risk.immigration_volatility, 0)} of net immigration and "
            f"{percent(dynamics.longevity_volatility)} of death rates. Inflation, work, disability "
            "and the trends themselves are taken as known, so the true ranges are wider.",
            _percentiles(results),
            fan(
                "cost-rate-fan",
                "Cost rate, OASDI",
                "Benefits are as scheduled.",
                table[table["measure"] == "oasdi_cost_rate"].dropna(),
                share,
            ),
            fan(
                "trust-fund-fan",
                "Trust fund ratio, OASDI",
                "Reserves on 1 January over that year's cost. The fund cannot borrow.",
                table[table["measure"] == "oasdi_trust_fund_ratio"].dropna(),
                Axis("Share of a year's cost", ",.0%"),
            ),
            lines(
                "chance-of-depletion",
                "The chance that a fund has run out",
                "By the end of each year, even if it later recovers.",
                chances.set_axis(["Year", "OASDI", "OASI", "DI"], axis=1),
                Axis("Share of paths", ".0%"),
            ),
            *wage_fans(results),
            _lasting_changes(results.tables["lasting_changes"]),
        ],
    )


def _percentiles(results: Results) -> Table:
    found, never = results.summary["solvency"]["percentiles"], "Not in the run"
    return Table(
        "OASDI across the random futures",
        "Percentiles. Each row is ranked by itself.",
        ["", *PERCENTILES.values()],
        [
            [
                "Actuarial balance",
                *(percent(x, 2, True) for x in found["actuarial_balance"].values()),
            ],
            [
                "The fund runs out",
                *(year(one, never) for one in found["depletion_year"].values()),
            ],
        ],
    )


def _lasting_changes(table: pd.DataFrame) -> Table:
    wide = table.pivot(index="assumption", columns="alternative", values="balance_change")
    return Table(
        "What a lasting change does to OASDI's actuarial balance",
        "Shares of taxable payroll. Each assumption moves alone, by the gap between the Trustees' "
        "intermediate value and that alternative's.",
        ["Assumption", "Low cost", "High cost"],
        [
            [label, *(percent(wide[case][name], 2, True) for case in ("low-cost", "high-cost"))]
            for name, label in _CHANGES.items()
        ],
    )
