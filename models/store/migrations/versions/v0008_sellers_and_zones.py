"""The seller that an amount was handed to, and the tariff zones that a reading is the sum of."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.add_column("handed_entry", sa.Column("seller", sa.Text()))
    op.add_column("reading_block", sa.Column("zones", sa.Text()))
    op.add_column("replaced_block", sa.Column("zones", sa.Text()))
