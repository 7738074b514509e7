"""The cost of past promises."""

import pandas as pd

from paaw.analysis.liability.legacy import BASES
from paaw.analysis.liability.transition import INCOME_SHARE_OF_GDP
from paaw.reports import explanations
from paaw.reports.blocks import Figure, Section, Table
from paaw.reports.charts import Axis, bars, lines
from paaw.reports.numbers import TRILLION, money, number, percent
from paaw.reports.results import Results
from paaw.reports.sections.dollars import trillions


def transition(results: Results) -> Section:
    summary, scenario = results.summary, results.scenario
    haircut, cutoff = scenario.transition.haircut, scenario.transition.cutoff_age
    items = {
        "Recognition PAAWs": summary["recognition"],
        **({"Their families": summary["family_recognised"]} if scenario.covers_families else {}),
        **({} if cutoff is None else _old_system(summary["old_system"])),
        "Less the trust fund": dict.fromkeys(BASES, summary["trust_fund"]),
        "Transition cost": summary["transition_cost"],
    }
    steps = pd.DataFrame(
        {"Item": list(items)}
        | {basis.title(): [item[basis] / TRILLION for item in items.values()] for basis in BASES}
    )
    staying = (
        f" Those aged {cutoff} or more stay in the old system, with no haircut: what they will yet "
        "accrue is added, and the taxes that they will yet pay are taken off."
    )
    families = ", with the family benefits that they bring," * scenario.covers_families
    return Section(
        "transition",
        "The transition",
        [
            f"In {scenario.start_year} workers and retirees receive recognition PAAWs for what "
            f"they have accrued{f', less a haircut of {percent(haircut)}' if haircut else ''}. "
            "These are a debt of the general government, apart from the funded system. The "
            f"transition cost is their value{families} less the old-age and survivors trust fund."
            + ("" if cutoff is None else staying),
            *_losses(results),
            bars(
                "transition-cost",
                "From recognition PAAWs to the transition cost",
                _whose(results),
                steps,
                trillions(results)._replace(format=",.1f"),
            ),
            _by_rule(results),
            *(_legacy_tax(results) if scenario.transition.legacy_tax else ()),
            *_by_rates(results),
            *_by_year(results),
        ],
    )


def _whose(results: Results) -> str:
    covered = results.scenario.covers_families
    return "Workers and their families." if covered else "Workers' own benefits only."


def _by_rates(results: Results) -> list[Table]:
    """A run that the first release saved has no such table."""
    if "rates" not in results.tables:
        return []
    names = {"scenario": "This scenario's", "todays-rates": "TIPS, July 2026"}
    names["fund-yields"] = "The trust funds' yields"
    rows = [
        [
            names[row["rates"]]
            + {1: ", a point higher", 0: "", -1: ", a point lower"}[round(100 * row["shift"])],
            *(money(row[f"transition_cost_{basis}"]) for basis in BASES),
            *(percent(row[f"legacy_tax_{basis}"], 2) for basis in BASES),
            number(row["lambda"]),
        ]
        for row in results.tables["rates"].to_dict("records")
    ]
    note = (
        f"{_whose(results)} The TIPS curve ends at 30 years, and the scenario's own rate follows. "
        "A shift moves every year's rate. No perpetual tax is finite at a rate below GDP growth."
    )
    header = [
        "Real rates",
        "Cost, actuarial",
        "At market",
        "Tax, actuarial",
        "At market",
        "First λ",
    ]
    return [Table("The headline figures at other interest rates", note, header, rows)]


def _old_system(cost: dict[str, float]) -> dict[str, dict[str, float]]:
    if cost["actuarial"] >= 0:
        return {"Old system's deficit": cost}
    return {"Less old system's surplus": {basis: -cost[basis] for basis in BASES}}


def _losses(results: Results) -> list[str | Table]:
    summary, row = results.summary, explanations.as_row(results.summary)
    if not explanations.losses(row):
        return []
    items = {
        "Accrued under today's law": "accrued_current_law",
        "Lost to the changed formula": "formula_loss",
        "Lost to the haircut": "haircut_loss",
        "Recognition PAAWs": "recognition",
    }
    table = Table(
        "From what was earned to what is recognised",
        f"{results.scenario.start_year} dollars, for the same people. A negative loss is a gain.",
        ["", "Actuarial", "Market"],
        [[label, *(money(summary[name][b]) for b in BASES)] for label, name in items.items()],
    )
    why = (
        "This scenario changes the benefit formula, and the change applies to past work as well as "
        "future. λ offsets it on new awards, but not on recognition PAAWs, where it acts like a "
        "haircut or a bonus."
    )
    return [why, table] if explanations.formula_changes_accruals(row) else [table]


def _legacy_tax(results: Results) -> list[str | Figure]:
    tax, scenario = results.summary["legacy_tax"], results.scenario
    rates = pd.DataFrame({"Basis": [b.title() for b in BASES], "Tax": [tax[b] for b in BASES]})
    return [
        *(
            f"A legacy tax of {one.value} {one.in_full[0].lower()}{one.in_full[1:]}"
            for one in explanations.legacy_tax(explanations.as_row(results.summary))
        ),
        "It falls on all personal income and profits, taken as "
        f"{percent(INCOME_SHARE_OF_GDP, 0)} of GDP, or {money(tax['income'])}, growing by "
        f"{percent(scenario.transition.gdp_growth or 0.0, 2)} a year "
        "and as risky as wages. The actuarial rate is "
        "enough if income grows as expected. The market rate is the share of income that investors "
        "would want for taking over the debt, and the risk with it.",
        bars(
            "legacy-tax",
            "The perpetual legacy tax",
            "Each bar values the cost and future income alike.",
            rates,
            Axis("Share of all income", ".1%"),
        ),
    ]


def _by_rule(results: Results) -> Table:
    table = results.tables["recognition"]
    costs = table[["cost_market", "cost_actuarial"]].to_numpy() / TRILLION
    table = table.assign(text=[f"{market:,.1f} ({safe:,.1f})" for market, safe in costs])
    rows = [[str(rule), *own["text"]] for rule, own in table.groupby("rule", sort=False)]
    return Table(
        "Recognition PAAWs less the trust fund, by accrual rule and haircut",
        f"Trillions of {results.scenario.start_year} dollars at market value, with the actuarial "
        "value in brackets. Workers' own benefits only.",
        [
            "Accrual rule",
            *(f"Haircut of {100 * haircut:.4g}%" for haircut in table["haircut"].unique()),
        ],
        rows,
    )


def _by_year(results: Results) -> list[str | Figure]:
    table = results.tables["transition"]
    flows = {
        "Payments, net of taxes": table["payments"]
        - table["old_system_taxes"]
        - table.get("tax_on_benefits", 0),
        "From the trust fund": table["from_trust_fund"],
        "Legacy tax": table["legacy_tax"],
        "New borrowing, with interest": table["new_borrowing"],
    }
    shares = {"Year": table["year"]} | {name: x / table["income"] for name, x in flows.items()}
    last = table.iloc[-1]
    return [
        "Contributions now go to the funded system, so the government pays recognition PAAWs from "
        "the trust fund, then from "
        + ("the legacy tax (at its actuarial rate) and " if table["legacy_tax"].any() else "")
        + "borrowing at the safe rate. The promises turn into ordinary debt, which is "
        f"{percent(last['debt_share'], 0)} of a year's income in {int(last['year'])}.",
        lines(
            "transition-by-year",
            "Paying for the transition, year by year",
            _whose(results),
            pd.DataFrame(shares),
            Axis("Share of all income", "%"),
        ),
    ]
