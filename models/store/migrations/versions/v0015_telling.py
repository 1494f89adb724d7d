"""How customers get their letters, and what the public page says of an outage."""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    op.add_column("contract", sa.Column("by_email", sa.Boolean()))
    op.add_column("contract", sa.Column("consent_day", sa.Date()))
    op.add_column("message", sa.Column("instead_of_post", sa.Boolean()))
    op.create_table(
        "publicity",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("outage_id", sa.Integer(), nullable=False),
        sa.Column("hidden", sa.Boolean(), nullable=False),
        sa.Column("sentence", sa.Text(), nullable=False),
        sa.Column("announced", sa.Text(), nullable=False),
        sa.Column("notice_days", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_publicity"),
        sa.ForeignKeyConstraint(["outage_id"], ["outage.id"], name="fk_publicity_outage_id"),
    )
    op.create_index("ix_publicity_outage_id", "publicity", ["outage_id"])
