"""``paaw pools``: the prices, yields and returns of one cohort's pool."""

from typing import Annotated

import typer

from paaw.cli.options import Format, FormatOption, ScenarioOption, SetOption
from paaw.errors import InputError


def pools(
    born: Annotated[int, typer.Option("--born", metavar="YEAR", help="The sellers' birth year.")],
    year: Annotated[
        int | None,
        typer.Option("--year", metavar="YEAR", help="Of the sale.", show_default="the first"),
    ] = None,
    scenario: ScenarioOption = None,
    settings: SetOption = None,
    form: FormatOption = Format.TEXT,
) -> None:
    """One pool's history: its PAAWs, price, payouts, real yield and real return in each year."""
    from paaw.analysis.markets.pools import pool_history, pool_years
    from paaw.cli.printing import print_table
    from paaw.readers.problems import year_spans
    from paaw.scenario.loading import load_scenario
    from paaw.simulation.accounts import simulate
    from paaw.simulation.world import World

    reform = simulate(World.with_accounts(load_scenario(scenario, settings)))
    every = pool_years(reform)
    cohort = every[every["born"] == born]
    if cohort.empty:
        births = year_spans(sorted(set(every["born"]))) or "no year: see pools.sale_share"
        raise InputError(
            f"--born {born} has no pools. This scenario's sellers were born in {births}."
        )
    pool = cohort[cohort["vintage"] == (cohort["vintage"].min() if year is None else year)]
    if pool.empty:
        sales = year_spans(sorted(set(cohort["vintage"])))
        raise InputError(f"Those born in {born} form no pool in {year}. Give a --year in {sales}.")
    table = pool_history(reform, pool)
    if form is Format.TEXT:
        print(f"Pool({table['vintage'][0]}, {born}), in dollars of each year.\n")
        table = table.drop(columns=["vintage", "born"]).dropna(axis=1, how="all")
    styles = dict.fromkeys(("paaws", "price", "payouts", "value"), ",.0f")
    print_table(table, form, styles | {"yield": ".2%", "return": ".2%"})
