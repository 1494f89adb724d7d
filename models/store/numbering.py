"""Letter numbers never repeat, even those of letters that this register does not hold.

A mark says that the numbers of a year up to a serial were used elsewhere, that letters may have been lost, that the
register was moved to a server, or that an administrator has since confirmed the last number.
"""

import re

from sqlalchemy import Connection, func, select

from models.results.letters import NumberMark
from models.store import facts as stored_facts
from models.store import tables as t

USED = "used"
LOST = "lost"
MOVED = "moved"
CONFIRMED = "confirmed"


def number(year: int, serial: int) -> str:
    return f"BON/{year}/{serial:05}"


def parse(text: str) -> tuple[int, int] | None:
    """The year and serial of a number in this program's form."""
    match = re.fullmatch(r"BON[/-](\d{4})[/-](\d{1,7})", text.strip(), re.IGNORECASE | re.ASCII)
    return (int(match[1]), int(match[2])) if match else None


def add(connection: Connection, mark: NumberMark) -> None:
    stored_facts.add(connection, [mark])


def marks(connection: Connection) -> list[NumberMark]:
    return stored_facts.load(connection, NumberMark)


def last_serials(connection: Connection) -> dict[int, int]:
    """By year."""
    serials = dict(connection.execute(select(t.Letter.year, func.max(t.Letter.serial)).group_by(t.Letter.year)).all())
    for mark in marks(connection):
        if mark.serial:
            serials[mark.year] = max(mark.serial, serials.get(mark.year, 0))
    return serials


def reserve(connection: Connection, year: int, serial: int, who: str, at: int) -> bool:
    """Note that a number was used elsewhere. False if it would not have been given anyway."""
    if is_new := serial > last_serials(connection).get(year, 0):
        add(connection, NumberMark(USED, who, at, year, serial))
    return is_new


def block(connection: Connection) -> str:
    """`LOST` or `MOVED` while that stops issuing, and otherwise empty."""
    events = [CONFIRMED, *(mark.event for mark in marks(connection) if mark.event != USED)]
    return "" if events[-1] == CONFIRMED else events[-1]


def years_with_gaps(connection: Connection) -> list[int]:
    """A gap that ends at a marked number is none."""
    marked = {(mark.year, mark.serial) for mark in marks(connection)}
    stored = set(connection.execute(select(t.Letter.year, t.Letter.serial)).all())
    known = marked.union((year, serial) for year, serial in stored)
    return sorted({year for year, serial in stored if serial > 1 and (year, serial - 1) not in known})
