"""The cost of past promises."""

import pandas as pd

from paaw.analysis.results import BASES, Results
from paaw.analysis.transition import INCOME_SHARE_OF_GDP, gdp_growth
from paaw.reports.blocks import Figure, Section
from paaw.reports.charts import Axis, bars
from paaw.reports.numbers import money, percent
from paaw.reports.sections.dollars import TRILLION, trillions


def transition(results: Results) -> Section:
    summary, scenario = results.summary, results.scenario
    steps = pd.DataFrame(
        {"Item": ["Recognition PAAWs", "Less the trust fund", "Transition cost"]}
        | {
            basis.title(): [
                summary["recognition"][basis] / TRILLION,
                summary["trust_fund"] / TRILLION,
                summary["transition_cost"][basis] / TRILLION,
            ]
            for basis in BASES
        }
    )
    haircut = scenario.transition.haircut
    return Section(
        "transition",
        "The transition",
        [
            f"In {scenario.start_year} workers and retirees receive recognition PAAWs for what "
            f"they have accrued{f', less a haircut of {percent(haircut)}' if haircut else ''}. "
            "These are a debt of the general government, apart from the funded system. The "
            "transition cost is their value less the old-age and survivors trust fund.",
            bars(
                "transition-cost",
                "From recognition PAAWs to the transition cost",
                "Workers' own benefits only.",
                steps,
                trillions(results)._replace(format=",.1f"),
            ),
            *(_legacy_tax(results) if scenario.transition.legacy_tax else ()),
        ],
    )


def _legacy_tax(results: Results) -> list[str | Figure]:
    tax, scenario = results.summary["legacy_tax"], results.scenario
    labels = {
        "actuarial": "Actuarial cost",
        "market": "Market cost",
        "market_base": "Both at market",
    }
    rates = pd.DataFrame({"Basis": list(labels.values()), "Tax": [tax[key] for key in labels]})
    return [
        "The legacy tax would service that cost for ever. It falls on all personal income and "
        f"profits, taken as {percent(INCOME_SHARE_OF_GDP, 0)} of GDP ({money(tax['income'])}) and "
        f"growing by {percent(gdp_growth(scenario), 2)} a year. Future income is as risky as "
        "future wages, so the last bar marks the tax base to market as well as the cost"
        + (
            "; under this pricing model that base has no finite value."
            if tax["market_base"] is None
            else f", which makes the tax {percent(tax['market_base'])}."
        ),
        bars(
            "legacy-tax",
            "The perpetual legacy tax",
            "The first two bars discount future income at the safe rate.",
            rates,
            Axis("Share of all income", ".1%"),
        ),
    ]
