"""What the workbench shows for a plan. Each is worked out in a process that keeps its people."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import Any, NamedTuple

from paaw.analysis.liability.legacy import years_needed
from paaw.analysis.liability.summary import opening_summary
from paaw.analysis.liability.views import market_range
from paaw.api.serving.plans import SLIDERS, Plan
from paaw.api.serving.refusal import Refusal
from paaw.api.serving.settings import requested_scenario, with_warnings
from paaw.api.serving.tasks import Report
from paaw.population.nation import Nation
from paaw.reports.workbench import Opening, Scored
from paaw.runs import scoring, solving
from paaw.scenario.resolving import economy_of, sample_of
from paaw.scenario.schema import Scenario
from paaw.scenario.today import SHARED_KEYS, TODAY, own_assumptions, row_label
from paaw.simulation.accounts import simulate
from paaw.simulation.world import World

CLOSERS = {"tax": math.ceil, "benefits": math.floor}
"""The sliders that can close a shortfall, and how each is rounded so that it does."""


_nation = lru_cache(maxsize=1)(Nation.of)


class ScoreTask(NamedTuple):
    label: str
    warnings: list[str]
    work: Callable[[Report], Scored]


def score_task(reform: str, settings: Mapping[str, Any]) -> ScoreTask:
    try:
        scenario, warnings = with_warnings(reform, settings)
    except Refusal as refusal:
        fields = {"reform" if n == "scenario" else n: text for n, text in refusal.fields.items()}
        raise Refusal(fields=fields) from None
    if not scenario.pay_as_you_go:
        raise Refusal(fields={"reform": "Personal accounts have no actuarial balance to score."})
    shared = {key: value for key, value in settings.items() if key.startswith(SHARED_KEYS)}
    today = requested_scenario(TODAY, shared)
    warnings += own_assumptions(reform, scenario, today, lent=True)
    return ScoreTask(row_label(reform, scenario, today), warnings, partial(_scored, scenario))


def answer_task(plan: Plan) -> Callable[[Report], Scored | Opening]:
    return partial(_opening if plan.has_accounts else _scored, plan.scenario())


def closing_task(plan: Plan, slider: str) -> Callable[[Report], Plan]:
    """It gives the plan with that slider where the balance is zero, unless none is lacking."""
    if plan.has_accounts or slider not in CLOSERS:
        raise Refusal("Only today's system has a shortfall, which a tax or a cut can close.")
    plan.scenario()
    return partial(_closed, plan, slider)


def _quietly(doing: str, share: float) -> None:
    pass


def _scored(scenario: Scenario, _: Report) -> Scored:
    return scoring.in_full(scenario, _quietly)


def _opening(scenario: Scenario, _: Report) -> Opening:
    """The accounts' first year, on the central path."""
    world = World.of(scenario, _nation(sample_of(scenario, economy_of(scenario).assumed)))
    world = world.central(years_needed(world))
    accounts = simulate(world, with_prospects=True)
    summary = opening_summary(accounts) | {"market_range": market_range(accounts)}
    return Opening(summary, world.start_year)


def _closed(plan: Plan, name: str, _: Report) -> Plan:
    if (scoring.scored(plan.scenario(), _quietly)[1].balance or 0) >= 0:
        raise Refusal("This plan closes the shortfall already.")
    slider = SLIDERS[name]
    scenario = plan.moved(name, slider.rest).scenario()
    exact = solving.solve(scenario, slider.key, 0.0, [], _quietly)["value"] * slider.scale
    value = CLOSERS[name](round(100 * exact, 6)) / 100
    if not slider.low <= value <= slider.high:
        raise Refusal(
            f"“{slider.label}” would have to be {value:g}, which is beyond its slider. Change the "
            "plan first."
        )
    return plan.moved(name, value)
