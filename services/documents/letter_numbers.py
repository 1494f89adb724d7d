"""A register that may be behind issues nothing until an administrator has said which numbers are taken."""

from collections.abc import Iterator, Sequence

from models.errors import Refusal
from models.results.letters import NumberMark
from models.results.questions import Question
from models.roles import Role
from models.rules.calendar import DAY, day_of
from models.rules.ledger import standing
from models.store import ledger, letters, numbering
from models.store.database import Connection
from resources.i18n import _, n_
from services.register import continuity
from services.register.register import Register

_REMEMBERED = 90 * DAY
"""Not every lost letter granted money, so the warning cannot wait for all of them."""


def blocked_advice() -> str:
    return _(
        "This register may lack later letters and hand-overs: it is a backup or an older copy, or stands in place of "
        "one that was lost. Nothing can be issued or handed over until an administrator confirms the last letter's "
        "number: under Settings, Data, or with “letters confirm-last NUMBER”."
    )


def require_confirmed(connection: Connection) -> None:
    if block := continuity.block(connection):
        raise Refusal(continuity.moved_advice() if block == numbering.MOVED else blocked_advice())


def block_warning(register: Register) -> str:
    """Empty unless issuing waits for the last number."""
    with register.read() as connection:
        block = continuity.block(connection)
    if block:  # Another program may have issued a letter since that view was taken.
        with register.read() as connection:
            block = continuity.block(connection)
    if block == numbering.MOVED:
        return continuity.moved_advice()
    return block and _("This register may lack later letters. Issuing waits until its last number is confirmed.")


def is_blocked(register: Register) -> bool:
    return bool(block_warning(register))


def last_known(register: Register) -> str:
    """Empty if no number was ever given."""
    with register.read() as connection:
        serials = numbering.last_serials(connection)
    return numbering.number(*max(serials.items())) if serials else ""


def _doubts(connection: Connection) -> Iterator[str]:
    """What speaks against issuing again from the numbers that the register now has."""
    if numbering.block(connection) == numbering.MOVED:
        yield _("This file was moved to PostgreSQL. If the server is still in use, both will pay the same amounts.")
    present, seen = continuity.reach(connection), continuity.furthest_seen(connection)
    for year, serial in sorted(seen.serials.items()):
        if serial > present.serials.get(year, 0):
            yield _(
                "This computer has seen letter {number} in this register. Numbers up to it would be given again.",
                number=numbering.number(year, serial),
            )
    if seen.handover > present.handover:
        yield _(
            "This computer has seen hand-over {number}, which this register lacks. Billing would get its amounts "
            "again with the next hand-over.",
            number=seen.handover,
        )


def confirm_last(register: Register, numbers: Sequence[str]) -> None:
    """`numbers` are the last that went out: one for each year since the backup, or none if no letter ever did."""
    with register.write(Role.ADMINISTRATOR, even_if_moved=True) as change:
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
        for doubt in _doubts(change.connection):
            change.ask(Question(doubt, action=_("Confirm")))
        numbering.add(change.connection, NumberMark(numbering.CONFIRMED, change.who, change.at))
        change.log("confirmed", "register", 0, after={"number": ", ".join(numbers)})


def unaccounted(connection: Connection, now: int) -> list[str]:
    marks = numbering.marks(connection)
    confirmed = {
        number_mark.at
        for number_mark in marks
        if number_mark.event == numbering.CONFIRMED and now - number_mark.at < _REMEMBERED
    }
    if not confirmed:
        return []
    held = set(filter(None, map(numbering.parse, letters.checksums(connection))))
    held |= {
        (number_mark.year, number_mark.serial)
        for number_mark in marks
        if number_mark.serial and number_mark.at not in confirmed
    }
    entered = {numbering.parse(entry.number) for entry in standing(ledger.outside(connection))}
    numbers = []
    for mark in (number_mark for number_mark in marks if number_mark.serial and number_mark.at in confirmed):
        known = max((serial for year, serial in held if year == mark.year and serial < mark.serial), default=0)
        lost = ((mark.year, serial) for serial in range(known + 1, mark.serial + 1))
        numbers += [numbering.number(*position) for position in lost if position not in entered]
    return numbers


def loss_warning(register: Register) -> str:
    """Empty unless letters were lately lost and have not been entered since."""
    with register.read() as connection:
        lost = unaccounted(connection, register.clock())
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
    letter_id = letters.id_of(connection, number.strip().upper())
    if letter_id is None:
        raise Refusal(_("There is no such letter."))
    return letter_id
