"""What is owed, and what the new system costs."""

import pandas as pd

from paaw.analysis.liability.legacy import BASES
from paaw.reports import explanations
from paaw.reports.blocks import Section, Table
from paaw.reports.charts import Axis, lines, stacked
from paaw.reports.numbers import money, number, percent
from paaw.reports.results import Results
from paaw.reports.sections.dollars import real_trillions, trillions


def liability(results: Results) -> Section:
    summary, start = results.summary, results.scenario.start_year
    own, family = summary["accrued_liability"], summary["family_benefits"]
    cohorts = results.tables["cohorts"].query("people_at_start > 0").sort_values("age_at_start")
    by_age = pd.DataFrame(
        {"Age": cohorts["age_at_start"]}
        | {basis.title(): cohorts[f"accrued_{basis}"] / 1e9 for basis in BASES}
    )
    return Section(
        "liability",
        "What is owed",
        [
            "A PAAW (personal annuitized average wage security) pays its worker one year's "
            "average wage, indexed to prices, in every year of retirement. The accrued liability "
            "is the value of the benefits that workers and retirees have already earned.",
            "Its actuarial value discounts expected benefits at the safe interest rate. Its "
            "market value is what investors would pay for the same promise, allowing for the "
            "risk in future wages. The two differ only where the wage is not yet known.",
            Table(
                f"Benefits accrued by {start}",
                f"{start} dollars, under the scenario's formula, before any haircut, and without "
                "the trust fund. Family benefits are those in payment, and what workers' accrued "
                f"benefits alone would bring later: {percent(family['loading'])} more. "
                + ("" if results.scenario.covers_families else "These accounts do not pay them."),
                ["", "Actuarial", "Market"],
                [
                    ["Workers' own benefits", *(money(own[b]) for b in BASES)],
                    ["of which already being paid", *[money(own["in_payment"])] * 2],
                    ["Spouses', children's and survivors'", *(money(family[b]) for b in BASES)],
                    ["Together", *(money(own[b] + family[b]) for b in BASES)],
                ],
            ),
            lines(
                "liability-by-cohort",
                f"Accrued liability by age in {start}",
                "Workers' own benefits, for each single year of birth.",
                by_age,
                Axis(f"Billions of {start} dollars"),
            ),
            lines(
                "liability-over-time",
                "Value of all PAAWs outstanding",
                "Those that recognise past work and new awards together, as each year begins.",
                real_trillions(results, {b.title(): f"liability_{b}" for b in BASES}),
                trillions(results),
            ),
        ],
    )


def cost(results: Results) -> Section:
    years, lambdas = results.tables["years"], results.summary["lambda"]
    shares = pd.DataFrame(
        {
            "Year": years["year"],
            "Recognition PAAWs": years["recognition_benefits"] / years["taxable_payroll"],
            "New PAAWs": years["new_benefits"] / years["taxable_payroll"],
        }
    )
    if covered := results.scenario.covers_families:
        shares["Families"] = years["family_benefits"] / years["taxable_payroll"]
    return Section(
        "cost",
        "Awards and payments",
        [
            "Each year workers accrue PAAWs under the benefit formula, and receive λ (lambda) "
            "times that number. Under λ balancing, λ makes the market value of the year's awards "
            "equal what contributions leave for them: above 1, contributions buy more than the "
            f"formula promises, and below 1, less. Here λ starts at {number(lambdas['first'])} "
            f"and ends at {number(lambdas['last'])}."
            + explanations.lambda_against_today(explanations.as_row(results.summary)),
            "λ is high when markets discount wage risk heavily, and it rests on the fund earning "
            "the premium for bearing that risk. It leaves out the cost of past promises, which "
            "the next section shows.",
            *(_families(results) if covered else ()),
            lines(
                "lambda",
                "λ, the multiple of the formula that is awarded",
                f"Balancing rule: {results.scenario.balance.rule}.",
                pd.DataFrame({"Year": years["year"], "λ": years["lambda"]}),
                Axis("λ", ".2f"),
            ),
            stacked(
                "payments",
                f"Payments to workers{', their families' * covered} and pools",
                "The government pays recognition PAAWs, for work before the reform.",
                shares,
                Axis("Share of taxable payroll", "%"),
            ),
        ],
    )


def _families(results: Results) -> list[str | Table]:
    years = results.tables["years"].set_index("year")
    shown = years.loc[sorted({years.index[0], years.index[len(years) // 2], years.index[-1]})]
    uses = {
        "Workers' own PAAWs": shown["awarded_value"],
        "The family reserve, for top-ups": shown["family_awarded_value"],
        "Young survivors": shown["insurance"],
        "Administration": shown["administration"],
        "Less income tax on the new system's benefits": -shown["tax_on_benefits"],
    }
    uses["Margin for long lives, and any imbalance"] = shown["contributions"] - sum(uses.values())
    rows = [[use, *map(percent, x / shown["contributions"])] for use, x in uses.items()]
    return [
        "Spouses, widow(er)s and retired workers' children get top-ups by the statute's rules, "
        "with PAAWs in the place of the primary insurance amount. The government pays what "
        "recognition PAAWs alone would give. A reserve pays the rest, and is funded as awards are "
        "made. Young survivors are paid as the law has them, from each year's contributions.",
        Table("What a dollar of contributions pays for", "", ["", *map(str, shown.index)], rows),
    ]
