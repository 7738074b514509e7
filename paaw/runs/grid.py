"""From ``--vary KEY=A,B,C`` to every combination, each one checked as a scenario."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from numbers import Real

import numpy as np

from paaw.errors import InputError
from paaw.files.names import legible
from paaw.scenario.keys import is_fraction
from paaw.scenario.layers import Layer, Overrides, override_layers
from paaw.scenario.loading import Resolved, Source, resolve, warn_of
from paaw.scenario.runnable import require_rate_above_growth
from paaw.scenario.schema import Scenario
from paaw.scenario.values import known_key, percentage, typed_value

MOST_CASES = 10_000
_MOST_REASONS = 10
_EXAMPLE = "as in --vary pricing.kappa=0.05,0.1,0.15"
_TOKENS = re.compile(r"""(?<!\w)(?:"(?:\\.|[^"\\])*"|'[^']*')|.""", re.DOTALL)
_RANGE = re.compile(r"(-?[0-9]{1,19})\.\.(-?[0-9]{1,19})")

Value = int | float | str
Vary = Sequence[str] | Mapping[str, Sequence[object]]
"""``KEY=A,B,C`` texts, or values by key."""


@dataclass(frozen=True)
class Case:
    number: int
    values: Mapping[str, Value]
    """By varied key: a number, or else the text that was given."""
    scenario: Scenario | None
    refusal: str = ""
    """Why there is no scenario."""


def make_cases(name: Source, vary: Vary, settings: Overrides = ()) -> list[Case]:
    """In the order given, with the last key changing fastest. At least one can be run."""
    fixed = override_layers(settings)
    axes = _axes(vary, {key for layer in fixed for key in layer.settings})
    cases, accepted = [], []
    for number, row in enumerate(product(*axes.values()), 1):
        texts = dict(zip(axes, row, strict=True))
        values = {key: _value(key, legible(text)) for key, text in texts.items()}
        try:
            accepted.append(_resolve(name, fixed, texts))
            cases.append(Case(number, values, accepted[-1].scenario))
        except InputError as error:
            cases.append(Case(number, values, None, str(error)))
    if not any(case.scenario for case in cases):
        reasons = dict.fromkeys(case.refusal for case in cases)
        raise InputError("\n".join(list(reasons)[:_MOST_REASONS]))
    warn_of(accepted)
    return cases


def _resolve(name: Source, fixed: Sequence[Layer], texts: Mapping[str, str]) -> Resolved:
    varied = override_layers([f"{key}={text}" for key, text in texts.items()], "--vary")
    resolved = resolve(name, [*fixed, *varied])
    require_rate_above_growth(resolved.scenario)
    return resolved


def _axes(vary: Vary, fixed: set[str]) -> dict[str, list[str]]:
    if not vary:
        raise InputError(f"Say what to vary, {_EXAMPLE}.")
    if isinstance(vary, Mapping):
        vary = [f"{key}={','.join(map(_written, values))}" for key, values in vary.items()]
    axes: dict[str, list[str]] = {}
    for text in vary:
        name, equals, listed = (part.strip() for part in text.partition("="))
        if not (name and equals and listed):
            raise InputError(f"--vary {text[:80]} must be KEY=A,B,C, {_EXAMPLE}.")
        key = known_key(name, "--vary")
        if key in fixed:
            raise InputError(f"{key} is given to both --set and --vary. Keep one.")
        if key in axes:
            raise InputError(f"--vary names {key} twice. List all of its values in one.")
        axes[key] = [value for part in _split(key, listed) for value in _expand(key, part)]
        if len({_value(key, value) for value in axes[key]}) < len(axes[key]):
            raise InputError(f"--vary {key} lists a value twice. Keep one of each.")
    if (count := math.prod(map(len, axes.values()))) > MOST_CASES:
        raise _too_many(count)
    return axes


def _written(value: object) -> str:
    """As TOML."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f'"{key}" = {_written(one)}' for key, one in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_written, value))}]"
    is_plain = isinstance(value, Real | np.bool_)
    return str(value).lower() if is_plain else json.dumps(str(value), ensure_ascii=False)


def _split(key: str, listed: str) -> list[str]:
    """At the commas that are outside brackets, braces and quotes."""
    parts, depth = [""], 0
    for token in _TOKENS.findall(listed):
        depth += (token in ("[", "{")) - (token in ("]", "}"))
        if token == "," and not depth:
            parts.append("")
        else:
            parts[-1] += token
    parts = [part.strip() for part in parts]
    if depth:
        raise InputError(f"--vary {key} has a bracket or brace without its partner. Add it.")
    if not all(parts):
        raise InputError(f"--vary {key} has an empty value. Remove the extra comma.")
    if any(re.fullmatch(r"0[0-9]+", part) for part in parts):
        raise InputError(
            f"--vary {key}={listed[:80]} has a comma inside a number. Commas part the values, so "
            "write numbers as 10000 and 0.05."
        )
    return parts


def _expand(key: str, text: str) -> list[str]:
    if not (ends := _RANGE.fullmatch(text)):
        return [text]
    first, last = map(int, ends.groups())
    if last < first:
        raise InputError(f"--vary {key}={text} runs backwards. Write it as {last}..{first}.")
    if last - first >= MOST_CASES:
        raise _too_many(last - first + 1)
    return [str(number) for number in range(first, last + 1)]


def _value(key: str, text: str) -> Value:
    if is_fraction(key) and (fraction := percentage(text.strip("\"'"))) is not None:
        return fraction
    try:
        parsed = typed_value(key, text, "--vary")
    except InputError:
        return text
    if isinstance(parsed, int | float) and not isinstance(parsed, bool) and abs(parsed) < 2**63:
        return parsed
    return parsed if isinstance(parsed, str) else text


def _too_many(count: int) -> InputError:
    return InputError(
        f"The grid has {count:,} cases, and a sweep takes at most {MOST_CASES:,}. Split it."
    )
