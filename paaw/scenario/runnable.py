"""What a valid scenario must also satisfy to be run, or to be compared with others."""

from collections.abc import Mapping

from paaw.errors import InputError
from paaw.scenario.keys import settings_of
from paaw.scenario.risk import Replay
from paaw.scenario.schema import Scenario
from paaw.scenario.section import ultimate

SAME_PEOPLE = ("seed", "start_year", "years", "economy.assumptions", "economy.trustees")
"""With the keys under ``population``, those that compared scenarios must share."""


def is_central(scenario: Scenario) -> bool:
    return scenario.replay == Replay() and not scenario.pools.prices


def require_rate_above_growth(scenario: Scenario) -> None:
    """Only accounts have a legacy tax."""
    rate, growth = ultimate(scenario.economy.real_rate), scenario.transition.gdp_growth or 0.0
    if scenario.transition.legacy_tax and rate <= growth and not scenario.pay_as_you_go:
        raise InputError(
            f"economy.real_rate ({rate:g} in the long run) must exceed transition.gdp_growth "
            f"({growth:g}), or no perpetual tax has a finite value. Change one of them, or "
            "run without that tax: --set transition.legacy_tax=false."
        )


def require_comparable(scenarios: Mapping[str, Scenario]) -> None:
    if len(scenarios) < 2:
        raise InputError("Name two scenarios or more, as in: paaw compare current-law baseline.")
    (first, theirs), *others = ((name, settings_of(one)) for name, one in scenarios.items())
    for name, own in others:
        for key in sorted(theirs.keys() | own.keys()):
            fixed = key in SAME_PEOPLE or key.startswith("population.")
            if fixed and key != "population.family_loading" and own.get(key) != theirs.get(key):
                raise InputError(
                    f"{first} and {name} cannot be compared on the same people and years: {key} is "
                    f"{theirs.get(key, 'unset')} in one and {own.get(key, 'unset')} in the other. "
                    f"Give both the same value, with --set {key}=..., or run each by itself."
                )
    for name, scenario in scenarios.items():
        if not is_central(scenario):
            raise InputError(
                f"{name} leaves the central path, on which lifetimes are compared. Leave out the "
                "replay keys and pools.prices, or give it to `paaw run`."
            )
        require_rate_above_growth(scenario)
