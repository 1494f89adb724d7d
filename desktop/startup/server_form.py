"""The form that sets up a PostgreSQL server."""

from PySide6.QtWidgets import QWidget

from desktop.desk import WAIT, Desk
from desktop.startup.connection import PASSWORD_FIELD, SERVER_FIELDS, USUAL_SERVER, server_location
from desktop.widgets.form_dialog import Entry, FormDialog
from models.errors import Refusal
from models.inputs.fields import YES_NO, Field
from resources.i18n import N_, _
from services import forms
from services.administration import server_setup
from services.administration.opening import open_register
from services.register import preferences
from services.register.register import Register

_ADMINISTRATOR = Field("name", "", N_("First administrator"), required=True, hint=N_("a new user name, such as admin"))
_NEW_PASSWORD = Field("new_password", "", N_("Their password"), "password", required=True)
_AGAIN = Field("again", "", N_("Once more"), "password", required=True)
_MOVE = Field("move", "", N_("Move this register's data into it"), "choice", choices=YES_NO, default=True)


def set_up_server(parent: QWidget, desk: Desk) -> FormDialog:
    """Create the database, move this register into it, and carry on there as its administrator."""

    def work(entry: Entry) -> Register:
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
                [each._replace(field=each.field.replace("password", "new_password")) for each in refusal.problems]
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
