"""``paaw estimate kappa`` and ``paaw estimate critique``: the cointegrated model."""

from dataclasses import asdict
from typing import Annotated

import typer

from paaw.cli import estimate_options as shared
from paaw.cli import reading
from paaw.cli.options import Format, FormatOption, ScenarioOption, SetOption
from paaw.errors import InputError
from paaw.readers.options import ReadOptions

_STYLES = dict.fromkeys(("kappa", "standard_error", "low", "high", "p_value"), ".3f") | {
    "t": ".2f",
    "critical_value": ".2f",
}


def kappa(
    file: Annotated[
        str | None, typer.Argument(metavar="[FILE]", help="A table of year, wage, dividend.")
    ] = None,
    wage: shared.WageOption = None,
    per: shared.PerOption = None,
    dividend: Annotated[
        str | None, shared.source("--dividend", "Dividends, such as Shiller's workbook.")
    ] = None,
    first: shared.FromOption = None,
    last: shared.ToOption = None,
    lags: Annotated[int, typer.Option(min=0, max=40, help="Lagged differences.")] = 1,
    save: shared.SaveOption = None,
    form: FormatOption = Format.TEXT,
    encoding: reading.EncodingOption = None,
    date_order: reading.DateOrderOption = None,
    decimal_mark: reading.DecimalMarkOption = None,
    sheet: reading.SheetOption = None,
) -> None:
    """How fast wages catch up with dividends, with a unit-root test.

    Wages and dividends must both be nominal, or both real. In CSV, the first row is the estimate
    and the others show its sensitivity.
    """
    from paaw.cli.printing import print_table, warn
    from paaw.readers.markets.files import MarketFiles
    from paaw.reports.exports import to_json
    from paaw.studies.estimation.kappa import estimate_kappa, kappa_sensitivity, wage_dividend_gap
    from paaw.studies.estimation.saving import save_scenario
    from paaw.studies.estimation.sources import wage_series

    dividend = dividend or file
    if dividend is None:
        raise InputError("Give a table of year, wage, dividend; or --dividend FILE.")
    files = MarketFiles(ReadOptions(encoding, date_order, decimal_mark, sheet), first, last)
    wages, dividends = wage_series(files, wage or file, per), files.levels(dividend, "dividend")
    gap = wage_dividend_gap(wages, dividends, first, last)
    found, sensitivity = estimate_kappa(gap, lags), kappa_sensitivity(gap, lags)
    rejected = found.t < found.critical_value
    summary = [
        f"κ = {found.kappa:.3f}, with standard error {found.standard_error:.3f} and 95% interval "
        f"{found.low:.3f} to {found.high:.3f}.",
        f"A unit root (κ = 0) is {'' if rejected else 'not '}rejected at 5%: t = {found.t:.2f} "
        f"against {found.critical_value:.2f}, p = {found.p_value:.3f}.",
        f"Wage: {wages.name}. Dividend: {dividends.name}.",
        f"{found.first_year} to {found.last_year}; lagged differences: {lags}.",
    ]
    if save is not None:
        usable = min(max(found.kappa, 0.0), 1.0)
        if usable != found.kappa:
            warn(f"The model needs κ between 0 and 1, so {usable:g} is saved.")
        pricing = {"model": "cointegrated", "kappa": usable}
        title = f"κ estimated from {found.first_year} to {found.last_year}"
        save_scenario(save, title, {"pricing": pricing}, summary)
    if form is Format.JSON:
        sources = {"wage": wages.name, "dividend": dividends.name}
        test = {"unit_root_rejected": rejected}
        print(to_json(asdict(found) | test | sources | {"sensitivity": sensitivity}))
        return
    if form is Format.TEXT:
        print(*summary, sep="\n")
        print("Near a unit root the estimate runs high and the interval is too narrow.")
        print("\nWith other lags and samples:")
    print_table(sensitivity, form, _STYLES)


def critique(
    scenario: ScenarioOption = None, settings: SetOption = None, form: FormatOption = Format.TEXT
) -> None:
    """Why factor regressions miss the risk, on data simulated from the cointegrated model.

    The three regressions of Geanakoplos and Zeldes (2011), appendix B, at the scenario's
    pricing.kappa and seed.
    """
    from market.wage_process import WageProcess
    from paaw.cli.printing import print_table
    from paaw.scenario.loading import load_scenario
    from paaw.studies.estimation.critique import three_regressions

    chosen = load_scenario(scenario, settings or [])
    table = three_regressions(WageProcess(chosen.pricing.kappa), seed=chosen.seed)
    if form is Format.TEXT:
        print(
            f"Slopes on the stock return in 400 simulated centuries with κ = "
            f"{chosen.pricing.kappa:g}.\nA factor model sees only the first two. What a wage "
            "bond's price depends on is the rest.\n"
        )
    print_table(table, form, dict.fromkeys(("slope", "standard_error", "theory"), ".4f"))
