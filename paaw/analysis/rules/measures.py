"""What accrual and balancing rules are compared by."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ledger.careers import CAREER_START_AGE
from paaw.analysis.liability.family import family_flows
from paaw.analysis.liability.flows import cohort_years
from paaw.analysis.risk.hedging import agency_table
from paaw.analysis.risk.percentiles import Spread
from paaw.analysis.risk.spread import spread_of, steadiness
from paaw.analysis.risk.totals import path_inputs
from paaw.analysis.rules.matches import match_rates
from paaw.simulation.accounts import Accounts


def rule_measures(
    accounts: Accounts, matches: pd.DataFrame, spread: Spread | None, years: int | None = None
) -> dict[str, float | None]:
    """Over the first ``years``. Those that need random paths are undefined without them.

    Progressivity and the incentive gap are undefined if the run ends before the typical careers do.
    """
    world = accounts.world
    careers_end = world.cohorts[world.start_year - CAREER_START_AGE].first_payment_year
    matches = matches if world.last_year >= careers_end - 1 else matches.iloc[:0]
    worth = (1 + matches["average_match_rate"]) * matches["relative_earnings"]
    paid = matches["relative_earnings"].where(worth.notna())
    per_dollar = worth.groupby(matches["earner"]).sum() / paid.groupby(matches["earner"]).sum()
    low, high = (float(per_dollar.get(earner, np.nan)) for earner in ("low", "high"))
    funded = f"funded_ratio_{world.rules.strategy}"
    last = spread.percentiles[funded][-1] if spread else [np.nan]
    steady = steadiness(spread)
    found = {
        **{name: steady.pop(name) for name in ("lambda_change", "rate_change")},
        "funded_ratio": agency_table(accounts)["funded_ratio"].iloc[(years or world.years) - 1],
        "funded_ratio_p5": last[0],
        "funded_ratio_p95": last[-1],
        **{name: steady.pop(name) for name in list(steady) if "gap" in name},
        "progressivity": low / high if high > 0 else np.nan,
        "incentive_gap": (matches["marginal_match_rate"] - matches["true_incentive"]).abs().mean(),
        **steady,
    }
    return {name: None if np.isnan(value) else float(value) for name, value in found.items()}


def rules_table(accounts: Accounts, years: int) -> pd.DataFrame:
    """One row, for a run on the central path that may go on for longer than ``years``."""
    world, spread = accounts.world, None
    if world.risk.paths:
        inputs = path_inputs(accounts, cohort_years(accounts), family_flows(accounts))
        spread = spread_of(replace(inputs, years=inputs.years[:years]))
    measures = rule_measures(accounts, match_rates(world, accounts.basis), spread, years)
    row = pd.DataFrame([measures], dtype=float)
    names = {"accrual": world.rules.accrual, "balance": world.rules.balance}
    return pd.DataFrame([names | {"strategy": world.rules.strategy}]).join(row)
