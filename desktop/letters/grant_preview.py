"""Previewing and issuing letters that grant bonifications."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.letters.issue_dialog import IssueDialog, warning_text
from desktop.widgets import ask
from models.rules.bonifications import Bonification, total
from presentation import formats
from resources.i18n import _
from services.documents import granting


def preview_grants(parent: QWidget, desk: Desk, chosen: Sequence[Bonification]) -> None:
    register = desk.register
    count = len(granting.by_customer(chosen))
    if not chosen:
        ask.tell(parent, _("Nothing is due now."))
        return
    about = _(
        "Letters: {count}, for {amount}.", count=count, amount=formats.money(total(each.difference for each in chosen))
    )
    decision = ""
    if not all(each.routine for each in chosen):
        decision = _("This grants without a claim, or lowers an amount. That is your decision, so give the reason.")

    def show(data: bytes) -> None:
        IssueDialog(
            parent,
            desk,
            about=f"{about} {warning_text(count)}",
            preview=data,
            issue=lambda reason, progress: granting.issue(register, chosen, reason, progress),
            decision=decision,
        ).open()

    tasks.busy(parent, lambda _progress: granting.preview(register, chosen), show)
