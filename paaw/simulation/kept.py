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
    """Careers, taxes, and who draws on whom and when, for laws that differ only in amounts.

    It holds those of today's law, and of the last law that had others.
    """

    def __init__(self, law: Law | None = None) -> None:
        self._law, self._stages = law, dict[Hashable, Any]()
        self._other: Kept | None = None

    def under(self, law: Law) -> "Kept":
        """One whose stages hold under that law."""
        if not self._law or self._holds(law):
            return self
        other = self._other
        if not (
            other and other._law and other._law.responses == law.responses and other._holds(law)
        ):
            other = self._other = Kept(law)
        return other

    def stage(self, name: Hashable, work: Callable[[], Stage]) -> Stage:
        """What it gives must not be changed."""
        if not self._law:
            return work()
        if name not in self._stages:
            self._stages[name] = work()
        found: Stage = self._stages[name]
        return found

    def _holds(self, law: Law) -> bool:
        return self._law is not None and law.same_as(self._law, but=(*UNSEEN, *_AMOUNTS))


NOTHING = Kept()
