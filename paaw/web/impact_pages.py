"""The page that says what a reform means for one household.

Its address holds only a plan. Whatever is personal comes in the body of a POST.
"""

import base64
from typing import Any

from fastapi import APIRouter, Request, Response

from paaw.api.households import CLAIM_AGES, USUAL_AGE
from paaw.api.serving.impact import HouseholdFacts, impact_task, requested_plan
from paaw.api.serving.limits import MOST_RECORD_BYTES
from paaw.api.serving.refusal import Refusal
from paaw.reports.impact import impact_sections, whose
from paaw.web.forms import Filled, Input, PostedForm, filled_in, parse
from paaw.web.record_pages import CHOICES, UNSET, decoded
from paaw.web.site import Site, ThisSite

router = APIRouter(include_in_schema=False)

_CHOICES = CHOICES | {"claim_age": {str(age): str(age) for age in CLAIM_AGES}}
_UNSET = UNSET | {"born": "", "future_earnings": "None"}
_INPUTS = {
    name: Input(
        name,
        field.title or name,
        field.description or "",
        _CHOICES.get(name, {}),
        _UNSET.get(name, ""),
    )
    for name, field in HouseholdFacts.model_fields.items()
} | {"reform": Input("reform", "Reform", "SSA's codes, as in `A3+E2.1`.", unset="None")}


@router.get("/impact")
def ask(site: ThisSite, request: Request) -> Response:
    given = filled_in(request)
    reform = "+".join(given.pop("reform", "").split())
    settings = "\n".join(f"{key}={value}" for key, value in given.items())
    typed = {"reform": reform, "settings": settings}
    try:
        requested_plan(reform, settings)
    except Refusal as refusal:
        return _page(site, Filled(typed, refusal))
    return _page(site, Filled(typed))


@router.post("/impact")
def answer(site: ThisSite, posted: PostedForm) -> Response:
    """A browser cannot refill a file input, so a file that was read rides in the form."""
    typed = dict(posted.typed)
    pasted, carried = typed.get("record", "").encode(), typed.pop("carried", "")
    file = posted.files.get("file", None if pasted else decoded(carried))
    if file and not pasted and len(file) <= MOST_RECORD_BYTES:
        typed["carried"] = base64.b64encode(file).decode()
    try:
        if file is not None and pasted:
            raise Refusal(fields={"record": "Choose a file or paste your record, but not both."})
        facts = parse(HouseholdFacts, {n: text for n, text in typed.items() if n != "record"})
        plan = requested_plan(typed.get("reform", ""), typed.get("settings", ""))
        found = site.jobs.call(impact_task(pasted or file, facts, plan))
    except Refusal as refusal:
        return _page(site, Filled(typed, refusal))
    shown = {"whose": whose(found), "cautions": found.cautions, "sections": impact_sections(found)}
    return _page(site, Filled(typed), **shown)


def _page(site: Site, form: Filled, **result: Any) -> Response:
    return site.page(
        "impact.html",
        form.status,
        form=Filled({"claim_age": str(USUAL_AGE), **form.typed}, form.refusal),
        inputs=_INPUTS,
        most_bytes=MOST_RECORD_BYTES,
        result=result,
    )
