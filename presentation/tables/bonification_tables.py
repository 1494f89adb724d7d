"""Bonifications with their statuses and deadlines."""

from collections.abc import Sequence
from datetime import date

from models.rules.bonifications import Bonification, total
from models.rules.codes import Status
from presentation import explain, formats, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing, Row
from resources.i18n import _, n_

_TONES = {
    Status.DUE: Tone.INFO,
    Status.BLOCKED: Tone.BAD,
    Status.GRANTED: Tone.GOOD,
    Status.CORRECTION: Tone.WARN,
    Status.AWAITING_CLAIM: Tone.MUTED,
}


def tone_of(each: Bonification) -> Tone:
    return _TONES.get(each.status, Tone.PLAIN)


def _row(each: Bonification, today: date) -> Row:
    status = explain.status(each)
    tone = tone_of(each)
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


def bonifications(found: Sequence[Bonification], today: date, *, of_one_customer: bool = False) -> Listing:
    known = 3 if of_one_customer else 0
    columns = [
        Column(_("Date"), "day", spare=1),
        Column(_("Customer"), spare=known),
        Column(_("Amount"), "money"),
        Column(_("Status"), is_status=True),
        Column(_("Deadline"), "day"),
        Column(_("Basis")),
        Column(_("PPE"), "ppe", spare=known or 2),
    ]
    footer = _("Total: {amount}", amount=formats.money(total(each.amount for each in found)))
    if blocked := sum(each.amount is None for each in found):
        footer += " · " + n_("{count} is blocked and has no amount", "{count} are blocked and have no amount", blocked)
    return Listing(_("Bonifications"), columns, [_row(each, today) for each in found], footer=footer)
