"""The first schema: tables, the triggers that keep them unchanged, and two views."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

ENTRY_AMOUNTS = (
    *("contribution", "accrual", "recognised", "awarded", "family_awarded"),
    *("recognition_exchanged", "exchanged", "family_exchanged"),
    *("recognition_payout", "payout", "family_payout"),
    *("recognition_ended", "ended", "family_ended"),
    *("sold", "proceeds", "shares_bought", "shares_sold", "shares_bequeathed"),
    *("premium", "pants_bought", "pant_payout", "pants_ended"),
)
WORKER_POSTINGS = {
    "cents": (
        *("-contribution", "recognition_payout", "payout", "family_payout", "pant_payout"),
        *("proceeds", "-proceeds", "premium", "-premium"),
    ),
    "paaw": (
        *("recognised", "awarded", "family_awarded", "-sold"),
        *("recognition_exchanged", "exchanged", "family_exchanged"),
        *("-recognition_ended", "-ended", "-family_ended"),
    ),
    "share": ("shares_bought", "-shares_sold", "-shares_bequeathed"),
    "pant": ("pants_bought", "-pants_ended"),
}
POOL_POSTINGS = {"cents": ("-cost", "payout"), "paaw": ("bought", "-ended")}
AGENCY_POSTINGS = {
    "cents": ("-stock_cost", "-bond_cost", "-trading_cost"),
    "stock": ("stocks_bought",),
    "bond": ("bonds_bought",),
}
REFUSAL = "The ledger is append-only: a stored row never changes, and a closed year takes no more"
NO_WORKER = "The ledger has no worker with this worker_id"
OF_WORKERS = ("earnings", "entry")
"""Triggers take the place of their foreign keys, which SQLite ignores unless a connection asks,
and PostgreSQL checks a row at a time. A worker is never deleted, so only inserts matter."""


def upgrade() -> None:
    tables = _create_tables()
    if op.get_bind().dialect.name == "sqlite":
        for table in tables:
            _guard_sqlite(table)
    else:
        _guard_postgresql(tables)
    _create_views()


def _create_tables() -> list[sa.Table]:
    def table(name: str, key: str, *columns: sa.Column[Any]) -> sa.Table:
        rules: list[sa.Constraint] = [sa.PrimaryKeyConstraint(*key.split())]
        if name == "life":
            rules.append(sa.ForeignKeyConstraint(["worker_id"], ["worker.worker_id"]))
        return op.create_table(name, *columns, *rules, sqlite_with_rowid=False)

    def columns(kind: Any, names: str, **options: Any) -> list[sa.Column[Any]]:
        """A name that ends in ? may be null."""
        return [
            sa.Column(name.rstrip("?"), kind, nullable=name.endswith("?"), **options)
            for name in names.split()
        ]

    def ints(names: str) -> list[sa.Column[Any]]:
        return columns(sa.Integer, names, autoincrement=False)

    def amounts(names: str) -> list[sa.Column[Any]]:
        return columns(sa.BigInteger, names, server_default="0")

    def texts(names: str) -> list[sa.Column[Any]]:
        return columns(sa.Text, names)

    def reals(names: str) -> list[sa.Column[Any]]:
        return columns(sa.Double, names)

    return [
        table("setup", "id", *ints("id"), *texts("origin rules scenario")),
        table(
            "closed_year", "year", *ints("year"), *reals("lambda?"), *texts("rules digests seal")
        ),
        table("intake", "id", *ints("id booked"), *amounts("workers earnings")),
        table(
            "year_terms",
            "year",
            *ints("year booked"),
            *amounts("average_wage cap"),
            *reals("contribution_rate"),
            *amounts("credit_amount"),
            *ints("projected"),
            *reals("price_level"),
            *amounts("fund_price"),
            *reals("pant_payment"),
            *amounts("taxed_cap threshold"),
            *reals("threshold_rate threshold_credit"),
            *amounts("bond_price"),
            *reals("rate_multiple"),
        ),
        table(
            "cohort",
            "born",
            *ints("born booked"),
            *texts("formula"),
            *ints("wage_year first_payment_year"),
        ),
        table(
            "mark",
            "year cohort",
            *ints("year cohort booked"),
            *amounts("price actuarial_price paying_price payment benefit"),
            *reals("stock_share"),
        ),
        table(
            "worker",
            "worker_id",
            *texts("worker_id"),
            *ints("booked cohort"),
            *texts("birth_date? sex?"),
        ),
        table(
            "life",
            "worker_id revision",
            *texts("worker_id"),
            *ints("revision booked death_year?"),
            *texts("claim_month?"),
            *reals("claim_factor"),
            *texts("standing"),
            *amounts("benefit"),
            *texts("marriages?"),
        ),
        table(
            "earnings",
            "year worker_id revision",
            *ints("year"),
            *texts("worker_id"),
            *ints("revision booked"),
            *amounts("cents"),
        ),
        table(
            "entry",
            "year worker_id booked",
            *ints("year"),
            *texts("worker_id"),
            *ints("booked cohort"),
            *amounts(" ".join(ENTRY_AMOUNTS)),
        ),
        table(
            "pool_entry",
            "year cohort vintage booked",
            *ints("year cohort vintage booked"),
            *amounts("bought cost payout ended"),
        ),
        table(
            "agency_entry",
            "year account booked",
            *ints("year"),
            *texts("account"),
            *ints("booked"),
            *amounts("stocks_bought stock_cost bonds_bought bond_cost trading_cost"),
            *amounts("scheduled assets liability carried closing_liability"),
        ),
        table(
            "counter_entry",
            "year cohort account unit booked",
            *ints("year cohort"),
            *texts("account unit"),
            *ints("booked"),
            *amounts("amount"),
        ),
    ]


def _guard_sqlite(table: sa.Table) -> None:
    """REPLACE skips delete triggers unless a connection asks otherwise, so inserts are checked.

    Where ``booked`` is part of the key, a row can only clash with one of a closed year.
    """
    name, key = table.name, [column.name for column in table.primary_key]
    refused = []
    if "booked" in table.c:
        refused.append("NEW.booked <= (SELECT max(year) FROM closed_year)")
    if "booked" not in key:
        same_key = " AND ".join(f"{column} = NEW.{column}" for column in key)
        refused.append(f"EXISTS (SELECT 1 FROM {name} WHERE {same_key})")
    refuse = f"SELECT RAISE(ABORT, '{REFUSAL}')"
    on_insert = f"{refuse} WHERE {' OR '.join(refused)};"
    if name in OF_WORKERS:
        unknown = "NOT EXISTS (SELECT 1 FROM worker WHERE worker_id = NEW.worker_id)"
        on_insert += f" SELECT RAISE(ABORT, '{NO_WORKER}') WHERE {unknown};"
    for event, steps in (("update", f"{refuse};"), ("delete", f"{refuse};"), ("insert", on_insert)):
        op.execute(f"CREATE TRIGGER {name}_{event} BEFORE {event} ON {name} BEGIN {steps} END")


def _guard_postgresql(tables: list[sa.Table]) -> None:
    sealed = "(SELECT min(booked) FROM added) <= (SELECT max(year) FROM closed_year)"
    # EXCEPT reads each side once, whatever the planner believes about a table that is being filled.
    unknown = "EXISTS (SELECT worker_id FROM added EXCEPT SELECT worker_id FROM worker)"
    for function, checks in (
        ("refuse_change", {"true": REFUSAL}),
        ("refuse_sealed", {sealed: REFUSAL}),
        ("refuse_sealed_or_unknown", {sealed: REFUSAL, unknown: NO_WORKER}),
    ):
        steps = (f"IF {when} THEN RAISE EXCEPTION '{why}'; END IF;" for when, why in checks.items())
        op.execute(
            f"CREATE OR REPLACE FUNCTION paaw_{function}() RETURNS trigger LANGUAGE plpgsql "
            f"SET search_path FROM CURRENT SET work_mem = '64MB' "
            f"AS $$ BEGIN {' '.join(steps)} RETURN NULL; END $$"
        )
    for table in tables:
        name = table.name
        for event in ("update", "delete", "truncate"):
            op.execute(
                f"CREATE TRIGGER {name}_{event} BEFORE {event} ON {name} "
                "FOR EACH STATEMENT EXECUTE FUNCTION paaw_refuse_change()"
            )
        if "booked" in table.c:
            function = "refuse_sealed_or_unknown" if name in OF_WORKERS else "refuse_sealed"
            op.execute(
                f"CREATE TRIGGER {name}_insert AFTER INSERT ON {name} REFERENCING NEW TABLE AS "
                f"added FOR EACH STATEMENT EXECUTE FUNCTION paaw_{function}()"
            )


def _create_views() -> None:
    legs = [
        f"SELECT year, booked, {cohort} AS cohort, '{account}' AS account, {holder} AS holder, "
        f"'{amount.lstrip('-')}' AS item, '{unit}' AS unit, {amount} AS amount "
        f"FROM {table} WHERE {amount} <> 0"
        for table, cohort, account, holder, postings in (
            ("entry", "cohort", "worker", "worker_id", WORKER_POSTINGS),
            ("pool_entry", "cohort", "pool", "CAST(vintage AS TEXT)", POOL_POSTINGS),
            ("agency_entry", "0", "system", "NULL", AGENCY_POSTINGS),
        )
        for unit, amounts in postings.items()
        for amount in amounts
    ]
    legs.append("SELECT year, booked, cohort, account, NULL, NULL, unit, amount FROM counter_entry")
    op.execute(f"CREATE VIEW posting AS {' UNION ALL '.join(legs)}")
    op.execute(
        "CREATE VIEW pool_mark AS "
        "SELECT m.year, p.cohort, p.vintage, sum(p.bought - p.ended) AS paaws, m.price, "
        "CAST(round(sum(p.bought - p.ended) / 1e9 * m.price) AS BIGINT) AS value "
        "FROM pool_entry p JOIN mark m ON m.cohort = p.cohort AND m.year >= p.booked "
        "GROUP BY m.year, p.cohort, p.vintage, m.price HAVING sum(p.bought - p.ended) <> 0"
    )
