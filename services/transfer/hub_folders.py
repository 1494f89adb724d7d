"""The two folders through which the operator's gateway and an open window exchange the hub's messages.

The hub's code loads when a folder is first looked into, since the window starts without it.
"""

from pathlib import Path

from models.errors import Refusal
from models.roles import Role
from models.store.faults import of_file
from resources.i18n import _
from services import files
from services.register.background import Refused
from services.register.register import Register
from services.transfer import watching
from services.transfer.watching import Watch

INCOMING, OUTGOING = "hub_incoming", "hub_outgoing"


def choose(register: Register, incoming: str, outgoing: str) -> None:
    folders = {name: watching.checked_folder(text, name) for name, text in ((INCOMING, incoming), (OUTGOING, outgoing))}
    if all(folders.values()) and Path(folders[INCOMING]).samefile(folders[OUTGOING]):
        raise Refusal(_("The two folders must differ."), OUTGOING)
    watching.put_settings(register, **folders)


def outgoing(register: Register) -> Path | None:
    name = watching.setting(register, OUTGOING)
    return Path(name) if name else None


def _take(register: Register, path: Path) -> None:
    from services.hub import receiving

    if notes := receiving.receive(register, [path]).notes:
        raise Refusal(notes)


def _put_away(path: Path) -> None:
    """A copy with no PESEL is kept in its place. It can be received again after a restore."""
    from importers import hub as reader

    if not path.exists():
        raise FileNotFoundError(path)
    files.write(files.folder(path.parent / watching.TAKEN) / path.name, reader.without_pesel(path))
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise of_file(error, path) from None


def incoming() -> Watch:
    return Watch(INCOMING, Role.CARE, (".xml",), _take, _put_away)


class Notices:
    """Sends the notices of suspending and resuming. An answer waits until a clerk has read it."""

    def __init__(self) -> None:
        self._seen: tuple[object, ...] = ()

    def is_on(self, register: Register) -> bool:
        return register.can(Role.CARE) and outgoing(register) is not None

    def look(self, register: Register) -> list[Refused]:
        from services.hub import receiving, sending

        folder, when = outgoing(register), register.when()
        state = register.revision(), when.today
        if folder is None or state == self._seen:
            return []
        try:
            receiving.match_waiting(register)
            with register.read() as connection:
                ready = sending.notices(connection, when)
            if ready:
                watching.checked_folder(str(folder), OUTGOING)  # A share that is gone must not be made anew here.
                sending.send(register, folder, with_answers=False)
        except Refusal as refusal:
            return [Refused(folder, str(refusal))]
        self._seen = state
        return []
