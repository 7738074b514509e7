"""``paaw price``, ``pools`` and ``measures``: what claims and cash flows are worth."""

import re
from pathlib import Path
from typing import Any

import typer

from paaw import api
from paaw.cli.options import Form, Name, Settings, Sex, argument, option, reads, switch
from paaw.cli.printing import show
from paaw.errors import InputError

app = typer.Typer(name="price", help="Price wage bonds and PAAWs.", no_args_is_help=True)

_SHOWN_AGES = (26, 40, 55)


@app.command("wage-bond")
def wage_bond(
    maturities: str = option("--maturities", "Whole years, or ranges: 1-40.", "1,5,10,20,35,50,75"),
    scenario: Name = None,
    settings: Settings = None,
    form: Form = "text",
) -> None:
    """The price of a bond that pays the average wage once, per dollar of today's wage."""
    years: list[int] = []
    longest = api.pricing.LONGEST_MATURITY
    for part in maturities.split(","):
        span = re.fullmatch(r"\s*([0-9]{1,4})(?:-([0-9]{1,4}))?\s*", part)
        if not span or not int(span[1]) <= int(span[2] or span[1]) <= longest:
            raise InputError(
                f"--maturities has {part.strip()!r}. Give whole years from 0 to {longest}, as in "
                "1,10,35 or 1-40."
            )
        years += range(int(span[1]), int(span[2] or span[1]) + 1)
    table = api.pricing.price_wage_bonds(years, scenario, settings)
    show(form, table, {"risk_premium": ".2%", "stock_share": ".1%", "*": ".6f"})


@app.command()
def paaw(
    born: int = option("--born YEAR", "The holder's birth year.", ...),
    sex: Sex = None,
    scenario: Name = None,
    settings: Settings = None,
    form: Form = "text",
) -> None:
    """A PAAW's price at each age from the start year on, in dollars of each year.

    It uses the plain life table, of both sexes unless --sex is given. pant_price is the price of
    one indexed dollar a year from the retirement age.
    """
    styles = {"price actuarial_price payment": ",.0f", "stock_share": ".1%", "*": ".3f"}
    above = ["In dollars of each year, for a holder who is alive at that age."]
    show(form, api.pricing.price_paaws(born, scenario, settings, sex=sex), styles, above=above)


@app.command()
def workers(scenario: Name = None, settings: Settings = None, form: Form = "text") -> None:
    """Benefits, taxes and the net liability of people aged 26 to 60, by age, sex and earnings.

    The method is that of Blocker, Kotlikoff and Ross (2008), whose prices are --scenario
    paper-bkr. Text shows three ages and the nation; JSON and CSV have every age.
    """
    chosen, table, totals = api.pricing.price_workers(scenario, settings)
    year, pricing = chosen.start_year, chosen.pricing
    if form != "text":
        show(form, table, json={"year": year, "total": totals.to_dict(), "groups": table})
        return
    above = [
        f"Present values for each person, in {year} dollars. ssa: expected wages at "
        f"economy.real_rate.\nmarket: the {pricing.model} model, at "
        f"{'TIPS rates' if pricing.tips_yields else 'the same rate'}. "
        "net_market = net_ssa + safe_rate + wage_risk."
    ]
    hidden = ["people", "relative_earnings", "safe_rate_in_annuity"]
    shown = table[table["age"].isin(_SHOWN_AGES)].drop(columns=hidden)
    show(form, shown, {"*": "z,.0f"}, above=above)
    print(f"\nAll {table['people'].sum() / 1e6:,.0f} million people aged 26 to 60, in trillions:\n")
    show(form, (totals / 1e12).to_frame().T, {"*": "z,.2f"})


@app.command()
def indexing(scenario: Name = None, settings: Settings = None, form: Form = "text") -> None:
    """The cost of a dollar indexed to wages against one indexed to prices, by horizon.

    Where market_ratio is below one, wage indexing is the cheaper.
    """
    table = api.pricing.price_indexing(scenario, settings, every_year=form != "text")
    show(form, table, {"*": ".4f"})


@app.command()
def process(
    gap: float = option("--gap", "Log wage over dividend, less its mean.", 0.0, min=-3, max=3),
    wage_drift: float = option("--wage-drift", default=0.011, min=-0.1, max=0.1),
    dividend_drift: float = option("--dividend-drift", default=0.011, min=-0.1, max=0.1),
    wage_volatility: float = option("--wage-volatility", default=0.02, min=0, max=0.5),
    dividend_volatility: float = option("--dividend-volatility", default=0.16, min=0, max=0.5),
    scenario: Name = None,
    settings: Settings = None,
    form: Form = "text",
) -> None:
    """Wage bonds from the cointegrated process itself, in closed form and by Monte Carlo.

    Expected wages follow from these options, which are yearly log rates, and not from
    economy.wage_growth. The scenario gives κ, the equity premium, the step and the safe rates.
    """
    terms = wage_drift, dividend_drift, wage_volatility, dividend_volatility, gap
    show(form, api.pricing.price_process(scenario, settings, terms), {"*": ".6f"})


def pools(
    born: int = option("--born YEAR", "The sellers' birth year.", ...),
    year: int | None = option("--year YEAR", "Of the sale.", show_default="the first"),
    scenario: Name = None,
    settings: Settings = None,
    form: Form = "text",
) -> None:
    """One pool's history: its PAAWs, price, payouts, real yield and real return in each year."""
    table = api.pricing.pool(born, year, scenario, settings)
    above = [f"Pool({table['vintage'][0]}, {born}), in dollars of each year."]
    if form == "text":
        table = table.drop(columns=["vintage", "born"]).dropna(axis=1, how="all")
    show(form, table, {"paaws price payouts value": ",.0f", "yield return": ".2%"}, above=above)


@reads("encoding", "decimal_mark", "sheet")
def measures(
    file: Path = argument("FILE", "Of year, born, taxes and benefits, in dollars of each year."),
    trust_fund: float = option("--trust-fund DOLLARS", "Reserves at the start.", 0.0),
    wage_bonds: bool = switch("--wage-bonds", "Show net holdings of them, by maturity."),
    scenario: Name = None,
    settings: Settings = None,
    form: Form = "text",
    **reading: Any,
) -> None:
    """Value your own projected taxes and benefits.

    It gives the transition costs and the closed and open groups' shortfalls, at the scenario's
    start year, rates and prices. FILE may also have payroll and accrued_benefits.
    """
    from paaw.reports.explanations import WHAT_A_MEASURE_CLOSES
    from paaw.reports.text import wrapped

    found, holdings = api.pricing.measures(file, trust_fund, scenario, settings, **reading)
    rates = {name: ".2%" for name in found.columns if name.startswith(("tax_rise", "benefit_cut"))}
    show(form, holdings if wage_bonds else found, rates | {"*": ",.0f"})
    if form == "text" and not wage_bonds:
        print(f"\n{wrapped(WHAT_A_MEASURE_CLOSES)}")
