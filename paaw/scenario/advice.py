"""The words of a refusal: where, which key, why, and what that key takes."""

import re
from collections.abc import Mapping
from typing import Any

from pydantic_core import ErrorDetails

from paaw.scenario.keys import (
    allowed,
    example,
    holds,
    is_fraction,
    is_rate,
    known_keys,
    plain_name,
    takes,
)
from paaw.scenario.section import nearest
from paaw.scenario.toml_text import TomlError
from paaw.scenario.units import Amount, Choice, Percentage, as_percent

MOST_PROBLEMS = 20
_NUMBER = re.compile(r"[+-]?[0-9][0-9_]*(\.[0-9]+)?([eE][+-]?[0-9]+)?")
_KINDS = {
    bool: "true or false",
    int: "a number",
    float: "a number",
    list: "a list",
    dict: "a table",
}


def refusal(source: str, key: str, value: object, cause: str) -> str:
    """``cause`` is empty for a number that is simply out of range."""
    shown = repr(value)
    shown = shown if len(shown) <= 80 else shown[:77] + "..."
    message = f"{source}: {key} = {shown}: {f'{cause}. It' if cause else 'it'} {must_be(key)}"
    mark = takes(key)
    if cause or not (isinstance(mark, Amount) and mark.is_fraction):
        return message
    if isinstance(value, Percentage):
        message += f" Its limits are {as_percent(mark.low)} and {as_percent(mark.high)}."
    elif isinstance(value, int | float) and mark.allows(value / 100):
        message += f" For {value:g}%, write {value / 100:g}."
    return message


def must_be(key: str) -> str:
    mark, instance = takes(key), example(key)
    advice = f"must be {allowed(key)}"
    if not holds(key, bool):
        advice += f", such as {instance}"
    if is_fraction(key) and holds(key, float):
        advice += f" for {as_percent(instance)}"
    if is_rate(key):
        advice += f", or a table by year, such as {{2030 = {instance}}}"
    if isinstance(mark, Choice) and mark.load_more:
        advice += ". For a rule of your own, give its file as --plugin"
    return f"{advice}."


def invalid(problem: ErrorDetails, settings: Mapping[str, Any], sources: Mapping[str, str]) -> str:
    """For what Pydantic found, in one key or between several."""
    reason = problem["msg"].removeprefix("Value error,").strip()
    place = [str(part) for part in problem["loc"]]
    for length in (1, 2):
        if (key := ".".join(place[:length])) in settings:
            cause = _cause(key, problem, reason, place[length:])
            return refusal(sources.get(key, "Default"), key, settings[key], cause)
    return f"{reason}."


def wrong_kind(value: object, subject: str = "it") -> str:
    """Why a value will not do where another kind is wanted."""
    if not isinstance(value, str):
        kind = "empty" if value is None else _KINDS.get(type(value), f"a {type(value).__name__}")
        return f"{subject} is {kind}"
    text = value.strip()
    if len(text) > 40 and text.isdecimal():
        return f"{subject} has too many digits"
    if _NUMBER.fullmatch(text) or text in ("true", "false"):
        return f"{subject} is in quotes, which make it text"
    if text.endswith("%") and len(text) > 1:
        return f"{subject} is text, and not one percentage"
    if re.fullmatch(r"[$+-]*[0-9.][0-9.,]*", text):
        return f"{subject} is not a plain number, which has a digit first and no $ or commas"
    return f"{subject} is text"


def unknown(key: str) -> str:
    if inside := [known for known in known_keys() if known.startswith(f"{key}.")]:
        return f"{key} is a section, not a key. Its keys are {', '.join(inside)}."
    last = key.rpartition(".")[2]
    elsewhere = [known for known in known_keys() if known.rpartition(".")[2] == last]
    hint = nearest(key, elsewhere) or nearest(key, known_keys())
    if elsewhere and not hint:
        hint = f" (did you mean {' or '.join(elsewhere)}?)"
    return f"unknown key {key[:80]}{hint}. `paaw scenarios --keys` lists them all."


def bad_toml(source: str, error: TomlError) -> str:
    """For a file. Where the line gives a known key, it says what that key takes."""
    where, name = f"{source}, line {error.line}", plain_name(error.key)
    key = next((key for key in known_keys() if f"{name}.".startswith(f"{key}.")), None)
    if error.repeated is not None:
        inside = error.repeated.rpartition(".")[2]
        if key and plain_name(error.repeated) != key:
            return f"{where}: in {key}, {inside} is given twice. Keep one."
        return f"{where}: {error.repeated or 'a key'} is given twice. Keep one."
    advice = f"{key} {must_be(key)}" if key else "`paaw scenarios fastest` prints an example."
    return (
        f"{where} is not valid TOML: {error.reason}. Text needs straight quotes, and a number has "
        f"no %, $ or commas. {advice}"
    )


def _cause(key: str, problem: ErrorDetails, reason: str, inside: list[str]) -> str:
    kind, value = problem["type"], problem["input"]
    subject = "it"
    if inside and holds(key, list):
        subject = f"its value in place {int(inside[0]) + 1}"
    elif inside and not is_rate(key):
        subject = f"its entry {'.'.join(inside).removesuffix('.[key]')[:80]}"
    if kind == "value_error":
        return reason if subject == "it" else f"in {subject}, {reason}"
    if kind == "int_type" and isinstance(value, float):
        return f"{subject} is not written as a whole number"
    if kind == "list_type" and not isinstance(value, dict):
        return f"{subject} is not in square brackets"
    if kind.endswith("_type"):
        return wrong_kind(value, subject)
    causes = {
        "finite_number": "is not a finite number",
        "too_short": "has too few values",
        "too_long": "has too many values",
        "string_too_long": "is too long",
        "string_unicode": "is not valid text",
        "missing": "is missing",
        "extra_forbidden": "is unknown",
        "literal_error": "is unknown",
    }
    return f"{subject} {causes.get(kind) or reason.replace('Input should', 'must')}"
