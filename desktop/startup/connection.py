"""Choosing the register: a file, a server to sign in to, or a server to set up."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from PySide6.QtWidgets import QWidget

from desktop.desk import WAIT, Desk
from desktop.widgets import ask
from desktop.widgets.basics import button
from desktop.widgets.form_dialog import FilledForm, FormDialog
from desktop.widgets.questions import busy
from models.errors import Progress, Refusal
from models.inputs.fields import YES_NO, Field
from resources.i18n import N_, _
from services import forms
from services.administration import server_setup
from services.administration.opening import open_register
from services.register import preferences
from services.register.register import Register

SERVER_FIELDS = (
    Field("host", "", N_("Server"), required=True),
    Field("port", "", N_("Port"), "integer", required=True),
    Field("database", "", N_("Database"), required=True),
    Field("options", "", N_("Options"), hint=N_("usually none; such as sslmode=verify-full")),
    Field("user", "", N_("User name"), required=True),
)
PASSWORD_FIELD = Field("password", "", N_("Password"), "password")
_KEEP = Field("keep", "", N_("Keep the password in the system's keyring"), "choice", choices=YES_NO)
USUAL_SERVER = {"host": "localhost", "port": "5432", "database": "bonifikata"}


def server_location(texts: Mapping[str, str]) -> str:
    values = forms.parse(SERVER_FIELDS, texts)
    if not 0 < values["port"] < 65536:
        raise Refusal(_("This number is too large."), "port")
    return server_setup.ServerAddress(**values).location


def open_file(parent: QWidget, opened: Callable[[Register], object], path: str = "") -> None:
    chosen = path or ask.save_path(parent, "bonifikata", ".sqlite", confirm_overwrite=False)
    if not chosen:
        return
    location = str(chosen)

    def work(_progress: Progress) -> Register:
        register = open_register(location, wait=WAIT)
        preferences.put(database=location)
        return register

    busy(parent, work, opened)


class _SignedIn(NamedTuple):
    register: Register
    keyring_failed: bool


class _SignInDialog(FormDialog):
    def has_unsaved_work(self) -> bool:
        return False


def connect(
    parent: QWidget | None, location: str, opened: Callable[[Register], object], problem: str = ""
) -> FormDialog:
    def sign_in(entry: FilledForm) -> _SignedIn:
        address = server_location(entry.texts)
        password = entry.texts["password"]
        keep = entry.is_ticked("keep")
        register = open_register(address, password or None, wait=WAIT)
        preferences.put(database=address)
        if not password:
            return _SignedIn(register, keyring_failed=False)
        kept = preferences.keep_password(address, password if keep else None)
        return _SignedIn(register, keyring_failed=keep and not kept)

    def signed_in(result: _SignedIn) -> None:
        if result.keyring_failed:
            ask.tell(None, _("This system has no keyring, so the password was not kept."))
        opened(result.register)

    try:
        values: Mapping[str, Any] = server_setup.ServerAddress.of(location)._asdict()
    except Refusal:
        values = USUAL_SERVER
    dialog = _SignInDialog(
        parent,
        title=_("Connect to PostgreSQL"),
        groups=[(*SERVER_FIELDS, PASSWORD_FIELD, _KEEP)],
        save=sign_in,
        saved=signed_in,
        values=values,
        action=_("Connect"),
    )
    dialog.notice.say(problem)
    dialog.open()
    return dialog


def open_register_buttons(
    parent: QWidget, opened: Callable[[Register], object], location: str = ""
) -> tuple[QWidget, QWidget]:
    server = button(_("Connect to PostgreSQL…"), lambda: connect(parent, location, opened))
    file = button(_("Open or create a file…"), lambda: open_file(parent, opened))
    return server, file


_ADMINISTRATOR = Field("name", "", N_("First administrator"), required=True, hint=N_("a new user name, such as admin"))
_NEW_PASSWORD = Field("new_password", "", N_("Their password"), "password", required=True)
_AGAIN = Field("again", "", N_("Once more"), "password", required=True)
_MOVE = Field("move", "", N_("Move this register's data into it"), "choice", choices=YES_NO, default=True)


def set_up_server(parent: QWidget, desk: Desk) -> FormDialog:
    """Create the database, move this register into it, and carry on there as its administrator."""

    def work(entry: FilledForm) -> Register:
        texts = entry.texts
        name = forms.value(_ADMINISTRATOR, texts["name"])
        if texts["new_password"] != texts["again"]:
            raise Refusal(_("The two passwords differ."), "again")
        source = desk.register.name if entry.is_ticked("move") else None
        password = texts["password"] or None
        try:
            server_setup.set_up(server_location(texts), password, name, texts["new_password"], source, entry.progress)
        except Refusal as refusal:
            raise Refusal(
                [
                    problem._replace(field=problem.field.replace("password", "new_password"))
                    for problem in refusal.problems
                ]
            ) from None
        address = server_location({**texts, "user": name})
        try:
            register = open_register(address, texts["new_password"], wait=WAIT)
        except Refusal as refusal:
            ready = _("The server is ready, but signing in to it failed. Put that right, then connect to it.")
            raise Refusal(f"{ready} {refusal}") from None
        preferences.put(database=address)
        return register

    intro = _(
        "Sign in as the server's superuser, or with an account that may create databases and roles. The database "
        "and its roles are created, and the copy is verified."
    )
    dialog = FormDialog(
        parent,
        title=_("Set up a PostgreSQL server"),
        groups=[(*SERVER_FIELDS, PASSWORD_FIELD, _ADMINISTRATOR, _NEW_PASSWORD, _AGAIN, _MOVE)],
        save=work,
        saved=desk.replaced.emit,
        values=USUAL_SERVER | {"user": "postgres"},
        intro=intro,
        action=_("Set up"),
    )
    dialog.open()
    return dialog
