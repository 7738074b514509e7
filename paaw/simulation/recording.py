"""Writing a simulated population's years to a ledger."""

from collections.abc import Sequence

import numpy as np

from ledger.agency import Agency
from ledger.closing import journal_rows
from ledger.errors import LedgerError
from ledger.rows import Rows, join, take, with_constants
from ledger.store.basis import basis_rows
from ledger.store.database import Database
from ledger.store.fingerprints import read_fingerprints
from ledger.store.journal import AlreadyClosedError, last_closed, write_close
from ledger.store.schema import open_ledger
from ledger.terms import Basis
from ledger.units import Ints
from paaw.law.statute import FIRST_WAGE_YEAR
from paaw.simulation.cohorts import SimulatedCohort
from paaw.simulation.provenance import Provenance


def record_year(
    database: Database, basis: Basis, year: int, cohorts: Sequence[SimulatedCohort], agency: Agency
) -> str:
    """Close ``year`` in the ledger, which learns of arrivals and deaths only as they happen."""
    opening = year == basis.rules.opening_year
    if opening:
        past = range(FIRST_WAGE_YEAR, year + 1)
        earnings = [_earnings(c, y, c.earnings(y)) for y in past for c in cohorts if y > c.born]
    else:
        earnings = [_earnings(cohort, year, cohort.cents) for cohort in cohorts]
    workers, lives = [], []
    for cohort in cohorts:
        arrival = cohort.people.arrival_year
        arrived = np.flatnonzero(arrival <= year if opening else arrival == year)
        dying = np.flatnonzero(cohort.people.death_year == year)
        if arrived.size:
            workers.append(_workers(cohort, arrived))
            lives.append(_lives(cohort, arrived, None))
        if dying.size:
            lives.append(_lives(cohort, dying, year))
    posted = journal_rows((cohort.pools for cohort in cohorts), agency)
    rows = {table: with_constants(part, year=year) for table, part in posted.items()}
    rows |= {"worker": join(workers), "life": join(lives), "earnings": join(earnings)}
    rows = {table: with_constants(part, booked=year) for table, part in rows.items()}
    lambda_ = None if opening else basis.years[year].lambda_
    rows |= basis_rows(basis, year, basis.terms(year).rate_multiple)
    return _close(database, basis, year, lambda_, rows)


def _close(
    database: Database, basis: Basis, year: int, lambda_: float | None, rows: dict[str, Rows]
) -> str:
    """A resumed run closes its closed years again, which must come to the same seals.

    So inputs with no fingerprints are taken only at the first open year, once those bear them out.
    """

    def provenance() -> Provenance:
        return Provenance(database, open_ledger(database))

    if year == basis.rules.opening_year:
        provenance().require_unchanged()
    try:
        with database.writing() as connection:
            closed = last_closed(connection)
            if read_fingerprints(connection) or (closed is not None and year <= closed):
                return write_close(connection, basis.rules, year, lambda_, rows)
    except AlreadyClosedError as error:
        now = provenance()
        suspects = "" if now.is_recorded else now.suspects()
        raise LedgerError(
            f"{error} Since the run began, {suspects or 'paaw'} has changed. "
            "Restore it, or pass --overwrite to begin again."
        ) from None
    provenance().record(is_new=closed is None)
    with database.writing() as connection:
        return write_close(connection, basis.rules, year, lambda_, rows)


def _earnings(cohort: SimulatedCohort, year: int, cents: Ints) -> Rows:
    rows = take({"worker_id": cohort.book.members.worker_id, "cents": cents}, cents > 0)
    return with_constants(rows, year=year, revision=0)


def _workers(cohort: SimulatedCohort, chosen: Ints) -> Rows:
    return {
        "worker_id": cohort.book.members.worker_id[chosen],
        "cohort": np.full(len(chosen), cohort.born),
        "birth_date": np.full(len(chosen), None),
        "sex": np.where(cohort.people.female[chosen], "F", "M").astype(object),
    }


def _lives(cohort: SimulatedCohort, chosen: Ints, death_year: int | None) -> Rows:
    members, nothing = cohort.book.members, np.full(len(chosen), None)
    claims = (cohort.claim_month[chosen] - 12 * 1970).astype("datetime64[M]").astype(str)
    unless_retired = np.where(members.benefit[chosen] > 0, "disabled", "worker")
    return {
        "worker_id": members.worker_id[chosen],
        "revision": np.full(len(chosen), 0 if death_year is None else 1),
        "death_year": np.full(len(chosen), death_year, object),
        "claim_month": (
            nothing if cohort.book.rules.retirement == "full-age" else claims.astype(object)
        ),
        "claim_factor": members.claim_factor[chosen].astype(object),
        "standing": np.where(members.retired[chosen], "retired", unless_retired).astype(object),
        "benefit": members.benefit[chosen],
        "marriages": nothing,
    }
