"""``paaw estimate apt``: real wage growth on asset returns."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from paaw.cli import estimate_options as shared
from paaw.cli import reading
from paaw.cli.options import Format, FormatOption, ScenarioOption, SetOption
from paaw.errors import InputError
from paaw.readers.options import ReadOptions

if TYPE_CHECKING:
    import pandas as pd

    from paaw.studies.estimation.apt import FactorEstimate

_STYLES = {
    **dict.fromkeys(("estimate", "standard_error", "residual_error"), ".4f"),
    **dict.fromkeys(("r_squared", "adjusted_r_squared", "price_1", "price_10", "price_35"), ".3f"),
    **dict.fromkeys(("t", "aic", "aicc", "bic"), ".2f"),
}


class Deflator(StrEnum):
    JANUARY = "january"
    AVERAGE = "average"
    DECEMBER = "december"


def apt(
    file: Annotated[
        str | None,
        typer.Argument(metavar="[FILE]", help="A table of year, wage_growth and returns."),
    ] = None,
    returns: shared.ReturnsOption = None,
    prices: shared.PricesOption = None,
    wage: shared.WageOption = None,
    per: shared.PerOption = None,
    factors: shared.FactorsOption = None,
    terms: Annotated[
        str | None,
        typer.Option(metavar="A:LAG,B:LAG", help="One regression of your own: bonds:1,stocks:1."),
    ] = None,
    model: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The regression to choose. Default: the lowest BIC."),
    ] = None,
    deflator: Annotated[
        Deflator, typer.Option(help="Which month's prices deflate the wage. January is BKR's.")
    ] = Deflator.JANUARY,
    real_returns: Annotated[
        bool, typer.Option("--real-returns", help="Take inflation out of the returns.")
    ] = False,
    excess_returns: Annotated[
        bool,
        typer.Option("--excess-returns", help="Price the factors as costing nothing to hold."),
    ] = False,
    known_year: Annotated[
        int | None,
        typer.Option(
            metavar="YEAR",
            min=1,
            max=9999,
            help="The last year whose returns are known when pricing. Default: the sample's last.",
        ),
    ] = None,
    first: shared.FromOption = None,
    last: shared.ToOption = None,
    save: shared.SaveOption = None,
    scenario: ScenarioOption = None,
    settings: SetOption = None,
    form: FormatOption = Format.TEXT,
    encoding: reading.EncodingOption = None,
    date_order: reading.DateOrderOption = None,
    decimal_mark: reading.DecimalMarkOption = None,
    sheet: reading.SheetOption = None,
) -> None:
    """Blocker, Kotlikoff and Ross's regressions of real wage growth on returns.

    Each prices a dollar that grows with wages for 1, 10 and 35 years, at the scenario's safe
    rates.
    """
    from paaw.cli.printing import warn
    from paaw.readers.markets.dated import key
    from paaw.readers.markets.files import MarketFiles
    from paaw.readers.markets.periods import Frequency
    from paaw.readers.markets.publishers import FACTORS
    from paaw.scenario.loading import load_scenario
    from paaw.scenario.resolving import economy_of
    from paaw.studies.estimation import apt as factor_fits
    from paaw.studies.estimation import sources
    from paaw.studies.estimation.saving import save_scenario

    curve = economy_of(load_scenario(scenario, settings or [])).curve
    files = MarketFiles(ReadOptions(encoding, date_order, decimal_mark, sheet), first, last)
    if file is not None and prices is None and files.has(file, "prices"):
        prices = file
    month = {Deflator.JANUARY: 1, Deflator.AVERAGE: None, Deflator.DECEMBER: -1}[deflator]
    growth = sources.real_wage_growth(files, wage or file, per, prices, month)
    own = factor_fits.parse_terms(terms) if terms else []
    names = [name for name, _ in own] or shared.names_in(factors)
    assets = sources.asset_returns(files, returns or ([file] if file else []), names)
    if real_returns:
        year_end = sources.price_series(files, prices, -1, Frequency.YEARLY)
        assets = sources.after_inflation(assets, year_end)
    specifications = factor_fits.specifications_for(list(assets), own)
    estimates = factor_fits.estimate_factors(
        growth, assets, specifications, first, last, known_year
    )
    model = factor_fits.choose(estimates, model)
    chosen = estimates[model]
    if known_year is not None and chosen.lag and chosen.last_returns is None:
        raise InputError(f"--known-year: the returns do not reach {known_year}. Choose another.")
    if FACTORS.intersection(map(key, assets)) and not excess_returns:
        warn("French's factors are priced as total returns, as in the paper. See --excess-returns.")
    notes = [
        f"{growth.name}, {chosen.first_year} to {chosen.last_year}.",
        f"Returns: {', '.join(str(values.name) for values in assets.values())}.",
    ]
    if save is not None:
        pricing = factor_fits.pricing_keys(chosen, excess_returns, known_year is not None)
        title = f"Factor model estimated from {chosen.first_year} to {chosen.last_year}"
        terms_note = f"Betas are on {', '.join(name for name, _ in chosen.terms)}."
        save_scenario(save, title, {"pricing": pricing}, [*notes, terms_note])
    table = factor_fits.compare_estimates(estimates, curve.one_year_rates, excess_returns)
    _show(estimates, model, table, notes, form)


def _show(
    estimates: "dict[str, FactorEstimate]",
    model: str,
    table: "pd.DataFrame",
    notes: list[str],
    form: Format,
) -> None:
    import pandas as pd

    from paaw.cli.printing import print_table
    from paaw.reports.exports import to_json

    chosen = estimates[model]
    coefficients = {name: fit.regression.coefficients for name, fit in estimates.items()}
    if form is Format.JSON:
        rows = [
            row | {"coefficients": coefficients[row["model"]]} for row in table.to_dict("records")
        ]
        result = {
            "model": model,
            "alpha": chosen.regression.alpha,
            "betas": chosen.regression.betas,
            "factors": [name for name, _ in chosen.terms],
            "lag": chosen.lag,
            "last_returns": chosen.last_returns,
            "first_year": chosen.first_year,
            "last_year": chosen.last_year,
            "observations": chosen.regression.observations,
        }
        print(to_json(result | {"sources": notes, "models": rows}))
        return
    long = pd.concat(coefficients, names=["model"]).reset_index("model").reset_index(drop=True)
    if form is Format.CSV:
        print_table(long.merge(table, on="model"), form)
        return
    print(*notes, "Standard errors are Newey and West's.\n", sep="\n")
    print_table(long, form, _STYLES)
    print("\nPrices are per dollar of today's wage. A regression that mixes lags gives none.\n")
    print_table(table, form, _STYLES)
    print(f"\nChosen: {model}.")
