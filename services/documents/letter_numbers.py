"""After a register was lost or moved, nothing is issued until an administrator has said which numbers are taken."""

from collections.abc import Sequence

from models.errors import Refusal
from models.roles import Role
from models.rules.calendar import DAY, day_of
from models.rules.ledger import standing
from models.store import ledger, letter_lookups, letters, numbering
from models.store.database import Connection
from resources.i18n import _, n_
from services.register.register import Register

_REMEMBERED = 90 * DAY
"""Not every lost letter granted money, so the warning cannot wait for all of them."""


def blocked_advice() -> str:
    return _(
        "The register was restored in place of one that could not be read, so later letters and hand-overs may be "
        "missing. Nothing can be issued or handed over until an administrator confirms the last letter's number: "
        "under Settings, Data, or with “letters confirm-last NUMBER”."
    )


def _moved_advice() -> str:
    return _(
        "This file was moved to PostgreSQL, and what is saved here does not reach the server. Connect to it under "
        "Settings, Program. To issue from the file again, an administrator confirms the last letter's number."
    )


def require_confirmed(connection: Connection) -> None:
    if block := numbering.block(connection):
        raise Refusal(_moved_advice() if block == numbering.MOVED else blocked_advice())


def block_warning(register: Register) -> str:
    """Empty unless issuing waits for the last number."""
    with register.read() as connection:
        block = numbering.block(connection)
    if block == numbering.MOVED:
        return _moved_advice()
    return block and _("The register was restored after a loss. Issuing waits until its last number is confirmed.")


def is_blocked(register: Register) -> bool:
    return bool(block_warning(register))


def last_known(register: Register) -> str:
    """Empty if no number was ever given."""
    with register.read() as connection:
        serials = numbering.last_serials(connection)
    return numbering.number(*max(serials.items())) if serials else ""


def confirm_last(register: Register, numbers: Sequence[str]) -> None:
    """`numbers` are the last that went out: one for each year since the backup, or none if no letter ever did."""
    with register.write(Role.ADMINISTRATOR) as change:
        known = numbering.last_serials(change.connection)
        if known and not numbers:
            raise Refusal(_("Give the number of the last letter that went out."), "number")
        for text in numbers:
            year, serial = numbering.parse(text) or (0, 0)
            if not serial or year > day_of(change.at).year:
                raise Refusal(
                    _(
                        "Write the number as on the letter, such as {example}.",
                        example=numbering.number(day_of(change.at).year, 17),
                    ),
                    "number",
                )
            if serial < known.get(year, 0):
                raise Refusal(
                    _("The register already holds letter {number}.", number=numbering.number(year, known[year])),
                    "number",
                )
            numbering.reserve(change.connection, year, serial, change.who, change.at)
        numbering.add(change.connection, numbering.Mark(numbering.CONFIRMED, change.who, change.at))
        change.log("confirmed", "register", 0, after={"number": ", ".join(numbers)})


def _unaccounted(connection: Connection, now: int) -> list[str]:
    marks = numbering.marks(connection)
    confirmed = {each.at for each in marks if each.event == numbering.CONFIRMED and now - each.at < _REMEMBERED}
    if not confirmed:
        return []
    held = set(filter(None, map(numbering.parse, letters.checksums(connection))))
    held |= {(each.year, each.serial) for each in marks if each.serial and each.at not in confirmed}
    entered = {numbering.parse(each.number) for each in standing(ledger.outside(connection))}
    found = []
    for mark in (each for each in marks if each.serial and each.at in confirmed):
        known = max((serial for year, serial in held if year == mark.year and serial < mark.serial), default=0)
        lost = ((mark.year, serial) for serial in range(known + 1, mark.serial + 1))
        found += [numbering.number(*each) for each in lost if each not in entered]
    return found


def loss_warning(register: Register) -> str:
    """Empty unless letters were lately lost and have not been entered since."""
    with register.read() as connection:
        lost = _unaccounted(connection, register.clock())
    if not lost:
        return ""
    return n_(
        "{count} letter went out but is not in this register ({numbers}). What it granted would be paid "
        "again. Enter it as granted outside this program, or import its hand-over file there.",
        "{count} letters went out but are not in this register ({numbers}). What they granted would be paid"
        " again. Enter it as granted outside this program, or import their hand-over file there.",
        len(lost),
        numbers=" – ".join(dict.fromkeys((lost[0], lost[-1]))),
    )


def id_of(connection: Connection, number: str) -> int:
    """Of the letter whose number was typed."""
    found = letter_lookups.id_of(connection, number.strip().upper())
    if found is None:
        raise Refusal(_("There is no such letter."))
    return found
