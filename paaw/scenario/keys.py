"""Scenario keys by their dotted names."""

import json
import math
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, get_args

from pydantic.fields import FieldInfo

from paaw.errors import InputError
from paaw.scenario.schema import Scenario
from paaw.scenario.section import FILE, Section, nearest

_TABLE_YEARS = range(1937, 2401)


@cache
def known_keys() -> Mapping[str, FieldInfo]:
    return dict(_fields(Scenario, ""))


def describe_keys() -> list[dict[str, str]]:
    """Each key with its default, as it is written in TOML, and its meaning."""
    return [
        {
            "key": key,
            "default": "" if field.default in (None, "") else json.dumps(field.default),
            "meaning": " ".join((field.description or "").split()),
        }
        for key, field in known_keys().items()
    ]


def is_rate(key: str) -> bool:
    return dict[int, float] in get_args(known_keys()[key].annotation)


def is_file(key: str) -> bool:
    return known_keys()[key].json_schema_extra == FILE


def flatten(table: Mapping[str, Any], source: str) -> dict[str, Any]:
    """A TOML table by dotted key. Every unknown key is refused, with the nearest known one."""
    settings: dict[str, Any] = {}
    problems = []
    for key, value in _leaves(table, ""):
        if key in settings:
            problems.append(f"{source}: {key} is given twice. Keep one.")
        elif key not in known_keys():
            problems.append(f"{source}: {_unknown(key)}")
        elif is_rate(key):
            settings[key] = _rate(value, f"{source}: {key}")
        else:
            settings[key] = value
    if problems:
        raise InputError("\n".join(problems[:20]))
    return settings


def nest(settings: Mapping[str, Any]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in settings.items():
        *sections, name = key.split(".")
        inner = table
        for section in sections:
            inner = inner.setdefault(section, {})
        inner[name] = value
    return table


def settings_of(scenario: Scenario) -> dict[str, Any]:
    """Every key that has a value."""
    return dict(_leaves(scenario.model_dump(exclude_none=True), ""))


def _fields(section: type[Section], prefix: str) -> Iterator[tuple[str, FieldInfo]]:
    for name, field in section.model_fields.items():
        if isinstance(field.default, Section):
            yield from _fields(type(field.default), f"{prefix}{name}.")
        else:
            yield prefix + name, field


def _leaves(table: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        key = prefix + name.strip().lower().replace("-", "_")
        is_section = any(known.startswith(f"{key}.") for known in known_keys())
        misspelt_section = not prefix and value and key not in known_keys()
        if isinstance(value, dict) and (is_section or misspelt_section):
            yield from _leaves(value, f"{key}.")
        else:
            yield key, value


def _unknown(key: str) -> str:
    if inside := [known for known in known_keys() if known.startswith(f"{key}.")]:
        return f"{key} is a section, not a key. Its keys are {', '.join(inside)}."
    last = key.rpartition(".")[2]
    elsewhere = [known for known in known_keys() if known.rpartition(".")[2] == last]
    hint = nearest(key, elsewhere) or nearest(key, known_keys())
    if elsewhere and not hint:
        hint = f" (did you mean {' or '.join(elsewhere)}?)"
    return f"unknown key {key[:80]}{hint}. `paaw scenarios --keys` lists them all."


def _rate(value: object, where: str) -> object:
    def is_number(item: object) -> bool:
        return type(item) is int or (type(item) is float and math.isfinite(item))

    if is_number(value):
        return value
    if isinstance(value, dict) and value and all(map(is_number, value.values())):
        years = [str(year) for year in value]
        if all(len(year) == 4 and year.isdecimal() and int(year) in _TABLE_YEARS for year in years):
            return dict(sorted(zip(map(int, years), value.values(), strict=True)))
    raise InputError(
        f"{where} = {str(value)[:80]} must be a fraction, such as 0.023 for 2.3%, or a table of "
        "them by year, such as {2029 = 0.107, 2030 = 0.108}."
    )
