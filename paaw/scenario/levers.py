"""The keys under ``[law]`` as a reform. No lever acts before the start year."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any, Literal

from ledger.formula import Formula
from paaw.law import national
from paaw.law.law import Law
from paaw.law.national import Facts
from paaw.law.reforms import Change, Reform
from paaw.law.terms import Minimum, OldAge, PriceIndexing, Responses
from paaw.scenario.law import LEVERS, LawKeys
from paaw.scenario.section import steps_from

_HOW: dict[str, Literal["set", "scale", "add"]] = {
    **dict.fromkeys(("cap", "first_bend_point", "second_bend_point"), "scale"),
    **dict.fromkeys(("cola_change", "tax_rise", "benefit_change"), "add"),
}
"""Any other lever sets its figure."""
_FIGURES = {
    "cola_change": ("cola",),
    "tax_rise": ("tax_rate",),
    "benefit_change": ("payment_factor",),
    "retirement_age": ("full_retirement_months", "first_payment_months"),
    **{f"{name}_age": (f"{name}_months",) for name in ("earliest", "latest", "widows")},
}
"""Any other lever has the name of its figure."""


def reformed(law: Law, keys: LawKeys, start: int, facts: Facts | None, responses: Responses) -> Law:
    """Without ``facts``, the levers that depend on the nation are left out."""
    found = reform_of(keys, start, facts)(law)
    if keys.spared or keys.spared_until_conversion:
        on_rolls, converted = (
            reform_of(keys, start, facts, spared)(law)
            for spared in ([*keys.spared, *keys.spared_until_conversion], keys.spared)
        )
        found = replace(found, on_rolls=on_rolls, converted=converted)
    if not any(responses) or found.same_as(law):
        return found
    found = replace(found, before=law, responses=responses)
    return national.with_lower_pay(facts, found) if facts else found


def reform_of(
    keys: LawKeys, start: int, facts: Facts | None = None, without: Collection[str] = ()
) -> Reform:
    """A lever at its default changes nothing, and so leaves an earlier reform's figure alone."""
    unset = LawKeys()
    if keys.bend_points and keys.new_formula is None:
        keys = keys.model_copy(update={"new_formula": 1.0})
    keys = keys.model_copy(update={lever: getattr(unset, lever) for lever in without})
    reform = Reform(*_changes(keys, start), partial(_with_terms, keys, start))
    if facts and keys.cap_share is not None:
        reform += Reform(partial(national.with_cap_share, facts))
    if facts and (year := keys.longevity_indexing):
        reform += Reform(partial(national.indexed_to_longevity, facts, max(year, start)))
    if facts and keys.old_age_cola and keys.old_age_cola_age is None:
        reform += Reform(partial(national.old_from_life_expectancy, facts))
    return reform


def _changes(keys: LawKeys, start: int) -> Iterator[Change]:
    unset = LawKeys()
    for lever in LEVERS:
        if (value := getattr(keys, lever)) != getattr(unset, lever) or lever == "tax_rate":
            for figure in _FIGURES.get(lever, (lever,)):
                unit = 12 if figure.endswith("_months") else 1
                steps = {year: unit * step for year, step in steps_from(value, start).items()}
                yield Change(figure, steps, _HOW.get(lever, "set"), lever in keys.phased, start)
    if keys.cap_ends is not None:
        yield Change("cap", {keys.cap_ends: inf}, start=start)
    if not keys.cap_credit:
        yield Change("cap_credit", {start: 0})
    if keys.old_age_cola_age is not None:
        yield Change("old_age_cola_age", {0: keys.old_age_cola_age})


def _with_terms(keys: LawKeys, start: int, law: Law) -> Law:
    schedule = tuple(keys.minimum_years), tuple(keys.minimum_shares)
    rise_at = tuple(sorted(keys.old_age_steps))
    terms: dict[str, Any] = {
        "minimum": Minimum(
            *schedule, keys.minimum_earnings, keys.minimum_care_years, keys.minimum_scaled
        ),
        "old_age": OldAge(keys.old_age_of, rise_at, keys.old_age_from_eligibility),
        "equity_return": keys.equity_return * bool(keys.equity_share),
    }
    if keys.bend_points:
        terms["brackets"] = Formula(tuple(keys.bend_points), tuple(keys.bracket_rates))
    if keys.price_indexing is not None:
        first = max(keys.price_indexing, start)
        terms["price_indexing"] = PriceIndexing(first, keys.price_indexing_above)
    return replace(law, **terms)
