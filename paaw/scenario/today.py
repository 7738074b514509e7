"""Today's law as what a reform is set against: the settings that the two share."""

from collections.abc import Sequence
from dataclasses import replace

from paaw.scenario.keys import settings_of
from paaw.scenario.layers import Layer
from paaw.scenario.loading import Resolved, resolve
from paaw.scenario.schema import Scenario

TODAY = "current-law"
CHANGED = " (changed)"
SHARED_KEYS = ("seed", "start_year", "years", "population.", "economy.", "risk.")
"""An override of one of these is no reform, so today's law has it too."""
_ASSUMED = ("population.", "economy.")


def todays_law(overrides: Sequence[Layer]) -> Resolved:
    shared = [
        replace(x, settings={k: v for k, v in x.settings.items() if k.startswith(SHARED_KEYS)})
        for x in overrides
    ]
    return resolve(TODAY, shared)


def own_assumptions(label: str, reform: Scenario, today: Scenario, *, lent: bool) -> list[str]:
    """A warning if the reform has any. ``lent`` is whether today's law is then put on them too."""
    own, usual = settings_of(reform), settings_of(today)
    keys = [k for k in own if k.startswith(_ASSUMED) and k != "population.one_in"]
    if not (keys := [key for key in keys if own[key] != usual.get(key)]):
        return []
    effect = (
        "Today's law is given the same, so their effect is in the balance but not in the change."
        if lent
        else "Today's law keeps its own, so the difference includes their effect. To put both on "
        "the same, give those keys as settings."
    )
    return [f"{label} has assumptions of its own, which are no reform: {', '.join(keys)}. {effect}"]


def row_label(label: str, reform: Scenario, today: Scenario) -> str:
    """Today's law with a lever moved must not pass for today's law."""
    return label + CHANGED * (label.lower() == TODAY and reform.law != today.law)
