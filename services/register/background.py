"""Work that an open window does by itself every few seconds."""

from pathlib import Path
from typing import NamedTuple, Protocol

from services.register.register import Register


class Refused(NamedTuple):
    path: Path
    why: str


class Job(Protocol):
    def is_on(self, register: Register) -> bool:
        """Asked on the window's own thread, so it reads only this computer's settings."""

    def look(self, register: Register) -> list[Refused]:
        """Does what there is to do. Gives what needs a person."""
