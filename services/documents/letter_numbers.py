"""After a register was lost, nothing is issued until an administrator has said which numbers are taken."""

from collections.abc import Sequence

from models.errors import Refusal
from models.roles import Role
from models.rules.calendar import day_of
from models.store import numbering
from models.store.database import Connection
from resources.i18n import _
from services.register.register import Register


def blocked_advice() -> str:
    return _(
        "The register was restored in place of one that could not be read, so later letters and hand-overs may be "
        "missing. Nothing can be issued or handed over until an administrator confirms the last letter's number: "
        "under Settings, Data, or with “letters confirm-last NUMBER”."
    )


def require_confirmed(connection: Connection) -> None:
    if numbering.is_blocked(connection):
        raise Refusal(blocked_advice())


def is_blocked(register: Register) -> bool:
    with register.read() as connection:
        return numbering.is_blocked(connection)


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
