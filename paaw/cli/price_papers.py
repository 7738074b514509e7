"""``paaw price workers``, ``indexing`` and ``process``: valuations particular to one paper."""

from typing import Annotated

import typer

from paaw.cli.options import Format, FormatOption, ScenarioOption, SetOption
from paaw.errors import InputError

_SHOWN_AGES = (26, 40, 55)
_MATURITIES = (1, 2, 3, 4, 5, 10, 15, 20, 25, 30, 35, 40, 50, 75)


def workers(
    scenario: ScenarioOption = None, settings: SetOption = None, form: FormatOption = Format.TEXT
) -> None:
    """Benefits, taxes and the net liability of people aged 26 to 60, by age, sex and earnings.

    The method is that of Blocker, Kotlikoff and Ross (2008), whose prices are --scenario
    paper-bkr. Text shows three ages and the nation; JSON and CSV have every age.
    """
    from paaw.analysis.liability.working_age import AMOUNTS, national_totals, value_working_age
    from paaw.cli.printing import print_table
    from paaw.reports.exports import to_json
    from paaw.scenario.loading import pricing_scenario
    from paaw.scenario.resolving import assumed_curve
    from paaw.simulation.world import World

    chosen = pricing_scenario(scenario, settings)
    table = value_working_age(World.of(chosen), assumed_curve(chosen))
    totals = national_totals(table)
    if form is Format.JSON:
        print(to_json({"year": chosen.start_year, "total": totals.to_dict(), "groups": table}))
        return
    if form is Format.CSV:
        print_table(table, form)
        return
    print(
        f"Present values for each person, in {chosen.start_year} dollars. ssa: expected wages at "
        f"economy.real_rate.\nmarket: the {chosen.pricing.model} model, at "
        f"{'TIPS rates' if chosen.pricing.tips_yields else 'the same rate'}. "
        "net_market = net_ssa + safe_rate + wage_risk.\n"
    )
    hidden = ["people", "relative_earnings", "safe_rate_in_annuity"]
    shown = table[table["age"].isin(_SHOWN_AGES)].drop(columns=hidden)
    print_table(shown, form, dict.fromkeys(AMOUNTS, "z,.0f"))
    print(f"\nAll {table['people'].sum() / 1e6:,.0f} million people aged 26 to 60, in trillions:\n")
    print_table((totals / 1e12).to_frame().T, form, dict.fromkeys(AMOUNTS, "z,.2f"))


def indexing(
    scenario: ScenarioOption = None, settings: SetOption = None, form: FormatOption = Format.TEXT
) -> None:
    """The cost of a dollar indexed to wages against one indexed to prices, by horizon.

    Where market_ratio is below one, wage indexing is the cheaper.
    """
    import numpy as np

    from paaw.analysis.markets.indexing import indexing_costs
    from paaw.cli.printing import print_table
    from paaw.scenario.loading import pricing_scenario
    from paaw.scenario.resolving import economy_of

    chosen = pricing_scenario(scenario, settings)
    path = economy_of(chosen)
    horizons = np.array(_MATURITIES) if form is Format.TEXT else np.arange(1, _MATURITIES[-1] + 1)
    model = path.model(chosen.start_year)
    table = indexing_costs(model, horizons, path.real_rate, path.wage_growth)
    print_table(table, form, dict.fromkeys(table.columns[1:], ".4f"))


def process(
    gap: Annotated[
        float, typer.Option(min=-3, max=3, help="Log wage over dividend, less its long-run value.")
    ] = 0.0,
    wage_drift: Annotated[float, typer.Option(min=-0.1, max=0.1)] = 0.011,
    dividend_drift: Annotated[float, typer.Option(min=-0.1, max=0.1)] = 0.011,
    wage_volatility: Annotated[float, typer.Option(min=0, max=0.5)] = 0.02,
    dividend_volatility: Annotated[float, typer.Option(min=0, max=0.5)] = 0.16,
    scenario: ScenarioOption = None,
    settings: SetOption = None,
    form: FormatOption = Format.TEXT,
) -> None:
    """Wage bonds from the cointegrated process itself, in closed form and by Monte Carlo.

    Expected wages follow from these options, which are yearly log rates, and not from
    economy.wage_growth. The scenario gives κ, the equity premium, the step and the safe rates.
    """
    import numpy as np
    import pandas as pd

    from market.monte_carlo import MonteCarlo
    from market.wage_process import WageProcess
    from paaw.cli.printing import print_table
    from paaw.scenario.loading import quiet_scenario
    from paaw.scenario.resolving import economy_of

    terms = (wage_drift, dividend_drift, wage_volatility, dividend_volatility, gap)
    if np.isnan(terms).any():
        raise InputError("The gap, the drifts and the volatilities must all be numbers.")
    chosen = quiet_scenario(scenario, settings)
    pricing, maturities = chosen.pricing, np.array(_MATURITIES)
    wages = WageProcess(pricing.kappa, *terms, step=pricing.step)
    model = MonteCarlo(wages, pricing.equity_premium, pricing.paths, chosen.seed)
    simulated, error = model.risk_neutral_wage(maturities)
    discount = economy_of(chosen).curve.discount(maturities)
    prices = {
        "actuarial_price": discount * wages.expected_wage(maturities),
        "price": discount * wages.expected_wage(maturities, pricing.equity_premium),
        "simulated_price": discount * simulated,
        "standard_error": discount * error,
    }
    print_table(pd.DataFrame({"maturity": maturities} | prices), form, dict.fromkeys(prices, ".6f"))
