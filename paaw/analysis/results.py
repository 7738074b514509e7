"""Everything that a run shows: its headline figures and its tables."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import pandas as pd

from paaw.analysis import legacy, methods, transition
from paaw.analysis.flows import (
    accrued_by_cohort,
    cohort_years,
    cohorts_table,
    years_table,
)
from paaw.analysis.funding import funding_results
from paaw.analysis.legacy import BASES
from paaw.analysis.matches import match_rates
from paaw.analysis.recognition import Recognition
from paaw.analysis.sampling import standard_error
from paaw.scenario.schema import Scenario
from paaw.simulation.reform import Reform
from paaw.simulation.replay import on_central_path
from paaw.simulation.world import World

_NOISY_SAMPLE = 50_000


@dataclass(frozen=True, eq=False)
class Results:
    scenario: Scenario
    summary: Mapping[str, Any]
    """The content of summary.json."""
    tables: Mapping[str, pd.DataFrame]
    """By the name of each one's CSV file."""


def reform_results(reform: Reform) -> Results:
    world, recognition = reform.world, Recognition(reform)
    flows, accrued = cohort_years(reform), recognition.accrued
    tables = {
        "years": years_table(reform, flows),
        "cohorts": cohorts_table(reform, flows, accrued),
        "match_rates": match_rates(world, reform.basis),
        "methods": methods.by_method(world.path, flows, accrued),
        "sensitivity": methods.by_kappa(world.path, flows, accrued),
    }
    summary = describe_run(world.scenario, reform.lives) | _summary(recognition, tables["years"])
    summary["accrued_liability"]["standard_error"] = accrued_error(reform)
    tables["recognition"] = recognition.table()
    tables["transition"] = legacy.transition_table(reform, tables["years"], summary["legacy_tax"])
    measures, funding = funding_results(reform, flows, tables["match_rates"])
    return Results(world.scenario, summary | measures, tables | funding)


def opening_summary(reform: Reform) -> dict[str, Any]:
    """The headline figures alone, without the tables."""
    return _summary(Recognition(reform), years_table(reform, cohort_years(reform)))


def accrued_error(reform: Reform) -> dict[str, float | None]:
    """The sampling error of the accrued liability.

    Real differences between neighbouring cohorts would swamp a good sample's noise, so that is
    measured against a second sample, which need be no larger than the default.
    """
    own, scenario = accrued_by_cohort(reform), on_central_path(reform.world.scenario)
    one_in, default = scenario.population.one_in, Scenario().population.one_in
    if one_in >= _NOISY_SAMPLE:
        return {basis: standard_error(own[basis]) for basis in BASES}
    other = max(one_in, default)
    population = scenario.population.model_copy(update={"one_in": other})
    second = {"years": 1, "seed": scenario.seed ^ 1, "population": population}
    twin = accrued_by_cohort(Reform(World(scenario.model_copy(update=second))).simulate())
    gap = own["actuarial"].sub(twin["actuarial"], fill_value=0)
    gaps = {"actuarial": gap, "market": gap * (own["market"] / own["actuarial"])}
    share = one_in / (one_in + other)  # Of the gaps' variance, which is both samples' together.
    return {basis: math.sqrt(share * (gaps[basis] ** 2).sum()) for basis in BASES}


def describe_run(scenario: Scenario, lives: int) -> dict[str, Any]:
    try:
        release = version("paaw")
    except PackageNotFoundError:
        release = "not installed"
    return {
        "title": scenario.title,
        "version": release,
        "system": scenario.system,
        "start_year": scenario.start_year,
        "last_year": scenario.last_year,
        "seed": scenario.seed,
        "one_in": scenario.population.one_in,
        "lives": lives,
    }


def _summary(recognition: Recognition, years: pd.DataFrame) -> dict[str, Any]:
    reform, accrued = recognition.reform, recognition.accrued
    world, first = reform.world, years.iloc[0]
    liability = {basis: float(accrued[basis].sum()) for basis in BASES}
    loading = world.scenario.population.family_loading
    loading = world.calibration.family_loading if loading is None else loading
    reserves = transition.trust_fund(world.scenario.start_year)
    recognised = {basis: float(first[f"recognition_{basis}"]) for basis in BASES}
    staying = legacy.old_system_cost(reform)
    cost = {basis: recognised[basis] + staying[basis] - reserves for basis in BASES}
    hedged = float(first["liability_market"])
    return {
        "calibration": world.calibration.fingerprint,
        "seal": reform.seal,
        "accrued_liability": liability | {"in_payment": float(accrued["in_payment"].sum())},
        "family_benefits": {b: loading * liability[b] for b in BASES} | {"loading": loading},
        **recognition.losses(),
        "recognition": recognised,
        "old_system": staying,
        "trust_fund": reserves,
        "transition_cost": cost,
        "legacy_tax": transition.legacy_tax(world.path, cost)
        | {"income": transition.income(world.path)},
        "hedge": {
            "stock_share": float(first["hedge_stocks"]) / hedged if hedged else None,
            "stocks": float(first["hedge_stocks"]),
            "bonds": float(first["hedge_bonds"]),
        },
        "lambda": {
            "first": float(first["lambda"]),
            "last": float(years["lambda"].iloc[-1]),
            "first_current_law": recognition.todays_lambda()
            if pd.notna(first["lambda"])
            else math.nan,
        },
    }
