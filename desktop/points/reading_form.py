"""The form for one typed reading."""

from datetime import date

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.widgets.form_dialog import FormDialog
from models.inputs.datasets import DATASETS
from models.rules.calendar import day_end, day_start
from resources.i18n import _


def add_reading(parent: QWidget, desk: Desk, ppe: str, day: date | None = None) -> FormDialog:
    from services.transfer.imports.typed_reading import enter_reading  # Loaded on use, so that screens open sooner.

    values: dict[str, object] = {"ppe": ppe}
    if day:
        values |= {"start": day_start(day), "end": day_end(day)}
    intro = _("The energy drawn in an hour, a day or a billing period. Files of readings come in through Import.")
    dialog = FormDialog(
        parent,
        register=desk.register,
        title=_("Reading"),
        groups=[DATASETS["consumption"].columns],
        save=lambda entry: enter_reading(desk.register, entry.texts, entry.reason, entry.review),
        saved=lambda _none: desk.done(),
        values=values,
        intro=intro,
    )
    dialog.open()
    return dialog
