"""Previewing and issuing the letters that settle accounts."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QBoxLayout, QCheckBox, QWidget

from desktop.desk import Desk
from desktop.letters.issue_dialog import IssueDialog, warning_text
from desktop.widgets import ask
from desktop.widgets.form_dialog import FilledForm, FormDialog
from desktop.widgets.questions import busy
from models.errors import Progress, Refusal
from models.results.letters import Issued, Settlement
from models.rules.bonifications import Bonification, total
from presentation import formats
from resources.i18n import _, n_
from services.documents import granting
from services.documents.account_letters import by_letter
from services.register import settings
from services.register.register import Register

_LISTED_WARNINGS = 3


class _Preview(NamedTuple):
    pdf: bytes
    reason: str
    warnings: Sequence[str]
    quotes: Sequence[str]


def _prepare(register: Register, settlements: Sequence[Settlement], reason: str = "") -> _Preview:
    warnings = []
    if any(settlement.account.contract.is_consumer for settlement in settlements):
        warnings.append(settings.out_of_court_warning(register))
    pdf = granting.preview_selection(register, settlements, reason, per_firm=True)
    return _Preview(pdf, reason, warnings, () if reason else granting.quoted_reasons(register, settlements))


def preview_grants(parent: QWidget, desk: Desk, chosen: Sequence[Bonification]) -> None:
    """Each letter settles its customer's whole account."""
    busy(
        parent,
        lambda _progress: granting.for_chosen(desk.register, chosen),
        lambda settlements: preview_settlements(parent, desk, settlements),
    )


def preview_settlements(
    parent: QWidget, desk: Desk, settlements: Sequence[Settlement], issued: Callable[[], object] = lambda: None
) -> None:
    """A correction prints the clerk's reason, so that is asked first. `issued` is called as the last dialog closes."""

    def show(preview: _Preview, form: FormDialog | None = None) -> None:
        dialog = _GrantDialog(form or parent, desk, settlements, preview)
        dialog.open_over(form)
        dialog.finished.connect(lambda _result: issued() if dialog.issued else None)

    if not settlements:
        ask.tell(parent, _("Nothing is due now."))
    elif granting.needs_reason(settlements) and any(settlement.corrects for settlement in settlements):
        _ask_reason_first(parent, desk, settlements, show)
    else:
        busy(parent, lambda _progress: _prepare(desk.register, settlements), show)


def _ask_reason_first(
    parent: QWidget, desk: Desk, settlements: Sequence[Settlement], show: Callable[[_Preview, FormDialog], object]
) -> None:
    def prepare(entry: FilledForm) -> _Preview:
        if not entry.reason.strip():
            raise Refusal(_("Give the reason for this change."), "reason")
        return _prepare(desk.register, settlements, entry.reason)

    lines = [
        _(
            "The letter to {customer} takes back {amount}.",
            customer=settlement.account.contract.customer,
            amount=formats.money(-settlement.amount),
        )
        for settlement in settlements
        if settlement.amount < 0
    ]
    advice = _("This is your decision, so give the reason. It is printed in the letter.")
    if len(lines) > _LISTED_WARNINGS:
        lines[_LISTED_WARNINGS:] = [n_("and {count} more", "and {count} more", len(lines) - _LISTED_WARNINGS)]
    form: FormDialog = FormDialog(
        parent,
        title=_("Correction"),
        groups=[()],
        save=prepare,
        saved=lambda preview: show(preview, form),
        intro="\n".join((*lines, advice)),
        action=_("Preview"),
        ask_reason=True,
        stay_open=True,
    )
    form.open()


def _about(settlements: Sequence[Settlement], per_firm: bool) -> str:
    count = len(by_letter(settlements, per_firm))
    amount = formats.money(total(settlement.amount for settlement in settlements))
    text = n_("{count} letter to issue, for {amount}.", "{count} letters to issue, for {amount}.", count, amount=amount)
    return f"{text} {warning_text(count)}"


class _GrantDialog(IssueDialog):
    """A firm's points share a letter unless the clerk unticks that. What is issued is what the preview shows."""

    def __init__(self, parent: QWidget, desk: Desk, settlements: Sequence[Settlement], preview: _Preview) -> None:
        decision = ""
        if granting.needs_reason(settlements) and not preview.reason:
            decision = _("This grants without a claim. That is your decision, so give the reason.")
        super().__init__(
            parent,
            desk,
            about=_about(settlements, per_firm=True),
            preview=preview.pdf,
            issue=self._issue_shown,
            decision=decision,
            caution="\n".join(filter(None, preview.warnings)),
            quotes=preview.quotes,
            reworded=lambda rewording: self._preview(rewording, per_firm=self._per_firm),
        )
        self._settlements = settlements
        self._reason = preview.reason
        self._per_firm = True
        self.joint = QCheckBox(_("One letter for all points of a firm (the same NIP and name)"))
        self.joint.setChecked(True)
        self.joint.clicked.connect(self._regroup)
        layout = self.layout()
        assert isinstance(layout, QBoxLayout)
        layout.insertWidget(1, self.joint)
        self.joint.setVisible(len(by_letter(settlements, per_firm=True)) < len(settlements))

    def _preview(self, rewording: Mapping[str, str], *, per_firm: bool) -> bytes:
        return granting.preview_selection(
            self.desk.register, self._settlements, self._reason, per_firm=per_firm, rewording=rewording
        )

    def _regroup(self, per_firm: bool) -> None:
        def show(pdf: bytes) -> None:
            self._per_firm = per_firm
            self.about.setText(_about(self._settlements, per_firm))
            self.view.present(pdf)
            self.joint.setChecked(per_firm)

        self.joint.setChecked(self._per_firm)  # Until the new preview is there.
        busy(self, lambda _progress: self._preview(self.rewording, per_firm=per_firm), show)

    def _issue_shown(self, typed: str, progress: Progress) -> list[Issued]:
        reason = self._reason or typed
        return granting.issue_selection(
            self.desk.register, self._settlements, reason, progress, per_firm=self._per_firm, rewording=self.rewording
        )

    def _issued(self, issued: Sequence[Issued], data: bytes) -> None:
        self.joint.hide()
        super()._issued(issued, data)
