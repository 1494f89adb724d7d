"""Where the hub holds something that is no longer true. Each follows from the facts until a clerk deals with it."""

from collections.abc import Iterator, Sequence
from datetime import date

from more_itertools import map_reduce

from models.results.hub import Details, FollowUp, HubItem, HubMessage, HubState
from models.results.suspensions import Suspension, SuspensionEntry
from models.rules import hub
from models.rules.records import Claim, Request
from models.store import facts as stored_facts
from models.store import hub as stored_hub
from models.store.database import Connection
from presentation import formats
from resources.i18n import _
from services import suspensions
from services.recording import cases

_STARTS = (hub.SUSPENDED, hub.DANGER)
_ENDS = (hub.RESUMED, hub.DANGER_OVER)


def _with_entries(connection: Connection, messages: Sequence[HubMessage]) -> list[tuple[HubMessage, SuspensionEntry]]:
    orders = stored_facts.having(connection, Suspension, "id", {message.suspension_id for message in messages})
    entries = {entry.order.id: entry for entry in suspensions.entries_of(connection, orders)}
    return [(message, entries[message.suspension_id]) for message in messages if message.suspension_id]


def _unreported(connection: Connection) -> Iterator[FollowUp]:
    repeats = map_reduce(stored_hub.without_resumption(connection), lambda order: order.suspension_id)
    orders = [first for first, *_others in repeats.values() if not first.note]
    for order, entry in _with_entries(connection, orders):
        if entry.end:
            why = _(
                "Supply was resumed on {time}, but CSIRE can be told only under the seller's order to resume. Ask the "
                "seller for it: the notice is ready as soon as it comes.",
                time=formats.moment(entry.end),
            )
            yield FollowUp(HubItem(order, HubState.NO_ORDER, why=why), entry.point, entry.contract)


def _corrected(connection: Connection) -> Iterator[FollowUp]:
    for notice, entry in _with_entries(connection, stored_hub.gone(connection, (*_STARTS, *_ENDS))):
        told, now = notice.more.effective, entry.start if notice.number in _STARTS else entry.end
        if told and told != now:
            why = _(
                "CSIRE was told {told}, and the register now has: {now}. Send the notice again, or tell the seller "
                "another way and set this aside.",
                told=formats.moment(told),
                now=formats.moment(now) if now else _("no such time"),
            )
            item = HubItem(notice, HubState.OUTDATED, why=why)
            yield FollowUp(item, entry.point, entry.contract, Details(effective=now))


def _voided(connection: Connection, today: date) -> Iterator[FollowUp]:
    for answer in stored_hub.of_void_letters(connection):
        records: list[Claim | Request] = [
            *stored_facts.having(connection, Claim, "id", [answer.claim_id or 0]),
            *stored_facts.having(connection, Request, "id", [answer.request_id or 0]),
        ]
        why = _(
            "This answer rested on letter {number}, which is void. Choose “Send again” to answer anew once the case "
            "is settled, or tell the seller another way and set this aside.",
            number=answer.more.letter,
        )
        for case in cases.as_cases(connection, records, today):
            item = HubItem(answer, HubState.OUTDATED, about=case.number, why=why)
            yield FollowUp(item, case.point, case.contract)


def listed(connection: Connection, today: date) -> list[FollowUp]:
    return [*_voided(connection, today), *_corrected(connection), *_unreported(connection)]
