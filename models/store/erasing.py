"""Overwrites a customer's personal data, in permanent records too. The caller lifts their protection."""

import json
from typing import Any

from sqlalchemy import Connection, case, delete, or_, update

from models.results.privacy import Holdings
from models.rules import anonymity
from models.rules.declaring import Is
from models.store import facts as stored_facts
from models.store import history, letters, mentions, points
from models.store import tables as t
from models.store.database import Database
from models.store.faults import in_plain_words
from models.store.sql import among
from models.text import fold


def _without_shared_letters(held: Holdings) -> Holdings:
    """They stay whole, with their events and e-mail, until the last customer whom they cover goes."""
    shared = held.shared_letter_ids
    records = dict(held.records)
    for name, column in (("letter", "id"), ("letter_event", "letter_id"), ("message", "letter_id")):
        records[name] = [each for each in records[name] if each[column] not in shared]
    return held._replace(records=records)


def _rows(connection: Connection, held: Holdings) -> None:
    item = t.CaseItem
    connection.execute(delete(item).where(among(connection, item.id, held.ids("case_item")), item.letter_id.is_(None)))
    for name, stored in t.SCHEMA.items():
        table = t.METADATA.tables[name]
        values: dict[str, Any] = {column: stored.fields[column].blank for column in stored.marked(Is.ERASED)}
        for column in stored.marked(Is.FREE_TEXT):
            values[column] = case((table.c[column] == "", ""), else_=anonymity.REMOVED)
        if values and (ids := held.ids(name)):
            connection.execute(update(table).where(among(connection, table.c.id, ids)).values(values))


def _letters(connection: Connection, held: Holdings, name: str) -> None:
    kept = letters.figures(connection, held.ids("letter"))
    for letter in held.records["letter"]:
        figures = json.dumps(anonymity.anonymous_figures(kept[letter["id"]], name), ensure_ascii=False)
        values = {
            "recipient": name,
            "search": fold(f"{letter['number']} {letter['ppe']} {name}"),
            "figures": figures,
            "pdf": b"",
            "blocks": None,
            "checksum": letters.checksum(letter["number"], figures, b""),
        }
        connection.execute(update(t.Letter).where(t.Letter.id == letter["id"]).values(values))


def _own_history(connection: Connection, held: Holdings, name: str) -> None:
    """One change gives its reason to every record that it touches, so the reason goes from them all."""
    own = {each.id: each for each in held.history if each.action != "anonymised"}
    reasons = {(each.at, each.reason) for each in own.values()}
    wanted = or_(t.History.point_id == held.point.id, among(connection, t.History.id, own))
    for entry in history.load(connection, wanted):
        new = entry
        if (entry.at, entry.reason) in reasons and entry.action != "anonymised":
            new = new._replace(reason="")
        if entry.id in own and entry.entity not in ("point", "former_place"):
            if own[entry.id].before:
                new = new._replace(before=anonymity.anonymous_image(entry.before, name, t.SCHEMA.get(entry.entity)))
            if own[entry.id].after:
                new = new._replace(after=anonymity.anonymous_image(entry.after, name, t.SCHEMA.get(entry.entity)))
        if new != entry:
            history.overwrite(connection, new)


def erase(connection: Connection, held: Holdings, name: str) -> list[str]:
    """Gives the numbers of others' letters that quoted the customer."""
    images = [image for each in held.history if each.entity == "contract" for image in (each.before, each.after)]
    known = anonymity.identifiers((*held.records["contract"], *images))
    held = _without_shared_letters(held)
    stored_facts.put_all(connection, [anonymity.renamed_contract(each, name) for each in held.contracts])
    _rows(connection, held)
    points.renew_search(connection, [held.point.id])
    _letters(connection, held, name)
    _own_history(connection, held, name)
    return mentions.cut_out(connection, known, held.point.id, held.shared_letter_ids) if known else []


def compact(database: Database) -> bool:
    """Old bytes stay in free pages and in the WAL until both are written anew. False if a reader held on to them."""
    if database.path:
        return database.vacuum()
    with in_plain_words(), database.engine.connect() as connection:
        names = ", ".join(mentions.TABLES_WITH_TEXT)
        connection.execution_options(isolation_level="AUTOCOMMIT").exec_driver_sql(f"VACUUM ANALYZE {names}")
    return True
