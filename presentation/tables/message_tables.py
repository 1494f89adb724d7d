"""The outbox."""

from collections.abc import Mapping

from models.paging import Paged
from models.results.messages import Delivery, MessageEntry
from presentation import formats
from presentation.colours import Tone
from presentation.listing import Column, Listing, Row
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
    """A row's key is its message."""
    columns = [
        Column(_("Letter"), order="number"),
        Column(_("Customer"), order="customer"),
        Column(_("E-mail"), order="recipient"),
        Column(_("State"), order="state"),
        Column(_("When"), "time", order="at"),
        Column(_("The server's answer"), order="detail"),
    ]
    rows = []
    for message, number, customer in page.items:
        cells = (
            number,
            customer,
            message.recipient,
            _(DELIVERIES[message.state]),
            formats.to_second(message.at),
            message.detail,
        )
        rows.append(Row(cells, message, _TONES.get(message.state, Tone.PLAIN)))
    return Listing(_("Outbox"), columns, rows, page.total)
