"""A table for what a ledger was made with, which begins with a copy of its setup."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

REFUSAL = "The ledger is append-only: a stored row never changes, and a closed year takes no more"


def upgrade() -> None:
    op.create_table(
        "fingerprint",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("booked", sa.Integer, nullable=False),
        sa.Column("value", sa.Text, nullable=False),
        sqlite_with_rowid=False,
    )
    if op.get_bind().dialect.name == "sqlite":
        _guard_sqlite()
        start_year = "json_extract(rules, '$.start_year')"
    else:
        _guard_postgresql()
        _grant_as_for_closes()
        start_year = "CAST(CAST(rules AS json) ->> 'start_year' AS integer)"
    next_close = f"coalesce((SELECT max(year) + 1 FROM closed_year), {start_year} - 1)"
    for column in ("origin", "rules", "scenario"):
        op.execute(
            f"INSERT INTO fingerprint SELECT 'setup.{column}', {next_close}, {column} FROM setup"
        )


def _guard_sqlite() -> None:
    refuse = f"SELECT RAISE(ABORT, '{REFUSAL}')"
    sealed = "NEW.booked <= (SELECT max(year) FROM closed_year)"
    taken = "EXISTS (SELECT 1 FROM fingerprint WHERE name = NEW.name)"
    for event, when in (("update", ""), ("delete", ""), ("insert", f" WHERE {sealed} OR {taken}")):
        op.execute(
            f"CREATE TRIGGER fingerprint_{event} BEFORE {event} ON fingerprint "
            f"BEGIN {refuse}{when}; END"
        )


def _guard_postgresql() -> None:
    for event in ("update", "delete", "truncate"):
        op.execute(
            f"CREATE TRIGGER fingerprint_{event} BEFORE {event} ON fingerprint "
            "FOR EACH STATEMENT EXECUTE FUNCTION paaw_refuse_change()"
        )
    op.execute(
        "CREATE TRIGGER fingerprint_insert AFTER INSERT ON fingerprint REFERENCING NEW TABLE AS "
        "added FOR EACH STATEMENT EXECUTE FUNCTION paaw_refuse_sealed()"
    )


def _grant_as_for_closes() -> None:
    """Whoever could audit or close the ledger before still can."""
    op.execute(
        "DO $$ DECLARE given record; BEGIN FOR given IN "
        "SELECT privilege_type, grantee FROM pg_class, aclexplode(relacl) "
        "WHERE oid = CAST('closed_year' AS regclass) LOOP "
        "EXECUTE 'GRANT ' || given.privilege_type || ' ON fingerprint TO ' || CASE given.grantee "
        "WHEN 0 THEN 'PUBLIC' ELSE CAST(CAST(given.grantee AS regrole) AS text) END; "
        "END LOOP; END $$"
    )
