"""The keys under ``[law]`` as a reform. No lever acts before the start year."""

from dataclasses import replace
from functools import partial
from math import inf
from typing import Literal

from paaw.law.law import Law, PriceIndexing
from paaw.law.reforms import Change, Reform
from paaw.scenario.law import LEVERS, LawKeys
from paaw.scenario.section import steps_from

_HOW: dict[str, Literal["set", "scale", "add"]] = {
    "cap": "scale",
    "first_bend_point": "scale",
    "second_bend_point": "scale",
    "cola_change": "add",
}
"""Any other lever sets its figure."""
_FIGURES = {
    "cola_change": ("cola",),
    "retirement_age": ("full_retirement_months", "first_payment_months"),
}
"""Any other lever has the name of its figure."""


def reform_of(keys: LawKeys, start: int) -> Reform:
    """A lever at its default changes nothing, and so leaves an earlier reform's figure alone."""
    reform, unset = Reform(), LawKeys()
    for lever in LEVERS:
        if (value := getattr(keys, lever)) != getattr(unset, lever) or lever == "tax_rate":
            unit, how = 12 if lever == "retirement_age" else 1, _HOW.get(lever, "set")
            steps = {year: unit * step for year, step in steps_from(value, start).items()}
            for figure in _FIGURES.get(lever, (lever,)):
                reform += Reform(Change(figure, steps, how, lever in keys.phased, start))
    if keys.cap_ends is not None:
        reform += Reform(Change("cap", {keys.cap_ends: inf}, start=start))
    if not keys.cap_credit:
        reform += Reform(Change("cap_credit", {start: 0}))
    if keys.price_indexing is not None:
        indexing = PriceIndexing(max(keys.price_indexing, start), keys.price_indexing_above)
        reform += Reform(partial(_indexed, indexing))
    return reform


def _indexed(indexing: PriceIndexing, law: Law) -> Law:
    return replace(law, price_indexing=indexing)
