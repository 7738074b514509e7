"""Balancing rules: what multiple of their preliminary awards workers receive."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Budget:
    """One year's national totals, in cents."""

    contributions: float
    preliminary_value: float
    """The market value of every preliminary award."""


BalancingRule = Callable[[Budget], float]


def balanced(budget: Budget) -> float:
    """λ such that awards are worth what was paid for them (GZ 2009, section 3.5).

    With nothing to award, any λ gives the same, and it is recorded as 1.
    """
    return budget.contributions / budget.preliminary_value if budget.preliminary_value else 1.0


def unbalanced(budget: Budget) -> float:
    """The formula's awards, whatever they cost."""
    return 1.0


BALANCING_RULES: dict[str, BalancingRule] = {"lambda": balanced, "none": unbalanced}
