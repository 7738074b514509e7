"""One of the Trustees' three sets of assumptions, from their single-year workbook."""

from pathlib import Path

import pandas as pd

from paaw.errors import InputError
from paaw.law.assumptions import Assumptions
from paaw.readers.ssa.rows import REMEDY
from paaw.readers.ssa.trustees import TrusteesReport, read_trustees

ECONOMY = "Selected Economic Variables"
RATES = "Annual Income Rates, Cost Rates, and Balances —"
_DEMOGRAPHY = "Fertility and Mortality"
_FIRST_YEAR = 2000
_LONG_RUN = 65


def read_assumptions(path: Path, alternative: str) -> Assumptions:
    return assumptions_in(read_trustees(path), alternative)


def column(
    report: TrusteesReport, table: str, place: int, alternative: str, positive: bool = True
) -> pd.Series:
    """A column with a figure for every year from 1999 to the 75th of the projection."""
    years = range(_FIRST_YEAR - 1, report.year + 75)
    figures = report.table(table, alternative).reindex(index=years, columns=[place])[place]
    usable = figures > 0 if positive else figures.notna()
    if not usable.all():
        raise InputError(
            f"{report.path}: the table of {table} has no usable {alternative} figure for "
            f"{usable.idxmin()} in column {place + 2}. {REMEDY}"
        )
    return figures


def assumptions_in(report: TrusteesReport, alternative: str) -> Assumptions:
    def figures(table: str, place: int, positive: bool = True) -> pd.Series:
        return column(report, table, place, alternative, positive)

    def intermediate(table: str, place: int, positive: bool = True) -> pd.Series:
        return column(report, table, place, "intermediate", positive)

    def by_year(series: pd.Series, first: int = report.year) -> dict[int, float]:
        return {int(str(year)): round(float(x), 6) for year, x in series.loc[first:].items()}

    def relative(place: int) -> dict[int, float]:
        ratio = figures(_DEMOGRAPHY, place) / intermediate(_DEMOGRAPHY, place)
        return by_year(ratio, report.year - 1)

    prices, payroll, gdp = (figures(ECONOMY, place) for place in (0, 2, 3))
    real_gdp, family = gdp / prices, "OASI Beneficiaries With Benefits"
    immigrants = "Immigration Assumptions"
    extra = 1000 * (figures(immigrants, 8, False) - intermediate(immigrants, 8, False))
    growth = (real_gdp.iloc[-1] / real_gdp.iloc[-1 - _LONG_RUN]) ** (1 / _LONG_RUN) - 1
    taxed = figures("Components of Annual Income Rates", 1) / figures(RATES, 1)
    real_rates = report.table("Additional Economic Factors", alternative).iloc[-1].dropna()
    return Assumptions(
        real_rate=round(float(real_rates.iloc[-1]) / 100, 6),
        gdp_growth=round(float(growth), 4),
        inflation=by_year(prices.pct_change()),
        wage_growth=by_year((figures(ECONOMY, 1) / prices).pct_change()),
        fund_yield=by_year(figures(ECONOMY, 5).pct_change(), _FIRST_YEAR),
        payroll_share=by_year(payroll / gdp, _FIRST_YEAR),
        tax_on_benefits=by_year(taxed, _FIRST_YEAR),
        family_beneficiaries=by_year(figures(family, 7) / figures(family, 0) - 1, _FIRST_YEAR),
        fertility=relative(0),
        deaths_under_65=relative(2),
        deaths_from_65=relative(3),
        extra_immigrants=by_year(extra, report.year - 1),
    )
