"""Comparing a ledger's triggers and views with those that its migrations make."""

import re
from collections.abc import Iterator, Mapping
from functools import partial
from typing import NamedTuple

from sqlalchemy import Connection, inspect, text
from sqlalchemy.exc import DBAPIError

from ledger.store.schema import VIEWS, definitions
from ledger.store.tables import METADATA

_OURS = (*METADATA.tables, *VIEWS)
_TRIES = 3


class _Trigger(NamedTuple):
    table: str
    name: str
    statement: str
    enabled: bool = True


def guard_differences(connection: Connection) -> list[str]:
    made = definitions(connection)
    if connection.dialect.name == "sqlite":
        found = connection.exec_driver_sql("SELECT type, tbl_name, name, sql FROM sqlite_master")
        rows = found.all()
        triggers = [_Trigger(*row[1:]) for row in rows if row.type == "trigger"]
        views = {
            row.name: _plain(row.sql) == _plain(made["VIEW"][row.name])
            for row in rows
            if row.type == "view" and row.name in made["VIEW"]
        }
        others: list[str] = []
    else:
        connection.exec_driver_sql("SET LOCAL quote_all_identifiers = off")
        triggers = _postgres_triggers(connection)
        present = inspect(connection).get_view_names()
        views = {n: _same_view(connection, n, s) for n, s in made["VIEW"].items() if n in present}
        others = [*_changed_functions(connection, made["FUNCTION"]), *_rules(connection)]
    wrong_views = (
        f"The {name} view is {'not the one that paaw made' if name in views else 'missing'}."
        for name in made["VIEW"]
        if not views.get(name)
    )
    return [*_changed_triggers(triggers, made["TRIGGER"]), *others, *wrong_views]


def _plain(statement: str) -> str:
    """Case and spacing count only between quotes."""
    parts = statement.split("'")
    return "'".join(p if n % 2 else " ".join(p.lower().split()) for n, p in enumerate(parts))


def _changed_triggers(triggers: list[_Trigger], made: Mapping[str, str]) -> Iterator[str]:
    found = {(t.table.lower(), t.name): t for t in triggers if t.table.lower() in _OURS}
    for name, statement in made.items():
        table, _, event = name.rpartition("_")
        lost = f"The {table} table has lost its guard against {event}: the trigger {name}"
        if not (trigger := found.pop((table, name), None)):
            yield f"{lost} is missing."
        elif _plain(trigger.statement) != _plain(statement):
            yield f"{lost} is not the one that paaw made."
        elif not trigger.enabled:
            yield f"{lost} is disabled."
    for table, name in found:
        yield f"The trigger {name} on {table} is not one that paaw made."


def _postgres_triggers(connection: Connection) -> list[_Trigger]:
    """Schemas are dropped from the text. It is a function's body that is compared."""
    rows = connection.exec_driver_sql(
        "SELECT relname, tgname, pg_get_triggerdef(t.oid), tgenabled IN ('O', 'A') "
        "FROM pg_trigger t JOIN pg_class c ON c.oid = tgrelid "
        "WHERE NOT tgisinternal AND pg_table_is_visible(tgrelid)"
    )
    schema = re.compile(r'( ON | FUNCTION )(?:\w+|"(?:[^"]|"")+")\.')
    return [_Trigger(table, name, schema.sub(r"\1", sql), on) for table, name, sql, on in rows]


def _changed_functions(connection: Connection, made: Mapping[str, str]) -> Iterator[str]:
    """Those that the triggers call, with the schemas in which they look for the closed years."""
    called = text(
        "SELECT DISTINCT proname, prosrc, proconfig FROM pg_trigger "
        "JOIN pg_proc p ON p.oid = tgfoid JOIN pg_class c ON c.oid = tgrelid "
        "WHERE pg_table_is_visible(tgrelid) AND relname = ANY(:ours) AND proname = ANY(:made)"
    )
    rows = connection.execute(called, {"ours": list(_OURS), "made": list(made)}).all()
    for name, body, settings in rows:
        path = dict(setting.split("=", 1) for setting in settings or ()).get("search_path")
        if _plain(body) != _plain(made[name].split("$$")[1]):
            yield f"The function {name}, which triggers call, is not the one that paaw made."
        elif path is None or _leads_elsewhere(connection, path):
            yield f"The function {name}, which triggers call, has had its search_path changed."


def _leads_elsewhere(connection: Connection, search_path: str) -> bool:
    tables = text(
        "SELECT CAST(to_regclass(name) AS oid) FROM unnest(ARRAY['closed_year', 'worker']) AS name"
    )
    ours = connection.scalars(tables).all()
    with connection.begin_nested() as trial:
        connection.execute(text("SELECT set_config('search_path', :p, true)"), {"p": search_path})
        theirs = connection.scalars(tables).all()
        trial.rollback()
    return any(found not in (None, own) for own, found in zip(ours, theirs, strict=True))


def _rules(connection: Connection) -> Iterator[str]:
    """A rewriting rule can divert a statement before any trigger sees it."""
    rules = text(
        "SELECT rulename, relname FROM pg_rewrite JOIN pg_class c ON c.oid = ev_class "
        "WHERE rulename <> '_RETURN' AND pg_table_is_visible(ev_class) AND relname = ANY(:ours)"
    )
    for name, table in connection.execute(rules, {"ours": list(_OURS)}).all():
        yield f"The rule {name} on {table} is not one that paaw made."


def _same_view(connection: Connection, name: str, statement: str) -> bool:
    """Compares plans, since each version of PostgreSQL rewords a view in its own way.

    It tries again in case fresh statistics came between the two.
    """

    def meaning(query: str) -> tuple[list[str], list[str]]:
        run = partial(connection.exec_driver_sql, execution_options={"no_parameters": True})
        plan = list(run(f"EXPLAIN (VERBOSE, COSTS OFF) {query}").scalars())
        columns = list(run(f"SELECT * FROM ({query}) AS v WHERE false").keys())
        return [line for line in plan if not line.startswith("Query Identifier")], columns

    stored = connection.scalar(text("SELECT pg_get_viewdef(CAST(:n AS regclass))"), {"n": name})
    queries = (str(stored).rstrip("; "), statement.partition(" AS ")[2])
    try:
        with connection.begin_nested():
            return any(meaning(queries[0]) == meaning(queries[1]) for _ in range(_TRIES))
    except DBAPIError:
        return False
