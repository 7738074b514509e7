"""What a plan means for the household in a request. Its figures are only ever in memory."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from pydantic import Field

from paaw.analysis.personal.impact import Impact
from paaw.api.households import USUAL_AGE, About, household_of
from paaw.api.serving.record import Facts, read_options, require_small, without_flags
from paaw.api.serving.refusal import Refusal
from paaw.api.serving.settings import BASELINE, requested_scenario
from paaw.api.serving.tasks import Report
from paaw.errors import InputError
from paaw.readers.record import parse_record
from paaw.runs.impact import household_impact, in_words
from paaw.scenario.schema import Scenario
from paaw.scenario.today import SHARED_KEYS, TODAY

PLAN = "Your plan"
_NAME = "The record"
_LONGEST_LABEL = 12


class HouseholdFacts(Facts):
    """Each field is the option of ``paaw impact`` of the same name."""

    born: str | None = Field(None, title="Year of birth")
    salary: str | None = Field(None, title="Salary this year")
    spouse_born: str | None = Field(None, title="Partner's year of birth")
    spouse_salary: str | None = Field(
        None, title="Partner's salary", description="0 for one who never worked."
    )
    claim_age: int = Field(USUAL_AGE, title="Age of claiming")
    record: str | None = Field(None, title="Earnings record")
    """Only its title is used: a record is sent apart."""


def requested_plan(reform: str, settings: str) -> dict[str, Scenario]:
    """Today's law, the plan if there is one, and the accounts unless the plan has its own.

    ``settings`` has a ``KEY=VALUE`` on each line.
    """
    pairs = [line.partition("=") for line in settings.splitlines() if line.strip()]
    if not all(sign for _, sign, _ in pairs):
        raise Refusal(fields={"settings": "Write one KEY=VALUE on each line."})
    given = {key.strip(): value.strip() for key, _, value in pairs}
    shared = {key: value for key, value in given.items() if key.startswith(SHARED_KEYS)}
    name = "+".join(reform.replace("+", " ").split())  # An address turns a bare + into a space.
    try:
        plan, today = requested_scenario(name or TODAY, given), requested_scenario(TODAY, shared)
        accounts = requested_scenario(BASELINE, shared) if plan.pay_as_you_go else None
    except Refusal as refusal:
        others = dict(refusal.fields)
        fields = {"reform": others.pop("scenario", ""), "settings": "\n".join(others.values())}
        raise Refusal(fields={field: text for field, text in fields.items() if text}) from None
    changes = [f"{key} = {value}" for key, value in given.items() if key not in shared]
    scenarios = {TODAY: today}
    if plan != today:
        label = name if not changes and len(name) <= _LONGEST_LABEL else PLAN
        title = "; ".join([in_words(plan) if name else "Today's law", *changes])
        title = in_words(plan) if "title" in given else title
        scenarios[label] = plan.model_copy(update={"title": title})
    return scenarios | ({BASELINE: accounts} if accounts else {})


def impact_task(
    data: bytes | None, facts: HouseholdFacts, scenarios: Mapping[str, Scenario]
) -> Callable[[Report], Impact]:
    require_small(data or b"")
    return partial(_work_out, data, facts, scenarios)


def _work_out(
    data: bytes | None, facts: HouseholdFacts, scenarios: Mapping[str, Scenario], _: Report
) -> Impact:
    about, at_fault = About._make(getattr(facts, name) for name in About._fields), "record"
    try:
        record = None if data is None else parse_record(data, _NAME, read_options(facts))
        # Its read-only mapping could not be sent back from this process.
        record = record and replace(record, earnings=dict(record.earnings))
        at_fault = "born"
        household = household_of(about, record, _NAME, facts.date_order)
        at_fault = "settings"
        found = household_impact(scenarios, household, lambda doing, share: None)
    except InputError as error:
        if flag := re.match(r"--([a-z-]+)", str(error)):
            at_fault = flag[1].replace("-", "_")
        raise Refusal(fields={at_fault: without_flags(str(error), HouseholdFacts)}) from None
    cautions = [Refusal(without_flags(text, HouseholdFacts)).detail for text in found.cautions]
    return replace(found, cautions=cautions)
