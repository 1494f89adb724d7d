"""A claim may name the outages that it is about."""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    for name in ("outages", "sources"):
        op.add_column("claim", sa.Column(name, sa.Text(), nullable=False, server_default=""))
