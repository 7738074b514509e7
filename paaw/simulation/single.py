"""One worker's account, closed in memory on a nation's λ and prices."""

from collections.abc import Mapping
from dataclasses import replace

from ledger.closing import close_years
from ledger.history import Account, Record
from ledger.register import Register
from ledger.rows import records_of, rows_of
from ledger.terms import Basis

PLAIN_LIFE = {
    "death_year": None,
    "claim_month": None,
    "claim_factor": 1.0,
    "standing": "worker",
    "benefit": 0,
    "marriages": None,
}
"""A worker who lives on, and claims at the full retirement age."""


def single_account(
    basis: Basis, born: int, cents: Mapping[int, int], through: int, life: Record = PLAIN_LIFE
) -> Account:
    """``cents`` gives earnings by year."""
    basis = replace(basis, rules=replace(basis.rules, own_lambda=False))
    key = {"worker_id": "", "revision": 0}
    worker = {"worker_id": "", "cohort": born, "birth_date": None, "sex": None}
    earnings = [(year, rows_of([key | {"cents": amount}])) for year, amount in cents.items()]
    register = Register(basis, rows_of([worker]), rows_of([life | key]), earnings)
    entries = [
        entry | {"year": closed.year, "booked": closed.year}
        for closed in close_years(basis, register, through)
        for entry in records_of(closed.rows["entry"])
    ]
    return Account(basis, worker, life, cents, entries, through)
