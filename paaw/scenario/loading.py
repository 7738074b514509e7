"""From a name, a file or stored text to a scenario in which every setting is explicit."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import tomli_w
from pydantic import ValidationError

from paaw.errors import InputError, warn
from paaw.files.names import legible
from paaw.law.assumptions import Assumptions
from paaw.law.formula import INDEXING_AGE
from paaw.law.reforms import PAPER_AGE, PAPER_TAX_RATE
from paaw.law.series import parameters
from paaw.scenario.advice import MOST_PROBLEMS, invalid
from paaw.scenario.ignored import ignored_keys
from paaw.scenario.keys import is_rate, known_keys, nest, settings_of
from paaw.scenario.law import ABOUT_LEVERS
from paaw.scenario.layers import (
    Layer,
    Overrides,
    bundled_scenarios,
    named_layers,
    override_layers,
    parse_toml,
    table_layer,
    with_system,
)
from paaw.scenario.provisions import bundled_folder, provision_files
from paaw.scenario.resolving import assumptions_of
from paaw.scenario.risk import MORTALITY_VOLATILITY
from paaw.scenario.schema import PAY_AS_YOU_GO, Scenario
from paaw.scenario.section import Rate, steps_from, ultimate
from paaw.scenario.units import as_percent

_ASSUMPTIONS = ("economy.assumptions", "economy.trustees")
_ASSUMED = ("economy.real_rate", "economy.wage_growth", "economy.inflation")
_DERIVED = frozenset({*_ASSUMED, "transition.gdp_growth"})
_ALWAYS_SAVED = frozenset({"system", "seed", "accrual", "balance", "pools", "issuers", "hedge"})

Source = str | os.PathLike[str] | Scenario | None


@dataclass(frozen=True)
class Resolved:
    scenario: Scenario
    chosen: Mapping[str, str]
    """Where each key was set, by the user or a provision. A bundled or saved scenario's are not."""
    caution: str | None
    """What a default had to give up."""


def load_scenario(source: Source = None, overrides: Overrides | None = None) -> Scenario:
    return load_scenarios([source], overrides)[0]


def load_scenarios(sources: Sequence[Source], overrides: Overrides | None = None) -> list[Scenario]:
    """To run side by side, so an override that any of them uses draws no warning."""
    layers = override_layers(overrides or ())
    resolved = [resolve(source, layers) for source in sources]
    warn_of(resolved)
    return [one.scenario for one in resolved]


def pricing_scenario(source: Source, overrides: Overrides | None = None) -> Scenario:
    """For quoting prices, which are the same in either system. Only pricing keys draw warnings."""
    resolved = resolve(source, override_layers(overrides or ()))
    chosen = {key: where for key, where in resolved.chosen.items() if key.startswith("pricing.")}
    warn_of([Resolved(resolved.scenario, chosen, None)])
    return resolved.scenario


def quiet_scenario(source: Source, overrides: Overrides | None = None) -> Scenario:
    """With no warnings, for work that reads other keys than a run does."""
    return resolve(source, override_layers(overrides or ())).scenario


def resolve_bundled(name: str, overrides: Overrides | None = None) -> Resolved:
    """Of bundled names and provisions alone, so that no file of the user's is read."""
    known = {one.lower(): one for one in (*bundled_scenarios(), *provision_files())}
    parts = [known.get(part.strip().lower(), "") for part in name.split("+")]
    if not all(parts):
        names = ", ".join(bundled_scenarios())
        raise InputError(
            f"The scenario must be one of {names}, or a provision, or several joined by +."
        )
    layers = with_system(named_layers("+".join(parts), bundled_folder()))
    return _resolve([*layers, *override_layers(overrides or ())])


def resolve(source: Source, overrides: Sequence[Layer], is_scored: bool = False) -> Resolved:
    if isinstance(source, Scenario):
        layers = [Layer("The scenario", settings_of(source), ready_made=True)]
    else:
        layers = with_system(named_layers("baseline" if source is None else source), is_scored)
    return _resolve([*layers, *overrides])


def warn_of(resolved: Sequence[Resolved]) -> None:
    for message in warnings_of(resolved):
        warn(message)


def warnings_of(resolved: Sequence[Resolved]) -> list[str]:
    """Of each setting that is ignored by all the scenarios that have it, and of each caution."""
    reasons: dict[tuple[str, str], list[str | None]] = {}
    for one in resolved:
        ignored = ignored_keys(one.scenario)
        for key, source in one.chosen.items():
            reasons.setdefault((source, key), []).append(ignored.get(key))
    messages = [f"{source}: {key} {why[0]}." for (source, key), why in reasons.items() if all(why)]
    return list(dict.fromkeys([*messages, *(one.caution for one in resolved if one.caution)]))


def scenario_from_toml(text: str, source: str) -> Scenario:
    """Read what ``scenario_to_toml`` wrote."""
    return _resolve([table_layer(parse_toml(text, source), source)]).scenario


def scenario_to_toml(scenario: Scenario) -> str:
    for key, value in settings_of(scenario).items():
        if isinstance(value, str) and legible(value) != value:
            raise InputError(
                f"{key} = {legible(value)}: this path is not UTF-8, so a scenario cannot record "
                "it. Rename the file or folder."
            )
    return tomli_w.dumps(scenario.model_dump(mode="json", exclude_none=True))


def _resolve(layers: Sequence[Layer]) -> Resolved:
    chosen: dict[str, str] = {}
    for layer in layers:
        if not (layer.ready_made or _is_saved(layer)):
            chosen |= dict.fromkeys(layer.settings, layer.source)
        elif layer.is_reform and layer.file:
            chosen |= dict.fromkeys(layer.settings, layer.file.stem)
    layers = _without_old_assumptions([_as_first_saved(layer) for layer in layers])
    settings = {key: value for layer in layers for key, value in layer.settings.items()}
    for key in (f"law.{name}" for name in ABOUT_LEVERS):
        kept = [x for layer in layers if layer.is_reform for x in layer.settings.get(key, ())]
        if kept and settings[key] and isinstance(settings[key], list):
            settings[key] = sorted({*map(str, [*settings[key], *kept])})
    sources = {key: layer.source for layer in layers for key in layer.settings}
    given = _validate(settings, sources)
    assumed = assumptions_of(given.economy)
    for key in filter(is_rate, known_keys()):
        rates = [layer.settings[key] for layer in layers if key in layer.settings]
        if (base := _unset_rate(key, given, assumed)) or rates:
            phased = key.removeprefix("law.") in given.law.phased
            settings[key] = _overlay(base, rates, given.start_year, phased)
    settings.setdefault("paaw.wage_age", INDEXING_AGE if given.paaw.terms == "law" else PAPER_AGE)
    if given.pay_as_you_go:
        settings.setdefault("risk.longevity_volatility", MORTALITY_VOLATILITY)
    caution = None
    if "transition.gdp_growth" not in settings:
        rate = ultimate(settings["economy.real_rate"])
        faster = ultimate(settings["economy.wage_growth"]) - ultimate(dict(assumed.wage_growth))
        growth = settings["transition.gdp_growth"] = round(assumed.gdp_growth + faster, 10)
        unasked = "transition.legacy_tax" not in settings and not given.pay_as_you_go
        if unasked and assumed.gdp_growth < rate <= growth:
            settings["transition.legacy_tax"] = False
            caution = (
                f"economy.wage_growth lifts long-run GDP growth to {as_percent(growth)}, and the "
                f"real rate is {as_percent(rate)}. No perpetual tax then has a finite value, so "
                "the legacy tax is left out. To have it, raise economy.real_rate."
            )
    return Resolved(_validate(settings, sources), chosen, caution)


def _is_saved(layer: Layer) -> bool:
    """Whether it spells out a whole scenario, as the file that a run writes does."""
    sections = {key.partition(".")[0] for key in layer.settings}
    return layer.settings.keys() >= _DERIVED and sections >= _ALWAYS_SAVED


def _as_first_saved(layer: Layer) -> Layer:
    """A whole scenario that is silent on these is the first release's, which had none."""
    if not _is_saved(layer):
        return layer
    first: dict[str, Any] = {"family.covered": False}
    if layer.settings["system"] == PAY_AS_YOU_GO:
        first |= {key: 0.0 for key in known_keys() if key.startswith("responses.")}
    else:
        first["risk.rate_volatility"] = 0.0
    return replace(layer, settings=first | dict(layer.settings))


def _without_old_assumptions(layers: Sequence[Layer]) -> list[Layer]:
    """A resolved scenario spells out its assumptions' rates, which go if others are named."""
    last = {key: value for layer in layers for key, value in layer.settings.items()}
    kept = []
    for layer in layers:
        own = layer.settings
        moved = any(str(own.get(key)).lower() != str(last.get(key)).lower() for key in _ASSUMPTIONS)
        if moved and own.keys() >= _DERIVED | {"economy.assumptions"}:
            own = {key: value for key, value in own.items() if key not in _DERIVED}
        kept.append(replace(layer, settings=own))
    return kept


def _unset_rate(key: str, scenario: Scenario, assumed: Assumptions) -> Mapping[int, float]:
    """What holds where no layer speaks."""
    if key == "law.tax_rate":
        statute = parameters()["oasi_rate"].by_year
        steps = statute if scenario.paaw.terms == "law" else {min(statute): PAPER_TAX_RATE}
        current = max(year for year in steps if year <= scenario.start_year)
        later = {year: rate for year, rate in steps.items() if year > current}
        return {scenario.start_year: steps[current], **later}
    if key in _ASSUMED:
        rate = getattr(assumed, key.removeprefix("economy."))
        return {scenario.start_year: rate} if isinstance(rate, float) else dict(rate)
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
        messages = [invalid(problem, settings, sources) for problem in error.errors()]
        raise InputError("\n".join(list(dict.fromkeys(messages))[:MOST_PROBLEMS])) from None
