"""The headline figures at the start of a run of the accounts."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ledger.units import BILLION, Ints
from paaw.analysis.liability import legacy, transition
from paaw.analysis.liability.family import AGES, family_flows, legacy_owed
from paaw.analysis.liability.flows import cohort_years, years_table
from paaw.analysis.liability.legacy import BASES
from paaw.analysis.liability.recognition import Recognition
from paaw.population.nation import Block
from paaw.simulation.accounts import Accounts
from paaw.simulation.blocks import contrasts
from paaw.simulation.members import account_holders
from paaw.simulation.workforce import Workforce
from paaw.simulation.world import World


def opening_summary(accounts: Accounts, years: pd.DataFrame | None = None) -> dict[str, Any]:
    """``accounts`` was run with its ``recognition.openings``, and ``years`` is its yearly table."""
    if years is None:
        years = years_table(accounts, cohort_years(accounts), family_flows(accounts))
    world, first, recognition = accounts.world, years.iloc[0], Recognition(accounts)
    accrued = recognition.accrued
    liability = {basis: float(accrued[basis].sum()) for basis in BASES}
    reserves = transition.trust_fund(world.start_year)
    recognised = {basis: float(first[f"recognition_{basis}"]) for basis in BASES}
    staying = legacy.old_system_cost(accounts)
    family = {basis: float(first[f"family_legacy_{basis}"]) for basis in BASES}
    cost = {b: recognised[b] + family[b] + staying[b] - reserves for b in BASES}
    hedged, awarded = float(first["liability_market"]), pd.notna(first["lambda"])
    return {
        "calibration": world.nation.fingerprint,
        "seal": None,
        "accrued_liability": liability | {"in_payment": float(accrued["in_payment"].sum())},
        **recognition.losses(),
        "recognition": recognised,
        "family_covered": world.rules.family is not None,
        "family_recognised": family,
        "old_system": staying,
        "trust_fund": reserves,
        "transition_cost": cost,
        "legacy_tax": transition.legacy_tax(world, cost)
        | {"income": transition.income(world.economy)},
        "hedge": {
            "stock_share": float(first["hedge_stocks"]) / hedged if hedged else None,
            "stocks": float(first["hedge_stocks"]),
            "bonds": float(first["hedge_bonds"]),
        },
        "lambda": {
            "first": float(first["lambda"]),
            "last": float(years["lambda"].iloc[-1]),
            "first_current_law": recognition.todays_lambda() if awarded else math.nan,
        },
    }


def repriced(accounts: Accounts, **changes: Any) -> dict[str, Any]:
    """The opening summary of the same people's sums, in a world with these changes.

    ``accounts`` is of ``legacy.years_to_value``. Only a change that moves no accrual is exact.
    """
    world = replace(accounts.world, years=legacy.years_needed(accounts.world), **changes)
    tally = accounts.tally[: world.years + 1]
    return opening_summary(Accounts(world, tally, prospects=accounts.prospects))


def workers_only(accounts: Accounts) -> dict[str, Any]:
    """The headline figures of accounts that leave families out."""
    found = repriced(accounts, rules=replace(accounts.world.rules, family=None))
    taxes = {basis: found["legacy_tax"][basis] for basis in BASES}
    cost, first = found["transition_cost"], found["lambda"]["first"]
    return {"transition_cost": cost, "legacy_tax": taxes, "lambda_first": first}


def family_benefits(accounts: Accounts, own: Mapping[str, float]) -> dict[str, float]:
    """The legacy part before any haircut, and its ratio to workers' ``own`` accrued benefits."""
    if (loading := accounts.world.family_loading) is not None:
        return {basis: loading * own[basis] for basis in BASES} | {"loading": loading}
    owed = legacy_owed(accounts, before_haircut=True)._asdict()
    values = {basis: float(owed[basis][0].sum()) for basis in BASES}
    return values | {"loading": values["actuarial"] / own["actuarial"] if own["actuarial"] else 0.0}


def spare_accrued(world: World) -> Ints | None:
    """``Accounts.accrued`` of a second block, if the sample has only one. Nobody in it marries."""
    if world.nation.blocks > 1:
        return None
    first = replace(world.central(years=1), rules=replace(world.rules, family=None))
    people = Block.of_singles(first.nation.singles(1, first.births))
    return Workforce(first, first.terms, account_holders(first, people)).opening["accrued"]


def accrued_error(accounts: Accounts, spare: Ints | None) -> dict[str, float]:
    """The sampling error of the accrued liability, from how blocks differ in each cohort."""
    world, noise = accounts.world, accounts.noise
    if noise is None:
        assert spare is not None
        noise = np.tensordot(contrasts(2), [accounts.accrued, spare], 1) / math.sqrt(2)
    born, start = world.start_year - AGES, world.start_year
    prices = world.prices.by_table(born, start)[..., :-1]
    deferred, paying = (noise * prices).sum(axis=2) * (world.weight / BILLION)
    markdowns = zip(BASES, (1, world.prices.markdown(born, start)), strict=True)
    return {basis: float(np.linalg.norm(deferred * mark + paying)) for basis, mark in markdowns}
