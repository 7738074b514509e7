"""A statement from a record that was sent. The record is only ever in memory."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from ledger.errors import LedgerError
from paaw.analysis.personal.outlook import Plan, parse_dollars
from paaw.analysis.personal.statement import Statement
from paaw.api.serving.limits import MOST_RECORD_BYTES
from paaw.api.serving.refusal import Refusal
from paaw.api.serving.settings import BASELINE, requested_scenario
from paaw.api.serving.tasks import Report
from paaw.books import statements
from paaw.errors import InputError
from paaw.readers.dates import parse_born, parse_claim
from paaw.readers.options import DateOrder, DecimalMark, ReadOptions
from paaw.readers.record import parse_record, settle_birth
from paaw.readers.text import MEGABYTE
from paaw.scenario.schema import Scenario

_NAME = "The record"
_FLAG = re.compile(r"(?<![\w-])--([a-z-]+)")


class Facts(BaseModel):
    """Each field is the option of ``paaw statement`` of the same name."""

    model_config = ConfigDict(extra="forbid", str_max_length=200)

    born: str | None = Field(None, title="Date of birth", description="As 1980-06-15.")
    sex: Literal["M", "F"] | None = Field(None, title="Sex")
    future_earnings: str | float | None = Field(
        None, title="Future earnings", description="Dollars a year, at today's wages."
    )
    stop_age: int | None = Field(
        None, title="Age of stopping work", description="The first age with no earnings."
    )
    claim: str | None = Field(None, title="First month of benefits", description="As 2047-06.")
    year: int | None = Field(
        None, title="Statement year", description="The account is shown at the end of this year."
    )
    scenario: str = Field(BASELINE, title="Scenario", description="A bundled scenario's name.")
    encoding: str | None = Field(
        None, title="Encoding", description="For a file that is not Unicode, as cp1251."
    )
    date_order: DateOrder | None = Field(
        None, title="Order of dates", description="Whether 03/04/1970 is in March or in April."
    )
    decimal_mark: DecimalMark | None = Field(
        None, title="Decimal mark", description="What comes before the cents."
    )
    sheet: str | None = Field(None, title="Sheet", description="Where several would fit.")
    sum_duplicates: bool = Field(
        False, title="Add up repeated years", description="As for two jobs in one year."
    )
    column: str = Field(
        "", title="Column of pay", description="Its heading. Several, parted by ; are added."
    )
    missing: str = Field(
        "", title="Code for no data", description="As 99999999. Part several by a semicolon."
    )


def statement_task(
    data: bytes, facts: Facts, settings: dict[str, Any]
) -> Callable[[Report], Statement]:
    require_small(data)
    scenario = requested_scenario(facts.scenario, settings)
    if scenario.pay_as_you_go:
        raise Refusal(fields={"scenario": "Pay-as-you-go has no accounts. Choose a reform."})
    return partial(_work_out, data, facts, scenario)


def require_small(data: bytes) -> None:
    if len(data) > MOST_RECORD_BYTES:
        most = MOST_RECORD_BYTES // MEGABYTE
        reason = f"The record is larger than {most} MB. Check that it is the right file."
        raise Refusal(status=413, fields={"record": reason})


def read_options(facts: Facts) -> ReadOptions:
    return ReadOptions(
        *(facts.encoding, facts.date_order, facts.decimal_mark, facts.sheet, facts.sum_duplicates),
        column=[name for name in facts.column.split(";") if name.strip()],
        missing=[code.strip() for code in facts.missing.split(";") if code.strip()],
    )


def _work_out(data: bytes, facts: Facts, scenario: Scenario, _: Report) -> Statement:
    problems: dict[str, str] = {}

    def attempt(field: str, step: Any, *arguments: Any) -> Any:
        """A step whose input is missing is left out, so that every fault is found at once."""
        try:
            return None if arguments[0] is None else step(*arguments)
        except (InputError, LedgerError) as error:
            message = str(error)
            flag = _FLAG.match(message)
            named = flag[1].replace("-", "_") if flag else "born" if "birth" in message else field
            problems[field or named or "record"] = without_flags(message)
            return None

    record = attempt("record", parse_record, data, _NAME, read_options(facts))
    stated = attempt("born", parse_born, facts.born, facts.date_order)
    future = facts.future_earnings
    if isinstance(future, str):
        future = attempt("future_earnings", parse_dollars, future)
    claim = attempt("claim", parse_claim, facts.claim, facts.date_order)
    born = None if "born" in problems else attempt("born", settle_birth, record, stated, _NAME)
    if not problems:
        plan = Plan(future, facts.stop_age, claim)
        arguments = (scenario, record, born, facts.sex, plan, facts.year)
        statement: Statement = attempt("", statements.record_statement, *arguments)
    if problems:
        raise Refusal(fields=problems)
    statement.summary["warnings"] = [
        Refusal(without_flags(warning)).detail for warning in statement.summary["warnings"]
    ]
    return statement


def without_flags(message: str, form: type[BaseModel] = Facts) -> str:
    """The readers' messages name command-line options. Here those are fields."""

    def label(flag: re.Match[str]) -> str:
        field = form.model_fields.get(flag[1].replace("-", "_"))
        return f"“{field.title}”" if field else flag[0]

    message = re.sub(r"^--[a-z-]+: | If it holds many workers[^.]*\.", "", message)
    message = re.sub(r"\b(p)ass (it as )?(?=--)", _set, message, flags=re.IGNORECASE)
    message = re.sub(r"(--[a-z-]+) (?=mdy|dmy|point|comma|YYYY|none|['\d])", r"\1 to ", message)
    return _FLAG.sub(label, message)


def _set(passing: re.Match[str]) -> str:
    return "Set " if passing[1].isupper() else "set "
