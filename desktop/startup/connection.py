"""Choosing the register, and setting up a server."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.desk import WAIT, Desk
from desktop.widgets import ask
from desktop.widgets.basics import button
from desktop.widgets.form_dialog import Entry, FormDialog
from models.errors import Refusal
from models.inputs.fields import YES_NO, Field
from resources.i18n import N_, _
from services import forms
from services.register import preferences, server_setup
from services.register.opening import open_register
from services.register.register import Register

_SERVER = (
    Field("host", "", N_("Server"), required=True),
    Field("port", "", N_("Port"), "integer", required=True),
    Field("database", "", N_("Database"), required=True),
    Field("user", "", N_("User name"), required=True),
)
_PASSWORD = Field("password", "", N_("Password"), "password")
_KEEP = Field("keep", "", N_("Keep the password in the system's keyring"), "choice", choices=YES_NO)
_USUAL = {"host": "localhost", "port": "5432", "database": "bonifikata"}


def _address(texts: Mapping[str, str]) -> str:
    values = forms.parse(_SERVER, texts)
    if not 0 < values["port"] < 65536:
        raise Refusal(_("This number is too large."), "port")
    return server_setup.ServerAddress(**values).location


def open_file(parent: QWidget, opened: Callable[[Register], object], path: str = "") -> None:
    def work(_progress: object) -> Register:
        register = open_register(location, wait=WAIT)
        preferences.put(database=location)
        return register

    chosen = path or ask.save_path(parent, "bonifikata", ".sqlite", confirm_overwrite=False)
    if location := str(chosen or ""):
        tasks.busy(parent, work, opened)


def connect(
    parent: QWidget | None, location: str, opened: Callable[[Register], object], problem: str = ""
) -> FormDialog:
    def sign_in(entry: Entry) -> tuple[Register, bool]:
        address, password = _address(entry.texts), entry.texts["password"]
        register, keep = open_register(address, password or None, wait=WAIT), entry.texts["keep"] == "tak"
        preferences.put(database=address)
        kept = preferences.keep_password(address, password if keep else None) if password else True
        return register, kept or not keep

    def signed_in(result: tuple[Register, bool]) -> None:
        if not result[1]:
            ask.tell(None, _("This system has no keyring, so the password was not kept."))
        opened(result[0])

    try:
        values: Mapping[str, Any] = server_setup.ServerAddress.of(location)._asdict()
    except Refusal:
        values = _USUAL
    dialog = FormDialog(
        parent,
        None,
        _("Connect to PostgreSQL"),
        [(*_SERVER, _PASSWORD, _KEEP)],
        sign_in,
        signed_in,
        values,
        action=_("Connect"),
    )
    dialog.has_unsaved_work = lambda: False  # type: ignore[method-assign]
    dialog.notice.say(problem)
    dialog.open()
    return dialog


def set_up_server(parent: QWidget, desk: Desk) -> FormDialog:
    """Create the database, move this register into it, and carry on there as its administrator."""
    admin = (
        Field("name", "", N_("First administrator"), required=True),
        Field("new_password", "", N_("New password"), "password"),
    )
    move = Field("move", "", N_("Move this register's data into it"), "choice", choices=YES_NO, default=True)

    def work(entry: Entry) -> Register:
        texts = entry.texts
        name = forms.value(admin[0], texts["name"])
        try:
            server_setup.set_up(_address(texts), texts["password"] or None, name, texts["new_password"])
        except Refusal as refusal:
            raise Refusal(
                [each._replace(field=each.field.replace("password", "new_password")) for each in refusal.problems]
            ) from None
        register = open_register(address := _address({**texts, "user": name}), texts["new_password"], wait=WAIT)
        try:
            if texts["move"] == "tak":
                server_setup.move(desk.register.name, register, entry.progress)
        except BaseException:
            register.close()
            raise
        preferences.put(database=address)
        return register

    intro = _("Sign in as the server's superuser. The database and its roles are created, and the copy is verified.")
    dialog = FormDialog(
        parent,
        None,
        _("Set up a PostgreSQL server"),
        [(*_SERVER, _PASSWORD, *admin, move)],
        work,
        desk.replaced.emit,
        _USUAL | {"user": "postgres"},
        intro=intro,
        action=_("Set up"),
    )
    dialog.open()
    return dialog


def buttons(parent: QWidget, opened: Callable[[Register], object], location: str = "") -> tuple[QWidget, QWidget]:
    return button(_("Connect to PostgreSQL…"), lambda: connect(parent, location, opened)), button(
        _("Open or create a file…"), lambda: open_file(parent, opened)
    )
