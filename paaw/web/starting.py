"""Starting the run or comparison that a form or the API asks for."""

from collections.abc import Mapping
from typing import Any

from paaw.errors import InputError
from paaw.scenario.keys import known_keys, settings_of
from paaw.scenario.runnable import SAME_PEOPLE, require_rate_above_growth
from paaw.scenario.schema import Scenario
from paaw.web import tasks
from paaw.web.jobs import Job, Jobs
from paaw.web.refusal import Refusal
from paaw.web.settings import as_text, by_key, requested_scenario

_LONGEST_TITLE = 200
SIZES = ("years", "population.one_in", "risk.paths")


def runnable_scenario(name: str, settings: Mapping[str, Any]) -> Scenario:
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
    return _titled(scenario, f"{name.capitalize()} with {' '.join(said.split())}")


def start_run(jobs: Jobs, name: str, settings: Mapping[str, Any], ledger: bool) -> Job:
    scenario = runnable_scenario(name, settings)
    job = Job(scenario.title, _form(name, settings) | ({"ledger": "true"} if ledger else {}))
    return jobs.start(job, tasks.write_run, scenario, ledger)


def start_comparison(jobs: Jobs, name: str, settings: Mapping[str, Any], against: str) -> Job:
    """The bundled scenario ``against`` is given the same people and years."""
    scenario = runnable_scenario(name, settings)
    people = {
        key: value
        for key, value in settings_of(scenario).items()
        if key in SAME_PEOPLE or key.startswith("population.")
    }
    try:
        other = _titled(runnable_scenario(against, people), against)
    except Refusal as refusal:
        raise Refusal(fields={"against": refusal.detail}) from None
    if _titled(scenario, against).model_copy(update={"risk": other.risk}) == other:
        same = f"This is {against} itself. Change a lever, or compare it with another scenario."
        raise Refusal(fields={"against": same})
    job = Job(f"{scenario.title} against {against}", _form(name, settings) | {"against": against})
    return jobs.start(job, tasks.write_comparison, [other, scenario])


def _titled(scenario: Scenario, title: str) -> Scenario:
    return scenario.model_copy(update={"title": title[:_LONGEST_TITLE]})


def _form(name: str, settings: Mapping[str, Any]) -> dict[str, str]:
    return {"scenario": name} | {key: as_text(value) for key, value in settings.items()}
