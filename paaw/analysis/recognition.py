"""What is recognised at the start, and what a changed formula and a haircut take from it."""

from contextlib import closing
from copy import copy
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from ledger.accrual import ACCRUAL_RULES
from ledger.entries import Amount
from ledger.units import BILLION
from market.arrays import Floats
from paaw.analysis import transition
from paaw.analysis.flows import accrued_by_cohort
from paaw.analysis.legacy import BASES
from paaw.law.formula import INDEXING_AGE, LAST_CREDIT_AGE
from paaw.scenario.law import Law
from paaw.scenario.plugins import BUILT_IN
from paaw.scenario.schema import Paaw, Scenario
from paaw.simulation.cohorts import SimulatedCohort
from paaw.simulation.reform import Reform
from paaw.simulation.replay import is_central, on_central_path
from paaw.simulation.shards import over_cohorts, parts_of
from paaw.simulation.world import World

HAIRCUTS = (0.0, 0.1, 0.2)
_TAX_KEYS = ("tax_rate", "cap", "cap_ends", "cap_credit", "threshold", "threshold_rate", "phased")
"""They act from the start year, and so leave what was accrued before it alone."""


class Recognition:
    """A formula applies to whole careers, so changing it changes what past work has accrued.

    That loss is found by opening the same people's accounts again under today's formula.
    """

    def __init__(self, reform: Reform) -> None:
        self.reform, self.accrued = reform, accrued_by_cohort(reform)
        self._cut = np.array([not reform.world.rules.stays(born) for born in self.accrued.index])

    def losses(self) -> dict[str, dict[str, float]]:
        """By basis. What is recognised is the first less the other two. A gain is negative."""
        own, formula = self.accrued[list(BASES)].to_numpy(np.float64), np.zeros(len(BASES))
        if self._openings:
            today, reformed = (accrued_by_cohort(x)[list(BASES)].sum() for x in self._openings)
            formula = (today - reformed).to_numpy()
        found = self._losses(own, formula, self.reform.world.rules.haircut)
        return {name: dict(zip(BASES, x.tolist(), strict=True)) for name, x in found.items()}

    def todays_lambda(self) -> float:
        """The first year's λ with today's formula, and the scenario's contributions."""
        reform = self._openings[0] if self._openings else self.reform
        lambda_ = reform.basis.years[reform.world.scenario.start_year].lambda_
        return np.nan if lambda_ is None else lambda_

    def table(self) -> pd.DataFrame:
        """Under each built-in rule and some haircuts. It leaves out ``old_system_cost``."""
        scenario, own = self.reform.world.scenario, _under_each_rule(self.reform)
        reserves = transition.trust_fund(scenario.start_year)
        today, reformed = (
            own if side is self.reform else _under_each_rule(side)
            for side in self._openings or (self.reform, self.reform)
        )
        rows: list[dict[str, Any]] = []
        for rule, values in own.items():
            formula = today[rule].sum(axis=0) - reformed[rule].sum(axis=0)
            for haircut in sorted({*HAIRCUTS, scenario.transition.haircut}):
                value = (1 - haircut * self._cut) @ values
                amounts = {"recognition": value, "cost": value - reserves}
                amounts |= self._losses(values, formula, haircut)
                rows.append({"rule": rule, "haircut": haircut})
                for name, pair in amounts.items():
                    rows[-1] |= {f"{name}_{b}": x for b, x in zip(BASES, pair, strict=True)}
        return pd.DataFrame(rows)

    def _losses(self, by_cohort: Floats, formula: Floats, haircut: float) -> dict[str, Floats]:
        return {
            "accrued_current_law": by_cohort.sum(axis=0) + formula,
            "formula_loss": formula,
            "haircut_loss": haircut * self._cut @ by_cohort,
        }

    @cached_property
    def _openings(self) -> tuple[Reform, Reform] | None:
        """Runs under today's formula and the scenario's, if they differ.

        Both are at the model's prices, since an observed price is that of one kind of PAAW.
        """
        scenario = self.reform.world.scenario
        law = Law().model_copy(update={key: getattr(scenario.law, key) for key in _TAX_KEYS})
        terms = Paaw(wage_age=INDEXING_AGE)
        if scenario.law == law and scenario.paaw in (terms, Paaw()):
            return None
        today = _first_year(scenario.model_copy(update={"law": law, "paaw": terms}))
        return today, self.reform if is_central(scenario) else _first_year(scenario)


def _first_year(scenario: Scenario) -> Reform:
    return Reform(World(on_central_path(scenario).model_copy(update={"years": 1}))).simulate()


def _under_each_rule(reform: Reform) -> dict[str, Floats]:
    """By cohort and basis. Past 70 everyone has claimed, and the rule no longer matters."""
    world, accrued = reform.world, accrued_by_cohort(reform)
    rules = [rule for rule in ACCRUAL_RULES if rule in BUILT_IN or rule == world.rules.accrual]
    values = {rule: accrued[list(BASES)].to_numpy(np.float64, copy=True) for rule in rules}
    rows = np.flatnonzero(world.scenario.start_year - accrued.index <= LAST_CREDIT_AGE + 1)
    others = partial(_under_rules, [rule for rule in values if rule != world.rules.accrual])
    with closing(over_cohorts(others, world, accrued.index[rows].tolist())) as cohorts:
        for row, found in zip(rows, cohorts, strict=True):
            for rule, value in found.items():
                values[rule][row] = value
    return values


def _under_rules(rules: list[str], world: World, born: int) -> dict[str, Floats]:
    start, scale = world.scenario.start_year, world.weight / world.parts / BILLION / 100
    values = {rule: np.zeros(len(BASES)) for rule in rules}
    for people in parts_of(world, born):
        for rule in rules:
            other = copy(world)
            other.rules = replace(world.rules, accrual=rule)
            cohort = SimulatedCohort(other, people)
            owed = cohort.by_class(cohort.book.entry[Amount.accrual])
            mark = world.prices.mark(born, start, owed)
            deferred, paying = cohort.accrued_at_start()
            prices = np.array([mark.actuarial_price, mark.price])
            values[rule] += scale * (float(deferred) * prices + paying * mark.paying_price)
    return values
