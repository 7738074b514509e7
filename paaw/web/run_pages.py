"""The pages that list, show, start and cancel runs."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from paaw.api.serving.folder import SavedRun
from paaw.api.serving.refusal import Refusal
from paaw.api.serving.settings import BASELINE, CURRENT_LAW, settable_keys
from paaw.api.serving.tasks import SIZES, comparison_task, requested_toml, run_task
from paaw.errors import InputError
from paaw.reports.blocks import Table, without_charts
from paaw.reports.comparison_report import comparison_page
from paaw.reports.run_files import SCENARIO
from paaw.reports.run_report import run_page
from paaw.web import levers
from paaw.web.forms import Filled, Input, PostedForm, filled_in
from paaw.web.rendering import url
from paaw.web.site import NamedRun, Site, ThisSite

router = APIRouter(include_in_schema=False)
_NOT_KEYS = ("scenario", "ledger", "against", "action")


@router.get("/runs")
def list_runs(site: ThisSite) -> Response:
    folder = site.folder
    return site.page(
        "runs.html", runs=folder.runs(), ledgers=folder.ledgers(), jobs=site.jobs.running()
    )


@router.get("/runs/{name}")
def show_run(site: ThisSite, run: NamedRun) -> Response:
    content: dict[str, Any] = {"page": None, "changes": None, "form": None}
    # It may have used a plug-in, or be another release's. Its own files still say everything.
    with suppress(InputError, Refusal, OSError, LookupError, TypeError, ValueError, AttributeError):
        content |= _run_figures(site, run) if run.kind == "run" else _comparison_figures(run)
    return site.page("run.html", run=run, ledger=run.name in site.folder.ledgers(), **content)


@router.get("/new")
def new_run(site: ThisSite, request: Request) -> Response:
    return _form(site, Filled(filled_in(request)))


@router.post("/new")
def submit_run(site: ThisSite, posted: PostedForm) -> Response:
    typed = posted.typed
    name = typed.get("scenario", BASELINE)
    settings = {key: text for key, text in typed.items() if key not in _NOT_KEYS}
    try:
        if typed.get("action") == "download":
            return Response(
                requested_toml(name, settings),
                media_type="application/toml",
                headers={"Content-Disposition": f'attachment; filename="{SCENARIO}"'},
            )
        if typed.get("action") == "compare":
            task = comparison_task(name, settings, typed.get("against", CURRENT_LAW))
        else:
            task = run_task(name, settings, "ledger" in typed)
        job = site.jobs.start(task)
    except Refusal as refusal:
        return _form(site, Filled(typed, refusal))
    return RedirectResponse(url("jobs", job.id), 303)


@router.get("/jobs/{job_id}")
def show_job(site: ThisSite, job_id: str) -> Response:
    job = site.jobs.find(job_id)
    if job.run:
        return RedirectResponse(url("runs", job.run), 303)
    return site.page("job.html", job=job)


@router.post("/jobs/{job_id}/cancel")
def cancel_job(site: ThisSite, job_id: str) -> Response:
    site.jobs.find(job_id).cancel()
    return RedirectResponse(url("jobs", job_id), 303)


def _run_figures(site: Site, run: SavedRun) -> dict[str, Any]:
    results = run.results()
    page = run_page(results)
    base, changed = site.bundled.as_request(results.scenario)
    changed.pop("title", None)
    before, files = site.bundled.values[base], changed.keys() - settable_keys()
    rows = [
        [key, before.get(key, "unset"), "a file" if key in files else value]
        for key, value in changed.items()
    ]
    return {
        "page": replace(page, sections=page.sections[:1]),
        "changes": Table(f"Changes from {base}", "", ["Key", base, "This run"], rows),
        "form": None if files else {"scenario": base, **changed},
        "is_baseline": base == BASELINE and changed.keys() <= set(SIZES),
    }


def _comparison_figures(run: SavedRun) -> dict[str, Any]:
    page = comparison_page(run.comparison())
    shown = ("findings", "finances", "households", "poverty")
    sections = without_charts(one for one in page.sections if one.name in shown)
    return {"page": replace(page, sections=sections)}


def _form(site: Site, form: Filled) -> Response:
    values, titles = site.bundled.values, scenario_titles(site, site.bundled.titles)
    base = values.get(form.typed.get("scenario", ""), values[BASELINE])
    main, others = levers.inputs(base)
    touched = {*form.typed, *form.errors}
    return site.page(
        "new.html",
        form.status,
        form=Filled({"scenario": BASELINE, "against": CURRENT_LAW, **form.typed}, form.refusal),
        start=Input("scenario", "Start from", choices=titles),
        against=Input("against", "When comparing, set it against", choices=titles),
        title=Input("title", "Title", unset="Says what was changed"),
        main=main,
        others=others,
        unfold=any(each.name in touched for inputs in others.values() for each in inputs),
        values=values,
    )


def scenario_titles(site: Site, names: Iterable[str]) -> dict[str, str]:
    return {name: f"{name}: {site.bundled.titles[name]}" for name in names}
