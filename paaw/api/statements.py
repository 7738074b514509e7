"""One worker's account."""

from ledger.store.database import Database
from ledger.store.schema import open_ledger
from paaw.analysis.personal.statement import Statement
from paaw.books.statements import ledger_statement
from paaw.runs.running import Location


def statement(worker_id: str, *, db: Location, year: int | None = None) -> Statement:
    """An account in a ledger, as it stood at the close of ``year``: by default the last."""
    database = Database(db)
    return ledger_statement(database, open_ledger(database), worker_id, year)
