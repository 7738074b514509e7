"""``paaw estimate curve``: real zero-coupon rates from TIPS."""

from typing import Annotated

import typer

from paaw.cli import estimate_options as shared
from paaw.cli import reading
from paaw.cli.options import Format, FormatOption, ScenarioOption, SetOption
from paaw.readers.options import ReadOptions


def curve(
    sources: Annotated[
        list[str],
        typer.Argument(metavar="FILE...", help="The Treasury's real yields, or FRED's DFII files."),
    ],
    date: Annotated[
        str | None,
        typer.Option(help="A day, or a month or year to average over. Default: the last day."),
    ] = None,
    save: shared.SaveOption = None,
    scenario: ScenarioOption = None,
    settings: SetOption = None,
    form: FormatOption = Format.TEXT,
    encoding: reading.EncodingOption = None,
    date_order: reading.DateOrderOption = None,
    decimal_mark: reading.DecimalMarkOption = None,
    sheet: reading.SheetOption = None,
) -> None:
    """Bootstrap the real term structure from par yields on inflation-indexed Treasuries.

    Beyond the longest bond, one-year rates are the scenario's economy.real_rate.
    """
    import numpy as np
    import pandas as pd

    from paaw.cli.printing import print_table, warn
    from paaw.readers.markets.files import MarketFiles
    from paaw.readers.markets.yields import read_par_yields
    from paaw.scenario.loading import load_scenario
    from paaw.scenario.resolving import economy_of
    from paaw.studies.estimation.saving import save_scenario

    files = MarketFiles(ReadOptions(encoding, date_order, decimal_mark, sheet))
    when, par, absent = read_par_yields(files, sources, date)
    for maturity in absent:
        warn(f"The {maturity:g}-year yield does not cover {when}, and is left out.")
    quotes = {f"{maturity:g}": round(value, 8) for maturity, value in par.items()}
    base = load_scenario(scenario, settings or [])
    chosen = load_scenario(base, {"pricing.tips_yields": quotes})
    rates, longest = economy_of(chosen).curve, int(max(par))
    note = f"TIPS par yields of {when}; after {longest} years, a rate of {rates.long_rate:.2%}."
    if save is not None:
        keys = {
            "economy": chosen.economy.model_dump(mode="json", include={"real_rate"}),
            "pricing": {"tips_yields": quotes},
        }
        save_scenario(save, f"The TIPS curve of {when}", keys, [note])
    maturities = np.array([*range(1, longest + 1), *(m for m in (40, 50, 75) if m > longest)])
    table = pd.DataFrame(
        {
            "maturity": maturities,
            "par_yield": [par.get(maturity, np.nan) for maturity in maturities],
            "zero_rate": rates.zero_rates(maturities),
            "forward_rate": rates.forward_rates(int(maturities[-1]))[maturities - 1],
            "discount": rates.discount(maturities),
        }
    )
    if form is Format.TEXT:
        print(f"{note}\nZero and forward rates are real, and compounded yearly.\n")
    styles = dict.fromkeys(("par_yield", "zero_rate", "forward_rate"), ".3%")
    print_table(table, form, styles | {"discount": ".4f"})
