"""The forms for a user and for one's own password."""

from PySide6.QtWidgets import QWidget

from desktop.desk import WAIT, Desk
from desktop.widgets.form_dialog import Entry, FormDialog
from models.errors import Refusal
from models.inputs.fields import YES_NO, Field
from models.results.administration import User
from models.roles import Role
from presentation import labels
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

    def save(entry: Entry) -> None:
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

    def save(entry: Entry) -> Register:
        password = entry.texts["password"]
        address = desk.register.name
        if password != entry.texts["again"]:
            raise Refusal(_("The two passwords differ."), "again")
        users.change_password(desk.register, password)
        if preferences.password(address):
            preferences.keep_password(address, password)
        return open_register(address, password, wait=WAIT)

    FormDialog(parent, title=_("Change my password"), groups=[fields], save=save, saved=desk.replaced.emit).open()
