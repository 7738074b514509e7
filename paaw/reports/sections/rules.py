"""Accrual and balancing rules, side by side."""

from paaw.reports.blocks import Section, Table
from paaw.reports.numbers import number, percent
from paaw.reports.results import Comparison


def rules(comparison: Comparison) -> Section | None:
    if "rules" not in comparison.tables:
        return None
    rows, last = comparison.tables["rules"].to_dict("records"), comparison.summary["last_year"]
    steadiness = Table(
        "Balancing: who bears the risk",
        "Changes are mean sizes from one year, or one retiring cohort's replacement rate, to the "
        f"next, over random paths. The funded ratio is that of {last}: on the central path, and "
        "from the 5th to the 95th percentile.",
        ["Scenario", "Rule", "λ changes", "Tax changes", "Cohorts differ", "Funded", "Range"],
        [
            [
                row["scenario"],
                row["balance"],
                *(percent(row[name]) for name in ("lambda_change", "rate_change", "cohort_gap")),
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
