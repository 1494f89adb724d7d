"""The seller that an amount was handed to, which may not be the one on record when its letter was issued."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.add_column("handed_entry", sa.Column("seller", sa.Text()))
