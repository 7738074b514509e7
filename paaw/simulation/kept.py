"""Stages of a projection that are kept for the next reform of the same people."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from paaw.law.law import FINANCING, Law

Stage = TypeVar("Stage")

UNSEEN = (*FINANCING, "equity_return", "before", "responses")
"""The parts of a law that change no life by themselves."""
_AMOUNTS = (
    *("first_bend_point", "second_bend_point", "low_rate", "middle_rate", "top_rate", "brackets"),
    *("new_formula", "rate_above_maximum", "benefit_factor", "price_indexing", "cola"),
    *("minimum_benefit", "minimum", "on_rolls", "converted", "payment_factor", "low_rate_rise"),
    *("old_age", "old_age_rise", "old_age_cola", "old_age_cola_age"),
    *("survivor_share", "spouse_share", "spouse_cap", "child_cap"),
)
"""Those that change only the amounts of benefits."""


class Kept:
    """Careers, taxes, and who draws on whom and when, for laws that leave them as today's."""

    def __init__(self, today: Law | None = None) -> None:
        self._today, self._stages = today, dict[Hashable, Any]()

    def under(self, law: Law) -> "Kept":
        """Itself if its stages hold under that law, and otherwise one that keeps nothing."""
        holds = self._today and law.same_as(self._today, but=(*UNSEEN, *_AMOUNTS))
        return self if holds else NOTHING

    def stage(self, name: Hashable, work: Callable[[], Stage]) -> Stage:
        """What it gives must not be changed."""
        if not self._today:
            return work()
        if name not in self._stages:
            self._stages[name] = work()
        found: Stage = self._stages[name]
        return found


NOTHING = Kept()
