"""Listing the accrual and balancing rules, and testing one."""

import pandas as pd

from paaw.analysis.rules.checks import CASES, Finding, check_rule
from paaw.errors import InputError
from paaw.scenario.layers import Overrides
from paaw.scenario.loading import Source, load_scenario
from paaw.scenario.plugins import describe_rules
from paaw.scenario.section import nearest
from paaw.simulation.world import World


def rules() -> pd.DataFrame:
    return pd.DataFrame(describe_rules())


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
