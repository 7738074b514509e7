"""``paaw estimate flows``: the open-group liability from total benefits and contributions."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from paaw.cli import estimate_options as shared
from paaw.cli import reading
from paaw.cli.options import Format, FormatOption, ScenarioOption, SetOption
from paaw.errors import InputError
from paaw.readers.options import ReadOptions

if TYPE_CHECKING:
    from paaw.readers.markets.files import MarketFiles
    from paaw.studies.estimation.flow_series import FlowSeries
    from paaw.studies.estimation.flows import FlowEstimate

_AMOUNTS = ("benefits", "contributions", "liability")


def flows(
    file: Annotated[
        str | None,
        typer.Argument(
            metavar="[FILE]",
            help="Benefits and contributions: the NIPA's section 2, SSA's table 4.A3, or a table.",
        ),
    ] = None,
    benefits: Annotated[str | None, shared.source("--benefits", "If not in FILE.")] = None,
    contributions: Annotated[
        str | None, shared.source("--contributions", "If not in FILE.")
    ] = None,
    returns: shared.ReturnsOption = None,
    prices: shared.PricesOption = None,
    factors: shared.FactorsOption = None,
    real: Annotated[
        bool, typer.Option("--real", help="The flows and returns are already real.")
    ] = False,
    yearly: Annotated[bool, typer.Option("--yearly", help="Use years, not quarters.")] = False,
    adjust_seasons: Annotated[
        bool, typer.Option("--adjust-seasons", help="Take the seasons out of quarterly flows.")
    ] = False,
    scale: Annotated[
        float | None, typer.Option(help="Dollars paid for each unit, if the file does not say.")
    ] = None,
    by_lag: Annotated[
        bool, typer.Option("--by-lag", help="Show the one-lag regressions, lag by lag.")
    ] = False,
    first: shared.FromOption = None,
    last: shared.ToOption = None,
    save: shared.SaveOption = None,
    per: Annotated[
        str | None, shared.source("--per", "For --save: a count of workers, such as PAYEMS.")
    ] = None,
    scenario: ScenarioOption = None,
    settings: SetOption = None,
    form: FormatOption = Format.TEXT,
    encoding: reading.EncodingOption = None,
    date_order: reading.DateOrderOption = None,
    decimal_mark: reading.DecimalMarkOption = None,
    sheet: reading.SheetOption = None,
) -> None:
    """Koehler and Kotlikoff's three estimates of the open-group liability.

    The safe rate is the scenario's long-run one; theirs is --set economy.real_rate=0.029. By
    default the only factor is stocks. --save writes the best one-lag regression of yearly
    contributions as a factor model of wages.
    """
    from paaw.cli.printing import warn
    from paaw.readers.markets.files import MarketFiles
    from paaw.scenario.loading import load_scenario
    from paaw.scenario.resolving import economy_of
    from paaw.studies.estimation.flow_series import read_flow_series
    from paaw.studies.estimation.flows import estimate_flows

    rate = economy_of(load_scenario(scenario, settings or [])).curve.long_rate
    benefits, contributions = benefits or file, contributions or file
    if benefits is None or contributions is None:
        raise InputError("Give a FILE of both flows, or --benefits and --contributions.")
    if scale is not None and not 0 < scale <= 1e15:
        raise InputError(f"--scale must be a positive number of dollars, not {scale:g}.")
    files = MarketFiles(ReadOptions(encoding, date_order, decimal_mark, sheet), first, last)
    if prices is None and files.has(benefits, "prices"):
        prices = files.select(benefits)[0][0].sheet.file
    assets = returns or ([file] if file else [])

    def series(by_year: bool) -> "FlowSeries":
        names = shared.names_in(factors)
        return read_flow_series(
            files, benefits, contributions, assets, prices, names, real, by_year, scale
        )

    data = series(yearly)
    if adjust_seasons:
        data = data.without_seasons(first, last)
    elif data.is_seasonal:
        warn("The flows look seasonal, which distorts their value. Pass --adjust-seasons.")
    estimate = estimate_flows(data, rate, first, last)
    if save is not None:
        _save(save, series(True), files, per, first, last)
    _show(estimate, data, rate, by_lag, form)


def _save(
    path: Path,
    data: "FlowSeries",
    files: "MarketFiles",
    per: str | None,
    first: int | None,
    last: int | None,
) -> None:
    from paaw.cli.printing import warn
    from paaw.studies.estimation.apt import pricing_keys
    from paaw.studies.estimation.flows import contributions_as_wages
    from paaw.studies.estimation.saving import save_scenario

    fit = contributions_as_wages(data, files.levels(per, "people") if per else None, first, last)
    notes = [f"Wages are taken to grow with {data.contributions.name}."]
    if per is None:
        notes.append("That counts a growing workforce as wage growth. --per takes it out.")
        warn(" ".join(notes))
    title = f"Factor model of contributions from {fit.first_year} to {fit.last_year}"
    save_scenario(path, title, {"pricing": pricing_keys(fit)}, notes)


def _show(
    estimate: "FlowEstimate", data: "FlowSeries", rate: float, by_lag: bool, form: Format
) -> None:
    import numpy as np

    from paaw.cli.printing import print_table
    from paaw.reports.exports import to_json

    if form is Format.JSON:
        about = {
            "first_period": estimate.first_period,
            "last_period": estimate.last_period,
            "rate": rate,
            "factors": list(data.returns),
        }
        print(to_json(about | {"values": estimate.values, "by_lag": estimate.by_lag}))
        return
    table = (estimate.by_lag if by_lag else estimate.values).replace([np.inf, -np.inf], np.nan)
    styles = dict.fromkeys(("r_squared_benefits", "r_squared_contributions"), ".3f")
    if form is Format.TEXT:
        large = table[list(_AMOUNTS)].abs().max().max() > 1e11
        table[list(_AMOUNTS)] /= 1e12 if large else 1
        styles |= dict.fromkeys(_AMOUNTS, ",.1f")
        unit = "Trillions of dollars" if large else "Dollars"
        print(
            f"Benefits: {data.benefits.name}.\nContributions: {data.contributions.name}.\n"
            f"Factors: {', '.join(data.returns)}. {estimate.first_period} to "
            f"{estimate.last_period}, at a safe rate of {rate:.2%}.\n"
            f"{unit}{'' if data.prices is None else ' of ' + estimate.last_period}. Lags and "
            f"horizons are in {'quarters' if data.per_year == 4 else 'years'}.\n"
        )
    print_table(table, form, styles)
