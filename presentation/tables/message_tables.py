"""The outbox."""

from collections.abc import Mapping

from models.paging import Paged
from models.results.messages import Delivery, MessageEntry
from presentation import formats
from presentation.colours import Tone
from presentation.listing import Column, Listing
from resources.i18n import N_, _

DELIVERIES = {
    Delivery.WAITING: N_("waiting"),
    Delivery.DEFERRED: N_("put off by the server"),
    Delivery.UNKNOWN: N_("result unknown"),
    Delivery.ACCEPTED: N_("accepted by the server"),
    Delivery.REFUSED: N_("refused by the server"),
    Delivery.OUTDATED: N_("outdated, not sent"),
    Delivery.WITHDRAWN: N_("withdrawn"),
}
_TONES = {
    Delivery.DEFERRED: Tone.WARN,
    Delivery.UNKNOWN: Tone.BAD,
    Delivery.ACCEPTED: Tone.GOOD,
    Delivery.REFUSED: Tone.BAD,
    Delivery.OUTDATED: Tone.MUTED,
    Delivery.WITHDRAWN: Tone.MUTED,
}


def results(counts: Mapping[Delivery, int]) -> str:
    return "\n".join(f"{counts[each]} × {_(label)}" for each, label in DELIVERIES.items() if counts.get(each))


def outbox(page: Paged[MessageEntry]) -> Listing:
    columns: list[Column[MessageEntry]] = [
        Column(_("Letter"), lambda entry: entry.letter_number, order="number"),
        Column(_("Customer"), lambda entry: entry.customer, order="customer"),
        Column(_("E-mail"), lambda entry: entry.message.recipient, order="recipient"),
        Column(_("State"), lambda entry: _(DELIVERIES[entry.message.state]), order="state"),
        Column(_("When"), lambda entry: formats.to_second(entry.message.at), "time", order="at"),
        Column(_("The server's answer"), lambda entry: entry.message.detail, order="detail"),
    ]
    return Listing.of(
        _("Outbox"),
        columns,
        page.items,
        key=lambda entry: entry.message,
        tone=lambda entry: _TONES.get(entry.message.state, Tone.PLAIN),
        total=page.total,
    )
