"""One worker's account: from a ledger, or from that person's own record."""

from typing import TYPE_CHECKING, Unpack

from ledger.store.database import Database
from ledger.store.schema import open_ledger
from paaw.analysis.personal.statement import Statement
from paaw.api import arguments
from paaw.api.arguments import Data, Location, Progress, Reading, Sex
from paaw.books.statements import ledger_statement, record_statement

if TYPE_CHECKING:
    from paaw.scenario.layers import Overrides
    from paaw.scenario.loading import Source


def statement(worker_id: str, *, db: Location, year: int | None = None) -> Statement:
    """An account in a ledger, as it stood at the close of ``year``: by default the last."""
    arguments.path_of(db, "db")
    database, year = Database(db), None if year is None else arguments.whole(year, "year")
    return ledger_statement(database, open_ledger(database), str(worker_id), year)


def own_statement(
    file: Data,
    born: str | None,
    sex: Sex | None,
    plans: tuple[str | None, int | None, str | None],
    year: int | None,
    scenario: "Source",
    overrides: "Overrides | None",
    progress: Progress,
    **reading: Unpack[Reading],
) -> Statement:
    """``plans`` has the future earnings, the first age with none, and the month of the claim."""
    from paaw.analysis.personal.outlook import Plan, parse_dollars
    from paaw.readers.dates import parse_born, parse_claim
    from paaw.readers.record import read_record, settle_birth
    from paaw.scenario.loading import load_scenario

    path, options = arguments.file_of(file, "record"), arguments.read_options(reading)
    stated = None if born is None else parse_born(born, options.date_order)
    earnings, stop_age, claim = plans
    month = None if claim is None else parse_claim(claim, options.date_order)
    plan = Plan(None if earnings is None else parse_dollars(earnings), stop_age, month)
    chosen, record = load_scenario(scenario, overrides), read_record(path, options)
    birth = settle_birth(record, stated, str(path))
    return record_statement(chosen, record, birth, sex, plan, year, progress)
