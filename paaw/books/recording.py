"""Writing a simulated population's years to a ledger."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np

from ledger.closing import journal_rows
from ledger.errors import LedgerError
from ledger.rows import join, take, with_constants
from ledger.store.basis import basis_rows
from ledger.store.database import Database
from ledger.store.fingerprints import read_fingerprints
from ledger.store.journal import (
    AlreadyClosedError,
    Close,
    last_closed,
    prepare_close,
    stored_seal,
    write_close,
)
from ledger.store.schema import open_ledger
from paaw.books.lives import life_rows
from paaw.books.provenance import Provenance
from paaw.law.formula import FIRST_WAGE_YEAR
from paaw.parallel.behind import behind
from paaw.simulation.accounts import Accounts
from paaw.simulation.workforce import Workforce, living_in
from paaw.simulation.world import World

_YEARS_AHEAD = 24
"""Enough to keep the writer busy while the results are worked out."""


class Recorder:
    """It watches a run. The ledger learns of the events of a life only as they happen."""

    def __init__(self, database: Database, write: Callable[[Close], object] | None = None) -> None:
        """``write`` takes each year that is not closed yet."""
        self._database, self._write = database, write or partial(_write, database)
        self._has_begun = False

    @property
    def seal(self) -> str | None:
        """Of the last year closed."""
        with self._database.reading() as connection:
            return stored_seal(connection, last_closed(connection))

    def __call__(self, accounts: Accounts, workforce: Workforce, year: int) -> None:
        basis, book, people = accounts.basis, workforce.book, workforce.people
        opening, living = year == basis.rules.opening_year, living_in(book.cohorts, year)
        if opening:
            book.members.worker_id[:] = people.ids
        earnings = []
        for earned in range(FIRST_WAGE_YEAR if opening else year, year + 1):
            cents = workforce.cents(earned, living)
            paid = take(
                {"worker_id": book.members.worker_id[living.rows], "cents": cents}, cents > 0
            )
            earnings.append(with_constants(paid, year=earned, revision=0))
        arrived = np.flatnonzero(np.maximum(people.arrival_year, basis.rules.opening_year) == year)
        workers = {
            "worker_id": book.members.worker_id[arrived],
            "cohort": people.born[arrived],
            "birth_date": np.full(len(arrived), None),
            "sex": np.where(people.female[arrived], "F", "M").astype(object),
        }
        lives = life_rows(workforce, arrived, year)

        own = accounts.institutions
        posted = journal_rows(book, living, None if opening else own.pools, own.agency)
        rows = {table: with_constants(part, year=year) for table, part in posted.items()}
        rows |= {"worker": workers, "life": lives, "earnings": join(earnings)}
        rows = {table: with_constants(part, booked=year) for table, part in rows.items()}
        lambda_ = None if opening else basis.years[year].lambda_
        rows |= basis_rows(basis, year, basis.terms(year).rate_multiple)
        self.close(prepare_close(basis.rules, year, lambda_, rows))

    def close(self, close: Close) -> None:
        self._has_begun = self._has_begun or _is_open(self._database, close)
        if self._has_begun:
            self._write(close)


@contextmanager
def recording(database: Database, world: World) -> Iterator[Recorder]:
    """A spare core may write the years while the run goes on. All are closed when the block ends.

    The years of a sample of several blocks are too large to be kept waiting.
    """
    backlog = _YEARS_AHEAD if world.nation.blocks == 1 else 0
    with database.connected() as held, behind(partial(_write, held), backlog) as write:
        yield Recorder(database, write)


def _write(database: Database, close: Close) -> None:
    with database.writing() as connection:
        write_close(connection, close)


def _is_open(database: Database, close: Close) -> bool:
    """A resumed run closes its closed years again, which must come to the same seals.

    So inputs with no fingerprints are taken only at the first open year, once those bear them out.
    """

    def provenance() -> Provenance:
        return Provenance(database, open_ledger(database))

    if close.year == close.rules.opening_year:
        provenance().require_unchanged()
    try:
        with database.writing() as connection:
            closed = last_closed(connection)
            if closed is not None and close.year <= closed:
                write_close(connection, close)
                return False
            is_recorded = bool(read_fingerprints(connection))
    except AlreadyClosedError as error:
        now = provenance()
        suspects = filter(None, ["" if now.is_recorded else now.suspects(), "paaw"])
        raise LedgerError(
            f"{error} Since the run began, {' or '.join(suspects)} has changed. "
            "Restore it, or pass --overwrite to begin again."
        ) from None
    if not is_recorded:
        provenance().record(is_new=closed is None)
    return True
