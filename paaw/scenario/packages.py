"""Reforms joined by ``+``. The order of the parts makes no difference."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from paaw.errors import InputError
from paaw.scenario.keys import is_rate, known_keys
from paaw.scenario.law import ABOUT_LEVERS, LEVERS, SPARABLE
from paaw.scenario.schema import PAY_AS_YOU_GO

Settings = Mapping[str, Any]

_CAP = {"cap", "cap_share", "cap_ends", "cap_credit", "cap_credit_rate"}
_THRESHOLD = {"threshold", "threshold_multiple", "threshold_rate", "threshold_credit_rate"}
_THRESHOLD |= {"credit_limit"}
_BRACKETS = {"bend_points", "bracket_rates", "new_formula"}
_TOGETHER = {
    "the taxable maximum": (_CAP, _CAP),
    "the tax above the maximum": (_THRESHOLD | {"cap_ends", "cap_credit"}, _THRESHOLD),
    "the credit above the maximum": ({"rate_above_maximum"}, _CAP | _THRESHOLD),
    "the formula's brackets": (
        _BRACKETS,
        _BRACKETS
        | {"first_bend_point", "second_bend_point", "low_rate", "middle_rate", "top_rate"},
    ),
    **{
        what: (group, group)
        for what, start in (
            ("the minimum benefit", ("minimum_",)),
            ("price indexing", ("price_indexing",)),
            (
                "the rise in old age",
                ("old_age_rise", "old_age_of", "old_age_steps", "old_age_from"),
            ),
            ("the COLA in old age", ("old_age_cola",)),
            ("the fund's equities", ("equity_",)),
        )
        for group in [
            {key[4:] for key in known_keys() if key.startswith(tuple(f"law.{x}" for x in start))}
        ]
    },
}
"""Keys under ``[law]`` that make one rule. If a part sets any of the first, and another part any of
the second, the two must agree on them all."""
_INCREMENTS = {
    *("tax_rise", "cola_change", "benefit_change", "low_rate_rise"),
    *("revenue_of_payroll", "revenue_of_gdp"),
}
"""Two equal values of these could mean one change or two, so they too are refused."""
_LAST_YEAR = 2400


@dataclass(frozen=True)
class Part:
    name: str
    settings: Settings
    """What it sets beyond the scenarios that another part extends too."""
    system: str | None
    """None if it suits either."""
    extends: frozenset[str] = frozenset()
    """The files that it shares with other parts, each of which is a part too."""
    file: str = ""
    """Of such a shared part."""

    def changes(self, key: str) -> bool:
        return key in self.settings and self.settings[key] != known_keys()[key].default

    def treats(self, key: str) -> list[bool]:
        """Whether it phases that lever, and whom it spares."""
        lever = key.removeprefix("law.")
        return [lever in self.settings.get(f"law.{name}", ()) for name in ABOUT_LEVERS]


def settled(parts: Sequence[Part]) -> dict[str, Any]:
    """The value of each key that several parts set. A default gives way, and a clash is refused."""
    for one, other in combinations(parts, 2):
        if one.file not in other.extends and other.file not in one.extends:
            _require_agreement(one, other)
    found: dict[str, Any] = {"title": ""}
    systems = {part.system for part in parts} - {None}
    found |= {"system": systems.pop()} if systems else {}
    for key in known_keys().keys() - found.keys():
        setting = [part for part in parts if part.changes(key)]
        if key.removeprefix("law.") in ABOUT_LEVERS:
            place = ABOUT_LEVERS.index(key.removeprefix("law."))
            found[key] = [
                lever
                for lever in (LEVERS if key == "law.phased" else SPARABLE)
                if any(_uses(part, lever) and part.treats(lever)[place] for part in parts)
            ]
        elif setting:
            found[key] = _joined(key, setting)
    return {key: value for key, value in found.items() if value != []}


def _uses(part: Part, lever: str) -> bool:
    return part.changes(f"law.{'bend_points' if lever == 'new_formula' else lever}")


def _require_agreement(one: Part, other: Part) -> None:
    if one.system and other.system and one.system != other.system:
        accounts, today = (other, one) if one.system == PAY_AS_YOU_GO else (one, other)
        raise InputError(
            f"{one.name} and {other.name} cannot be combined: {accounts.name} has personal "
            f"accounts and {today.name} is pay-as-you-go. A provision, or a file that extends "
            "nothing, suits either."
        )
    for what, groups in _TOGETHER.items():
        first, second = ([f"law.{name}" for name in group] for group in groups)
        pairs = ((one, other), (other, one))
        if any(any(map(a.changes, first)) and any(map(b.changes, second)) for a, b in pairs):
            for key in {*first, *second}:
                values = [part.changes(key) and part.settings[key] for part in (one, other)]
                if values[0] != values[1] or one.changes(key) != other.changes(key):
                    raise _clash(one, other, what)


def _joined(key: str, parts: Sequence[Part]) -> Any:
    """Tables by year can share a lever, if in each year all but one of them leave it alone."""
    first, default = parts[0], known_keys()[key].default
    for other in parts[1:]:
        if first.treats(key)[1:] != other.treats(key)[1:]:
            raise _clash(first, other, f"whom {key} spares")
    tables = is_rate(key) and all(isinstance(part.settings[key], dict) for part in parts)
    adds = key.removeprefix("law.") in _INCREMENTS
    for other in parts[1:]:
        same = (other.settings[key], other.treats(key)) == (first.settings[key], first.treats(key))
        if adds or not same:
            if not tables or default is None:
                raise _clash(first, other, key)
            break
    else:
        return first.settings[key]
    dates = [year for part in parts for year in part.settings[key]]
    joined = {}
    for year in range(min(dates), min(max(dates), _LAST_YEAR) + 1):
        values = [(part, _value_in(part, key, year, default)) for part in parts]
        moved = [(part, value) for part, value in values if value != default]
        for part, value in moved[1:]:
            if adds or abs(value - moved[0][1]) > 1e-12:
                raise _clash(moved[0][0], part, f"{key} for {year}")
        joined[year] = max((value for _, value in moved), default=default)
    return joined


def _value_in(part: Part, key: str, year: int, default: float) -> float:
    steps = part.settings[key]
    if year < min(steps):
        return default
    if part.treats(key)[0]:
        return float(np.interp(year, list(steps), list(steps.values())))
    return float(steps[max(date for date in steps if date <= year)])


def _clash(one: Part, other: Part, what: str) -> InputError:
    return InputError(
        f"{one.name} and {other.name} cannot be combined: each sets {what}. Leave one "
        "out, or write what you want in a file of your own."
    )
