"""Ustawienia: the operator, the legal figures, the readings of the law, and the letters' wording."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.facts.page import FactsPage
from desktop.settings.data_page import DataPage, ProfilesPage
from desktop.settings.operator_page import OperatorPage
from desktop.settings.program_page import ProgramPage
from desktop.settings.users_page import UsersPage
from desktop.settings.values_pages import RulesPage, codes_page, mail_page, wording_page
from desktop.widgets.history import HistoryView
from desktop.widgets.screen import Screen, Tabs
from models.roles import Role
from resources.i18n import _


def _pages(desk: Desk) -> list[tuple[str, Callable[[], QWidget]]]:
    no_tariffs = _("No tariffs yet. Service and voltage bonifications need one.")
    pages: list[tuple[str, Callable[[], QWidget]]] = [
        (_("Operator"), lambda: OperatorPage(desk)),
        (_("Prices"), lambda: FactsPage(desk, "prices")),
        (_("Tariffs"), lambda: FactsPage(desk, "tariffs", no_tariffs)),
        (_("Wages"), lambda: FactsPage(desk, "wages")),
        (_("Profiles"), lambda: ProfilesPage(desk)),
        (_("Rules"), lambda: RulesPage(desk)),
        (_("Wording"), lambda: wording_page(desk)),
        (
            _("Cause codes"),
            lambda: FactsPage(desk, "cause-codes", _("No cause codes yet. Add your own, or import them.")),
        ),
        (_("E-mail"), lambda: mail_page(desk)),
        ("CSIRE", lambda: codes_page(desk)),
        (_("Data"), lambda: DataPage(desk)),
        (_("History"), lambda: HistoryView(desk, compact=False)),
    ]
    if desk.register.on_server and desk.can(Role.ADMINISTRATOR):
        pages.append((_("Accounts"), lambda: UsersPage(desk)))
    pages.append((_("Program"), lambda: ProgramPage(desk)))
    return pages


def page_titles(desk: Desk) -> list[str]:
    return [title for title, _make in _pages(desk)]


class Settings(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.tabs = Tabs(_("Settings"), _pages(desk))
        self.arrange(_("Settings"), self.tabs)

    def refresh(self) -> None:
        self.tabs.refresh()

    def reveal(self, target: str) -> None:
        """`target` is a page's title."""
        self.tabs.setCurrentIndex(page_titles(self.desk).index(target))
