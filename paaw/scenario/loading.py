"""From a name, a file or stored text to a scenario in which every setting is explicit."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import tomli_w
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from paaw.errors import InputError
from paaw.files.names import legible
from paaw.law.formula import INDEXING_AGE
from paaw.law.series import parameters
from paaw.scenario.assumed import assumptions_for
from paaw.scenario.keys import is_rate, known_keys, nest, settings_of
from paaw.scenario.layers import (
    Layer,
    Overrides,
    file_layers,
    find_scenario,
    override_layers,
    parse_toml,
    table_layer,
)
from paaw.scenario.paper import PAPER_AGE, PAPER_TAX_RATE
from paaw.scenario.schema import Scenario
from paaw.scenario.section import Rate, steps_from, ultimate

_ASSUMPTIONS = ("economy.assumptions", "economy.trustees")
_ASSUMED = ("economy.real_rate", "economy.wage_growth", "economy.inflation")


def load_scenario(
    source: str | os.PathLike[str] | Scenario | None = None, overrides: Overrides | None = None
) -> Scenario:
    """Read a bundled scenario or a TOML file, or vary a scenario. The default is ``baseline``.

    ``overrides`` maps dotted keys to values, as in ``{"pricing.kappa": 0.1}``.
    """
    if isinstance(source, Scenario):
        layers = [Layer("The scenario", settings_of(source))]
    else:
        layers = file_layers(find_scenario("baseline" if source is None else source))
    return _resolve([*layers, *override_layers(_plain(overrides or ()))])


def scenario_from_toml(text: str, source: str) -> Scenario:
    """Read what ``scenario_to_toml`` wrote."""
    return _resolve([table_layer(parse_toml(text, source), source)])


def scenario_to_toml(scenario: Scenario) -> str:
    for key, value in settings_of(scenario).items():
        if isinstance(value, str) and legible(value) != value:
            raise InputError(
                f"{key} = {legible(value)}: this path is not UTF-8, so a scenario cannot record "
                "it. Rename the file or folder."
            )
    return tomli_w.dumps(scenario.model_dump(mode="json", exclude_none=True))


def _plain(value: Any) -> Any:
    """A figure taken from a table of results is NumPy's kind of number, and not Python's."""
    if isinstance(value, Mapping):
        return {_plain(key): _plain(item) for key, item in value.items()}
    return value.item() if isinstance(value, np.generic) else value


def _resolve(layers: Sequence[Layer]) -> Scenario:
    layers = _without_old_assumptions(layers)
    settings = {key: value for layer in layers for key, value in layer.settings.items()}
    sources = {key: layer.source for layer in layers for key in layer.settings}
    given = _validate(settings, sources)
    for key in filter(is_rate, known_keys()):
        rates = [layer.settings[key] for layer in layers if key in layer.settings]
        if (base := _unset_rate(key, given)) or rates:
            phased = key.removeprefix("law.") in given.law.phased
            settings[key] = _overlay(base, rates, given.start_year, phased)
    settings.setdefault("paaw.wage_age", INDEXING_AGE if given.paaw.terms == "law" else PAPER_AGE)
    assumed = assumptions_for(given.economy)
    faster_wages = ultimate(settings["economy.wage_growth"]) - ultimate(dict(assumed.wage_growth))
    settings.setdefault("transition.gdp_growth", round(assumed.gdp_growth + faster_wages, 10))
    return _validate(settings, sources)


def _without_old_assumptions(layers: Sequence[Layer]) -> list[Layer]:
    """A resolved scenario spells out its assumptions' rates, which go if others are named."""
    last = {key: value for layer in layers for key, value in layer.settings.items()}
    derived = {*_ASSUMED, "transition.gdp_growth"}
    kept = []
    for layer in layers:
        own = layer.settings
        moved = any(str(own.get(key)).lower() != str(last.get(key)).lower() for key in _ASSUMPTIONS)
        if moved and own.keys() >= derived | {"economy.assumptions"}:
            own = {key: value for key, value in own.items() if key not in derived}
        kept.append(Layer(layer.source, own))
    return kept


def _unset_rate(key: str, scenario: Scenario) -> Mapping[int, float]:
    """What holds where no layer speaks."""
    if key == "law.tax_rate":
        statute = parameters()["oasi_rate"].by_year
        steps = statute if scenario.paaw.terms == "law" else {min(statute): PAPER_TAX_RATE}
        current = max(year for year in steps if year <= scenario.start_year)
        later = {year: rate for year, rate in steps.items() if year > current}
        return {scenario.start_year: steps[current], **later}
    if key in _ASSUMED:
        assumed = getattr(assumptions_for(scenario.economy), key.removeprefix("economy."))
        return {scenario.start_year: assumed} if isinstance(assumed, float) else dict(assumed)
    default = known_keys()[key].default
    return {} if default is None else {scenario.start_year: default}


def _overlay(
    base: Mapping[int, float], rates: Sequence[Rate], start_year: int, phased: bool
) -> Rate:
    """Each rate replaces those before it from its own first year on, and phases in no sooner."""
    steps = dict(base)
    for rate in rates:
        newer = steps_from(rate, start_year)
        if phased and steps and (before := min(newer) - 1) > min(steps):
            dates = sorted(steps)
            steps[before] = float(np.interp(before, dates, [steps[date] for date in dates]))
        steps = {year: value for year, value in sorted(steps.items()) if year < min(newer)} | newer
    return steps[start_year] if list(steps) == [start_year] else steps


def _validate(settings: Mapping[str, Any], sources: Mapping[str, str]) -> Scenario:
    try:
        return Scenario.model_validate(nest(settings))
    except ValidationError as error:
        messages = [_message(problem, settings, sources) for problem in error.errors()]
        raise InputError("\n".join(dict.fromkeys(messages))) from None


def _message(problem: ErrorDetails, settings: Mapping[str, Any], sources: Mapping[str, str]) -> str:
    reason = problem["msg"].removeprefix("Value error, ").replace("Input should", "it must")
    where = ".".join(map(str, problem["loc"])) + "."
    for key, value in settings.items():
        if where.startswith(f"{key}."):
            return f"{sources.get(key, 'Default')}: {key} = {repr(value)[:80]}: {reason}."
    return f"{reason}."
