"""A reform's score, as SSA gives it: its effect on OASDI, on the same people as today's law."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from market.arrays import Floats
from paaw.analysis.solvency.fund import Solvency, score
from paaw.analysis.solvency.measures import (
    benefit_markdown,
    benefit_maturities,
    price_indexed_share,
)
from paaw.population.nation import Block
from paaw.scenario.economy import Economy
from paaw.scenario.pricing import views
from paaw.simulation.kept import NOTHING, UNSEEN, Kept
from paaw.simulation.paygo import PayGo, Totals, brief_totals, needed_lives
from paaw.simulation.world import World

COLUMNS = (
    *("balance", "balance_change", "balance_change_75th", "share_closed", "depletion_year"),
    *("standard_error", "market_value", "history_value", "actuarial_value"),
)


class Scorer:
    """It keeps today's totals and, for a sample of one block, the people. Both may be given."""

    def __init__(
        self, today: World, totals: Totals | None = None, people: Block | None = None
    ) -> None:
        if people is None and today.nation.blocks == 1:
            people = needed_lives(today, 0)
        self.today, self.people = today, people
        self._kept = Kept(today.law) if people else NOTHING
        self.totals = totals or brief_totals(today, people, self._kept)

    @cached_property
    def before(self) -> Solvency:
        return Solvency(PayGo(self.today, *self.totals), "oasdi")

    def fund(self, world: World) -> Solvency:
        """Through the year after the run. A reform of financing alone has today's totals."""
        same = world.law.same_as(self.today.law, but=UNSEEN)
        totals = self.totals if same else brief_totals(world, self.people, self._kept)
        return Solvency(PayGo(world, *totals), "oasdi")

    def row(self, fund: Solvency) -> dict[str, Any]:
        """By ``COLUMNS``."""
        change, error = score(fund, self.before)
        shortfall = -(self.before.balance or 0)
        values = _values(fund) - self._todays_values
        figures = (
            fund.balance,
            change,
            _last_balance(fund) - _last_balance(self.before),
            change / shortfall if change is not None and shortfall > 0 else None,
            fund.depletion_year,
            error,
            *values.tolist(),
        )
        return dict(zip(COLUMNS, figures, strict=True))

    @cached_property
    def _todays_values(self) -> Floats:
        return _values(self.before)


def _last_balance(fund: Solvency) -> float:
    last = {name: float(flow[fund.world.years - 1]) for name, flow in fund.real.items()}
    return (last["taxes"] + last["tax_on_benefits"] - last["cost"]) / (
        last["current_law_payroll"] or np.nan
    )


def _values(fund: Solvency) -> Floats:
    """Income less cost over the run, as ``measures`` values it: at three views' prices."""
    system, world, economy = fund.system, fund.world, fund.world.economy
    passed = system.years - world.start_year
    within = (passed >= 0) & (passed < world.years)
    passed, born = passed[within], np.broadcast_to(system.born[:, None], within.shape)[within]
    maturities = np.arange(world.years)
    safe, flows = economy.curve.discount(maturities)[passed], fund.flows
    taxes, cost = flows["taxes"][within], (flows["cost"] - flows["tax_on_benefits"])[within]
    fixed, based = np.minimum(benefit_maturities(world.law, world.start_year, born), passed)
    indexed, others = price_indexed_share(system)[within], views(economy.pricing)

    def value(own: Economy) -> float:
        marks = own.model(world.start_year).markdown(maturities)
        return float(
            safe @ (taxes * marks[passed] - cost * benefit_markdown(marks, (fixed, based), indexed))
        )

    priced = (replace(economy, pricing=others[view]) for view in ("history", "actuarial"))
    return np.array([value(own) for own in (economy, *priced)])
