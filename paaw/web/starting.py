"""Starting the run that a form or the API asks for."""

from collections.abc import Mapping
from typing import Any

from paaw.analysis.transition import require_rate_above_growth
from paaw.errors import InputError
from paaw.scenario.keys import known_keys
from paaw.scenario.schema import Scenario
from paaw.web import tasks
from paaw.web.jobs import Job, Jobs
from paaw.web.refusal import Refusal
from paaw.web.settings import as_text, by_key, requested_scenario

_LONGEST_TITLE = 200


def runnable_scenario(name: str, settings: Mapping[str, Any]) -> Scenario:
    """Unless it is given a title, a varied scenario's says what was changed."""
    scenario = requested_scenario(name, settings)
    try:
        require_rate_above_growth(scenario)
    except InputError as error:
        keys = settings.keys() & {"economy.real_rate", "transition.gdp_growth"} or known_keys()
        raise Refusal(fields=by_key(str(error), keys)) from None
    changes = [f"{key} = {as_text(value)}" for key, value in settings.items()]
    if changes and "title" not in settings:
        said = ", ".join(changes[:2]) + (f" and {len(changes) - 2} more" if changes[2:] else "")
        title = f"{scenario.title}, with {' '.join(said.split())}"
        return scenario.model_copy(update={"title": title[:_LONGEST_TITLE]})
    return scenario


def start_run(jobs: Jobs, name: str, settings: Mapping[str, Any], ledger: bool) -> Job:
    scenario = runnable_scenario(name, settings)
    form = {"scenario": name} | {key: as_text(value) for key, value in settings.items()}
    job = Job(scenario.title, form | ({"ledger": "true"} if ledger else {}))
    return jobs.start(job, tasks.write_run, scenario, ledger)
