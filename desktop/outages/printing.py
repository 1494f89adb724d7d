"""The day's log."""

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.letters.viewer import Viewer
from desktop.widgets.form_dialog import FormDialog
from models.inputs.shared_fields import DAY
from resources.i18n import _
from services import forms
from services.dispatch import journal


def print_days_log(parent: QWidget, desk: Desk) -> None:
    title = _("The day's log")
    FormDialog(
        parent,
        title=title,
        groups=[[DAY]],
        save=lambda entry: journal.days_log(desk.register, forms.day(entry.texts["day"])),
        saved=lambda data: Viewer(parent, desk, title, data).open(),
        values={"day": desk.register.when().today},
        action=_("Preview"),
    ).open()
