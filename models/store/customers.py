"""Customers' identities, and which rows are one customer's."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, Connection, and_, func, or_, select, union

from models.results.administration import Holdings, Record
from models.results.history import HistoryEntry, Image
from models.rules.anonymity import NAME_PREFIX, is_anonymous
from models.rules.calendar import day_of
from models.rules.contracts import nearest_contract, of_customer
from models.rules.declaring import Is
from models.rules.records import Contract, Point
from models.searching import phone_digits
from models.store import facts as stored_facts
from models.store import history
from models.store import tables as t
from models.store.sql import among, insert_rows, next_id


def add(connection: Connection, count: int) -> range:
    table = t.table(t.Customer)
    first = next_id(connection, table)
    insert_rows(connection, table, ["id"], ((customer_id,) for customer_id in range(first, first + count)))
    return range(first, first + count)


def keep_ids(connection: Connection, customer_ids: Iterable[int]) -> None:
    """Make sure that these ids exist, so that they are not given again."""
    wanted = set(customer_ids)
    absent = wanted.difference(
        connection.scalars(select(t.Customer.id).where(among(connection, t.Customer.id, wanted)))
    )
    insert_rows(connection, t.table(t.Customer), ["id"], ((customer_id,) for customer_id in sorted(absent)))


def highest_id(connection: Connection) -> int:
    return connection.scalar(select(func.max(t.Customer.id))) or 0


def written_to(connection: Connection, customer_ids: Collection[int]) -> set[int]:
    """Those of these customers who have a letter or a ledger entry."""
    queries = [
        select(model.customer_id).where(among(connection, model.customer_id, customer_ids))
        for model in (t.Letter, t.LedgerEntry)
    ]
    return set(connection.scalars(union(*queries)))


_DAY_COLUMNS = {name: stored.day_field for name, stored in t.SCHEMA.items() if stored.day_field}
"""A point's records, with what says whose each is when it names no customer."""


def _rows(connection: Connection, name: str, **wanted: Iterable[Any]) -> list[Record]:
    """Those in which any of the columns has one of its values."""
    table = t.METADATA.tables[name]
    conditions = (among(connection, table.c[column], values) for column, values in wanted.items())
    internal = t.SCHEMA[name].marked(Is.INTERNAL)
    query = select(*(column for column in table.c if column.name not in internal)).where(or_(*conditions))
    return [row._asdict() for row in connection.execute(query.order_by(table.c.id))]


def _ids(records: Iterable[Record], column: str = "id") -> set[int]:
    return {record[column] for record in records if record[column]}


def _owner(contracts: Sequence[Contract], table: str, record: Record) -> int | None:
    """Of a row or of its image in the history. None if it does not say."""
    if record.get("customer_id"):
        return int(record["customer_id"])
    when = (record.get("first_day") or date.min) if table == "contract" else record.get(_DAY_COLUMNS.get(table, ""))
    if when is None:
        return None
    day = day_of(when) if isinstance(when, int) else date.fromisoformat(str(when))
    return nearest_contract(contracts, day).customer_id


def _calls_without_point(connection: Connection, contracts: Sequence[Contract]) -> list[Record]:
    numbers = {phone_digits(part) for contract in contracts for part in re.split(r"[,;/]", contract.phone)} - {""}
    return [call for call in _rows(connection, "phone_call", digits=numbers) if call["point_id"] is None]


def _covered(connection: Connection, letters: Sequence[Record]) -> set[tuple[int, int | None]]:
    """Pairs of a letter and a customer: its addressee, or one whose account or case elsewhere it settles."""
    letter_ids = _ids(letters)
    addressed = {letter["id"]: letter["point_id"] for letter in letters}
    pairs = {(letter["id"], letter["customer_id"]) for letter in letters}
    pairs |= {
        (entry["letter_id"], entry["customer_id"]) for entry in _rows(connection, "ledger_entry", letter_id=letter_ids)
    }
    items = _rows(connection, "case_item", letter_id=letter_ids)
    for table in ("claim", "request"):
        cases = _rows(connection, table, id=_ids(items, f"{table}_id"))
        contracts = stored_facts.by_point(connection, Contract, _ids(cases, "point_id"))
        owners = {case["id"]: _owner(contracts[case["point_id"]], table, case) for case in cases}
        point_ids = {case["id"]: case["point_id"] for case in cases}
        pairs |= {
            (item["letter_id"], owners[case_id])
            for item in items
            if (case_id := item[f"{table}_id"]) and point_ids[case_id] != addressed[item["letter_id"]]
        }
    return pairs


def _shared(connection: Connection, letters: Sequence[Record], customer_id: int) -> frozenset[int]:
    covered = _covered(connection, letters)
    others = {owner for _letter_id, owner in covered if owner and owner != customer_id}
    contracts = stored_facts.having(connection, Contract, "customer_id", others)
    named = {contract.customer_id for contract in contracts if not is_anonymous(contract)}
    return frozenset(letter_id for letter_id, owner in covered if owner in named)


def _history(
    connection: Connection, contracts: Sequence[Contract], customer_id: int, records: Mapping[str, Sequence[Record]]
) -> list[HistoryEntry]:
    """A record that is still stored says whose its entries are. For one that is gone, its image or its time does."""
    ids_by_table = {name: _ids(rows) for name, rows in records.items()} | {"customer": {customer_id}}
    point_id = contracts[0].point_id
    about: list[ColumnElement[bool]] = [
        and_(t.History.entity == name, among(connection, t.History.entity_id, ids))
        for name, ids in ids_by_table.items()
        if ids
    ]
    entries = history.load(connection, or_(t.History.point_id == point_id, *about))
    stored = {
        name: _ids(_rows(connection, name, id={entry.entity_id for entry in entries if entry.entity == name}))
        for name in ids_by_table
    }

    def is_own(entry: HistoryEntry, image: Image) -> bool:
        if image.get("customer_id"):
            return bool(image["customer_id"] == customer_id)
        if entry.entity_id in stored.get(entry.entity, ()):
            return entry.entity_id in ids_by_table[entry.entity]
        for parent in ("claim", "request", "letter"):
            if parent_id := image.get(f"{parent}_id"):
                return parent_id in ids_by_table[parent]
        owner = _owner(contracts, entry.entity, image) or nearest_contract(contracts, day_of(entry.at)).customer_id
        return owner == customer_id

    matching = []
    for entry in entries:
        before, after = (image if image and is_own(entry, image) else {} for image in (entry.before, entry.after))
        if before or after or (not entry.before and not entry.after and is_own(entry, {})):
            matching.append(entry._replace(before=before, after=after))
    return matching


def holdings_at(connection: Connection, point: Point, contracts: Sequence[Contract], customer_id: int) -> Holdings:
    """`contracts` are all of the point's, in time order."""
    theirs = of_customer(contracts, customer_id)
    records = {"contract": _rows(connection, "contract", customer_id=[customer_id])}
    for name in _DAY_COLUMNS:
        at_point = _rows(connection, name, point_id=[point.id])
        records[name] = [record for record in at_point if _owner(contracts, name, record) == customer_id]
    records["phone_call"] += _calls_without_point(connection, theirs)
    items = _rows(connection, "case_item", claim_id=_ids(records["claim"]), request_id=_ids(records["request"]))
    entries = _rows(connection, "ledger_entry", customer_id=[customer_id])
    letters = _rows(connection, "letter", customer_id=[customer_id], id=_ids((*items, *entries), "letter_id"))
    # A letter that is only to another customer of this point is theirs, whatever file it was put in.
    letters = [letter for letter in letters if letter["customer_id"] == customer_id or letter["point_id"] != point.id]
    records |= {"case_item": items, "ledger_entry": entries, "letter": letters}
    records["hub_record"] = _rows(connection, "hub_record", entry_id=_ids(entries))
    for name in ("letter_event", "message"):
        records[name] = _rows(connection, name, letter_id=_ids(letters))
    entries_about = _history(connection, contracts, customer_id, records)
    return Holdings(point, theirs, records, entries_about, _shared(connection, letters, customer_id))


def anonymous_customers(connection: Connection) -> list[int]:
    contracts = stored_facts.load(connection, Contract, t.Contract.customer.startswith(NAME_PREFIX))
    return sorted({contract.customer_id for contract in contracts if is_anonymous(contract)})
