"""The run or comparison that a request asks for, checked and ready for a process of its own."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from paaw.api.running import compare, run
from paaw.api.serving.refusal import Refusal
from paaw.api.serving.settings import as_text, by_key, requested_scenario
from paaw.errors import InputError
from paaw.reports.run_files import LEDGER
from paaw.scenario.keys import known_keys, settings_of
from paaw.scenario.loading import scenario_to_toml
from paaw.scenario.runnable import SAME_PEOPLE, require_rate_above_growth
from paaw.scenario.schema import Scenario

Report = Callable[[float, str], None]
"""Called with the share that is done, and with what is being done."""

_SIMULATING = 0.85
"""The share of the progress bar that the years take."""
_LONGEST_TITLE = 200
SIZES = ("years", "population.one_in", "risk.paths")


class Task(NamedTuple):
    title: str
    form: Mapping[str, str]
    """What was typed, to go back to."""
    write: Callable[[Path, Report], None]


def requested_toml(name: str, settings: Mapping[str, Any]) -> str:
    return scenario_to_toml(_runnable(name, settings))


def run_task(name: str, settings: Mapping[str, Any], ledger: bool) -> Task:
    scenario = _runnable(name, settings)
    form = _form(name, settings) | ({"ledger": "true"} if ledger else {})
    return Task(scenario.title, form, partial(_write_run, scenario, ledger))


def comparison_task(name: str, settings: Mapping[str, Any], against: str) -> Task:
    """The bundled scenario ``against`` is given the same people and years.

    Under another system it is given the same economy too, which is then no part of the reform.
    """
    scenario = _runnable(name, settings)
    people = {
        key: value
        for key, value in settings_of(scenario).items()
        if key in SAME_PEOPLE or key.startswith("population.")
    }
    try:
        other = _runnable(against, people)
        if other.system != scenario.system:
            economy = {key: x for key, x in settings.items() if key.startswith("economy.")}
            other = _runnable(against, economy | people)
        other = _titled(other, against)
    except Refusal as refusal:
        raise Refusal(fields={"against": refusal.detail}) from None
    if _titled(scenario, against).model_copy(update={"risk": other.risk}) == other:
        same = f"This is {against} itself. Change a lever, or compare it with another scenario."
        raise Refusal(fields={"against": same})
    title, form = f"{scenario.title} against {against}", _form(name, settings)
    return Task(title, form | {"against": against}, partial(_write_comparison, [other, scenario]))


def _runnable(name: str, settings: Mapping[str, Any]) -> Scenario:
    """Unless it is given a title, a varied scenario's says what was changed."""
    scenario = requested_scenario(name, settings)
    try:
        require_rate_above_growth(scenario)
    except InputError as error:
        keys = settings.keys() & {"economy.real_rate", "transition.gdp_growth"} or known_keys()
        raise Refusal(fields=by_key(str(error), keys)) from None
    changes = [f"{key} = {as_text(value)}" for key, value in settings.items() if key not in SIZES]
    if not changes or "title" in settings:
        return scenario
    said = ", ".join(changes[:2]) + (f" and {len(changes) - 2} more" if changes[2:] else "")
    return _titled(scenario, f"{name[0].upper()}{name[1:]} with {' '.join(said.split())}")


def _titled(scenario: Scenario, title: str) -> Scenario:
    return scenario.model_copy(update={"title": title[:_LONGEST_TITLE]})


def _form(name: str, settings: Mapping[str, Any]) -> dict[str, str]:
    return {"scenario": name} | {key: as_text(value) for key, value in settings.items()}


def _write_run(scenario: Scenario, ledger: bool, folder: Path, report: Report) -> None:
    def progress(doing: str, share: float) -> None:
        report(_SIMULATING * share, doing if share < 1 else "Writing the report")

    report(0.0, "Drawing the population")
    db = folder / LEDGER if ledger else None
    run(scenario, out=folder, db=db, progress=progress)


def _write_comparison(scenarios: Sequence[Scenario], folder: Path, report: Report) -> None:
    begun = itertools.count(0.5)

    def progress(doing: str, _: float) -> None:
        report(_SIMULATING * next(begun) / len(scenarios), doing)

    report(0.0, "Drawing the population")
    compare(scenarios, out=folder, progress=progress)
