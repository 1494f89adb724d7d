"""What every screen and dialog is given: the register, and ways to reach the rest of the window."""

from enum import StrEnum, auto
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from models.results.year_end import Duty
from models.roles import Role
from resources.i18n import N_, _
from services.register.register import Register

WAIT = 8
"""Seconds that a clerk's save waits for others before it says so."""


class Section(StrEnum):
    """The screens, in the sidebar's order."""

    DASHBOARD = auto()
    CALLS = auto()
    OUTAGES = auto()
    NETWORK = auto()
    POINTS = auto()
    SUSPENSIONS = auto()
    CASES = auto()
    BONIFICATIONS = auto()
    LETTERS = auto()
    HUB = auto()
    REPORTS = auto()
    SETTINGS = auto()


class SidebarItem(NamedTuple):
    title: str
    icon: str


SIDEBAR_ITEMS = {
    Section.DASHBOARD: SidebarItem(N_("Dashboard"), "layout-dashboard"),
    Section.CALLS: SidebarItem(N_("Calls"), "phone"),
    Section.OUTAGES: SidebarItem(N_("Outages"), "zap-off"),
    Section.NETWORK: SidebarItem(N_("Network"), "network"),
    Section.POINTS: SidebarItem(N_("Delivery points"), "map-pin"),
    Section.SUSPENSIONS: SidebarItem(N_("Suspensions"), "circle-minus"),
    Section.CASES: SidebarItem(N_("Cases"), "inbox"),
    Section.BONIFICATIONS: SidebarItem(N_("Bonifications"), "coins"),
    Section.LETTERS: SidebarItem(N_("Letters"), "mail"),
    Section.HUB: SidebarItem(N_("CSIRE"), "move-horizontal"),
    Section.REPORTS: SidebarItem(N_("Reports"), "chart-column"),
    Section.SETTINGS: SidebarItem(N_("Settings"), "settings"),
}


class EverythingDue:
    """The preview of all the letters that are due."""


class CardBalance(NamedTuple):
    """A customer's card, open at the account."""

    customer_id: int


class UnrecordedNotices(NamedTuple):
    """The log, narrowed to a year's planned outages whose notice is not recorded."""

    year: int


class YearDuty(NamedTuple):
    """A year's report, with the form for one of its duties."""

    year: int
    duty: Duty


class Desk(QObject):
    changed = Signal()
    """This user changed the register."""
    said = Signal(str)
    wanted = Signal(object, object)
    """A `Section`, and what to show there."""
    rang = Signal(QWidget)
    """F2 was pressed in this dialog, which keeps the window's own keys from working."""
    replaced = Signal(object)
    """A register to work on instead, or None to rebuild the window for the same one."""

    def __init__(self, window: QWidget, register: Register) -> None:
        super().__init__(window)
        self.window = window
        self.register = register

    def can(self, role: Role) -> bool:
        return self.register.can(role)

    def done(self, message: str = "") -> None:
        self.said.emit(message or _("Saved."))
        self.changed.emit()

    def wrote(self, path: Path) -> None:
        self.said.emit(_("Saved: {path}", path=path))

    def go(self, section: Section, target: object = None) -> None:
        self.wanted.emit(section, target)
