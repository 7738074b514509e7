"""The tables. docs/reference.md describes each; the schema changes only through Alembic.

Nothing is ever updated. ``booked`` is the year whose close sealed a row, so a row whose ``booked``
is later than its ``year`` is history from before the reform, a late report or a correction.
"""

from typing import Any

from sqlalchemy import BigInteger, Double, MetaData, Text
from sqlmodel import Field, SQLModel

METADATA = MetaData()


def _key(**options: Any) -> Any:
    return Field(primary_key=True, sa_column_kwargs={"autoincrement": False}, **options)


def _amount() -> Any:
    return Field(sa_type=BigInteger, sa_column_kwargs={"server_default": "0"})


def _added(kind: Any, default: str | None = "0", since: str = "0003") -> Any:
    """By that migration. An older ledger is read as if it had the default."""
    options = {"server_default": default, "info": {"since": since}}
    return Field(sa_type=kind, sa_column_kwargs=options)


def _text() -> Any:
    return Field(sa_type=Text)


def _real() -> Any:
    return Field(sa_type=Double)


class Record(SQLModel):
    metadata = METADATA
    # Rows then sit in the order of their key, and need no second index. It also takes away the
    # hidden rowid, through which a REPLACE could reach a sealed row.
    __table_args__: Any = {"sqlite_with_rowid": False}


class Setup(Record, table=True):
    """One row, written when the ledger is made."""

    id: int = _key()
    origin: str = _text()
    rules: str = _text()
    scenario: str = _text()


class Fingerprint(Record, table=True):
    """What the ledger was made with. One of the first schema has no such table."""

    name: str = _key(sa_type=Text)
    booked: int
    value: str = _text()


class ClosedYear(Record, table=True):
    __tablename__ = "closed_year"

    year: int = _key()
    lambda_: float | None = Field(sa_type=Double, sa_column_kwargs={"name": "lambda"})
    rules: str = _text()
    digests: str = _text()
    seal: str = _text()


class Intake(Record, table=True):
    """One row for each import that added anything. A close checks that none overtook it."""

    id: int = _key()
    booked: int
    workers: int = _amount()
    earnings: int = _amount()


class YearTerms(Record, table=True):
    __tablename__ = "year_terms"

    year: int = _key()
    booked: int
    average_wage: int = _amount()
    cap: int = _amount()
    contribution_rate: float = _real()
    credit_amount: int = _amount()
    projected: int
    price_level: float = _real()
    fund_price: int = _amount()
    pant_payment: float = _real()
    taxed_cap: int = _amount()
    threshold: int = _amount()
    threshold_rate: float = _real()
    threshold_credit: float = _real()
    bond_price: int = _amount()
    rate_multiple: float = _real()
    earnings_limit: int = _added(BigInteger)
    insurance_rate: float = _added(Double)
    administration_rate: float = _added(Double)
    benefit_tax_rate: float = _added(Double)
    selection: float = _added(Double)
    held_selection: float = _added(Double)
    equity_premium: float = _added(Double)


class Cohort(Record, table=True):
    born: int = _key()
    booked: int
    formula: str = _text()
    wage_year: int
    first_payment_year: int


class Mark(Record, table=True):
    year: int = _key()
    cohort: int = _key()
    booked: int
    price: int = _amount()
    actuarial_price: int = _amount()
    paying_price: int = _amount()
    payment: int = _amount()
    benefit: int = _amount()
    stock_share: float = _real()
    family_price: int = _added(BigInteger)
    family_actuarial_price: int = _added(BigInteger)
    bond_gain: float = _added(Double, since="0004")
    family_bond_gain: float = _added(Double, since="0004")


class Worker(Record, table=True):
    worker_id: str = _key(sa_type=Text)
    booked: int
    cohort: int
    birth_date: str | None = _text()
    sex: str | None = _text()


class Life(Record, table=True):
    """What is known of a worker's life. The highest revision stands."""

    worker_id: str = _key(sa_type=Text, foreign_key="worker.worker_id")
    revision: int = _key()
    booked: int
    death_year: int | None
    claim_month: str | None = _text()
    claim_factor: float = _real()
    standing: str = _text()
    benefit: int = _amount()
    marriages: str | None = _text()
    children: str | None = _added(Text, None)
    spouse_year: int = _added(BigInteger)
    widow_year: int = _added(BigInteger)


class Earnings(Record, table=True):
    """Earnings as reported, before the cap. The highest revision stands."""

    year: int = _key()
    worker_id: str = _key(sa_type=Text)
    revision: int = _key()
    booked: int
    cents: int = _amount()


class Entry(Record, table=True):
    """A correction has the year and worker of what it corrects, and holds the difference."""

    year: int = _key()
    worker_id: str = _key(sa_type=Text)
    booked: int = _key()
    cohort: int
    contribution: int = _amount()
    accrual: int = _amount()
    recognised: int = _amount()
    awarded: int = _amount()
    family_awarded: int = _amount()
    recognition_exchanged: int = _amount()
    exchanged: int = _amount()
    family_exchanged: int = _amount()
    recognition_payout: int = _amount()
    payout: int = _amount()
    family_payout: int = _amount()
    recognition_ended: int = _amount()
    ended: int = _amount()
    family_ended: int = _amount()
    sold: int = _amount()
    proceeds: int = _amount()
    shares_bought: int = _amount()
    shares_sold: int = _amount()
    shares_bequeathed: int = _amount()
    premium: int = _amount()
    pants_bought: int = _amount()
    pant_payout: int = _amount()
    pants_ended: int = _amount()
    recognition_top_up: int = _added(BigInteger)
    top_up: int = _added(BigInteger)
    children_top_up: int = _added(BigInteger)


class PoolEntry(Record, table=True):
    __tablename__ = "pool_entry"

    year: int = _key()
    cohort: int = _key()
    vintage: int = _key()
    booked: int = _key()
    bought: int = _amount()
    cost: int = _amount()
    payout: int = _amount()
    ended: int = _amount()


class AgencyEntry(Record, table=True):
    """The hedging agency's trades and charges for one account, and six memoranda."""

    __tablename__ = "agency_entry"

    year: int = _key()
    account: str = _key(sa_type=Text)
    booked: int = _key()
    stocks_bought: int = _amount()
    stock_cost: int = _amount()
    bonds_bought: int = _amount()
    bond_cost: int = _amount()
    trading_cost: int = _amount()
    scheduled: int = _amount()
    assets: int = _amount()
    liability: int = _amount()
    carried: int = _amount()
    closing_liability: int = _amount()
    insurance: int = _added(BigInteger)
    administration: int = _added(BigInteger)
    benefit_tax: int = _added(BigInteger)
    transfer: int = _added(BigInteger)
    bond_gain: int = _added(BigInteger, since="0004")


class CounterEntry(Record, table=True):
    __tablename__ = "counter_entry"

    year: int = _key()
    cohort: int = _key()
    account: str = _key(sa_type=Text)
    unit: str = _key(sa_type=Text)
    booked: int = _key()
    amount: int = _amount()


FINGERPRINT = METADATA.tables["fingerprint"]
TABLES = {name: table for name, table in METADATA.tables.items() if table is not FINGERPRINT}
"""The tables that a ledger of any schema has."""
POSTED = ("entry", "pool_entry", "agency_entry", "counter_entry")
"""What closing a year works out."""
BY_YEAR = ("earnings", *POSTED)
"""The large tables, which are read and sealed a year at a time."""
REGISTERS = ("year_terms", "cohort", "mark", "worker", "life")
"""The other sealed tables."""
REPORTED = ("worker", "life", "earnings")
"""What is reported about workers. No replay can tell what these rows should be."""


def key_of(table: str) -> list[str]:
    return [column.name for column in TABLES[table].primary_key]
