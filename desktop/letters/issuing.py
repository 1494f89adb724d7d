"""Previewing, issuing and sending on documents."""

from collections.abc import Callable, Sequence
from datetime import date

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.letters.issue_dialog import IssueDialog
from desktop.widgets import ask
from desktop.widgets.form_dialog import Entry, FormDialog
from models.inputs.fields import Field
from models.inputs.shared_fields import FIRST_DAY, LAST_DAY
from models.rules.bonifications import Bonification, total
from models.rules.records import Contract
from presentation import formats
from resources.i18n import N_, _
from services import forms
from services.documents import granting, plans


def _about(count: int | None = None) -> str:
    shown = (
        " " + _("The first {count} are shown.", count=granting.PREVIEWED)
        if count and count > granting.PREVIEWED
        else ""
    )
    return _("Issuing gives each document its number. It cannot be changed afterwards.") + shown


def grant(parent: QWidget, desk: Desk, chosen: Sequence[Bonification]) -> None:
    register, count = desk.register, len(granting.by_customer(chosen))
    if not chosen:
        ask.tell(parent, _("Nothing is due now."))
        return
    about = _(
        "Letters: {count}, for {amount}.", count=count, amount=formats.money(total(each.difference for each in chosen))
    )
    decision = (
        ""
        if all(each.routine for each in chosen)
        else _("This grants without a claim, or lowers an amount. That is your decision, so give the reason.")
    )

    def show(data: bytes) -> None:
        IssueDialog(
            parent,
            desk,
            f"{about} {_about(count)}",
            data,
            lambda reason, progress: granting.issue(register, chosen, reason, progress),
            decision,
        ).open()

    tasks.busy(parent, lambda _progress: granting.preview(register, chosen), show)


def _show_plan(parent: QWidget, desk: Desk, plan: plans.Plan, count: int, data: bytes) -> None:
    about = f"{_('Documents: {count}.', count=count)} {_about(count)}"
    IssueDialog(parent, desk, about, data, lambda _reason, progress: plans.issue(desk.register, plan, progress)).open()


def from_plan(parent: QWidget, desk: Desk, plan: plans.Plan) -> None:
    tasks.busy(
        parent,
        lambda _progress: plans.preview(desk.register, plan),
        lambda found: _show_plan(parent, desk, plan, *found),
    )


def _after_form(
    parent: QWidget,
    desk: Desk,
    title: str,
    fields: Sequence[Field],
    values: dict[str, date],
    make: Callable[..., plans.Plan],
) -> None:
    def prepare(entry: Entry) -> tuple[plans.Plan, int, bytes]:
        plan = make(*forms.parse(fields, entry.texts).values())
        return plan, *plans.preview(desk.register, plan)

    FormDialog(
        parent,
        None,
        title,
        [fields],
        prepare,
        lambda found: _show_plan(parent, desk, *found),
        values,
        action=_("Preview"),
    ).open()


def certificate(parent: QWidget, desk: Desk, contract: Contract, year: int) -> None:
    last = min(date(year, 12, 31), desk.register.when().today, contract.last_day or date.max)
    values = {"first_day": max(date(last.year, 1, 1), contract.first_day or date.min), "last_day": last}
    _after_form(
        parent,
        desk,
        _("Certificate of interruptions"),
        (FIRST_DAY, LAST_DAY),
        values,
        lambda first, last: plans.certificate(contract.id, first, last),
    )


def refusal(parent: QWidget, desk: Desk, claim_id: int, received: date) -> None:
    fields = (FIRST_DAY, Field("note", "", N_("Further explanation"), longest=2000))
    _after_form(
        parent,
        desk,
        _("Refusal"),
        fields,
        {"first_day": date(received.year - 1, 1, 1)},
        lambda first, note: plans.refusal(claim_id, first, note),
    )
