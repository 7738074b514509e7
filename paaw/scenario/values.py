"""From what a user wrote to plain values by dotted key. Their ranges are checked later."""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from paaw.errors import InputError
from paaw.scenario import toml_text
from paaw.scenario.advice import MOST_PROBLEMS, must_be, refusal, unknown, wrong_kind
from paaw.scenario.keys import holds, is_fraction, is_rate, known_keys, leaves, plain_name, takes
from paaw.scenario.units import Amount, Percentage

LONGEST_LIST = 1_000
_LARGEST_NUMBER = 10**40
_TABLE_YEARS = range(1937, 2401)
_PERCENT = re.compile(r"([+-]?(?:[0-9]{1,40}(?:\.[0-9]{0,40})?|\.[0-9]{1,40})) ?%")


class _UnusableError(Exception):
    """Its message is the cause."""


def flatten(table: Mapping[str, Any], source: str) -> dict[str, Any]:
    """A TOML table by dotted key. Every unknown key is refused, with the nearest known one."""
    settings: dict[str, Any] = {}
    problems = []
    for key, given in leaves(table):
        if key in settings:
            problems.append(f"{source}: {key} is given twice. Keep one.")
        elif key not in known_keys():
            problems.append(f"{source}: {unknown(key)}")
        elif excess := _excess(given):
            problems.append(f"{source}: {key} {excess}. It {must_be(key)}")
        else:
            try:
                value = _plain(key, given)
                settings[key] = _rate(value) if is_rate(key) else value
            except _UnusableError as cause:
                problems.append(refusal(source, key, given, str(cause)))
        if len(problems) == MOST_PROBLEMS:
            break
    if problems:
        raise InputError("\n".join(problems))
    return settings


def short_name(name: object, source: str) -> str:
    """The dotted name of an override, if it is short enough to be one."""
    if str(name).count(".") >= toml_text.DEEPEST:
        raise toml_text.too_many_parts(source)
    return str(name)


def known_key(name: str, source: str) -> str:
    """The key that a name means, whatever its case."""
    key = ".".join(map(plain_name, short_name(name, source).split(".")))
    if key not in known_keys():
        raise InputError(f"{source}: {unknown(key)}")
    return key


def typed_value(name: str, text: str, source: str) -> object:
    """What follows ``KEY=`` on a command line: TOML, with percentages, or else a bare word."""
    key = ".".join(map(plain_name, name.split(".")))
    takes_text = key in known_keys() and holds(key, str)
    if takes_text and not text.startswith(('"', "'")):
        return text
    try:
        table = toml_text.parse(f"value = {toml_text.quote_percentages(text)}", source)
    except toml_text.TomlError as error:
        if key in known_keys() and text.startswith(("{", "[")):
            cause = f"it is not valid TOML ({error.reason})"
            if error.repeated is not None:
                cause = f"{error.repeated} is given twice"
            raise InputError(refusal(source, key, text, cause)) from None
        return text
    return table["value"] if len(table) == 1 else text


def percentage(text: str) -> float | None:
    """``2.3%`` as the very number that ``0.023`` is, which 2.3 / 100 is not."""
    found = _PERCENT.fullmatch(text.strip())
    return float(f"{found[1]}e-2") if found else None


def _excess(value: object, depth: int = 0) -> str | None:
    """What makes a value too large to check, or even to print."""
    if isinstance(value, int) and abs(value) >= _LARGEST_NUMBER:
        return "has a number of more than 40 digits"
    if not isinstance(value, Mapping | list | tuple):
        return None
    if depth >= toml_text.DEEPEST:
        return "is nested too deeply"
    if len(value) > LONGEST_LIST:
        return f"has more than {LONGEST_LIST:,} values"
    items = [*value, *value.values()] if isinstance(value, Mapping) else value
    return next(filter(None, (_excess(item, depth + 1) for item in items)), None)


def _plain(key: str, value: Any) -> Any:
    """With Python's numbers for NumPy's, fractions for percentages, and a table's names as text."""
    if isinstance(value, Mapping):
        table: dict[str, Any] = {}
        for name, item in value.items():
            if str(name) in table:
                raise _UnusableError(f"{name} is given twice")
            table[str(name)] = _plain(key, item)
        return table
    if isinstance(value, list):
        return [_plain(key, item) for item in value]
    if isinstance(value, str) and isinstance(takes(key), Amount):
        if (number := percentage(value)) is None:
            return value
        if not is_fraction(key):
            raise _UnusableError("only a rate or a share takes a percentage")
        fraction = Percentage(number)
        fraction.written = value.strip()
        return fraction
    return value.item() if isinstance(value, np.generic) else value


def _rate(value: object) -> object:
    """A number, or a table of them in the order of its years."""
    if not isinstance(value, dict):
        return _number(value, "it")
    if not value:
        raise _UnusableError("its table is empty")
    for year in value:
        if not (re.fullmatch(r"[0-9]{4}", year) and int(year) in _TABLE_YEARS):
            first, last = _TABLE_YEARS[0], _TABLE_YEARS[-1]
            raise _UnusableError(f"{year[:20]!r} is not a year from {first} to {last}")
    return {int(year): _number(value[year], f"its value for {year}") for year in sorted(value)}


def _number(value: object, subject: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise _UnusableError(wrong_kind(value, subject))
    if not math.isfinite(value):
        raise _UnusableError(f"{subject} is not a finite number")
    return value
