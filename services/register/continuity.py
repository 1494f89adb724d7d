"""Whether a database is its register's latest state. One that may be behind must not issue or hand over.

It may be behind if it is a backup, if it is marked so, or if this computer has seen the same register further on.
What the computer has seen is kept in the data folder, by the register's identity, and names no person.
"""

import hashlib
import json
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from more_itertools import map_reduce

from models.errors import Refusal
from models.results.letters import NumberMark
from models.rules.anonymity import is_anonymous
from models.rules.records import Contract, Point
from models.store import facts as stored_facts
from models.store import handovers, history, identity, numbering
from models.store.database import Connection, Database
from resources.i18n import _
from services.register import preferences
from services.register.change import Change


class Reach(NamedTuple):
    """How far the numbering has come."""

    serials: dict[int, int]
    """The last letter's, by year."""
    handover: int

    def is_behind(self, other: "Reach") -> bool:
        return self.joined(other) != self

    def joined(self, other: "Reach") -> "Reach":
        years = self.serials.keys() | other.serials.keys()
        serials = {year: max(self.serials.get(year, 0), other.serials.get(year, 0)) for year in years}
        return Reach(serials, max(self.handover, other.handover))


class _Seen(NamedTuple):
    reach: Reach
    confirmations: frozenset[str]
    anonymised: dict[str, str]
    """Each customer's last day, by `_customer_key`."""


def reach(connection: Connection) -> Reach:
    return Reach(numbering.last_serials(connection), handovers.last_id(connection))


def _path(connection: Connection) -> Path:
    return preferences.home() / "registers" / f"{identity.of(connection)}.json"


def _load(path: Path) -> _Seen:
    with suppress(OSError, ValueError, KeyError, TypeError):
        kept = json.loads(path.read_bytes())
        seen = Reach(dict(kept["serials"]), kept["handover"])
        return _Seen(seen, frozenset(kept["confirmations"]), dict(kept["anonymised"]))
    return _Seen(Reach({}, 0), frozenset(), {})


def _confirmations(connection: Connection) -> frozenset[str]:
    marks = enumerate(numbering.marks(connection))
    return frozenset(f"{place}/{mark.at}" for place, mark in marks if mark.event == numbering.CONFIRMED)


def furthest_seen(connection: Connection) -> Reach:
    """A confirmation that is new to this computer outweighs all that it has seen."""
    seen, present = _load(_path(connection)), reach(connection)
    return present.joined(seen.reach) if _confirmations(connection) <= seen.confirmations else present


def _contracts(connection: Connection, customer_ids: set[int]) -> dict[int, list[Contract]]:
    contracts = stored_facts.having(connection, Contract, "customer_id", customer_ids)
    in_order = sorted(contracts, key=lambda contract: contract.first_day or date.min)
    return map_reduce(in_order, lambda contract: contract.customer_id)


def _customer_key(connection: Connection, first: Contract) -> str:
    """An old copy may give the same id to another customer, but not with the same point and first day."""
    (point,) = stored_facts.having(connection, Point, "id", [first.point_id])
    where = f"{point.ppe} {first.first_day}"
    return f"{first.customer_id}/{hashlib.sha256(where.encode()).hexdigest()[:16]}"


def _customer_ids(seen: _Seen) -> set[int]:
    return {int(key.partition("/")[0]) for key in seen.anonymised}


def undone_anonymisations(connection: Connection) -> dict[int, date]:
    """The customers whom this computer has seen anonymised and the database still names, with their last days."""
    seen = _load(_path(connection))
    return {
        customer_id: date.fromisoformat(last_day)
        for customer_id, contracts in _contracts(connection, _customer_ids(seen)).items()
        if not is_anonymous(contracts[-1])
        and (last_day := seen.anonymised.get(_customer_key(connection, contracts[0])))
    }


def note(database: Database) -> None:
    """Remember how far the register has come. A failure stops no work, and the next note makes up for it."""
    with suppress(Refusal), database.read() as connection:
        seen = _load(path := _path(connection))
        erased = {entry.entity_id for entry in history.of_action(connection, "customer", "anonymised")}
        anonymised = seen.anonymised | {
            _customer_key(connection, contracts[0]): str(contracts[-1].last_day or date.max)
            for contracts in _contracts(connection, erased - _customer_ids(seen)).values()
        }
        now = _Seen(furthest_seen(connection), seen.confirmations | _confirmations(connection), anonymised)
        if now != seen:
            numbers = {"serials": sorted(now.reach.serials.items()), "handover": now.reach.handover}
            preferences.keep(path, numbers | {"confirmations": sorted(now.confirmations), "anonymised": anonymised})


def block(connection: Connection) -> str:
    """`numbering.LOST` or `numbering.MOVED` while issuing waits for the last number, and otherwise empty."""
    if marked := numbering.block(connection):
        return marked
    is_behind = identity.is_backup(connection) or reach(connection).is_behind(furthest_seen(connection))
    return numbering.LOST if is_behind else ""


def moved_advice() -> str:
    return _(
        "This file was moved to PostgreSQL, so nothing can be saved in it and it is not backed up. Connect to the "
        "server under Settings, Program. To go back to the file, an administrator confirms the last letter's number."
    )


def require_not_moved(connection: Connection) -> None:
    if numbering.block(connection) == numbering.MOVED:
        raise Refusal(moved_advice())


def mark_behind(change: Change) -> None:
    numbering.add(change.connection, NumberMark(numbering.LOST, change.who, change.at))


def begin_write(change: Change, even_if_moved: bool = False) -> None:
    """A moved file is refused. A backup that is written to becomes a register, which may be behind."""
    if not even_if_moved:
        require_not_moved(change.connection)
    identity.establish(change.connection, change.who, change.at)
    if identity.is_backup(change.connection):
        identity.set_backup(change.connection, False)
        mark_behind(change)
