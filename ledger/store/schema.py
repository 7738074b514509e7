"""Making, recognising and upgrading a ledger's schema."""

import io
import re
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from sqlalchemy import Connection, inspect, select

from ledger.errors import LedgerError
from ledger.store.database import Database
from ledger.store.fingerprints import copy_setup
from ledger.store.tables import METADATA, TABLES
from ledger.terms import Rules

if TYPE_CHECKING:
    from alembic.config import Config

HEAD = "0004"
"""The latest migration. Knowing it saves loading Alembic just to read a current ledger."""
READABLE = ("0001", "0002", "0003")
"""Older schemas that are read as they are, so that a read-only ledger opens."""
VIEWS = ("posting", "pool_mark")
_DEFINITION = re.compile(r"^(CREATE (?:OR REPLACE )?(TRIGGER|VIEW|FUNCTION) (\w+).*);$", re.M)


class Setup(NamedTuple):
    origin: str
    """``run`` or ``import``."""
    rules: Rules
    scenario: str
    """Whatever the maker wants kept with the ledger."""

    def listed_from(self, search: str | None) -> int:
        """The first year of death to list. A run's earlier dead are only there as partners."""
        return self.rules.start_year if self.origin == "run" and not search else 0


def create_ledger(database: Database, setup: Setup) -> Setup:
    """Make the ledger in one step, unless there is one. Returns the setup of what is now there."""
    if database.path and not database.path.exists():
        database.path.parent.mkdir(parents=True, exist_ok=True)
        database.path.touch()
    with database.writing() as connection:
        if _version(connection, database) is None:
            _upgrade(connection)
            row = {"id": 1, **setup._asdict(), "rules": setup.rules.text}
            connection.execute(TABLES["setup"].insert(), row)
            copy_setup(connection, setup.rules.opening_year)
    return open_ledger(database)


def open_ledger(database: Database, upgrade: bool = True) -> Setup:
    """Check that this is a ledger, upgrading it whole if it is too old to be read."""
    with database.reading() as connection:
        version = _version(connection, database)
        if version in (HEAD, *READABLE):
            return _setup(connection, database)
    if version is None:
        raise LedgerError(f"{database.name} holds no ledger yet. `paaw ledger init` makes one.")
    if version not in _known_versions():
        raise LedgerError(
            f"{database.name} was made by a newer release of paaw (schema {version}; this one "
            f"reads up to {HEAD}). Upgrade paaw to open it."
        )
    if not upgrade:
        raise LedgerError(f"{database.name} needs upgrading: run `paaw ledger audit` on it once.")
    upgrade_ledger(database)
    return open_ledger(database)


def upgrade_ledger(database: Database) -> None:
    """Bring a ledger that has been opened to the latest schema, whole or not at all."""
    with database.reading() as connection:
        if _version(connection, database) == HEAD:
            return
    with database.writing() as connection:
        _upgrade(connection)


def holds_ledger(database: Database) -> bool:
    if database.path and not database.path.exists():
        return False
    with database.reading() as connection:
        return _version(connection, database) is not None


def definitions(connection: Connection) -> dict[str, dict[str, str]]:
    """The statement that made each ``TRIGGER``, ``VIEW`` and ``FUNCTION`` of this schema."""
    version = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
    made: dict[str, dict[str, str]] = {"TRIGGER": {}, "VIEW": {}, "FUNCTION": {}}
    for statement, kind, name in _DEFINITION.findall(
        _script(connection.dialect.name, str(version))
    ):
        made[kind][name] = statement
    return made


def migrations_folder() -> Path:
    """A wheel holds the migrations inside this package; a checkout, at its top."""
    packaged = Path(__file__).parents[1] / "migrations"
    return packaged if packaged.is_dir() else Path(__file__).parents[2] / "migrations"


def _version(connection: Connection, database: Database) -> str | None:
    """None for a database in which a ledger may be made."""
    tables = set(inspect(connection).get_table_names())
    if {"alembic_version", "closed_year"} <= tables:
        return str(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar())
    # A server's database may be shared with other tables, but a file is the ledger's alone.
    if tables & {"alembic_version", *METADATA.tables} or (tables and database.path):
        raise LedgerError(f"{database.name} holds something other than a ledger. Name another.")
    return None


def _setup(connection: Connection, database: Database) -> Setup:
    try:
        row = connection.execute(select(TABLES["setup"])).one_or_none()
        if row:
            return Setup(row.origin, Rules.from_text(row.rules), row.scenario)
    except (TypeError, ValueError, LookupError, AttributeError):
        pass
    raise LedgerError(f"{database.name}: its setup table is damaged. Restore it from a copy.")


def _config() -> "Config":
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(migrations_folder()).replace("%", "%%"))
    return config


@cache
def _script(dialect: str, version: str) -> str:
    from alembic import command

    config = _config()
    config.attributes["dialect"] = dialect
    config.output_buffer = script = io.StringIO()
    command.upgrade(config, version, sql=True)
    return script.getvalue()


def _known_versions() -> set[str]:
    from alembic.script import ScriptDirectory

    return {script.revision for script in ScriptDirectory.from_config(_config()).walk_revisions()}


def _upgrade(connection: Connection) -> None:
    from alembic import command

    config = _config()
    config.attributes["connection"] = connection
    command.upgrade(config, HEAD)
