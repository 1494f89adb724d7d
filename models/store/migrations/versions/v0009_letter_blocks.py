"""A letter's text blocks, and the voiding of duplicates that earlier versions left standing."""

import json

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

_VOIDINGS = """SELECT letter.number, event.id FROM letter JOIN letter_event AS event ON event.letter_id = letter.id
    WHERE event.event = 'voided'"""
_DUPLICATES = "SELECT id, number, figures FROM letter WHERE kind = 'duplicate' ORDER BY id"
_VOID_ALIKE = """INSERT INTO letter_event (id, letter_id, event, day, text, who, at)
    SELECT (SELECT max(id) + 1 FROM letter_event), :letter_id, event, day, text, who, at
    FROM letter_event WHERE id = :event_id"""


def _void_duplicates() -> None:
    """Each becomes void when, why and by whom its original did."""
    connection = op.get_bind()
    event_ids = {row.number: row.id for row in connection.execute(sa.text(_VOIDINGS))}
    for letter_id, number, figures in connection.execute(sa.text(_DUPLICATES)).all():
        if number not in event_ids and (event_id := event_ids.get(json.loads(figures).get("original"))):
            connection.execute(sa.text(_VOID_ALIKE), {"letter_id": letter_id, "event_id": event_id})


def upgrade() -> None:
    op.add_column("letter", sa.Column("blocks", sa.LargeBinary()))
    _void_duplicates()
