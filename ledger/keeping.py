"""Closing the years of a ledger of imported workers, and booking corrections."""

from collections.abc import Callable, Generator, Iterator
from dataclasses import replace

from sqlalchemy import Connection, func, select

from ledger.closing import Postings, close_years
from ledger.errors import LedgerError
from ledger.rows import Rows, count, join, with_constants
from ledger.store.basis import basis_rows, read_basis
from ledger.store.bulk import read, years_in
from ledger.store.database import Database
from ledger.store.journal import last_closed, prepare_close, write_close
from ledger.store.recorded import read_register, read_year, shortfall
from ledger.store.schema import Setup
from ledger.store.seal import digests
from ledger.store.tables import POSTED, TABLES
from ledger.terms import Basis


def close_through(
    database: Database, setup: Setup, through: int, outside: Callable[[], Basis]
) -> Iterator[dict[str, object]]:
    """Close each open year up to ``through``, each in a transaction of its own, and report it.

    ``outside`` gives the terms and prices of the open years. Closed years keep those recorded.
    """
    require_imported(database, setup)
    while (yield from _close_unless_overtaken(database, setup, through, outside)):
        pass


def require_imported(database: Database, setup: Setup) -> None:
    if setup.origin != "import":
        raise LedgerError(
            f"{database.name} holds a simulated population, which cannot be added to. "
            "`paaw ledger init` makes a ledger for your own workers."
        )


def next_open(connection: Connection, setup: Setup) -> int:
    closed = last_closed(connection)
    return setup.rules.opening_year if closed is None else closed + 1


def last_intake(connection: Connection) -> int:
    return connection.scalar(select(func.max(TABLES["intake"].c.id))) or 0


def _close_unless_overtaken(
    database: Database, setup: Setup, through: int, outside: Callable[[], Basis]
) -> Generator[dict[str, object], None, bool]:
    """Returns True if another writer got in between two years, so that all must be read again."""
    with database.reading() as connection:
        if next_open(connection, setup) > through:
            return False
    given = outside()
    with database.reading() as connection:
        first, intake = next_open(connection, setup), last_intake(connection)
        if first > through:
            return False
        basis = _extend(read_basis(connection, setup.rules), given)
        years = close_years(basis, read_register(connection, basis, through), through)
        corrections = _corrections(connection, years, range(setup.rules.opening_year, first))
    for postings in years:
        year = postings.year
        rows = {
            table: join(
                [
                    with_constants(corrections.pop(table, {}), booked=year),
                    with_constants(postings.rows[table], year=year, booked=year),
                ]
            )
            for table in POSTED
        }
        with database.writing() as connection:
            if (next_open(connection, setup), last_intake(connection)) != (year, intake):
                return True
            imported = _imported_digests(connection, year, late=year == first)
            rows |= basis_rows(basis, year, postings.rate_multiple)
            close = prepare_close(setup.rules, year, postings.lambda_, rows, imported)
            seal = write_close(connection, close)
        own = count(postings.rows["entry"])
        yield {
            "year": year,
            "entries": own,
            "corrections": count(rows["entry"]) - own,
            "lambda": postings.lambda_,
            "projected": basis.terms(year).projected,
            "seal": seal,
        }
    return False


def _extend(stored: Basis, given: Basis) -> Basis:
    own = stored.rules.own_lambda
    years = {
        y: replace(prices, lambda_=None) if own else prices for y, prices in given.years.items()
    }
    return Basis(
        stored.rules,
        cohorts={**given.cohorts, **stored.cohorts},
        history=stored.history or given.history,
        years={**years, **stored.years},
    )


def _corrections(
    connection: Connection, years: Iterator[Postings], closed: range
) -> dict[str, Rows]:
    """Replay the closed years on today's records, at their own λ and prices.

    What they now come to, less what was posted for them, is the correction. Without a new import
    there is none: any difference would be damage, which it is for the audit to name.
    """
    intake = TABLES["intake"]
    imported = connection.scalar(select(intake.c.id).where(intake.c.booked == closed.stop).limit(1))
    parts: dict[str, list[Rows]] = {table: [] for table in POSTED}
    for year, postings in zip(closed, years, strict=False):
        for table in POSTED if imported else ():
            missing = shortfall(table, postings.rows[table], read_year(connection, table, year))
            parts[table].append(with_constants(missing, year=year))
    return {table: join(found) for table, found in parts.items()}


def _imported_digests(connection: Connection, year: int, late: bool) -> dict[str, str]:
    """Only the first open year can have been given earnings of other years."""
    parts: dict[str, str] = {}
    for table in ("worker", "life") if late else ():
        parts |= digests(table, read(connection, table, TABLES[table].c.booked == year))
    earnings = TABLES["earnings"].c
    for earned in years_in(connection, "earnings") if late else [year]:
        if earned <= year:
            where = (earnings.year == earned, earnings.booked == year)
            parts |= digests("earnings", read(connection, "earnings", *where))
    return parts
