"""How far the figures at the start depend on the way that wages are priced."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from paaw.analysis.liability.family import AGES
from paaw.scenario.pricing import CLOSED_FORMS, Outlook
from paaw.simulation.accounts import Accounts
from paaw.simulation.coverage import Coverage

KAPPAS = (0.0, 0.015, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3)
"""0.015 is the estimate from the wage index through 2024."""
PREMIUMS = (0.02, 0.03, 0.04, 0.05, 0.06, 0.07)


def by_method(accounts: Accounts, flows: pd.DataFrame, accrued: pd.DataFrame) -> pd.DataFrame:
    """Under each built-in model that has a closed form, and the run's own."""
    names = dict.fromkeys((*CLOSED_FORMS, accounts.world.economy.pricing.model))
    return _reprice(accounts, flows, accrued, ({"model": name} for name in names))


def by_kappa(accounts: Accounts, flows: pd.DataFrame, accrued: pd.DataFrame) -> pd.DataFrame:
    """The cointegrated model over a grid of the equity premium, and of κ up to ``1 / step``."""
    grid = (
        {"model": "cointegrated", "kappa": kappa, "equity_premium": premium}
        for kappa in KAPPAS
        if kappa * accounts.world.economy.pricing.step <= 1
        for premium in PREMIUMS
    )
    return _reprice(accounts, flows, accrued, grid).drop(columns="model")


def _reprice(
    accounts: Accounts,
    flows: pd.DataFrame,
    accrued: pd.DataFrame,
    changes: Iterable[dict[str, object]],
) -> pd.DataFrame:
    """The same people and actuarial prices under other markdowns.

    ``balancing_lambda`` is the λ that would balance the first year, whatever the scenario's rule.
    It keeps the run's own top-ups, which were found at the run's λ.
    """
    world, prospects = accounts.world, accounts.prospects
    economy, start = world.economy, world.start_year
    coverage = Coverage(world, prospects, None) if world.rules.family and prospects else None
    first, terms = flows[flows["year"] == start], accounts.basis.terms(start)
    prices = first[["actuarial_price", "family_actuarial_price"]].to_numpy().T
    awards = prices * first["preliminary_paaws"].to_numpy()
    charged = terms.insurance_rate + terms.administration_rate
    net = (1 - charged) * first["scheduled_contributions"].sum()
    deferred = (accrued["actuarial"] - accrued["in_payment"]).to_numpy()
    maturity = accrued["maturity"].to_numpy(np.int64)
    outlook = Outlook(economy.real_rate, economy.wage_growth, at_start=True)
    rows = []
    for change in changes:
        model = economy.pricing.model_copy(update=change).make_model(outlook)
        marked = deferred * model.markdown(maturity)
        liability = accrued["in_payment"].sum() + marked.sum()
        own, top_ups = awards @ model.markdown(first["maturity"].to_numpy())
        if coverage:
            markdown = model.markdown(world.prices.maturity(start - AGES, start))
            own *= 1 + coverage.selection(start, markdown, accounts.tally[1])[0]
        rows.append(
            change
            | {
                "accrued_liability": liability,
                "over_actuarial": _ratio(liability, accrued["actuarial"].sum()),
                "balancing_lambda": _ratio(net, own + top_ups),
                "stock_share": _ratio((marked * model.stock_share(maturity)).sum(), liability),
            }
        )
    return pd.DataFrame(rows)


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else np.nan
