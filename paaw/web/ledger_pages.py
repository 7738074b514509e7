"""The pages of a ledger: its accounts and pools, a statement, and the entries behind a line."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, get_args

from fastapi import APIRouter, Request, Response

from paaw import LedgerError
from paaw.api.serving import browsing
from paaw.api.serving.folder import Ledger
from paaw.api.serving.refusal import Refusal
from paaw.reports.blocks import Section, Table
from paaw.reports.numbers import money, number
from paaw.reports.statement import word_statement
from paaw.web.forms import Filled, Input, filled_in, parse
from paaw.web.rendering import link, url
from paaw.web.site import NamedLedger, Site, ThisSite

router = APIRouter(prefix="/ledgers/{name}", include_in_schema=False)

_STATUSES = {status: status.replace("-", " ").capitalize() for status in get_args(browsing.Status)}
_BORN = Input("born", "Year of birth")
_FILTERS = (
    Input("search", "Worker's id contains"),
    _BORN,
    Input("sex", "Sex", choices={"F": "Female", "M": "Male"}, unset="any"),
    Input("status", "Status", choices=_STATUSES, unset="any"),
)
_UNITS = {"paaws": "PAAWs", "shares": "fund shares", "pants": "annuity units"}
_PLACES = {"dollars": 2, "pants": 6}


@router.get("")
def accounts(site: ThisSite, ledger: NamedLedger, request: Request) -> Response:
    def table(asked: browsing.AccountSearch) -> tuple[int, Table]:
        found = browsing.accounts(ledger, asked)
        rows = [
            [
                link(row["worker_id"], _at(ledger, "statement", worker=row["worker_id"])),
                *(str(row["born"]), row["sex"] or ""),
                f"Died in {row['death_year']}" if row["death_year"] else _STATUSES[row["status"]],
                "" if row["balance"] is None else number(row["balance"], 4),
            ]
            for row in found.rows
        ]
        note = "A PAAW pays a year's average wage in each year of retirement, and ends at death."
        header = ["Worker", "Born", "Sex", "Status", "PAAWs"]
        return found.total, Table("Accounts", note, header, rows)

    return _listing(site, ledger, request, "Accounts", _FILTERS, browsing.AccountSearch, table)


@router.get("/pools")
def pools(site: ThisSite, ledger: NamedLedger, request: Request) -> Response:
    def table(asked: browsing.PoolSearch) -> tuple[int, Table]:
        found = browsing.pools(ledger, asked)
        rows = [
            [
                _pool_link(ledger, f"{row['year']}, born {row['born']}", row["year"], row["born"]),
                *(number(row["bought"], 4), money(row["cost"]), money(row["payouts"])),
                *(number(row["balance"], 4), money(row["value"])),
            ]
            for row in found.rows
        ]
        note = (
            "A pool holds the PAAWs sold in one year by those born in one year. Amounts are this "
            "ledger's own, not the nation's, in dollars of each year."
        )
        header = ["PAAWs bought", "Cost", "Paid out", "PAAWs left", "Value now"]
        return found.total, Table("Pools", note, ["Year of sale, and sellers", *header], rows)

    filters = (Input("year", "Year of sale"), _BORN)
    return _listing(site, ledger, request, "Pools", filters, browsing.PoolSearch, table)


@router.get("/statement")
def statement(site: ThisSite, ledger: NamedLedger, request: Request) -> Response:
    typed = filled_in(request)
    form, latest = Filled(typed), parse(browsing.AccountAt, typed | {"year": "0"})
    try:
        found = browsing.statement(ledger, parse(browsing.AccountAt, typed))
    except (Refusal, LedgerError) as error:  # If the year was not at fault, this fails again.
        found = browsing.statement(ledger, latest.model_copy(update={"year": None}))
        reason = error.fields["year"] if isinstance(error, Refusal) else str(error)
        form = Filled(typed, Refusal(fields={"year": reason.replace("--year", "year")}))
    wording = word_statement(found, typed.get("dollars") != "future")
    sections = [_with_links(section, ledger, latest.worker) for section in wording.sections]
    return site.page(
        "statement.html",
        wording=replace(wording, sections=sections),
        ledger=ledger,
        form=form,
        year=Input("year", "At the end of", unset=str(found.summary["year"])),
    )


@router.get("/entries")
def entries(site: ThisSite, ledger: NamedLedger, request: Request) -> Response:
    asked = parse(browsing.Line, filled_in(request))
    line, born = browsing.line(ledger, asked), browsing.birth_year(ledger, asked.worker)
    tables = [
        Table(
            f"{'Correction' if index else 'Entry'} booked in {entry['booked']}",
            f"In {asked.year} dollars. A plus is into this account, and a minus out of it.",
            ["Item", "Amount", "Unit", "Other account"],
            [_posting(ledger, each, asked.year, born) for each in entry["postings"]],
        )
        for index, entry in enumerate(line["entries"])
    ]
    if line["earnings"]:
        rows = [[str(row["booked"]), number(row["earnings"])] for row in line["earnings"]]
        note = f"In {asked.year} dollars, before the taxable maximum. The last figure stands."
        tables.append(Table("Earnings as reported", note, ["Booked in", "Earnings"], rows))
    return site.page(
        "entries.html",
        ledger=ledger,
        heading=f"Entries of account {asked.worker} for {asked.year}",
        tables=tables,
        line=asked,
        opening_year=ledger.setup.rules.opening_year,
    )


@router.get("/pool")
def pool(site: ThisSite, ledger: NamedLedger, request: Request) -> Response:
    asked = parse(browsing.Pool, filled_in(request))
    rows = [
        [
            str(entry["year"])
            + f", booked in {entry['booked']}" * (entry["booked"] > entry["year"]),
            *_posting(ledger, each, asked.year, asked.born),
        ]
        for entry in browsing.pool(ledger, asked)["entries"]
        for each in entry["postings"]
    ]
    note = "In dollars of each year. A plus is into the pool, and a minus out of it."
    return site.page(
        "entries.html",
        ledger=ledger,
        heading=f"The pool of {asked.year}, for those born in {asked.born}",
        tables=[Table("Postings", note, ["Year", "Item", "Amount", "Unit", "Other account"], rows)],
        line=None,
    )


def _listing(
    site: Site,
    ledger: Ledger,
    request: Request,
    heading: str,
    filters: Sequence[Input],
    question: type[browsing.Paged],
    answer: Callable[[Any], tuple[int, Table]],
) -> Response:
    typed = filled_in(request)
    content = {"ledger": ledger, "heading": heading, "filters": filters}
    content["closed"] = browsing.closed_through(ledger)
    try:
        asked = parse(question, typed)
    except Refusal as refusal:
        return site.page("listing.html", form=Filled(typed, refusal), table=None, **content)
    total, table = answer(asked)
    last = max(1, -(-total // browsing.PAGE_ROWS))
    steps = {
        "First": 1,
        "Previous": min(asked.page - 1, last),
        "Next": asked.page + 1,
        "Last": last,
    }
    shown = f"{asked.offset + 1:,} to {asked.offset + len(table.rows):,} of {total:,}"
    return site.page(
        "listing.html",
        form=Filled(typed),
        table=replace(table, title=f"{table.title} {shown}"),
        steps={
            label: url(query=typed | {"page": str(step)}).removeprefix("/")
            for label, step in steps.items()
            if 1 <= step <= last and step != asked.page
        },
        **content,
    )


def _with_links(section: Section, ledger: Ledger, worker: str) -> Section:
    """Each year of a statement leads to its entries."""

    def linked(table: Table) -> Table:
        rows = [
            [link(year, _at(ledger, "entries", worker=worker, year=year)), *rest]
            for year, *rest in table.rows
        ]
        return replace(table, rows=rows)

    blocks = [
        linked(block) if isinstance(block, Table) and block.header[0] == "Year" else block
        for block in section.blocks
    ]
    return replace(section, blocks=blocks)


def _posting(ledger: Ledger, posting: Mapping[str, Any], year: int, born: int) -> list[str]:
    unit, other = posting["unit"], posting["other_account"].replace("_", " ").capitalize()
    amount = "+" * (posting["amount"] > 0) + number(posting["amount"], _PLACES.get(unit, 9))
    return [
        posting["item"]
        .replace("pant", "annuity unit")
        .replace("ended", "ended at death")
        .replace("_", " ")
        .capitalize(),
        amount,
        _UNITS.get(unit, unit),
        _pool_link(ledger, other, year, born) if posting["other_account"] == "pool" else other,
    ]


def _pool_link(ledger: Ledger, text: str, year: int, born: int) -> str:
    return link(text, _at(ledger, "pool", year=year, born=born))


def _at(ledger: Ledger, place: str, **query: Any) -> str:
    return url("ledgers", ledger.name, place, query=query)
