"""Ustawienia: the operator, the legal figures, the readings of the law, and the letters' wording."""

from desktop.desk import Desk
from desktop.facts.page import FactsPage
from desktop.settings.data_page import DataPage
from desktop.settings.operator_page import OperatorPage
from desktop.settings.program_page import ProgramPage
from desktop.settings.users_page import UsersPage
from desktop.settings.values_pages import codes_page, rules_page, wording_page
from desktop.widgets.history import HistoryView
from desktop.widgets.screen import Screen, Tabs
from models.roles import Role
from resources.i18n import _


class Settings(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        accounts = (
            [(_("Accounts"), lambda: UsersPage(desk))]
            if self.register.on_server and desk.can(Role.ADMINISTRATOR)
            else []
        )
        self.tabs = Tabs(
            _("Settings"),
            (
                (_("Operator"), lambda: OperatorPage(desk)),
                (_("Prices"), lambda: FactsPage(desk, "prices", "")),
                (
                    _("Tariffs"),
                    lambda: FactsPage(
                        desk, "tariffs", _("No tariffs yet. Service and voltage bonifications need one.")
                    ),
                ),
                (_("Wages"), lambda: FactsPage(desk, "wages", "")),
                (_("Rules"), lambda: rules_page(desk)),
                (_("Wording"), lambda: wording_page(desk)),
                ("CSIRE", lambda: codes_page(desk)),
                (_("Data"), lambda: DataPage(desk)),
                (_("History"), lambda: HistoryView(desk, compact=False)),
                *accounts,
                (_("Program"), lambda: ProgramPage(desk)),
            ),
        )
        self.arrange(_("Settings"), self.tabs)

    def refresh(self) -> None:
        self.tabs.refresh()
