"""What the JSON API takes and gives. A released field is never changed or removed."""

import datetime
from typing import Any

from pydantic import Base64Bytes, BaseModel, ConfigDict, Field

from paaw.api.serving import browsing
from paaw.api.serving.folder import Kind
from paaw.api.serving.limits import MOST_BODY_BYTES
from paaw.api.serving.record import Facts
from paaw.api.serving.settings import BASELINE
from paaw.web.jobs import State

_SETTINGS = 'Values by dotted key, as {"pricing.kappa": 0.1}. No key may name a file.'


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
