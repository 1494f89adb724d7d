"""Compares and joins two registers' letters, for a restore."""

from collections import Counter
from collections.abc import Mapping

from sqlalchemy import Connection, insert, select

from models.store import letters
from models.store import tables as t
from models.store.sql import next_id


def differ_by_erasure(one: Connection, one_id: int, other: Connection, other_id: int) -> bool:
    """Whether they are one letter, anonymised in either register."""
    pair = (*letters.load(one, [one_id]), *letters.load(other, [other_id]))
    marks = {(each.document_type, each.day, each.ppe, each.amount, each.who, each.at) for each in pair}
    return len(marks) == 1 and len({each.pdf for each in pair} - {b""}) <= 1


def carry_events(source: Connection, target: Connection, letter_ids: Mapping[int, int]) -> None:
    """`letter_ids` gives each letter's id in `target`. An event's text does not identify it, as it can be erased."""
    table = t.table(t.LetterEvent)
    there = Counter((row.letter_id, row.event, row.day, row.at) for row in target.execute(select(table)))
    first = next_id(target, table)
    lacking: list[dict[str, object]] = []
    for row in source.execute(select(table).order_by(table.c.id)):
        key = (letter_ids[row.letter_id], row.event, row.day, row.at)
        there[key] -= 1
        if there[key] < 0:
            lacking.append(row._asdict() | {"id": first + len(lacking), "letter_id": letter_ids[row.letter_id]})
    if lacking:
        target.execute(insert(table), lacking)
