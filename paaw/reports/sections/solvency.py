"""The finances of a pay-as-you-go system, and its shortfalls at actuarial and market prices."""

import pandas as pd

from paaw.reports import explanations
from paaw.reports.blocks import Section, Table
from paaw.reports.charts import Axis, lines
from paaw.reports.numbers import TRILLION, number, percent
from paaw.reports.results import Results
from paaw.simulation.paygo import OVERHEAD

PRICE_INDEXING = (
    "Benefits that are indexed to prices are expected to be lower, but they no longer fall when "
    "wages do. Where markets charge much for wage risk they are worth more, so price indexing can "
    "save money in actuarial values and cost money in market ones."
)
_SHOWN_MATURITIES = 100
_CHARTED = ("immediate_transition_cost", "closed_group", "open_group_75", "open_group_500")


def finances(results: Results) -> Section:
    years, start = results.tables["years"], results.scenario.start_year
    rates = {
        "Year": years["year"],
        "Cost, as scheduled": years["cost_rate"],
        "Cost, as payable": years["cost_rate"] * years["share_payable"],
        "Income": years["income_rate"],
    }
    shown = years[
        years["year"].isin([start, start + 9, *range(2050, 2300, 25), years["year"].max()])
    ]
    columns = {
        "income_rate": "Income",
        "cost_rate": "Cost",
        "balance_rate": "Balance",
        "income_of_gdp": "Income, of GDP",
        "cost_of_gdp": "Cost, of GDP",
        "balance_of_gdp": "Balance, of GDP",
    }
    return Section(
        "finances",
        "Income, cost and the trust fund",
        [
            "Scheduled benefits are what the formula promises. The trust fund cannot borrow, so "
            "once it is empty only the share that income covers is payable. Rates are shares of "
            "the payroll that today's law would tax, so a reform's can be set beside today's.",
            lines(
                "income-and-cost",
                "Income and cost rates",
                "Income is the payroll tax and the tax on scheduled benefits, without interest.",
                pd.DataFrame(rates),
                Axis("Share of taxable payroll", ".0%"),
            ),
            Table(
                "Selected years",
                "Shares of taxable payroll, unless marked. Benefits are as scheduled.",
                ["Year", *columns.values(), "Share payable"],
                [
                    [
                        str(row["year"]),
                        *(percent(row[name], 2) for name in columns),
                        percent(row["share_payable"], 0),
                    ]
                    for row in shown.to_dict("records")
                ],
            ),
            lines(
                "trust-fund-ratio",
                "Trust fund ratio",
                "Reserves on 1 January over that year's scheduled cost.",
                pd.DataFrame({"Year": years["year"], "Ratio": years["trust_fund_ratio"]}),
                Axis("Share of a year's cost", ".0%"),
            ),
        ],
    )


def shortfalls(results: Results) -> Section:
    start, bonds = results.scenario.start_year, results.tables["wage_bonds"]
    wide = bonds.pivot(index="maturity", columns="measure", values="actuarial_value")
    wide = wide.reindex(index=range(1, _SHOWN_MATURITIES + 1), columns=_CHARTED).fillna(0)
    data = (wide / TRILLION).rename(columns=measure_name).rename_axis("Maturity in years")
    return Section(
        "shortfalls",
        "The shortfall, at actuarial and market prices",
        [
            "Taxes and benefits both move with the average wage. Actuarial values discount them at "
            "the safe rate. Market values also allow for that risk, under the "
            f"{results.scenario.pricing.model} model, which marks distant amounts down most. A "
            "smaller shortfall can need a larger tax rise, since future payroll is worth less too.",
            *([PRICE_INDEXING] if results.scenario.law.price_indexing else []),
            *(
                "No figure in the next table brings the actuarial balance to zero. The "
                f"{one.label.lower()} of {one.value} does, since it discounts at the trust fund's "
                "own yields and leaves a year's cost in hand at the end."
                for one in explanations.balancing_change(explanations.as_row(results.summary))
            ),
            measures_table(results.tables["measures"], start),
            lines(
                "wage-bonds",
                "Net holdings of wage bonds, by maturity",
                "Taxes less benefits, by when their wage is known. Maturity 0 is left out.",
                data.reset_index(),
                Axis(f"Actuarial value, trillions of {start} dollars", ",.1f"),
            ),
        ],
    )


def measures_table(measures: pd.DataFrame, start: int) -> Table:
    def both(rows: pd.DataFrame, name: str) -> list[str]:
        if name == "shortfall":
            return [number(value / TRILLION, 1) for value in rows[name]]
        return ["" if pd.isna(value) else percent(value) for value in rows[name]]

    errors = measures["standard_error"].max() / TRILLION
    noise = "" if pd.isna(errors) else f" No sampling error is above {number(errors, 2)} trillion."
    columns = {"shortfall": "Shortfall", "tax_rise": "Tax rise", "benefit_cut": "Benefit cut"}
    return Table(
        "The measures of Geanakoplos and Zeldes (2011)",
        f"Shortfalls are trillions of {start} dollars, net of the trust fund. "
        f"{explanations.WHAT_A_MEASURE_CLOSES}{noise}",
        [
            "Measure",
            *(x for label in columns.values() for x in (f"{label}, actuarial", "At market")),
        ],
        [
            [measure_name(str(name)), *(cell for key in columns for cell in both(rows, key))]
            for name, rows in measures.groupby("measure", sort=False)
        ],
    )


def measure_name(measure: str) -> str:
    stem, _, years = measure.rpartition("_")
    text = f"{stem}, {years} years" if years.isdigit() else measure
    return text.replace("_", " ").capitalize()


def method(results: Results) -> Section:
    years = results.tables["years"]
    first, last = (years["family_benefits"] / years["workers_benefits"]).iloc[[0, -1]]
    return Section(
        "method",
        "What is simulated",
        [
            "Each person's taxes, insured status, claim and own benefit are simulated, and so is a "
            "disabled worker's conversion at the full retirement age. Nobody works or claims "
            "differently because of a reform.",
            "Spouses', children's and survivors' benefits are a loading on workers' own: "
            f"{percent(first)} in the first year and {percent(last)} in the last. Administration "
            f"adds {percent(OVERHEAD)}. The tax on benefits, the trust fund's yield and payroll's "
            f"share of GDP are the Trustees' {results.scenario.economy.assumptions} assumptions.",
            "The headline accrued benefits are workers' own, from the full retirement age, as "
            "personal accounts would recognise them. The immediate transition cost follows actual "
            "claims, adds family benefits and takes off the tax on benefits.",
        ],
    )
