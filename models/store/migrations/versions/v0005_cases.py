"""A case's customer, channel and file; what became of letters; consumers and the operator's EIC code."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def _add_text(table: str, name: str) -> None:
    op.add_column(table, sa.Column(name, sa.Text(), nullable=False, server_default=""))


def _table(name: str, references: tuple[str, ...], *columns: sa.Column[Any]) -> None:
    op.create_table(
        name,
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        *columns,
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("who", sa.Text(), nullable=False),
        sa.Column("at", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=f"pk_{name}"),
        *(sa.ForeignKeyConstraint([f"{each}_id"], [f"{each}.id"], name=f"fk_{name}_{each}_id") for each in references),
    )
    for each in references:
        op.create_index(f"ix_{name}_{each}_id", name, [f"{each}_id"])


def _cases() -> None:
    for table in ("claim", "request"):
        op.add_column(table, sa.Column("customer_id", sa.Integer()))
        _add_text(table, "channel")
        op.add_column(table, sa.Column("reached_seller", sa.Date()))
    op.add_column("request", sa.Column("measured", sa.Date()))
    _add_text("request", "disputed")
    references = ("claim", "request", "letter")
    _table(
        "case_item",
        references,
        *(sa.Column(f"{each}_id", sa.Integer()) for each in references),
        sa.Column("file_name", sa.Text(), nullable=False),
        sa.Column("data", sa.LargeBinary(), nullable=False),
    )


def _letter_events() -> None:
    _table(
        "letter_event",
        ("letter",),
        sa.Column("letter_id", sa.Integer(), nullable=False),
        sa.Column("event", sa.Text(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
    )
    if op.get_bind().dialect.name == "sqlite":
        for action in ("update", "delete"):
            op.execute(
                f"CREATE TRIGGER letter_event_no_{action} BEFORE {action} ON letter_event "
                "BEGIN SELECT RAISE(ABORT, 'this record is permanent'); END"
            )
    else:
        op.execute("CREATE TRIGGER permanent BEFORE UPDATE OR DELETE ON letter_event EXECUTE FUNCTION refuse_change()")


def upgrade() -> None:
    _add_text("operator", "eic")
    op.add_column("contract", sa.Column("consumer", sa.Boolean()))
    op.add_column("contract", sa.Column("answer_days", sa.Integer()))
    _cases()
    _letter_events()
