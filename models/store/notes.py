"""Finding what people wrote down: in an outage's log, on a call, in a case, at a hand-over."""

import re

from sqlalchemy import Connection, select

from models import searching
from models.results.lists import NoteEntry
from models.store import tables as t

_LATEST = 1000
"""Of each kind of note, no more than these are compared with the words."""
_SOURCES = (
    ("outage", t.OutageNote.outage_id, t.OutageNote.text),
    ("call", t.Call.id, t.Call.note),
    ("call", t.Call.id, t.Call.outcome),
    ("shift", t.ShiftHandover.id, t.ShiftHandover.remarks),
    ("claims", t.Claim.id, t.Claim.note),
    ("claims", t.CaseItem.claim_id, t.CaseItem.text),
    ("requests", t.Request.id, t.Request.note),
    ("requests", t.CaseItem.request_id, t.CaseItem.text),
)


def search(connection: Connection, text: str) -> list[NoteEntry]:
    """The latest first. Notes have no index, so SQL takes any sign for a letter that may bear an accent."""
    wanted = searching.terms(text)
    patterns = [f"%{re.sub('[acelnosz ]', '_', term.word)}%" for term in wanted]
    notes = []
    for about, owner, written in _SOURCES:
        row = owner.table.c
        query = select(owner, written, *([row.at] if "at" in row else [])).where(owner.is_not(None))
        query = query.where(*map(written.ilike, patterns)).order_by(row.id.desc()).limit(_LATEST)
        notes += [NoteEntry(about, *values) for values in connection.execute(query)]
    matching = (note for note in notes if searching.matches(searching.index([note.text]), wanted))
    return sorted(matching, key=lambda note: -(note.at or 0))
