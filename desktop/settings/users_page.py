"""The people who may sign in to the server."""

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.settings import user_forms
from desktop.settings.lock_card import LockCard
from desktop.widgets.basics import button, column
from desktop.widgets.table import Table
from presentation.tables import user_tables
from resources.i18n import _
from services.administration import users


class UsersPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.table = Table(
            "accounts",
            _("Accounts"),
            source=lambda _query, _progress: user_tables.users(users.all_users(desk.register)),
            identity=lambda key: key.name,
        )
        self.add_button = button(_("Add…"), lambda: user_forms.edit_user(self, desk), primary=True)
        for each in (
            self.add_button,
            button(_("Edit…"), lambda: user_forms.edit_user(self, desk, self.table.current())),
        ):
            self.table.tools.addWidget(each)
        self.table.activated.connect(lambda key, _column: user_forms.edit_user(self, desk, key))
        self.lock = LockCard(desk)
        self.setLayout(column((self.table, 1), self.lock))

    def refresh(self) -> None:
        self.table.refresh()
        self.lock.refresh()
