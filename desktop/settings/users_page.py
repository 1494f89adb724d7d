"""The people who may sign in to the server, their passwords, and who holds the write lock."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.desk import WAIT, Desk
from desktop.widgets import ask
from desktop.widgets.actions import Action, Controls
from desktop.widgets.basics import Label, button, card, column, row
from desktop.widgets.form_dialog import FilledForm, FormDialog
from desktop.widgets.questions import busy
from desktop.widgets.table import Table
from models.errors import Refusal
from models.inputs.fields import YES_NO, Field
from models.results.administration import LockHolder, User
from models.roles import Role
from presentation import labels
from presentation.tables import user_tables
from resources.i18n import N_, _
from services.administration import users
from services.administration.opening import open_register
from services.register import preferences
from services.register.register import Register


def edit_user(parent: QWidget, desk: Desk, existing: User | None = None) -> None:
    fields = (
        Field("name", "", N_("User name"), required=True),
        Field("password", "", N_("New password"), "password", hint=N_("empty: unchanged") if existing else ""),
        *(Field(role, "", labels.ROLES[role], "choice", choices=YES_NO) for role in Role),
        Field("active", "", N_("Active"), "choice", choices=YES_NO, default=True),
    )

    def save(entry: FilledForm) -> None:
        users.save_user(
            desk.register,
            name=entry.texts["name"],
            password=entry.texts["password"],
            roles=[role for role in Role if entry.is_ticked(role)],
            active=entry.is_ticked("active"),
            new=existing is None,
        )

    values: dict[str, object] = {}
    if existing:
        values = {"name": existing.name, "active": existing.active, **{str(role): True for role in existing.roles}}
    dialog = FormDialog(
        parent,
        title=_("Account"),
        groups=[fields],
        save=save,
        saved=lambda _none: desk.done(),
        values=values,
        intro=_("An account that is not active loses its roles.") if existing else "",
        headings={next(iter(Role)): _("Roles"), "active": _("Signing in")},
    )
    dialog.forms[0].editors["name"].setReadOnly(existing is not None)
    dialog.open()


def change_password(parent: QWidget, desk: Desk) -> None:
    fields = (Field("password", "", N_("New password"), "password"), Field("again", "", N_("Once more"), "password"))

    def save(entry: FilledForm) -> Register:
        password = entry.texts["password"]
        address = desk.register.name
        if password != entry.texts["again"]:
            raise Refusal(_("The two passwords differ."), "again")
        users.change_password(desk.register, password)
        if preferences.password(address):
            preferences.keep_password(address, password)
        return open_register(address, password, wait=WAIT)

    FormDialog(parent, title=_("Change my password"), groups=[fields], save=save, saved=desk.replaced.emit).open()


class LockCard(QWidget):
    """It looks for itself, since a held lock is no change to the register."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self._controls: Controls[LockHolder] = Controls(desk)
        self._state = Label(_("Loading…"))
        end = self._controls.button(Action(_("End this connection…"), self._confirm))
        self._loader = tasks.Loader(self, self._failed)
        self.setLayout(column(card(Label(_("Write lock"), "heading"), row((self._state, 1), end))))
        timer = QTimer(self, interval=2000)
        timer.timeout.connect(self._look_again)
        timer.start()

    def refresh(self) -> None:
        self._loader.load(lambda _progress: users.lock_holder(self.desk.register), self._show)

    def _look_again(self) -> None:
        if self.isVisible() and self._loader.task is None:
            self.refresh()

    def _show(self, holder: LockHolder | None) -> None:
        self._controls.present(holder)
        self._state.setText(str(holder or _("Nobody holds the write lock.")))

    def _failed(self, refusal: Refusal) -> None:
        self._show(None)
        self._state.setText(str(refusal))

    def _confirm(self, seen: LockHolder) -> None:
        def end() -> None:
            busy(
                self,
                lambda _progress: users.end_connection(self.desk.register, seen),
                lambda ended: self.desk.done(str(ended)),
            )

        warning = _("Ending the connection undoes all of its unfinished work. A long import may still be running.")
        ask.confirm(self, f"{seen} {warning}", _("End the connection"), end)


class UsersPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.table = Table(
            "accounts",
            _("Accounts"),
            source=lambda _query, _progress: user_tables.users(users.all_users(desk.register)),
            identity=lambda key: key.name,
        )
        self.add_button = button(_("Add…"), lambda: edit_user(self, desk), primary=True)
        for control in (
            self.add_button,
            button(_("Edit…"), lambda: edit_user(self, desk, self.table.current())),
        ):
            self.table.tools.addWidget(control)
        self.table.activated.connect(lambda key, _column: edit_user(self, desk, key))
        self.lock = LockCard(desk)
        self.setLayout(column((self.table, 1), self.lock))

    def refresh(self) -> None:
        self.table.refresh()
        self.lock.refresh()
