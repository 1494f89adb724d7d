"""Bonifications with their statuses and deadlines."""

from collections.abc import Sequence
from datetime import date

from models.rules.bonifications import Bonification, total
from models.rules.codes import Status
from presentation import explain, formats, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing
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


def _is_overdue(owed: Bonification, today: date) -> bool:
    waits = owed.status != Status.GRANTED and (owed.change > 0 or not owed.grants)
    return waits and owed.deadline is not None and owed.deadline < today


def bonifications(
    listed: Sequence[Bonification], today: date, *more: Column[Bonification], of_one_customer: bool = False
) -> Listing:
    def status(owed: Bonification) -> str:
        return f"{explain.status(owed)}, {_('overdue')}" if _is_overdue(owed, today) else explain.status(owed)

    def tone(owed: Bonification) -> Tone:
        return Tone.BAD if _is_overdue(owed, today) else tone_of(owed)

    known = 3 if of_one_customer else 0
    columns: list[Column[Bonification]] = [
        Column(_("Date"), lambda owed: owed.day, "day", spare=1),
        Column(_("Customer"), lambda owed: owed.contract.customer, spare=known),
        Column(_("Amount"), lambda owed: owed.amount, "money"),
        Column(_("Status"), status, is_status=True),
        Column(_("Deadline"), lambda owed: owed.deadline, "day"),
        Column(_("Basis"), lambda owed: labels.basis(owed.basis)),
        Column(_("PPE"), lambda owed: owed.point.ppe, "ppe", spare=known or 2),
        *more,
    ]
    footer = _("Total: {amount}", amount=formats.money(total(owed.amount for owed in listed)))
    if blocked := sum(owed.amount is None for owed in listed):
        footer += " · " + n_("{count} is blocked and has no amount", "{count} are blocked and have no amount", blocked)
    return Listing.of(_("Bonifications"), columns, listed, tone=tone, footer=footer)
