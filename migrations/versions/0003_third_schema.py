"""Notes with their values, and units and bases in Spanish."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def add_spanish_measures() -> None:
    for table, name in (("estimate", "unit_es"), ("estimate", "basis_es"), ("curve", "unit_es")):
        op.add_column(table, sa.Column(name, sa.Text))


def add_wording() -> None:
    for table in ("note", "fit_check"):
        op.add_column(table, sa.Column("wording", sa.Text))


def upgrade() -> None:
    add_spanish_measures()
    add_wording()
