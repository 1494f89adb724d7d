"""What every screen and dialog is given: the register, and ways to reach the rest of the window."""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from models.roles import Role
from resources.i18n import _
from services.register.register import Register

WAIT = 8
"""Seconds that a clerk's save waits for others before it says so."""


class ImportTarget(NamedTuple):
    """What the import wizard starts with."""

    dataset: str = ""
    ppe: str = ""


class CardBalance(NamedTuple):
    """A customer's card, open at the account."""

    customer_id: int


class Desk(QObject):
    changed = Signal()
    """This user changed the register."""
    said = Signal(str)
    wanted = Signal(str, object)
    """A screen's name, and what to show there."""
    replaced = Signal(object)
    """A register to work on instead, or None to rebuild the window for the same one."""

    def __init__(self, register: Register) -> None:
        super().__init__()
        self.register = register

    def can(self, role: Role) -> bool:
        return self.register.can(role)

    def done(self, message: str = "") -> None:
        self.said.emit(message or _("Saved."))
        self.changed.emit()

    def wrote(self, path: Path) -> None:
        self.said.emit(_("Saved: {path}", path=path))

    def go(self, screen: str, target: object = None) -> None:
        self.wanted.emit(screen, target)
