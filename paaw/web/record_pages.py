"""The page that takes a person's own earnings record, and gives back a statement."""

import base64
import binascii

from fastapi import APIRouter, Response

from paaw.api.serving.limits import MOST_RECORD_BYTES
from paaw.api.serving.record import Facts, statement_task
from paaw.api.serving.refusal import Refusal
from paaw.api.serving.settings import BASELINE
from paaw.reports.statement import word_statement
from paaw.web.forms import Filled, Input, PostedForm, parse
from paaw.web.run_pages import scenario_titles
from paaw.web.site import Site, ThisSite

router = APIRouter(include_in_schema=False)

UNSET = {
    "born": "As in the record",
    "sex": "not given",
    "future_earnings": "As now",
    "stop_age": "When benefits start",
    "claim": "At full retirement age",
    "year": "The reform's first",
    "date_order": "from the file",
    "decimal_mark": "from the file",
    "sum_duplicates": "no",
}
CHOICES = {
    "sex": {"F": "Female", "M": "Male"},
    "date_order": {"mdy": "mdy: month first", "dmy": "dmy: day first"},
    "decimal_mark": {"point": "Point", "comma": "Comma"},
    "sum_duplicates": {"true": "Yes"},
}


@router.get("/statement")
def ask(site: ThisSite) -> Response:
    return _form(site, Filled())


@router.post("/statement")
def answer(site: ThisSite, posted: PostedForm) -> Response:
    """A browser cannot refill a file input, so a file that was read rides in the form."""
    typed = dict(posted.typed)
    pasted, carried = typed.get("record", "").encode(), typed.pop("carried", "")
    file = posted.files.get("file", None if pasted else decoded(carried))
    try:
        if (file is None) == (not pasted):
            raise Refusal(fields={"record": "Choose a file or paste your record: one of the two."})
        facts = parse(Facts, typed)
        statement = site.jobs.call(statement_task(pasted or file or b"", facts, {}))
    except Refusal as refusal:
        if file and not pasted and len(file) <= MOST_RECORD_BYTES:
            typed["carried"] = base64.b64encode(file).decode()
        return _form(site, Filled(typed, refusal))
    wording = word_statement(statement, typed.get("dollars") != "future")
    return site.page("statement.html", wording=wording, ledger=None)


def decoded(carried: str) -> bytes | None:
    try:
        return base64.b64decode(carried.encode(), validate=True) or None
    except binascii.Error:
        return None


def _form(site: Site, form: Filled) -> Response:
    choices = CHOICES | {"scenario": scenario_titles(site, site.bundled.reforms)}
    inputs = {
        name: Input(
            name,
            field.title or name,
            "" if name == "scenario" else field.description or "",
            choices.get(name, {}),
            UNSET.get(name, ""),
        )
        for name, field in Facts.model_fields.items()
    }
    return site.page(
        "record.html",
        form.status,
        form=Filled({"scenario": BASELINE, **form.typed}, form.refusal),
        inputs=inputs,
        most_bytes=MOST_RECORD_BYTES,
    )
