"""The front page, which answers each change to a plan."""

import shlex
from itertools import groupby
from typing import Any

from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool

from paaw.api.serving.answers import answer_task, closing_task
from paaw.api.serving.plans import SLIDERS, SYSTEMS, Plan
from paaw.api.serving.refusal import Refusal
from paaw.api.serving.settings import as_text
from paaw.reports.workbench import worded
from paaw.web.site import Site, ThisSite

router = APIRouter(include_in_schema=False)
_ORDERS = ("show", "settle", "close")
"""The fields of an address that are no part of its plan."""


@router.get("/")
async def workbench(site: ThisSite, request: Request) -> Response:
    """Its script asks for the answer. Without scripts, the form's own buttons do."""
    content = await _answered(site, request, any(map(request.query_params.get, _ORDERS)))
    kinds = groupby(site.catalogue.rows.values(), lambda row: row["kind"])
    plan, given = content["plan"], request.query_params
    typed = plan.query if plan else dict(given) | {"reform": " ".join(given.getlist("reform"))}
    picked = typed.get("reform", "").upper().replace("+", " ").split()
    content |= {"typed": typed, "picked": picked}
    content |= {"systems": SYSTEMS, "sliders": SLIDERS, "kinds": {k: [*x] for k, x in kinds}}
    return site.page("workbench.html", **content)


@router.get("/answer")
async def answer(site: ThisSite, request: Request) -> Response:
    return site.page("answer.html", **await _answered(site, request, True))


@router.get("/plan.toml")
def download(site: ThisSite, request: Request) -> Response:
    plan, _ = _plan(site, request)
    plan.scenario()
    named = {"Content-Disposition": 'attachment; filename="plan.toml"'}
    return Response(plan.to_toml(), media_type="application/toml", headers=named)


def _plan(site: Site, request: Request) -> tuple[Plan, str]:
    fields = [field for field in request.query_params.multi_items() if field[0] not in _ORDERS]
    return site.catalogue.plan(fields, "settle" in request.query_params)


async def _answered(site: Site, request: Request, wanted: bool) -> dict[str, Any]:
    """A plan that cannot be had is an ordinary page, which says why."""
    content: dict[str, Any] = {"plan": None, "notice": "", "problem": "", "answer": None}
    try:
        plan, content["notice"] = await run_in_threadpool(_plan, site, request)
        content["plan"] = plan
        await run_in_threadpool(plan.scenario)
        if slider := request.query_params.get("close"):
            plan, content["notice"] = await _closed(site, request, plan, slider)
            content["plan"] = plan
        if wanted:
            content["answer"] = worded(await site.scorers.call(answer_task(plan), request))
    except Refusal as refusal:
        content["problem"] = refusal.detail
        return content
    typed = {key: as_text(value) for key, value in plan.settings.items()}
    options = [word for key, text in typed.items() for word in ("--set", f"{key}={text}")]
    command = ["paaw", "run" if plan.has_accounts else "score", plan.reform, *options]
    titled = typed | ({"title": plan.title} if plan.sliders else {})
    return content | {"settings": titled, "command": shlex.join(command)}


async def _closed(site: Site, request: Request, plan: Plan, slider: str) -> tuple[Plan, str]:
    """Or the plan as it was, and why."""
    try:
        task = closing_task(plan, slider)
        site.catalogue.require_free(plan, slider)
        return await site.scorers.call(task, request), ""
    except Refusal as refusal:
        return plan, refusal.detail
