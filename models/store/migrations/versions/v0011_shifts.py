"""The time promised to a caller, generator sets, and the hand-overs of shifts."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.add_column("phone_call", sa.Column("promised", sa.BigInteger()))
    op.create_table(
        "outage_generator",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("outage_id", sa.Integer(), nullable=False),
        sa.Column("station", sa.Text(), nullable=False),
        sa.Column("start", sa.BigInteger(), nullable=False),
        sa.Column("end", sa.BigInteger()),
        sa.Column("note", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_outage_generator"),
        sa.ForeignKeyConstraint(["outage_id"], ["outage.id"], name="fk_outage_generator_outage_id"),
    )
    op.create_index("ix_outage_generator_outage_id", "outage_generator", ["outage_id"])
    op.create_table(
        "shift_handover",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        *(sa.Column(name, sa.BigInteger(), nullable=False) for name in ("start", "at")),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("leaving", "arriving", "remarks", "state")),
        sa.Column("accepted_at", sa.BigInteger()),
        sa.PrimaryKeyConstraint("id", name="pk_shift_handover"),
    )
