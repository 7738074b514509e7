"""Listing the accrual and balancing rules, comparing them and testing one."""

from collections.abc import Callable

import pandas as pd

from paaw.analysis.rules.checks import CASES, Finding, check_rule
from paaw.errors import InputError
from paaw.scenario.layers import Overrides
from paaw.scenario.loading import Source, load_scenario
from paaw.scenario.plugins import describe_rules
from paaw.scenario.runnable import require_rate_above_growth
from paaw.scenario.section import nearest
from paaw.simulation.world import World


def rules() -> pd.DataFrame:
    return pd.DataFrame(describe_rules())


def compare(
    source: Source, overrides: Overrides | None, progress: Callable[[str, float], None]
) -> tuple[int, pd.DataFrame]:
    """The last year, and the balancing rules side by side."""
    from paaw.analysis.rules.balancing import balancing_table

    scenario = load_scenario(source, overrides)
    world = World.with_accounts(scenario)
    require_rate_above_growth(scenario)
    if not world.risk.paths:
        raise InputError("Rules are compared on random economies. Set risk.paths above 0.")
    return world.last_year, balancing_table(world, progress)


def check(name: str, source: Source, overrides: Overrides | None) -> tuple[str, int, list[Finding]]:
    """The rule's kind, the number of cases that it met, and what each check found."""
    kinds = {rule["name"]: rule["kind"] for rule in describe_rules()}
    if name not in kinds:
        raise InputError(
            f"There is no rule {name[:80]!r}{nearest(name, kinds)}. `paaw rules` lists them, and "
            "--plugin FILE adds your own."
        )
    world = World.with_accounts(load_scenario(source, overrides))
    return kinds[name], CASES, check_rule(name, world)
