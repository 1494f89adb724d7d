"""Handing granted bonifications to billing, each exactly once."""

from datetime import date
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, func, insert, select

from models.errors import Refusal
from models.roles import Role
from models.rules.bonifications import total
from models.rules.calendar import day_of
from models.store import tables as t
from models.store.sql import insert_rows, next_id
from presentation import formats, labels
from presentation.listing import Column, Listing, Row
from reports import spreadsheets
from resources.i18n import _, in_polish
from services import files
from services.register import settings
from services.register.register import Register

_COLUMNS = (
    Column("Sprzedawca"),
    Column("PPE", "ppe"),
    Column("Odbiorca"),
    Column("Pismo"),
    Column("Data pisma", "day"),
    Column("Kod CSIRE"),
    Column("Podstawa"),
    Column("Data zdarzenia", "day"),
    Column("Kwota netto", "money"),
)
"""Billing systems rely on these, so they do not change with the language."""


def _listing(connection: Connection, *conditions: Any) -> Listing:
    grant, letter, codes = t.LetterGrant, t.Letter, settings.stored(connection)
    query = (
        select(
            grant.id,
            grant.seller,
            letter.ppe,
            letter.recipient,
            letter.number,
            letter.day,
            t.HandedGrant.code,
            grant.code_key,
            grant.basis,
            grant.start,
            grant.difference,
        )
        .join(letter, letter.id == grant.letter_id)
        .outerjoin(t.HandedGrant, t.HandedGrant.grant_id == grant.id)
        .where(*conditions)
        .order_by(grant.id)
    )
    with in_polish():
        rows = [
            Row(
                (
                    *row[1:6],
                    codes.get(f"csire.{row.code_key}", "") if row.code is None else row.code,
                    labels.basis(row.basis),
                    day_of(row.start),
                    row.difference,
                ),
                row.id,
            )
            for row in connection.execute(query)
        ]
    return Listing(
        "Bonifikaty",
        _COLUMNS,
        rows,
        footer=_("Total: {amount}", amount=formats.money(total(row.cells[-1] for row in rows))),
    )


def _waiting(connection: Connection, seller: str | None, first: date | None, last: date | None) -> Listing:
    of_seller = [] if seller is None else [t.LetterGrant.seller == seller]
    return _listing(
        connection,
        t.HandedGrant.grant_id.is_(None),
        t.Letter.day.between(first or date.min, last or date.max),
        *of_seller,
    )


def waiting(
    register: Register, seller: str | None = None, first: date | None = None, last: date | None = None
) -> Listing:
    """What letters of those days granted and billing has not had. `seller` None is all; empty is no seller."""
    with register.read() as connection:
        return _waiting(connection, seller, first, last)


def _bytes(listing: Listing, path: Path) -> bytes:
    with in_polish():
        as_csv = files.format_of(path, ".xlsx", ".csv") == ".csv"
        return spreadsheets.csv_bytes([listing], for_people=False) if as_csv else spreadsheets.xlsx_bytes([listing])


def hand_over(
    register: Register, path: Path, seller: str | None = None, first: date | None = None, last: date | None = None
) -> tuple[int, Listing]:
    """Write the file and mark its rows, both or neither."""
    with files.staged() as stage, register.write(Role.CARE) as change:
        connection = change.connection
        listing = _waiting(connection, seller, first, last)
        if not listing.rows:
            raise Refusal(_("Nothing is waiting to be handed over."))
        stage(path).write_bytes(_bytes(listing, path))
        handover_id = next_id(connection, t.table(t.Handover))
        connection.execute(insert(t.table(t.Handover)).values(id=handover_id, who=change.who, at=change.at))
        insert_rows(
            connection,
            t.table(t.HandedGrant),
            ("grant_id", "handover_id", "code"),
            [(row.key, handover_id, row.cells[5]) for row in listing.rows],
        )
        change.log("added", "handover", handover_id, None, {"files": path.name, "added": len(listing.rows)})
    return handover_id, listing


def write_again(register: Register, handover_id: int, path: Path) -> Path:
    with register.read() as connection:
        return files.write(path, _bytes(_listing(connection, t.HandedGrant.handover_id == handover_id), path))


def past(register: Register) -> Listing:
    handover, grant = t.Handover, t.LetterGrant
    query = (
        select(handover.id, handover.at, handover.who, func.count(), func.sum(grant.difference))
        .join(t.HandedGrant, t.HandedGrant.handover_id == handover.id)
        .join(grant, grant.id == t.HandedGrant.grant_id)
        .group_by(handover.id)
        .order_by(handover.id.desc())
    )
    columns = [
        Column(_("Number"), "integer"),
        Column(_("When"), "time"),
        Column(_("Who")),
        Column(_("Count"), "integer"),
        Column(_("Amount"), "money"),
    ]
    with register.read() as connection:
        return Listing(
            _("Hand-overs"),
            columns,
            [Row((row.id, row.at - row.at % 1000, *row[2:]), row.id) for row in connection.execute(query)],
        )
