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
                "the trust fund. Family benefits are not simulated: they are a loading of "
                f"{percent(family['loading'])}, and in no other figure on this page unless it "
                "says so.",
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
    return Section(
        "cost",
        "Awards and payments",
        [
            "Each year workers accrue PAAWs under the benefit formula, and receive λ (lambda) "
            "times that number. Under λ balancing, λ makes the market value of the year's awards "
            "equal the year's contributions: above 1, contributions buy more than the formula "
            f"promises, and below 1, less. Here λ starts at {number(lambdas['first'])} and ends "
            f"at {number(lambdas['last'])}."
            + explanations.lambda_against_today(explanations.as_row(results.summary)),
            "λ is high when markets discount wage risk heavily, and it rests on the fund earning "
            "the premium for bearing that risk. It leaves out the cost of past promises, which "
            "the next section shows.",
            lines(
                "lambda",
                "λ, the multiple of the formula that is awarded",
                f"Balancing rule: {results.scenario.balance.rule}.",
                pd.DataFrame({"Year": years["year"], "λ": years["lambda"]}),
                Axis("λ", ".2f"),
            ),
            stacked(
                "payments",
                "Payments on PAAWs, to workers and to pools",
                "Recognition PAAWs are for work before the reform, and the government pays them.",
                shares,
                Axis("Share of taxable payroll", ".0%"),
            ),
        ],
    )
