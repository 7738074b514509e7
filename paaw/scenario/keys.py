"""Scenario keys by their dotted names, and what each takes."""

import json
from collections.abc import Iterator, Mapping
from typing import Any, get_args, get_origin

from pydantic.fields import FieldInfo

from paaw.scenario.schema import Scenario
from paaw.scenario.section import Section
from paaw.scenario.units import Amount, Choice, File, Takes

_SWITCH = Takes("true or false", "true")


def known_keys() -> Mapping[str, FieldInfo]:
    return _KEYS


def describe_keys() -> list[dict[str, str]]:
    """Each key with its default, as it is written in TOML, its meaning, and its unit and range."""
    return [
        {
            "key": key,
            "default": "" if field.default in (None, "") else json.dumps(field.default),
            "meaning": " ".join((field.description or "").split()),
            "takes": allowed(key),
        }
        for key, field in known_keys().items()
    ]


def takes(key: str) -> Takes:
    field = known_keys()[key]
    if field.annotation is bool:
        return _SWITCH
    (mark,) = (mark for mark in field.metadata if isinstance(mark, Takes))
    return mark


def allowed(key: str) -> str:
    """The key's unit and range, or its choices, to follow "it must be"."""
    mark = takes(key)
    each = mark.description + (f" {', '.join(mark.names)}" if isinstance(mark, Choice) else "")
    if holds(key, list):
        return f"a list in which each is {each}"
    if isinstance(mark, Amount) and holds(key, dict) and not is_rate(key):
        return f"a table in which each is {each}"
    return each


def example(key: str) -> str:
    """A value that the key takes, as it is written in TOML."""
    mark = takes(key)
    return f"[{mark.example}]" if isinstance(mark, Choice) and holds(key, list) else mark.example


def holds(key: str, kind: type) -> bool:
    """Whether the key's value, as a whole, may be of that type."""
    annotation = known_keys()[key].annotation
    options = [annotation] if get_origin(annotation) in (list, None) else get_args(annotation)
    return any((get_origin(option) or option) is kind for option in options)


def is_rate(key: str) -> bool:
    """Whether it takes a table by year."""
    return dict[int, float] in get_args(known_keys()[key].annotation)


def is_file(key: str) -> bool:
    return isinstance(takes(key), File)


def is_fraction(key: str) -> bool:
    return isinstance(mark := takes(key), Amount) and mark.is_fraction


def plain_name(name: str) -> str:
    return name.strip().lower().replace("-", "_")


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
    return dict(leaves(scenario.model_dump(exclude_none=True)))


def leaves(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The values of a TOML table by dotted name, known or not."""
    for name, value in table.items():
        key = prefix + plain_name(str(name))
        is_section = any(known.startswith(f"{key}.") for known in known_keys())
        misspelt_section = not prefix and key not in known_keys()
        if isinstance(value, Mapping) and (is_section or (misspelt_section and value)):
            yield from leaves(value, f"{key}.")
        else:
            yield key, value


def _fields(section: type[Section], prefix: str) -> Iterator[tuple[str, FieldInfo]]:
    for name, field in section.model_fields.items():
        if isinstance(field.default, Section):
            yield from _fields(type(field.default), f"{prefix}{name}.")
        else:
            yield prefix + name, field


_KEYS = dict(_fields(Scenario, ""))
