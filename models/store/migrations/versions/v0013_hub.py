"""The exchange with the national data hub, sellers, and suspensions. An entry may be handed over a second time."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def _required(kind: type[sa.Text | sa.Boolean | sa.Integer | sa.Date], *names: str) -> list[sa.schema.SchemaItem]:
    return [sa.Column(name, kind(), nullable=False) for name in names]


def _optional(kind: type[sa.Integer | sa.Date], *names: str) -> list[sa.schema.SchemaItem]:
    return [sa.Column(name, kind()) for name in names]


def _table(name: str, *columns: sa.schema.SchemaItem, indexed: tuple[str, ...], **references: str) -> None:
    op.create_table(
        name,
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("token", sa.Text(), nullable=False),
        *columns,
        sa.PrimaryKeyConstraint("id", name=f"pk_{name}"),
        sa.UniqueConstraint("token", name=f"uq_{name}_token"),
        *(sa.ForeignKeyConstraint([key], [f"{to}.id"], name=f"fk_{name}_{key}") for key, to in references.items()),
    )
    for column in (*indexed, *references):
        op.create_index(f"ix_{name}_{column}", name, [column])


def _widen_the_key_of_handed_entries() -> None:
    is_file = op.get_bind().dialect.name == "sqlite"
    with op.batch_alter_table("handed_entry") as table:
        table.drop_constraint("pk_handed_entry", type_="primary")
        table.create_primary_key("pk_handed_entry", ["entry_id", "handover_id"])
    for action in ("update", "delete") if is_file else ():
        op.execute(
            f"CREATE TRIGGER handed_entry_no_{action} BEFORE {action} ON handed_entry "
            "BEGIN SELECT RAISE(ABORT, 'this record is permanent'); END"
        )


def upgrade() -> None:
    op.add_column("operator", sa.Column("hub_since", sa.Date()))
    op.create_table(
        "seller",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        *_required(sa.Text, "name", "eic", "email"),
        *_optional(sa.Integer, "batch_id"),
        sa.PrimaryKeyConstraint("id", name="pk_seller"),
    )
    _widen_the_key_of_handed_entries()
    _table(
        "suspension",
        *_required(sa.Integer, "point_id"),
        *_required(sa.Date, "ordered"),
        *_required(sa.Text, "cause", "asked_by", "note", "protection", "despite", "dropped"),
        *_optional(sa.Date, "wanted", "resume_ordered", "complained", "decided"),
        *_optional(sa.Integer, "outage_id"),
        indexed=(),
        point_id="point",
        outage_id="outage",
    )
    _table(
        "hub_message",
        *_required(sa.Text, "number", "state", "process", "ppe", "code", "text", "details"),
        *_required(sa.Text, "reply_code", "reply_text", "note"),
        *_required(sa.BigInteger, "at"),
        *_required(sa.Boolean, "outgoing"),
        *_optional(sa.Integer, "point_id", "customer_id", "claim_id", "request_id", "suspension_id"),
        indexed=("state", "process"),
        point_id="point",
        claim_id="claim",
        request_id="request",
        suspension_id="suspension",
    )
    _table(
        "hub_record",
        *_required(sa.Text, "message", "number", "corrects", "ppe", "figures", "state", "reply_code", "reply_text"),
        *_required(sa.Integer, "entry_id", "handover_id"),
        *_required(sa.BigInteger, "value"),
        *_required(sa.Boolean, "is_copy", "returned"),
        indexed=("message", "state"),
        entry_id="ledger_entry",
        handover_id="handover",
    )
