"""The True Cost of Social Security (2008): regressions, prices and the net liability.

Rows marked ``altered`` use real returns and lag the bond a year more, which is what fits Table 1.
"""

from collections.abc import Iterator
from functools import cache, partial

import numpy as np
import pandas as pd

from market.annuities import life_annuity
from market.factors import FactorModel
from paaw.analysis.liability.working_age import national_totals, value_working_age
from paaw.readers.markets.periods import Frequency
from paaw.readers.markets.yields import read_par_yields
from paaw.scenario.loading import load_scenario
from paaw.scenario.resolving import assumed_curve
from paaw.simulation.world import World
from paaw.studies.estimation import sources
from paaw.studies.estimation.apt import FactorEstimate, bkr_specifications, estimate_factors
from paaw.studies.estimation.samples import common_sample
from paaw.studies.replication.figures import ARITHMETIC, TUNED, Data, Figure

MARKET_RATE, SSA_RATE, SSA_GROWTH = 0.02, 0.029, 0.011
"""The first is implied by Table 3's two-year discount factor of 0.961."""
_FIRST, _LAST, _KNOWN_YEAR = 1952, 2005, 2004
_MEASURES = {"alpha": 0.001, "beta": 0.002, "r_squared": 0.005, "aic": 0.2, "price": 0.005}
"""Tolerances, which allow for rounding and for revisions of the returns."""

figure = partial(Figure, "BKR")
arithmetic, tuned = partial(figure, kind=ARITHMETIC), partial(figure, kind=TUNED)


def regressions(data: Data) -> Iterator[Figure]:
    @cache
    def growth() -> pd.Series:
        return sources.real_wage_growth(data.files, None, None, data["cpi"], month=1)

    @cache
    def fit(table: str, column: str = "restricted-2") -> FactorEstimate:
        returns = sources.asset_returns(data.files, [data["french" if table == "2" else "goyal"]])
        terms = bkr_specifications(list(returns))[column]
        if table == "1, altered":
            prices = sources.price_series(data.files, data["cpi"], -1, Frequency.YEARLY)
            returns = sources.after_inflation(returns, prices)
            terms = [("bonds", 2), ("stocks", 1)]
        return estimate_factors(growth(), returns, {"": terms}, _FIRST, _LAST, _KNOWN_YEAR)[""]

    def measure(table: str, name: str, place: int = 0, column: str = "restricted-2") -> float:
        estimate = fit(table, column)
        if name == "price":
            return float(estimate.model(MARKET_RATE, SSA_GROWTH).price(np.array(place)))
        if name == "beta":
            return estimate.regression.betas[place]
        return float(getattr(estimate.regression, name))

    def extreme(how: str) -> float:
        return float(common_sample({"g": growth()}, _FIRST, _LAST)["g"].agg(how))

    january = (
        "The wage index is deflated by January's CPI-U. The paper names no month, and January "
        "gives its Table 2, which the yearly average, June and December do not."
    )
    which_cpi = "The paper does not say which CPI it uses."
    for name, how, published in (("Fastest", "max", 0.064), ("Slowest", "min", -0.046)):
        title = f"{name} real wage growth, 1952 to 2005 (section 1)"
        yield tuned(title, published, 0.0005, partial(extreme, how), january, which_cpi)
    for column, published in (
        ("unrestricted", 0.369),
        ("contemporaneous", 0.0769),
        ("lagged", 0.356),
        ("restricted-1", 0.355),
        ("restricted-2", 0.343),
    ):
        compute = partial(measure, "2", "r_squared", column=column)
        yield tuned(f"R², {column} (Table 2)", published, _MEASURES["r_squared"], compute, january)

    at_2 = "At a flat 2.0%, with 2004's returns known."
    as_described = (
        "Nominal returns lagged one year, as the paper describes, do not give its table; the "
        "'altered' rows do."
    )
    altered = "Real returns, and the bond lagged two years: chosen because it fits the table."
    for table, title, name, place, published in (
        ("2", "Intercept", "alpha", 0, 0.004),
        ("2", "Beta on last year's market", "beta", 0, 0.081),
        ("2", "AIC", "aic", 0, -262.893),
        ("2", "1-year wage security", "price", 1, 0.994),
        ("2", "35-year wage security", "price", 35, 0.623),
        ("1", "Beta on last year's bonds", "beta", 0, 0.046),
        ("1", "Beta on last year's stocks", "beta", 1, 0.085),
        ("1", "R²", "r_squared", 0, 0.450),
        ("1, altered", "Beta on bonds", "beta", 0, 0.046),
        ("1, altered", "Beta on stocks", "beta", 1, 0.085),
        ("1, altered", "R²", "r_squared", 0, 0.450),
        ("1, altered", "1-year wage security", "price", 1, 0.988),
        ("1, altered", "10-year wage security", "price", 10, 0.862),
        ("1, altered", "35-year wage security", "price", 35, 0.588),
    ):
        notes = [january] + [altered] * (table == "1, altered") + [at_2] * (name == "price")
        title = f"{title}, restricted-2 (Table {table})"
        compute, why = partial(measure, table, name, place), as_described * (table == "1")
        yield tuned(title, published, _MEASURES[name], compute, " ".join(notes), why)


def rates(data: Data) -> Iterator[Figure]:
    def tips(maturity: int) -> float:
        return read_par_yields(data.files, [data[f"tips{maturity}"]], "2005")[1][maturity]

    for maturity, published in ((5, 0.0150), (7, 0.0163), (10, 0.0181), (20, 0.0197)):
        title = f"Mean {maturity}-year TIPS yield in 2005 (section 1)"
        yield figure(title, published, 0.00005, partial(tips, maturity))

    ssa = FactorModel(alpha=SSA_GROWTH, betas=(0,), safe_rate=SSA_RATE, wage_growth=SSA_GROWTH)
    for maturity, published in ((1, 0.982), (10, 0.838), (35, 0.539)):
        title = f"{maturity}-year wage security by SSA's method (sections 1 and 3)"
        yield arithmetic(title, published, 0.001, float(ssa.price(np.array(maturity))))


def valuation() -> Iterator[Figure]:
    scenario = load_scenario("paper-bkr")
    world = World.of(scenario)
    table = value_working_age(world, assumed_curve(scenario))
    dying = world.nation.mortality.plain(scenario.start_year - 62, female=False)[62:]
    at_ssa, at_tips = (
        life_annuity(dying, np.ones(len(dying)), np.array(1 / (1 + rate)))[0]
        for rate in (SSA_RATE, MARKET_RATE)
    )
    timing = (
        "Here it is paid yearly in advance, on today's cohort life table. The paper states neither "
        "its timing nor its table; payment in arrears would take off exactly 1."
    )
    for name, ours, published in (("2.9%", at_ssa, 14.18), ("TIPS", at_tips, 15.43)):
        title = f"A man's annuity at 62, at {name} (Table 3)"
        yield figure(title, published, 0.15, ours, "", timing)
    yield figure("That annuity at TIPS over 2.9% (section 1)", 1.088, 0.01, at_tips / at_ssa)

    for age, flow, published, source in (
        (26, "benefits", 1.207, 5),
        (40, "benefits", 1.168, 8),
        (55, "benefits", 1.127, 11),
        (26, "taxes", 45_867.30 / 44_364.69, 6),
        (55, "taxes", 11_380.19 / 11_285.27, 12),
    ):
        title = f"Men's {flow} at {age}, APT over SSA (Table {source})"
        note = "It follows from the paper's coefficients and rates, and hardly depends on earnings."
        men = table[(table["age"] == age) & (table["sex"] == "M")]
        ratio = men[f"{flow}_market"].sum() / men[f"{flow}_ssa"].sum()
        yield arithmetic(title, round(published, 3), 0.015, ratio, note)

    total = {name: dollars / 1e12 for name, dollars in national_totals(table).items()}
    people = (
        "The paper fits earnings to the PSID's positive earners and lets everyone work every "
        "year; these are this model's simulated lives, years without work included."
    )
    for name, title, published in (
        ("benefits_ssa", "Benefits by SSA's method", 13.676),
        ("taxes_ssa", "Taxes by SSA's method", 5.199),
        ("net_market", "Net liability by APT", 10.433),
    ):
        tolerance = round(published / 10, 1)
        yield figure(f"{title}, $tn (Table 14)", published, tolerance, total[name], "", people)
    ratio = total["net_market"] / total["net_ssa"]
    yield figure("Net liability, APT over SSA (Table 14)", 1.23, 0.04, ratio, "", people)
    share = total["safe_rate_in_annuity"] / (total["net_market"] - total["net_ssa"])
    yield figure("Share of that gap due to the annuity (section 5)", 0.6, 0.1, share)
