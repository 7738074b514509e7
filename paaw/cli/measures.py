"""``paaw measures``: a user's own projection, valued at actuarial and market prices."""

import math
import textwrap
from pathlib import Path
from typing import Annotated

import typer

from paaw.cli.options import Format, FormatOption, ScenarioOption, SetOption
from paaw.cli.reading import DecimalMarkOption, EncodingOption, SheetOption
from paaw.errors import InputError

_LIFETIME = 85
"""Years from the first at work to about the last alive."""


def measures(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="Columns year, born, taxes and benefits, in dollars of each year; and, if known, "
            "payroll and accrued_benefits.",
        ),
    ],
    trust_fund: Annotated[
        float, typer.Option("--trust-fund", metavar="DOLLARS", help="Reserves at the start.")
    ] = 0.0,
    wage_bonds: Annotated[
        bool, typer.Option("--wage-bonds", help="Show net holdings of wage bonds by maturity.")
    ] = False,
    scenario: ScenarioOption = None,
    settings: SetOption = None,
    encoding: EncodingOption = None,
    decimal_mark: DecimalMarkOption = None,
    sheet: SheetOption = None,
    form: FormatOption = Format.TEXT,
) -> None:
    """Value your own projected taxes and benefits.

    It gives the transition costs and the closed and open groups' shortfalls, at the scenario's
    start year, rates and prices.
    """
    from paaw.analysis.solvency.measures import tabulated_flows, value_flows
    from paaw.cli.printing import print_table, warn
    from paaw.readers.cash_flows import read_cash_flows
    from paaw.readers.options import ReadOptions
    from paaw.reports.explanations import WHAT_A_MEASURE_CLOSES
    from paaw.scenario.loading import load_scenario
    from paaw.scenario.resolving import economy_of, law_of
    from paaw.simulation.paygo import FUTURE_VALUATION, HORIZON

    if not math.isfinite(trust_fund):
        raise InputError("--trust-fund must be an amount in dollars, such as 2.3e12.")
    chosen = load_scenario(scenario, settings)
    years = range(chosen.start_year, chosen.start_year + HORIZON)
    options = ReadOptions(encoding=encoding, decimal_mark=decimal_mark, sheet=sheet)
    table = read_cash_flows(file, years, options)
    if (last := table["year"].max()) < years[FUTURE_VALUATION + _LIFETIME]:
        warn(f"The table ends in {last}, so every measure leaves out whatever is due after that.")
    economy = economy_of(chosen, years[-1])
    valuation = value_flows(
        tabulated_flows(table, economy), economy, law_of(chosen, economy.today), trust_fund
    )
    shown = (
        valuation.wage_bonds if wage_bonds else valuation.measures.drop(columns="standard_error")
    )
    rates = {name: ".2%" for name in shown.columns if name.startswith(("tax_rise", "benefit_cut"))}
    print_table(shown, form, dict.fromkeys(shown.columns[2:], ",.0f") | rates)
    if form is Format.TEXT and not wage_bonds:
        print("\n" + textwrap.fill(WHAT_A_MEASURE_CLOSES, 100))
