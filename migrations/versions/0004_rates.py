"""Columns for what long bonds gain or lose when interest rates move. None of them is a posting."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    for table, name, kind in (
        ("mark", "bond_gain", sa.Double),
        ("mark", "family_bond_gain", sa.Double),
        ("agency_entry", "bond_gain", sa.BigInteger),
    ):
        op.add_column(table, sa.Column(name, kind, nullable=False, server_default="0"))
