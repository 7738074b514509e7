"""The JSON API. A route or field that has been released is never changed or removed."""

import datetime
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import FileResponse
from pydantic import Base64Bytes, BaseModel, ConfigDict, Field

from paaw.api.serving import browsing
from paaw.api.serving.answers import score_task
from paaw.api.serving.folder import Kind, SavedRun
from paaw.api.serving.limits import MOST_BODY_BYTES
from paaw.api.serving.record import Facts, statement_task
from paaw.api.serving.refusal import Refusal
from paaw.api.serving.settings import BASELINE
from paaw.api.serving.tasks import comparison_task, run_task
from paaw.reports.run_files import REPORT
from paaw.reports.statement import statement_json
from paaw.web.jobs import Job, State
from paaw.web.site import NamedLedger, NamedRun, ThisSite

_JSON = "application/json"
_SETTINGS = 'Values by dotted key, as {"pricing.kappa": 0.1}. No key may name a file.'
_APART = "sandbox allow-scripts allow-downloads; default-src 'none'; img-src data:; " + (
    "style-src 'unsafe-inline'; script-src 'unsafe-inline' 'unsafe-eval'; frame-ancestors 'none'"
)
"""A report runs its own scripts, so it is given an origin of its own, and no network."""


class Problem(BaseModel):
    detail: str = Field(description="What is wrong, and the remedy.")
    fields: dict[str, str] = Field(description="The same by field or scenario key, where known.")


class BundledScenario(BaseModel):
    name: str
    title: str


class Run(BaseModel):
    name: str
    kind: Kind
    title: str
    finished: datetime.datetime
    files: list[str]
    summary: dict[str, Any] = Field(description="The content of summary.json or comparison.json.")


class RunRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    scenario: str = Field(BASELINE, description="A bundled scenario's name.")
    settings: dict[str, Any] = Field({}, description=_SETTINGS)
    ledger: bool = Field(False, description="Whether to keep a ledger, which takes longer.")
    against: str | None = Field(None, description="A bundled scenario to compare this one with.")


class JobState(BaseModel):
    id: str
    state: State
    progress: float = Field(description="From 0 to 1.")
    message: str = Field(description="What is being done, or why it failed.")
    run: str | None = Field(description="The name of the result, once it is done.")


class StatementRequest(Facts):
    record: str | None = Field(None, max_length=MOST_BODY_BYTES, description="The record's text.")
    record_base64: Base64Bytes | None = Field(None, description="Or its file, in base 64.")
    settings: dict[str, Any] = Field({}, description=_SETTINGS)


class Account(BaseModel):
    worker_id: str
    born: int
    sex: str | None
    status: browsing.Status
    death_year: int | None
    balance: float | None = Field(description="PAAWs at the last close.")


class Accounts(BaseModel):
    total: int = Field(description="On all pages.")
    rows: list[Account]


class Pool(BaseModel):
    year: int = Field(description="Of the sale.")
    born: int
    bought: float = Field(description="PAAWs.")
    cost: float
    payouts: float = Field(description="The sum of each year's dollars.")
    balance: float = Field(description="PAAWs at the last close.")
    value: float = Field(description="At the last close.")


class Pools(BaseModel):
    total: int = Field(description="On all pages.")
    rows: list[Pool]


class Posting(BaseModel):
    item: str
    amount: float = Field(description="Into the entry's own account; out of it if negative.")
    unit: str = Field(description="dollars, paaws, shares or pants.")
    other_account: str


class Entry(BaseModel):
    year: int
    booked: int = Field(description="The year whose close sealed it. If later, it corrects.")
    postings: list[Posting]


class Entries(BaseModel):
    entries: list[Entry]


class Reported(BaseModel):
    booked: int
    earnings: float


class Line(Entries):
    earnings: list[Reported] = Field(description="Each figure reported. The last stands.")


class Provision(BaseModel):
    id: str
    title: str
    ssa_score: float | None = Field(description="SSA's own, over payroll. Null where withheld.")
    vintage: int = Field(description="The Trustees Report on which SSA scored it.")
    ssa_score_75th: float | None
    kind: str
    first_year: int
    source: str


class ScoreRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    reform: str = Field(max_length=1000, description="Provisions or bundled names, joined by +.")
    settings: dict[str, Any] = Field({}, description=_SETTINGS)


class ScoredYear(BaseModel):
    year: int
    income_rate: float | None = Field(description="Over today's taxable payroll, as is the cost.")
    cost_rate: float | None
    trust_fund: float = Field(description="On 1 January.")
    trust_fund_ratio: float | None = Field(description="In years of cost.")
    share_payable: float


class Gain(BaseModel):
    benefits: str = Field(description="scheduled or payable, on both sides.")
    born: str
    quintile: int = Field(description="Of lifetime earnings, from 1, the lowest.")
    benefit_change: float | None = Field(description="Over the group's benefits from now on.")
    gain: float | None = Field(description="Benefits less payroll taxes, over lifetime earnings.")


class Score(BaseModel):
    reform: str
    balance: float | None = Field(description="OASDI's actuarial balance, over today's payroll.")
    balance_change: float | None
    balance_change_75th: float | None = Field(description="In the run's last year.")
    share_closed: float | None
    depletion_year: int | None
    standard_error: float | None
    market_value: float = Field(description="In start-year dollars, as are the next two.")
    history_value: float
    actuarial_value: float
    years: list[ScoredYear]
    gains: list[Gain]
    warnings: list[str] = Field(description="The command's, such as of a key that is ignored.")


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


@router.post("/score")
async def score(site: ThisSite, asked: ScoreRequest, request: Request) -> Score:
    """A reform's row from `paaw score`, with OASDI's yearly paths and who gains."""
    label, warnings, work = score_task(asked.reform, asked.settings)
    found = await site.scorers.call(work, request)
    tables = {"years": found.years.to_dict("records"), "gains": found.gains.to_dict("records")}
    return Score.model_validate({"reform": label, "warnings": warnings} | found.row | tables)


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
