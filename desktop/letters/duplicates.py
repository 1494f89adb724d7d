"""Previewing and issuing the duplicate of a letter."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.letters.issue_dialog import IssueDialog, warning_text
from desktop.widgets import ask
from resources.i18n import _
from services.documents import issuing
from services.documents.types import duplicate


def preview_duplicate(parent: QWidget, desk: Desk, letter_ids: Sequence[int]) -> None:
    if len(letter_ids) != 1:
        ask.tell(parent, _("Select the one letter that needs a duplicate."))
        return
    plan = duplicate.plan(letter_ids[0])
    about = _("The duplicate has today's name and address, and moves no money.")

    def show(preview: bytes) -> None:
        IssueDialog(
            parent,
            desk,
            about=f"{about} {warning_text(1)}",
            preview=preview,
            issue=lambda _reason, progress: issuing.issue(desk.register, plan, progress),
        ).open()

    tasks.busy(parent, lambda _progress: issuing.preview(desk.register, plan)[1], show)
