"""Handing granted bonifications to billing, each exactly once."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from models.errors import Refusal
from models.results.handovers import BillingItem, Handed, HandoverEntry
from models.roles import Role
from models.rules.bonifications import total
from models.store import handovers
from presentation import formats
from reports import billing_file
from resources.i18n import _
from services import files
from services.documents import letter_numbers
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
) -> Handed:
    """Write the file and mark its rows. A file already there is kept under a dated name."""

    def recorded() -> str:
        return _(
            "Hand-over {number}, for {amount}, was recorded all the same. Write its file again under Hand-overs, "
            "or with “handover --again {number} --out FILE”.",
            number=number,
            amount=formats.money(total(each.amount for each in items)),
        )

    with files.staged(keep_earlier=True, recorded=recorded) as stage, register.write(Role.CARE) as change:
        connection = change.connection
        letter_numbers.require_confirmed(connection)
        items = handovers.waiting(connection, settings.csire_codes(connection), seller=seller, first=first, last=last)
        if not items:
            raise Refusal(_("Nothing is waiting to be handed over."))
        stage(path).write_bytes(_file_bytes(items, path))
        stage.sync()
        number = handovers.add(connection, {each.entry_id: each.csire_code for each in items}, change.who, change.at)
        change.log("added", "handover", number, after={"files": path.name, "added": len(items)})
    return Handed(number, items, path, stage.kept)


def write_again(register: Register, number: int, path: Path) -> Handed:
    with register.read() as connection:
        items = handovers.handed(connection, number)
    if not items:
        raise Refusal(_("There is no hand-over {number}.", number=number))
    with files.staged(keep_earlier=True) as stage:
        stage(path).write_bytes(_file_bytes(items, path))
    return Handed(number, items, path, stage.kept)


def past(register: Register) -> list[HandoverEntry]:
    with register.read() as connection:
        return handovers.past(connection)
