"""Previewing and issuing the letters that settle accounts."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.letters.issue_dialog import IssueDialog, warning_text
from desktop.widgets import ask
from desktop.widgets.form_dialog import Entry, ask_for_reason
from models.errors import Refusal
from models.results.letters import Settlement
from models.rules.bonifications import Bonification, total
from presentation import explain, formats
from resources.i18n import _
from services.documents import selected
from services.documents.letter_numbers import loss_warning

_LISTED_WARNINGS = 3


def preview_grants(parent: QWidget, desk: Desk, chosen: Sequence[Bonification]) -> None:
    """Each letter settles its customer's whole account."""
    tasks.busy(
        parent,
        lambda _progress: selected.for_chosen(desk.register, chosen),
        lambda settlements: preview_settlements(parent, desk, settlements),
    )


def preview_settlements(parent: QWidget, desk: Desk, settlements: Sequence[Settlement], remark: str = "") -> None:
    """A correction prints the clerk's reason, so that is asked before its preview."""
    if not settlements:
        ask.tell(parent, f"{_('Nothing is due now.')} {remark}".strip())
    elif selected.needs_reason(settlements) and any(each.corrects for each in settlements):
        _ask_reason_first(parent, desk, settlements)
    else:
        tasks.busy(
            parent,
            lambda _progress: (selected.preview(desk.register, settlements), loss_warning(desk.register)),
            lambda found: _show(parent, desk, settlements, found[0], remark=f"{found[1]} {remark}".strip()),
        )


def _ask_reason_first(parent: QWidget, desk: Desk, settlements: Sequence[Settlement]) -> None:
    def prepare(entry: Entry) -> tuple[bytes, str]:
        if not entry.reason.strip():
            raise Refusal(_("Give the reason for this change."), "reason")
        return selected.preview(desk.register, settlements, entry.reason), entry.reason

    lines = [
        _(
            "The letter to {customer} takes back {amount}.",
            customer=each.account.contract.customer,
            amount=formats.money(-each.amount),
        )
        for each in settlements
        if each.amount < 0
    ]
    advice = _("This is your decision, so give the reason. It is printed in the letter.")
    ask_for_reason(
        parent,
        title=_("Correction"),
        intro="\n".join((*lines[:_LISTED_WARNINGS], advice)),
        action=_("Preview"),
        work=prepare,
        saved=lambda found: _show(parent, desk, settlements, found[0], reason=found[1]),
    )


def _regrown_lines(settlements: Sequence[Settlement]) -> list[str]:
    return [
        f"{settlement.account.contract.customer}: {explain.regrown(each)}"
        for settlement in settlements
        for each in settlement.account.regrown
        if each in settlement.members
    ]


def _show(
    parent: QWidget,
    desk: Desk,
    settlements: Sequence[Settlement],
    preview: bytes,
    *,
    reason: str = "",
    remark: str = "",
) -> None:
    count = len(settlements)
    amount = formats.money(total(each.amount for each in settlements))
    decision = ""
    if selected.needs_reason(settlements) and not reason:
        decision = _("This grants without a claim. That is your decision, so give the reason.")
    IssueDialog(
        parent,
        desk,
        about=f"{_('Letters: {count}, for {amount}.', count=count, amount=amount)} {warning_text(count)}",
        preview=preview,
        issue=lambda typed, progress: selected.issue(desk.register, settlements, reason or typed, progress),
        decision=decision,
        caution="\n".join(filter(None, (*_regrown_lines(settlements)[:_LISTED_WARNINGS], remark))),
    ).open()
