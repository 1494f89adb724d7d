"""Handing granted bonifications to billing, each exactly once."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from models.errors import Refusal
from models.results.letters import BillingItem, HandoverEntry
from models.roles import Role
from models.store import handovers
from reports import billing_file
from resources.i18n import _
from services import files
from services.register import settings
from services.register.register import Register


def waiting(
    register: Register, seller: str | None = None, first: date | None = None, last: date | None = None
) -> list[BillingItem]:
    """What letters of those days granted and billing has not had. `seller` None is all; empty is no seller."""
    with register.read() as connection:
        return handovers.waiting(connection, settings.csire_codes(connection), seller=seller, first=first, last=last)


def _file_bytes(items: Sequence[BillingItem], path: Path) -> bytes:
    as_csv = files.format_of(path, ".xlsx", ".csv") == ".csv"
    return billing_file.as_csv(items) if as_csv else billing_file.as_xlsx(items)


def hand_over(
    register: Register, path: Path, seller: str | None = None, first: date | None = None, last: date | None = None
) -> tuple[int, list[BillingItem]]:
    """Write the file and mark its rows, both or neither. Gives the hand-over's number and its rows."""
    with files.staged() as stage, register.write(Role.CARE) as change:
        connection = change.connection
        items = handovers.waiting(connection, settings.csire_codes(connection), seller=seller, first=first, last=last)
        if not items:
            raise Refusal(_("Nothing is waiting to be handed over."))
        stage(path).write_bytes(_file_bytes(items, path))
        handover_id = handovers.add(connection, items, change.who, change.at)
        change.log("added", "handover", handover_id, after={"files": path.name, "added": len(items)})
    return handover_id, items


def write_again(register: Register, handover_id: int, path: Path) -> Path:
    with register.read() as connection:
        return files.write(path, _file_bytes(handovers.handed(connection, handover_id), path))


def past(register: Register) -> list[HandoverEntry]:
    with register.read() as connection:
        return handovers.past(connection)
