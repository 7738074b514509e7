"""Alembic's entry point. ``ledger.store.schema`` calls it inside a transaction of its own.

Offline it only writes out the statements, which the audit compares with a ledger's.
"""

from alembic import context

given = context.config.attributes
if context.is_offline_mode():
    context.configure(dialect_name=given["dialect"])
else:
    context.configure(connection=given["connection"], transactional_ddl=True)
context.run_migrations()
