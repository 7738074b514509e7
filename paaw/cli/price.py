"""``paaw price``: what wage bonds and PAAWs are worth."""

import re
from typing import Annotated

import typer

from paaw.cli import price_papers
from paaw.cli.options import Format, FormatOption, ScenarioOption, SetOption, Sex, SexOption
from paaw.errors import InputError

app = typer.Typer(help="Price wage bonds and PAAWs.", no_args_is_help=True)


@app.command("wage-bond")
def wage_bond(
    maturities: Annotated[
        str, typer.Option("--maturities", help="Whole years, and ranges such as 1-40.")
    ] = "1,5,10,20,35,50,75",
    scenario: ScenarioOption = None,
    settings: SetOption = None,
    form: FormatOption = Format.TEXT,
) -> None:
    """The price of a bond that pays the average wage once, per dollar of today's wage."""
    from paaw.analysis.markets.quotes import LONGEST_MATURITY, wage_bond_prices
    from paaw.cli.printing import print_table
    from paaw.scenario.loading import pricing_scenario
    from paaw.scenario.resolving import economy_of

    years = _maturities(maturities, LONGEST_MATURITY)
    chosen = pricing_scenario(scenario, settings)
    table = wage_bond_prices(economy_of(chosen, chosen.start_year + max(years)), years)
    styles = dict.fromkeys(("price", "actuarial_price", "markdown", "standard_error"), ".6f")
    print_table(table, form, styles | {"risk_premium": ".2%", "stock_share": ".1%"})


@app.command()
def paaw(
    born: Annotated[int, typer.Option("--born", metavar="YEAR", help="The holder's birth year.")],
    sex: SexOption = None,
    scenario: ScenarioOption = None,
    settings: SetOption = None,
    form: FormatOption = Format.TEXT,
) -> None:
    """A PAAW's price at each age from the start year on, in dollars of each year.

    It uses the plain life table, of both sexes unless --sex is given. pant_price is the price of
    one indexed dollar a year from the retirement age.
    """
    from paaw.analysis.markets.quotes import paaw_prices
    from paaw.cli.printing import print_table
    from paaw.scenario.loading import pricing_scenario
    from paaw.simulation.world import World

    female = None if sex is None else sex is Sex.FEMALE
    table = paaw_prices(World.of(pricing_scenario(scenario, settings)), born, female)
    if form is Format.TEXT:
        print("In dollars of each year, for a holder who is alive at that age.\n")
    styles = dict.fromkeys(("price", "actuarial_price", "payment"), ",.0f")
    styles |= dict.fromkeys(("markdown", "price_in_wages", "pant_price"), ".3f")
    print_table(table, form, styles | {"stock_share": ".1%"})


for command in (price_papers.workers, price_papers.indexing, price_papers.process):
    app.command()(command)


def _maturities(text: str, longest: int) -> list[int]:
    years: list[int] = []
    for part in text.split(","):
        span = re.fullmatch(r"\s*([0-9]{1,4})(?:-([0-9]{1,4}))?\s*", part)
        if not span or not int(span[1]) <= int(span[2] or span[1]) <= longest:
            raise InputError(
                f"--maturities has {part.strip()!r}. Give whole years from 0 to {longest}, as in "
                "1,10,35 or 1-40."
            )
        years += range(int(span[1]), int(span[2] or span[1]) + 1)
    return years
