"""Keeps this computer's folder up to date while a window is open."""

from pathlib import Path

from models.errors import Refusal
from models.roles import Role
from models.rules.calendar import MINUTE
from models.store import history, public
from resources.i18n import _
from services.register import preferences
from services.register.background import Refused
from services.register.register import Register

FOLDER = "page_folder"
RENEWED = 5 * MINUTE
"""The page is written at least this often, since it warns of its age."""


def folder(register: Register) -> str:
    return preferences.of_register(register.name, FOLDER)


class Keeper:
    def __init__(self) -> None:
        self._written: object = None

    def is_on(self, register: Register) -> bool:
        return register.can(Role.DISPATCHER) and bool(folder(register))

    def look(self, register: Register) -> list[Refused]:
        from services.public import publishing  # Slow to load, and few windows publish.

        target = folder(register)
        with register.read() as connection:
            state = (
                target,
                history.revision_of_facts(connection),
                public.revision(connection),
                register.clock() // RENEWED,
            )
        if target and state != self._written:
            try:
                if not Path(target).is_dir():  # A share that is not connected must not be made anew on this disk.
                    raise Refusal(_("The folder “{path}” does not answer.", path=target))
                publishing.publish(register, Path(target))
            except Refusal as refusal:
                return [Refused(Path(), str(refusal))]
            self._written = state
        return []
