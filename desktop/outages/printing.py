"""The day's log and the shift's hand-over report."""

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.letters.viewer import Viewer
from desktop.widgets.form_dialog import FormDialog
from models.inputs.shared_fields import DAY
from models.rules.calendar import HOUR
from resources.i18n import _
from services import forms
from services.dispatch import journal
from services.forms import Leaning

_USUAL_SHIFT = 12 * HOUR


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


def hand_over_shift(parent: QWidget, desk: Desk) -> None:
    register = desk.register
    title = _("Shift hand-over")
    began = register.clock() - _USUAL_SHIFT
    dialog: FormDialog = FormDialog(
        parent,
        register=register,
        title=title,
        groups=[journal.SHIFT_FIELDS],
        save=lambda entry: journal.hand_over_report(register, entry.texts),
        saved=lambda data: Viewer(dialog, desk, title, data).open(),
        values={"start": began - began % HOUR, "leaving": register.user},
        stay_open=True,
        action=_("Preview"),
    )
    dialog.editor("start").keeps_day = False
    dialog.editor("start").leaning = Leaning.PAST
    dialog.open()
