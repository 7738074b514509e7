"""The pages that list, show, start and cancel runs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from paaw.errors import InputError
from paaw.reports import comparison_headlines, comparison_report
from paaw.reports.blocks import Table
from paaw.reports.headlines import headlines, subtitle
from paaw.reports.run_files import SCENARIO
from paaw.reports.sections.compared import finances
from paaw.scenario.keys import is_file
from paaw.scenario.loading import scenario_to_toml
from paaw.web import levers
from paaw.web.folder import SavedRun
from paaw.web.forms import Filled, Input, PostedForm, filled_in
from paaw.web.refusal import Refusal
from paaw.web.rendering import page, url
from paaw.web.settings import BASELINE, as_request
from paaw.web.site import NamedRun, ThisSite
from paaw.web.starting import SIZES, runnable_scenario, start_comparison, start_run

router = APIRouter(include_in_schema=False)
_NOT_KEYS = ("scenario", "ledger", "against", "action")


@router.get("/")
def home(site: ThisSite) -> Response:
    folder = site.folder
    return page("home.html", runs=folder.runs(), ledgers=folder.ledgers(), jobs=site.jobs.running())


@router.get("/runs/{name}")
def show_run(site: ThisSite, run: NamedRun) -> Response:
    content: dict[str, Any] = {"headlines": [], "sections": [], "changes": None, "form": None}
    try:
        content |= _run_figures(run) if run.kind == "run" else _comparison_figures(run)
    except (InputError, Refusal, OSError, LookupError, TypeError, ValueError, AttributeError):
        # It used a plug-in, or another release wrote it. Its own files still say everything.
        content["subtitle"] = "This run's figures are in its report and files."
    return page("run.html", run=run, ledger=run.name in site.folder.ledgers(), **content)


@router.get("/new")
def new_run(request: Request) -> Response:
    return _form(Filled(filled_in(request)))


@router.post("/new")
def submit_run(site: ThisSite, posted: PostedForm) -> Response:
    typed = posted.typed
    name = typed.get("scenario", BASELINE)
    settings = {key: text for key, text in typed.items() if key not in _NOT_KEYS}
    try:
        if typed.get("action") == "download":
            return Response(
                scenario_to_toml(runnable_scenario(name, settings)),
                media_type="application/toml",
                headers={"Content-Disposition": f'attachment; filename="{SCENARIO}"'},
            )
        if typed.get("action") == "compare":
            job = start_comparison(site.jobs, name, settings, typed.get("against", BASELINE))
        else:
            job = start_run(site.jobs, name, settings, "ledger" in typed)
    except Refusal as refusal:
        return _form(Filled(typed, refusal))
    return RedirectResponse(url("jobs", job.id), 303)


@router.get("/jobs/{job_id}")
def show_job(site: ThisSite, job_id: str) -> Response:
    job = site.jobs.find(job_id)
    if job.run:
        return RedirectResponse(url("runs", job.run), 303)
    return page("job.html", job=job)


@router.post("/jobs/{job_id}/cancel")
def cancel_job(site: ThisSite, job_id: str) -> Response:
    site.jobs.find(job_id).cancel()
    return RedirectResponse(url("jobs", job_id), 303)


def _run_figures(run: SavedRun) -> dict[str, Any]:
    results = run.results()
    base, changed = as_request(results.scenario)
    changed.pop("title", None)
    before = levers.bundled_values()[base]
    rows = [
        [key, before.get(key, "unset"), "a file" if is_file(key) else value]
        for key, value in changed.items()
    ]
    return {
        "subtitle": subtitle(results),
        "headlines": headlines(results),
        "changes": Table(f"Changes from {base}", "", ["Key", base, "This run"], rows),
        "form": None if any(map(is_file, changed)) else {"scenario": base, **changed},
        "is_baseline": base == BASELINE and changed.keys() <= set(SIZES),
    }


def _comparison_figures(run: SavedRun) -> dict[str, Any]:
    comparison = run.comparison()
    section = finances(comparison)
    tables = [block for block in section.blocks if isinstance(block, Table)]
    return {
        "subtitle": comparison_report.subtitle(comparison),
        "headlines": comparison_headlines.headlines(comparison),
        "sections": [replace(section, blocks=tables)],
    }


def _form(form: Filled) -> Response:
    values = levers.bundled_values()
    base = values.get(form.typed.get("scenario", ""), values[BASELINE])
    others = levers.other_inputs(base)
    touched = {*form.typed, *form.errors}
    return page(
        "new.html",
        form.status,
        form=Filled({"scenario": BASELINE, "against": BASELINE, **form.typed}, form.refusal),
        start=Input("scenario", "Start from", choices=scenario_titles(values)),
        against=Input("against", "When comparing, set it against", choices=scenario_titles(values)),
        title=Input("title", "Title", unset="Says what was changed"),
        main=levers.main_inputs(base),
        others=others,
        unfold=any(each.name in touched for inputs in others.values() for each in inputs),
        values=values,
    )


def scenario_titles(values: Mapping[str, Mapping[str, str]]) -> dict[str, str]:
    return {name: f"{name}: {keys['title']}" for name, keys in values.items()}
