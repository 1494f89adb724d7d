"""The network's connections, its switching, and switching sheets."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def _table(name: str, *columns: sa.schema.SchemaItem) -> None:
    key = sa.Column("id", sa.Integer(), autoincrement=False, nullable=False)
    op.create_table(name, key, *columns, sa.PrimaryKeyConstraint("id", name=f"pk_{name}"))


def _required(kind: type[sa.Text | sa.Boolean | sa.Integer], *names: str) -> list[sa.schema.SchemaItem]:
    return [sa.Column(name, kind(), nullable=False) for name in names]


def upgrade() -> None:
    op.add_column("stage", sa.Column("opening", sa.Integer()))
    _table(
        "edge",
        *_required(sa.Text, "from_node", "to_node", "switch"),
        *_required(sa.Boolean, "normally_open"),
        sa.Column("first_day", sa.Date()),
        sa.Column("last_day", sa.Date()),
        sa.Column("batch_id", sa.Integer()),
    )
    _table(
        "operation",
        *_required(sa.BigInteger, "at"),
        *_required(sa.Text, "switch", "number", "cause"),
        *_required(sa.Boolean, "closed", "planned", "typed", "withdrawn"),
        *_required(sa.Integer, "turn"),
        sa.Column("notice", sa.Date()),
        sa.Column("batch_id", sa.Integer()),
    )
    op.create_index("ix_operation_at", "operation", ["at"])
    op.create_index("ix_operation_switch", "operation", ["switch", "at"])
    _table(
        "switching_sheet",
        *_required(sa.Text, "title"),
        *_required(sa.Boolean, "planned"),
        sa.Column("outage_id", sa.Integer()),
        sa.ForeignKeyConstraint(["outage_id"], ["outage.id"], name="fk_switching_sheet_outage_id"),
    )
    op.create_index("ix_switching_sheet_outage_id", "switching_sheet", ["outage_id"])
    _table(
        "switching_step",
        *_required(sa.BigInteger, "at"),
        *_required(sa.Text, "switch", "note"),
        *_required(sa.Boolean, "closed"),
        *_required(sa.Integer, "sheet_id"),
        sa.Column("operation_id", sa.Integer()),
        sa.ForeignKeyConstraint(["sheet_id"], ["switching_sheet.id"], name="fk_switching_step_sheet_id"),
        sa.ForeignKeyConstraint(["operation_id"], ["operation.id"], name="fk_switching_step_operation_id"),
    )
    op.create_index("ix_switching_step_sheet_id", "switching_step", ["sheet_id"])
