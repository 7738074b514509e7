"""The JSON API's routes. One that has been released is never changed or removed."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import FileResponse

from paaw.api.serving import browsing
from paaw.api.serving.answers import score_task
from paaw.api.serving.folder import SavedRun
from paaw.api.serving.record import statement_task
from paaw.api.serving.refusal import Refusal
from paaw.api.serving.tasks import comparison_task, run_task
from paaw.reports.run_files import REPORT
from paaw.reports.statement import statement_json
from paaw.web.api_models import (
    Accounts,
    BundledScenario,
    Entries,
    JobState,
    Line,
    Pools,
    Problem,
    Provision,
    Run,
    RunRequest,
    Score,
    ScoreRequest,
    StatementRequest,
)
from paaw.web.jobs import Job
from paaw.web.site import NamedLedger, NamedRun, ThisSite

_JSON = "application/json"
_APART = "sandbox allow-scripts allow-downloads; default-src 'none'; img-src data:; " + (
    "style-src 'unsafe-inline'; script-src 'unsafe-inline' 'unsafe-eval'; frame-ancestors 'none'"
)
"""A report runs its own scripts, so it is given an origin of its own, and no network."""


router = APIRouter(
    prefix="/api", responses={"4XX": {"model": Problem, "description": "The request is refused."}}
)


@router.get("/scenarios")
def list_scenarios(site: ThisSite) -> list[BundledScenario]:
    """The bundled scenarios, from which a run can start."""
    return [BundledScenario(name=n, title=title) for n, title in site.bundled.titles.items()]


@router.get("/provisions")
def list_provisions(site: ThisSite) -> list[Provision]:
    """SSA's provisions, as from `paaw provisions`."""
    return list(map(Provision.model_validate, site.catalogue.rows.values()))


@router.post("/score", response_model=Score)
async def score(site: ThisSite, asked: ScoreRequest, request: Request) -> Response:
    """A reform's row from `paaw score`, with OASDI's yearly paths and who gains."""
    label, warnings, work = score_task(asked.reform, asked.settings)
    found = await site.scorers.call(work, request)
    tables = {"years": found.years.to_dict("records"), "gains": found.gains.to_dict("records")}
    reply = Score.model_validate({"reform": label, "warnings": warnings} | found.row | tables)
    # Older releases of FastAPI fail on a NaN, where Pydantic writes null.
    return Response(reply.model_dump_json(), media_type="application/json")


@router.get("/runs")
def list_runs(site: ThisSite) -> list[Run]:
    """The finished runs and comparisons in the served folder, newest first."""
    return [_run(run) for run in site.folder.runs()]


@router.get("/runs/{name}")
def get_run(run: NamedRun) -> Run:
    """One finished run or comparison."""
    return _run(run)


@router.get("/runs/{name}/{file}", response_class=FileResponse)
def get_file(run: NamedRun, file: str) -> FileResponse:
    """One of a run's files: its report, workbook, scenario, summary or a table."""
    shown = None if file == REPORT else file
    return FileResponse(run.file(file), filename=shown, headers={"Content-Security-Policy": _APART})


@router.post("/jobs", status_code=202)
def start_job(site: ThisSite, asked: RunRequest) -> JobState:
    """Start a run, or with `against` a comparison. The status is 429 if too many are going."""
    if asked.against is None:
        return _job(site.jobs.start(run_task(asked.scenario, asked.settings, asked.ledger)))
    if asked.ledger:
        raise Refusal(fields={"ledger": "A comparison keeps no ledger. Leave this out."})
    return _job(site.jobs.start(comparison_task(asked.scenario, asked.settings, asked.against)))


@router.get("/jobs/{id}")
def get_job(site: ThisSite, id: str) -> JobState:
    """How far a run has got."""
    return _job(site.jobs.find(id))


@router.delete("/jobs/{id}")
def cancel_job(site: ThisSite, id: str) -> JobState:
    """Cancel a run, and keep nothing of it. One that has finished is left as it is."""
    job = site.jobs.find(id)
    job.cancel()
    return _job(job)


@router.get("/ledgers")
def list_ledgers(site: ThisSite) -> list[str]:
    """The names of the ledgers in the served folder."""
    return list(site.folder.ledgers())


@router.get("/ledgers/{name}/accounts")
def list_accounts(
    ledger: NamedLedger, asked: Annotated[browsing.AccountSearch, Query()]
) -> Accounts:
    """A page of accounts, in order of id."""
    return Accounts.model_validate(browsing.accounts(ledger, asked)._asdict())


@router.get("/ledgers/{name}/statement", response_model=dict[str, Any])
def get_statement(ledger: NamedLedger, asked: Annotated[browsing.AccountAt, Query()]) -> Response:
    """An account's statement, as from `paaw statement --format json`."""
    return Response(statement_json(browsing.statement(ledger, asked)), media_type=_JSON)


@router.get("/ledgers/{name}/entries")
def get_entries(ledger: NamedLedger, asked: Annotated[browsing.Line, Query()]) -> Line:
    """The earnings, entries and postings behind one year of a statement."""
    return Line.model_validate(browsing.line(ledger, asked))


@router.get("/ledgers/{name}/pools")
def list_pools(ledger: NamedLedger, asked: Annotated[browsing.PoolSearch, Query()]) -> Pools:
    """A page of pools. Amounts are the ledger's own, not scaled to the nation."""
    return Pools.model_validate(browsing.pools(ledger, asked)._asdict())


@router.get("/ledgers/{name}/pool")
def get_pool(ledger: NamedLedger, asked: Annotated[browsing.Pool, Query()]) -> Entries:
    """Every entry of one pool."""
    return Entries.model_validate(browsing.pool(ledger, asked))


@router.post("/statement", response_model=dict[str, Any])
def make_statement(site: ThisSite, asked: StatementRequest) -> Response:
    """A statement from an earnings record, as from `paaw statement --record`. Nothing is kept."""
    if (asked.record is None) == (asked.record_base64 is None):
        raise Refusal(fields={"record": "Give one of record and record_base64."})
    data = asked.record_base64 or (asked.record or "").encode()
    statement = site.jobs.call(statement_task(data, asked, asked.settings))
    return Response(statement_json(statement), media_type=_JSON)


def _run(run: SavedRun) -> Run:
    return Run.model_validate(vars(run) | {"files": list(run.files)})


def _job(job: Job) -> JobState:
    return JobState.model_validate(job, from_attributes=True)
