"""The form for news of an outage: the expected return, the crew, the damage, and a note."""

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.widgets.form_dialog import FormDialog
from desktop.widgets.place_inputs import complete
from desktop.widgets.questions import busy
from models.results.outages import OutageDetail
from presentation import formats
from resources.i18n import _
from services.dispatch import open_outages
from services.forms import Leaning
from services.recording import outages


def update_work(parent: QWidget, desk: Desk, outage_id: int) -> None:
    register = desk.register

    def show(detail: OutageDetail, choices: open_outages.Choices) -> None:
        seen = open_outages.work_form_values(detail)
        dialog = FormDialog(
            parent,
            register=register,
            title=_("Outage {number}", number=detail.outage.number),
            groups=[(open_outages.EXPECTED, *open_outages.WORK_FIELDS, open_outages.NOTE)],
            enter_saves=True,
            save=lambda entry: open_outages.update_work(register, outage_id, entry.texts, seen),
            saved=lambda _none: desk.done(),
            values=seen,
            intro=_("Each change is noted in the log with its time."),
        )
        expected = dialog.editor("expected_end")
        expected.keeps_day = False
        expected.leaning = Leaning.FUTURE
        expected.after = lambda: formats.to_minute(register.clock())
        expected.edit.setPlaceholderText(_("14:30, or 2 h from now"))
        complete(dialog.editor("cause_code"), choices.cause_codes)
        complete(dialog.editor("crew"), choices.crews)
        complete(dialog.editor("element"), choices.elements)
        dialog.open()

    busy(
        parent,
        lambda _progress: (outages.detail(register, outage_id), open_outages.work_choices(register)),
        lambda found: show(*found),
    )
