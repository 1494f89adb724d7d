"""The form that lets issuing start again in a register that may be behind."""

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.widgets.form_dialog import FormDialog
from desktop.widgets.questions import busy
from models.inputs.fields import Field
from resources.i18n import N_, _
from services.documents import letter_numbers

_NUMBER = Field("number", "", N_("Last number"), hint=N_("as on the letter; one for each year, with commas"))


def confirm_last_number(parent: QWidget, desk: Desk) -> None:
    register = desk.register

    def show(known: str) -> None:
        lines = [
            _(
                "Look in the post book or the printed letters for the last number that went out. Then enter the "
                "letters that this register lacks as granted outside this program, so that they are not paid again."
            )
        ]
        if known:
            lines.append(_("The last number in this register is {number}.", number=known))
        FormDialog(
            parent,
            title=_("Confirm the last number"),
            groups=[[_NUMBER]],
            save=lambda entry: letter_numbers.confirm_last(register, entry.texts["number"].replace(",", " ").split()),
            saved=lambda _none: desk.done(),
            intro="\n".join(lines),
            action=_("Confirm"),
        ).open()

    busy(parent, lambda _progress: letter_numbers.last_known(register), show)
