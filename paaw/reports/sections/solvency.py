"""A pay-as-you-go system's shortfalls at actuarial and market prices, and how it is simulated."""

import pandas as pd

from paaw.reports import explanations
from paaw.reports.blocks import Section, Table
from paaw.reports.charts import Axis, lines
from paaw.reports.numbers import TRILLION, number, percent
from paaw.reports.results import Results

PRICE_INDEXING = (
    "Benefits that are indexed to prices are expected to be lower, but they no longer fall when "
    "wages do. Where markets charge much for wage risk they are worth more, so price indexing can "
    "save money in actuarial values and cost money in market ones."
)
_SHOWN_MATURITIES = 100
_CHARTED = ("immediate_transition_cost", "closed_group", "open_group_75", "open_group_500")


def shortfalls(results: Results) -> Section:
    start, bonds = results.scenario.start_year, results.tables["wage_bonds"]
    wide = bonds.pivot(index="maturity", columns="measure", values="actuarial_value")
    wide = wide.reindex(index=range(1, _SHOWN_MATURITIES + 1), columns=_CHARTED).fillna(0)
    data = (wide / TRILLION).rename(columns=measure_name).rename_axis("Maturity in years")
    return Section(
        "shortfalls",
        "OASI's shortfall, at actuarial and market prices",
        [
            "Taxes and benefits both move with the average wage. Actuarial values discount them at "
            "the safe rate. Market values also allow for that risk, under the "
            f"{results.scenario.pricing.model} model, which marks distant amounts down most. A "
            "smaller shortfall can need a larger tax rise, since future payroll is worth less too.",
            *([PRICE_INDEXING] if results.scenario.law.price_indexing else []),
            *(
                "No figure in the next table brings the actuarial balance to zero. The "
                f"{one.label[0].lower()}{one.label[1:]}, {one.value}, does, since it discounts at "
                "the trust fund's own yields and leaves a year's cost in hand at the end."
                for one in explanations.balancing_change(results.summary["solvency"], "OASI")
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
    years, chosen = results.tables["years"], results.scenario.population.family_loading
    first, last = (years["family_benefits"] / years["workers_benefits"]).iloc[[0, -1]]
    families = (
        f"OASI's benefits to spouses, children and survivors add {percent(first)} to retired "
        f"workers' own in the first year, and {percent(last)} in the last."
        if chosen is None
        else f"This scenario sets OASI's family benefits at {percent(chosen)} of retired workers' "
        "own, in place of the simulated ones."
    )
    return Section(
        "method",
        "What is simulated",
        [
            "Each person's taxes, insured status, claim and benefits are simulated: as a retired "
            "or disabled worker, and as a spouse, child or survivor. A disabled worker passes from "
            "DI to OASI at the full retirement age. A reform's effects on pay, claims and "
            "disability awards follow the responses settings. Nobody works or saves differently.",
            f"{families} The tax on benefits, the trust funds' yield and payroll's share of GDP "
            f"are the Trustees' {results.scenario.economy.assumptions} assumptions. Cost includes "
            "administration.",
            "The headline accrued benefits are retired workers' own, from the full retirement "
            "age, as personal accounts would recognise them. The immediate transition cost follows "
            "actual claims, adds family benefits and takes off the tax on benefits.",
        ],
    )
