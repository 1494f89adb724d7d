"""Overwrites a customer's personal data, in permanent records too. The caller lifts their protection."""

import json
import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from sqlalchemy import Column, Connection, RowMapping, Table, Text, case, delete, or_, select, update

from models.results.administration import Holdings
from models.rules import anonymity
from models.rules.declaring import Holds, Is
from models.store import facts as stored_facts
from models.store import history, letters, outages, points
from models.store import tables as t
from models.store.database import Database
from models.store.faults import in_plain_words
from models.store.sql import among
from models.text import fold

# Cuts a customer's name and contacts out of all the register's text.
# Every text column of every table is searched unless it is named here, so a new one needs nothing.


_SPARED_TABLES = t.holding(Holds.NAMES)
_SPARED_COLUMNS = anonymity.KEY_FIELDS | {"checksum", "action", "entity", "basis"}
_OF_OUTAGES = t.holding(Holds.OUTAGES)

Ids = Mapping[str, Collection[int]]
"""Of rows, by table."""


def identities(connection: Connection) -> Iterator[RowMapping]:
    """Every contract's point and `IDENTITY_FIELDS`."""
    table = t.table(t.Contract)
    return iter(
        connection.execute(select(*(table.c[name] for name in ("point_id", *anonymity.IDENTITY_FIELDS)))).mappings()
    )


def _texts(table: Table) -> list[Column[Any]]:
    return [column for column in table.c if isinstance(column.type, Text) and column.name not in _SPARED_COLUMNS]


TABLES_WITH_TEXT = [table.name for table in t.METADATA.sorted_tables if _texts(table)]


def _is_about(table: Table, row: RowMapping, ids: Ids) -> bool:
    links = [(name.removesuffix("_id"), value) for name, value in row.items() if name.endswith("_id")]
    links += [(table.name, row.get("id")), (row.get("entity", ""), row.get("entity_id"))]
    return any(row_id in ids.get(name, ()) for name, row_id in links)


def _at_points(connection: Connection, point_ids: Collection[int]) -> Ids:
    ids: dict[str, Collection[int]] = {"point": point_ids}
    for table in (t.METADATA.tables[name] for name, stored in t.SCHEMA.items() if stored.day_field or name == "letter"):
        ids[table.name] = set(
            connection.scalars(select(table.c.id).where(among(connection, table.c.point_id, point_ids)))
        )
    return ids


def _outages_at(connection: Connection, point_id: int) -> Ids:
    query = select(t.Stage.outage_id).join(t.StagePoint).where(t.StagePoint.point_id == point_id)
    notes = select(t.OutageNote.id).where(t.OutageNote.outage_id.in_(query))
    outage_ids = set(connection.scalars(query))
    return {"outage": outage_ids, "outage_work": outage_ids, "outage_note": set(connection.scalars(notes))}


def _mentioning(connection: Connection, table: Table, mention: re.Pattern[str]) -> list[RowMapping]:
    """May give extra rows, since JSON's escapes hide what they stand for; never misses one."""
    texts = _texts(table)
    others = [
        column for column in table.c if column.primary_key or column.name.endswith("_id") or column.name == "entity"
    ]
    query = select(*dict.fromkeys((*texts, *others))).where(or_(*(column != "" for column in texts)))
    return [
        row._mapping
        for row in connection.execute(query.execution_options(yield_per=5000))
        if "\\" in (joined := " | ".join(filter(None, row[: len(texts)]))) or mention.search(joined)
    ]


def _forget_answers(connection: Connection, mention: re.Pattern[str]) -> None:
    """Whole, since a remembered answer with a gap in it would be applied to the next file."""
    for signature, options in connection.execute(select(t.table(t.SavedMapping))).all():
        if mention.search(signature) or mention.search(repr(json.loads(options)).replace("\\n", " ")):
            connection.execute(delete(t.SavedMapping).where(t.SavedMapping.signature == signature))


def _renew_letters(connection: Connection, letter_ids: Collection[int]) -> list[str]:
    """Gives the numbers of those that have a PDF, which may quote what their figures did."""
    query = select(t.Letter.id, t.Letter.number, t.Letter.figures, t.Letter.pdf)
    rows = connection.execute(query.where(among(connection, t.Letter.id, letter_ids)).order_by(t.Letter.id)).all()
    for letter_id, number, figures, pdf in rows:
        checksum = letters.checksum(number, figures, pdf)
        connection.execute(update(t.Letter).where(t.Letter.id == letter_id).values(checksum=checksum))
    return [row.number for row in rows if row.pdf]


def cut_out_mentions(
    connection: Connection, known: set[str], point_id: int, kept_letter_ids: Collection[int]
) -> list[str]:
    """Call it once the customer's contracts are anonymous. Gives the numbers of others' letters that quoted them.

    What another customer bears too stays in that customer's records. That, and a name of one word, also stay in
    outages that did not touch the point.
    """
    for operator in connection.execute(select(t.table(t.Operator))).mappings():
        known = known - anonymity.identifiers([{**operator, "customer": operator["name"]}])
    anything = anonymity.pattern(known)
    bearers = {
        (contract["point_id"], contract[name])
        for contract in identities(connection)
        for name in anonymity.IDENTITY_FIELDS
        if anything.search(contract[name])
    }
    borne = " | ".join({text for _point_id, text in bearers})
    unique = {name for name in known if not anonymity.is_one_word(name) and not anonymity.pattern([name]).search(borne)}
    certain = anonymity.pattern(unique)
    namesakes = _at_points(connection, {bearer for bearer, _text in bearers})
    own_outages = _outages_at(connection, point_id)
    _forget_answers(connection, anything)
    changed: dict[str, list[RowMapping]] = {"stage": [], "letter": []}
    for table in t.METADATA.sorted_tables:
        if table.name in _SPARED_TABLES or not _texts(table):
            continue
        for row in _mentioning(connection, table, anything):
            if table.name != "history" and _is_about(table, row, {"letter": kept_letter_ids}):
                continue
            is_far = row.get("entity", table.name) in _OF_OUTAGES and not _is_about(table, row, own_outages)
            mention = certain if is_far or _is_about(table, row, namesakes) else anything
            old = {column.name: row[column.name] for column in _texts(table) if row[column.name]}
            if (new := {name: anonymity.redacted(text, mention) for name, text in old.items()}) != old:
                key = (column == row[column.name] for column in table.primary_key)
                connection.execute(update(table).where(*key).values(new))
                changed.setdefault(table.name, []).append(row)
    outages.renew_summaries(connection, {row["outage_id"] for row in changed["stage"]})
    return _renew_letters(connection, [row["id"] for row in changed["letter"]])


# Overwrites a customer's personal data, in permanent records too.


def _without_shared_letters(held: Holdings) -> Holdings:
    """They stay whole, with their events and e-mail, until the last customer whom they cover goes."""
    shared = held.shared_letter_ids
    records = dict(held.records)
    for name, column in (("letter", "id"), ("letter_event", "letter_id"), ("message", "letter_id")):
        records[name] = [record for record in records[name] if record[column] not in shared]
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
    entries = {entry.id: entry for entry in held.history if entry.action != "anonymised"}
    reasons = {(entry.at, entry.reason) for entry in entries.values()}
    wanted = or_(t.History.point_id == held.point.id, among(connection, t.History.id, entries))
    for entry in history.load(connection, wanted):
        new = entry
        if (entry.at, entry.reason) in reasons and entry.action != "anonymised":
            new = new._replace(reason="")
        if entry.id in entries and entry.entity not in ("point", "former_place"):
            if entries[entry.id].before:
                new = new._replace(before=anonymity.anonymous_image(entry.before, name, t.SCHEMA.get(entry.entity)))
            if entries[entry.id].after:
                new = new._replace(after=anonymity.anonymous_image(entry.after, name, t.SCHEMA.get(entry.entity)))
        if new != entry:
            history.overwrite(connection, new)


def erase(connection: Connection, held: Holdings, name: str) -> list[str]:
    """Gives the numbers of others' letters that quoted the customer."""
    images = [image for entry in held.history if entry.entity == "contract" for image in (entry.before, entry.after)]
    known = anonymity.identifiers((*held.records["contract"], *images))
    held = _without_shared_letters(held)
    stored_facts.put_all(connection, [anonymity.renamed_contract(contract, name) for contract in held.contracts])
    _rows(connection, held)
    points.renew_search(connection, [held.point.id])
    _letters(connection, held, name)
    _own_history(connection, held, name)
    return cut_out_mentions(connection, known, held.point.id, held.shared_letter_ids) if known else []


def compact(database: Database) -> bool:
    """Old bytes stay in free pages and in the WAL until both are written anew. False if a reader held on to them."""
    if database.path:
        return database.vacuum()
    with in_plain_words(), database.engine.connect() as connection:
        names = ", ".join(TABLES_WITH_TEXT)
        connection.execution_options(isolation_level="AUTOCOMMIT").exec_driver_sql(f"VACUUM ANALYZE {names}")
    return True
