"""Which granted amounts billing has had. These rows are only ever added."""

from collections.abc import Mapping, Sequence
from datetime import date

from sqlalchemy import ColumnElement, Connection, func, insert, select

from models.results.letters import BillingItem, HandoverEntry
from models.rules.calendar import day_of
from models.store import tables as t
from models.store.sql import insert_rows, next_id


def _items(connection: Connection, codes: Mapping[str, str], *conditions: ColumnElement[bool]) -> list[BillingItem]:
    """An amount keeps the code that it was handed over with; one that waits takes its code from `codes`."""
    grant = t.LetterGrant
    letter = t.Letter
    query = (
        select(t.table(grant), letter.ppe, letter.recipient, letter.number, letter.day, t.HandedGrant.code)
        .join(letter, letter.id == grant.letter_id)
        .outerjoin(t.HandedGrant, t.HandedGrant.grant_id == grant.id)
        .where(*conditions)
        .order_by(grant.id)
    )
    return [
        BillingItem(
            grant_id=row.id,
            seller=row.seller,
            ppe=row.ppe,
            recipient=row.recipient,
            letter_number=row.number,
            letter_day=row.day,
            csire_code=codes.get(row.code_key, "") if row.code is None else row.code,
            basis=row.basis,
            event_day=day_of(row.start),
            amount=row.difference,
        )
        for row in connection.execute(query)
    ]


def waiting(
    connection: Connection, codes: Mapping[str, str], *, seller: str | None, first: date | None, last: date | None
) -> list[BillingItem]:
    conditions = [t.HandedGrant.grant_id.is_(None), t.Letter.day.between(first or date.min, last or date.max)]
    of_seller = [] if seller is None else [t.LetterGrant.seller == seller]
    return _items(connection, codes, *conditions, *of_seller)


def handed(connection: Connection, handover_id: int) -> list[BillingItem]:
    return _items(connection, {}, t.HandedGrant.handover_id == handover_id)


def add(connection: Connection, items: Sequence[BillingItem], who: str, at: int) -> int:
    handover_id = next_id(connection, t.table(t.Handover))
    connection.execute(insert(t.table(t.Handover)).values(id=handover_id, who=who, at=at))
    rows = [(each.grant_id, handover_id, each.csire_code) for each in items]
    insert_rows(connection, t.table(t.HandedGrant), ("grant_id", "handover_id", "code"), rows)
    return handover_id


def past(connection: Connection) -> list[HandoverEntry]:
    """The latest first."""
    handover = t.Handover
    query = (
        select(handover.id, handover.at, handover.who, func.count(), func.sum(t.LetterGrant.difference))
        .join(t.HandedGrant, t.HandedGrant.handover_id == handover.id)
        .join(t.LetterGrant, t.LetterGrant.id == t.HandedGrant.grant_id)
        .group_by(handover.id)
        .order_by(handover.id.desc())
    )
    return [HandoverEntry(*row) for row in connection.execute(query)]
