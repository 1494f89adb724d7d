"""A case's customer, channel and file; what became of letters; consumers and the operator's EIC code."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"
WITH_ITS_LETTER = """
CREATE OR REPLACE FUNCTION only_with_its_letter() RETURNS trigger LANGUAGE plpgsql
SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF (NEW.letter_id IS NOT NULL OR NEW.entry_type = 'letter')
    AND NOT EXISTS (SELECT FROM public.letter WHERE id = NEW.letter_id AND xmin = pg_current_xact_id()::xid)
    AND NOT EXISTS (
        SELECT FROM public.ledger_entry AS entry JOIN public.letter_event AS event USING (letter_id)
        WHERE entry.id = NEW.reverses_id AND entry.letter_id = NEW.letter_id AND entry.reverses_id IS NULL
        AND entry.difference = -NEW.difference AND event.event = 'voided' AND event.xmin = pg_current_xact_id()::xid
    ) THEN
        RAISE insufficient_privilege USING MESSAGE = 'an issued letter is permanent';
    END IF;
    RETURN NEW;
END $$
"""
"""A letter's entries are written with it, and reversed only as it is voided."""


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
        op.execute(WITH_ITS_LETTER)


def upgrade() -> None:
    _add_text("operator", "eic")
    op.add_column("contract", sa.Column("consumer", sa.Boolean()))
    op.add_column("contract", sa.Column("answer_days", sa.Integer()))
    _cases()
    _letter_events()
