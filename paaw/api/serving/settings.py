"""The scenario that a request asks for: a bundled one, with keys that name no file."""

import json
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

from paaw.api.serving.limits import MOST_SETTING_CHARACTERS, oversized
from paaw.api.serving.refusal import Refusal
from paaw.errors import InputError
from paaw.scenario.keys import holds, is_file, known_keys, settings_of, takes
from paaw.scenario.layers import bundled_scenarios, override_layers
from paaw.scenario.loading import Resolved, quiet_scenario, resolve_bundled, warnings_of
from paaw.scenario.schema import PAY_AS_YOU_GO, Scenario
from paaw.scenario.section import nearest
from paaw.scenario.units import Choice

BASELINE, CURRENT_LAW = "baseline", "current-law"
_LONGEST_SHOWN = 30
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+")


class Bundled:
    """The scenarios from which a request can start."""

    def __init__(self) -> None:
        self._settings = {name: settings_of(quiet_scenario(name)) for name in bundled_scenarios()}
        self.titles: dict[str, str] = {n: keys["title"] for n, keys in self._settings.items()}
        self.reforms = [n for n, keys in self._settings.items() if keys["system"] != PAY_AS_YOU_GO]
        self.values = {
            name: {key: _brief(value) for key, value in settings.items()}
            for name, settings in self._settings.items()
        }
        """What each sets each key to, in a few characters."""

    def as_request(self, scenario: Scenario) -> tuple[str, dict[str, str]]:
        """The nearest of them, and the settings that make this one of it."""
        wanted, options = settings_of(scenario), []
        for name, base in self._settings.items():
            if base.keys() <= wanted.keys():  # A request cannot unset a key.
                changed = {key: value for key, value in wanted.items() if base.get(key) != value}
                options.append((len(changed.keys() - {"title"}), len(changed), name, changed))
        *_, name, changed = min(options, default=(0, 0, BASELINE, wanted))
        for key in [key for key in changed if known_keys()[key].default is None]:
            rest = {other: value for other, value in changed.items() if other != key}
            with suppress(InputError):
                if quiet_scenario(name, rest) == scenario:  # It follows from the others.
                    changed = rest
        return name, {key: as_text(value) for key, value in changed.items()}


def settable_keys() -> dict[str, tuple[str, list[str]]]:
    """Each key that names no file: what it means, and its choices, with any registered rules."""
    found = {}
    for key, field in known_keys().items():
        hint = " ".join((field.description or "").split())
        names = ["true", "false"] if holds(key, bool) else []
        if isinstance(mark := takes(key), Choice) and not holds(key, list):
            names = list(mark.names)
        if not is_file(key):
            found[key] = hint.replace(" `paaw rules` lists the choices.", ""), names
    return found


def requested_scenario(name: str, settings: Mapping[str, Any]) -> Scenario:
    """``settings`` holds values by dotted key. Text is read as for ``--set``."""
    return _requested(name, settings).scenario


def with_warnings(name: str, settings: Mapping[str, Any]) -> tuple[Scenario, list[str]]:
    """The same, and what a command would say of its settings."""
    resolved = _requested(name, settings)
    return resolved.scenario, list(map(_plain, warnings_of([resolved])))


def _requested(name: str, settings: Mapping[str, Any]) -> Resolved:
    try:
        resolve_bundled(name)
    except InputError as error:
        raise Refusal(fields={"scenario": str(error)}) from None
    if len(settings) > len(known_keys()):
        raise Refusal(fields={"settings": "There are more settings than a scenario has keys."})
    values: dict[str, Any] = {}
    problems = {}
    for key, value in settings.items():
        try:
            values |= _setting(key, value)
        except InputError as error:
            problems[key[:80] if key.isprintable() else "settings"] = _plain(str(error))
    try:
        resolved = resolve_bundled(name, values)
    except InputError as error:
        raise Refusal(fields=by_key(str(error), values) | problems) from None
    if problems := oversized(resolved.scenario) | problems:
        raise Refusal(fields=problems)
    return resolved


def by_key(message: str, given: Collection[str]) -> dict[str, str]:
    """Each line of a scenario's error, under the first key in it that the request gave."""
    found = {}
    for line in map(_plain, message.splitlines()):
        named = [word for word in re.findall(r"[a-z_]+(?:\.[a-z_]+)?", line) if word in given]
        found[next(iter(named), "settings")] = line
    return found


def as_text(value: object) -> str:
    """A value as it would be typed."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {item}" for key, item in value.items()) + "}"
    return value if isinstance(value, str) else json.dumps(value)


def _brief(value: object) -> str:
    text = as_text(value)
    return "varies by year" if isinstance(value, dict) and len(text) > _LONGEST_SHOWN else text


def _setting(key: str, value: object) -> Mapping[str, Any]:
    if key not in known_keys():
        raise InputError(f"{key[:80]!r} is not a scenario key{nearest(key[:80], known_keys())}.")
    if is_file(key):
        raise InputError(f"{key} names a file, which a request cannot do. Use `paaw run`.")
    if not isinstance(value, str):
        value = override_layers({key: value})[0].settings[key]
    if len(str(value)) > MOST_SETTING_CHARACTERS:
        raise InputError(f"{key} may have at most {MOST_SETTING_CHARACTERS:,} characters.")
    if key == "title" or not isinstance(value, str):
        return {key: value}
    text = value.strip().replace("−", "-")
    if _GROUPED.fullmatch(text):
        text = text.replace(",", "")
    return override_layers([f"{key}={text}"])[0].settings


def _plain(message: str) -> str:
    """Without the command line's words."""
    message = re.sub(r"^(--set|Override|Default): |--set ", "", message)
    return re.sub(r"\. For a rule of your own.*", ".", message)
