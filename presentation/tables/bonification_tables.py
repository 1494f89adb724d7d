"""Bonifications with their statuses and deadlines."""

from collections.abc import Sequence
from datetime import date

from models.rules.bonifications import Bonification, total
from models.rules.codes import Status
from presentation import explain, formats, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing, Row
from resources.i18n import _

_TONES = {
    Status.BLOCKED: Tone.BAD,
    Status.GRANTED: Tone.GOOD,
    Status.CORRECTION: Tone.WARN,
    Status.AWAITING_CLAIM: Tone.MUTED,
}


def _row(each: Bonification, today: date) -> Row:
    status = explain.status(each)
    tone = _TONES.get(each.status, Tone.PLAIN)
    if (
        each.status != Status.GRANTED
        and (each.change > 0 or not each.grants)
        and each.deadline
        and each.deadline < today
    ):
        status += f", {_('overdue')}"
        tone = Tone.BAD
    cells = (
        each.day,
        each.contract.customer,
        each.amount,
        status,
        each.deadline,
        labels.basis(each.basis),
        each.point.ppe,
    )
    return Row(cells, each, tone)


def bonifications(found: Sequence[Bonification], today: date) -> Listing:
    columns = [
        Column(_("Date"), "day"),
        Column(_("Customer")),
        Column(_("Amount"), "money"),
        Column(_("Status")),
        Column(_("Deadline"), "day"),
        Column(_("Basis")),
        Column(_("PPE"), "ppe"),
    ]
    footer = _("Total: {amount}", amount=formats.money(total(each.amount for each in found)))
    if blocked := sum(each.amount is None for each in found):
        footer += " · " + _("blocked, with no amount: {count}", count=blocked)
    return Listing(_("Bonifications"), columns, [_row(each, today) for each in found], footer=footer)
