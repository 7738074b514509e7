"""A plan on the workbench: a system, some provisions and a few sliders. An address holds it all."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import tomli_w

from paaw.api.serving.refusal import Refusal
from paaw.api.serving.settings import CURRENT_LAW, requested_scenario
from paaw.errors import InputError
from paaw.scenario.keys import nest
from paaw.scenario.layers import MOST_PARTS, named_layers
from paaw.scenario.loading import quiet_scenario
from paaw.scenario.packages import Part, settled
from paaw.scenario.provisions import catalogue
from paaw.scenario.schema import Scenario

SYSTEMS = {
    CURRENT_LAW: "Today's system",
    "baseline": "Personal accounts, accruing evenly",
    "fastest": "Personal accounts, accruing fastest",
}
MOST_PROVISIONS = MOST_PARTS - 1
_FIRST_RISE, _AGE_TODAY = 2027, 67


class Slider(NamedTuple):
    key: str
    label: str
    unit: str
    low: float
    high: float
    step: float
    rest: float
    """Where it changes nothing."""
    scale: float = 100
    """Of what is shown, over the key's own unit."""
    today: bool = True
    accounts: bool = True

    def in_words(self, value: float) -> str:
        shown = f"{value:{'' if self.rest else '+'}g}".replace("-", "−")
        unit = self.unit.split()[0].rstrip(",")
        return f"{self.label.lower()} {shown} {unit}".replace(" %", "%")

    def setting(self, value: float) -> Any:
        if self.key != "law.retirement_age":
            return round(value / self.scale, 10)
        years = range(math.ceil(6 * (value - _AGE_TODAY)))
        return {_FIRST_RISE + n: round(min(_AGE_TODAY + (n + 1) / 6, value), 4) for n in years}


SLIDERS = {
    "tax": Slider("law.tax_rise", "Payroll tax", "points added to today's 12.4%", -4, 10, 0.05, 0),
    "benefits": Slider(
        "law.benefit_change", "Every benefit", "% added to it", -50, 25, 0.5, 0, accounts=False
    ),
    "cap": Slider("law.cap", "Taxable maximum", "times today's", 0.5, 5, 0.05, 1, scale=1),
    "age": Slider(
        "law.retirement_age", "Full retirement age", "years, by two months a year", 67, 72, 0.25, 67
    ),
    "cola": Slider("law.cola_change", "Cost-of-living rise", "points added a year", -1, 1, 0.05, 0),
    "haircut": Slider(
        "transition.haircut", "Haircut", "% off benefits already earned", 0, 50, 1, 0, today=False
    ),
    "rate": Slider(
        "economy.real_rate", "Real interest rate", "% a year", 1.5, 5, 0.05, 2.3, today=False
    ),
}


@dataclass(frozen=True)
class Plan:
    system: str = CURRENT_LAW
    provisions: tuple[str, ...] = ()
    sliders: tuple[tuple[str, float], ...] = ()
    """Those that are not at rest, by name."""
    sample: str = ""
    """``population.one_in``, unless it is the default."""

    @property
    def has_accounts(self) -> bool:
        return self.system != CURRENT_LAW

    @property
    def reform(self) -> str:
        named = self.has_accounts or not self.provisions
        return "+".join([*[self.system] * named, *self.provisions])

    @property
    def settings(self) -> dict[str, Any]:
        moved = {SLIDERS[name].key: SLIDERS[name].setting(value) for name, value in self.sliders}
        return moved | ({"population.one_in": int(self.sample)} if self.sample else {})

    @property
    def title(self) -> str:
        moved = [SLIDERS[name].in_words(value) for name, value in self.sliders]
        return " + ".join([*self.reform.split("+"), *moved])[:200]

    @property
    def query(self) -> dict[str, str]:
        """As ``Catalogue.plan`` reads it."""
        fields = {"system": self.system * self.has_accounts, "reform": " ".join(self.provisions)}
        fields |= {name: f"{value:g}" for name, value in self.sliders} | {"sample": self.sample}
        return {name: text for name, text in fields.items() if text}

    def scenario(self) -> Scenario:
        return requested_scenario(self.reform, self.settings)

    def to_toml(self) -> str:
        dated = {
            key: {str(year): x for year, x in value.items()} if isinstance(value, dict) else value
            for key, value in self.settings.items()
        }
        return tomli_w.dumps({"extends": self.reform} | nest(dated))

    def moved(self, slider: str, value: float) -> "Plan":
        given = dict(self.sliders) | {slider: value}
        away = (name for name, own in SLIDERS.items() if given.get(name, own.rest) != own.rest)
        return replace(self, sliders=tuple((name, given[name]) for name in away))


class Catalogue:
    """The provisions that can be picked."""

    @cached_property
    def rows(self) -> dict[str, dict[str, Any]]:
        """By code. ``accounts`` says whether personal accounts can honour it."""
        return {
            row["id"]: row | {"accounts": not quiet_scenario(row["id"]).law.beyond_accounts}
            for row in catalogue()
        }

    @cached_property
    def _parts(self) -> dict[str, Part]:
        return {code: Part(code, named_layers(code)[-1].settings, None) for code in self.rows}

    def plan(self, fields: Iterable[tuple[str, str]], settle: bool = False) -> tuple[Plan, str]:
        """From an address's fields. With ``settle`` the later of two choices that clash stands.

        The text says what gave way, or was left out.
        """
        plan, picked, notes = Plan(), dict[str, Part](), []
        for name, text in _each_once(fields):
            if name == "system" and text in SYSTEMS:
                plan = replace(plan, system=text)
            elif name == "sample" and re.fullmatch(r"[1-9][0-9]{0,8}", text):
                plan = replace(plan, sample=text)
            elif name == "reform" and text.upper() in self.rows:
                picked[text.upper()] = self._parts[text.upper()]
            elif name in SLIDERS:
                plan = plan.moved(name, value := _number(name, text))
                if value != SLIDERS[name].rest:
                    picked[name] = slider_part(name, value)
            elif name not in ("system", "sample", "reform"):
                notes.append(f"The address's {name[:30]!r} is no part of a plan, and is left out.")
            else:
                raise Refusal(f"The workbench has no {name[:30]!r} of {text[:30]!r}.")
        if len(picked.keys() - SLIDERS) > MOST_PROVISIONS:
            raise Refusal(f"A plan may have up to {MOST_PROVISIONS} provisions.")
        gone = _giving_way(picked, settle)
        for name in gone.keys() & SLIDERS:
            plan = plan.moved(name, SLIDERS[name].rest)
        codes = tuple(code for code in self.rows if code in picked and code not in gone)
        for name, _ in plan.sliders:
            if not (SLIDERS[name].accounts if plan.has_accounts else SLIDERS[name].today):
                raise Refusal(f"“{SLIDERS[name].label}” does not apply to this system.")
        return replace(plan, provisions=codes), " ".join([*notes[:3], *gone.values()])

    def require_free(self, plan: Plan, slider: str) -> None:
        """That no provision of the plan sets the lever that this slider would."""
        moved = slider_part(slider, SLIDERS[slider].high)
        _giving_way({code: self._parts[code] for code in plan.provisions} | {slider: moved}, False)


def slider_part(name: str, value: float) -> Part:
    slider = SLIDERS[name]
    return Part(f"“{slider.label}”", {slider.key: slider.setting(value)}, None)


def _each_once(fields: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Provisions may be repeated, or parted by + or a space. An empty field is not given."""
    found = [
        (name, one)
        for name, text in fields
        for one in (text.replace("+", " ").split() if name == "reform" else [text.strip()])
        if one
    ]
    names = [name for name, _ in found if name != "reform"]
    if len(names) > len(set(names)):
        raise Refusal(f"The address gives {max(names, key=names.count)[:30]!r} twice. Keep one.")
    return found


def _number(name: str, text: str) -> float:
    slider, plain = SLIDERS[name], text.replace("−", "-")
    value = float(plain) if re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)", plain) else math.nan
    if not slider.low <= value <= slider.high:
        raise Refusal(f"“{slider.label}” must be a number from {slider.low:g} to {slider.high:g}.")
    return round(value, 4) + 0.0


def _giving_way(picked: Mapping[str, Part], settle: bool) -> dict[str, str]:
    gone: dict[str, str] = {}
    for later, earlier in combinations(reversed(list(picked)), 2):
        try:
            if not gone.keys() & {later, earlier}:
                settled([picked[earlier], picked[later]])
        except InputError as error:
            if not settle:
                raise Refusal(str(error).partition(", or write")[0] + ".") from None
            gone[earlier] = f"{picked[later].name} takes the place of {picked[earlier].name}."
    return gone
