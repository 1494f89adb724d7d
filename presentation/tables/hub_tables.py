"""The exchange with the national data hub, and suspensions."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from operator import itemgetter
from typing import Any

from models.results.administration import Record
from models.results.hub import HubItem, HubState
from models.results.suspensions import Step, SuspensionEntry
from models.rules import hub
from presentation import formats, hub_words, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing
from presentation.tables.account_tables import seller_name
from resources.i18n import _

TONES = {
    HubState.REJECTED: Tone.BAD,
    HubState.FAULTY: Tone.BAD,
    HubState.UNMATCHED: Tone.WARN,
    HubState.UNANSWERED: Tone.WARN,
    HubState.OUTDATED: Tone.WARN,
    HubState.NO_ORDER: Tone.WARN,
    HubState.READY: Tone.INFO,
    HubState.ACCEPTED: Tone.GOOD,
}


def state(item: HubItem) -> tuple[str, Tone]:
    return _(hub_words.STATES[item.state]), TONES.get(item.state, Tone.MUTED)


def subject(item: HubItem) -> str:
    """What it says, or what the hub said of it."""
    message = item.message
    if item.code and item.state not in (HubState.ACCEPTED, HubState.OUTDATED):
        return hub_words.coded(item.code)
    if item.batch:
        return formats.money(item.batch.amount)
    return "" if message.number == hub.BATCH_RESULT else hub_words.meaning(message.code)


def exchange(items: Iterable[HubItem], *, in_full: bool = False) -> Listing:
    """A terminal has no pane for the rest."""
    columns: list[Column[HubItem]] = [
        Column(_("When"), lambda item: formats.to_minute(item.message.at), "time", spare=2),
        Column(_("Kind"), lambda item: hub_words.kind(item.message.number)),
        Column(_("State"), lambda item: state(item)[0], is_status=True),
        Column(_("Customer or seller"), lambda item: seller_name(item.batch.seller) if item.batch else item.customer),
        Column(_("Matter"), subject, spare=1),
        Column(_("PPE"), lambda item: item.ppe, "ppe", spare=3),
        Column(_("Number"), lambda item: item.about, spare=4),
    ]
    if in_full:
        columns = [Column("ID", lambda item: item.token[:8]), *columns, Column(_("Notes"), lambda item: item.why)]
    return Listing.of(_("Messages of CSIRE"), columns, items, tone=lambda item: state(item)[1])


def item_as_json(item: HubItem) -> dict[str, Any]:
    return {
        "id": item.token,
        "type": item.message.number,
        "ppe": item.ppe or None,
        "state": item.state,
        "code": item.code or None,
        "meaning": subject(item) or None,
        "why": item.why or None,
        "number": item.about or None,
        "text": item.message.text or None,
    }


def step(entry: SuspensionEntry, today: date) -> tuple[str, Tone]:
    if entry.step == Step.TO_RESUME and (entry.resume_by or today) < today:
        return _("resumption overdue"), Tone.BAD
    tones = {Step.TO_RESUME: Tone.BAD, Step.TO_SUSPEND: Tone.WARN, Step.HELD: Tone.WARN, Step.SUSPENDED: Tone.INFO}
    return _(hub_words.STEPS[entry.step]), tones.get(entry.step, Tone.MUTED)


def suspensions(entries: Iterable[SuspensionEntry], today: date, *, in_full: bool = False) -> Listing:
    columns: list[Column[SuspensionEntry]] = [
        Column(_("State"), lambda entry: step(entry, today)[0], is_status=True),
        Column(_("Customer"), lambda entry: labels.customer(entry.contract)),
        Column(_("Cause"), lambda entry: _(hub_words.CAUSES[entry.order.cause])),
        Column(_("Day of the order"), lambda entry: entry.order.ordered, "day", spare=2),
        Column(_("Suspended"), lambda entry: entry.start or "", "time", spare=1),
        Column(_("Resume by"), lambda entry: entry.resume_by or "", "day"),
        Column(_("Resumed"), lambda entry: entry.end or "", "time", spare=4),
        Column(_("PPE"), lambda entry: entry.point.ppe, "ppe", spare=3),
    ]
    if in_full:
        number: Column[SuspensionEntry] = Column(_("Number"), lambda entry: str(entry.order.id))
        columns = [number, *columns, Column(_("Notes"), lambda entry: " ".join(entry.warnings))]
    return Listing.of(_("Suspensions"), columns, entries, tone=lambda entry: step(entry, today)[1])


def suspension_as_json(entry: SuspensionEntry) -> dict[str, Any]:
    order = entry.order
    days = {"ordered": order.ordered, "complained": order.complained, "resume_by": entry.resume_by}
    return {
        "number": order.id,
        "ppe": entry.point.ppe,
        "cause": order.cause,
        "asked_by": order.asked_by,
        "state": entry.step,
        **{name: day and day.isoformat() for name, day in days.items()},
        "suspended": entry.start and formats.iso_utc(entry.start),
        "resumed": entry.end and formats.iso_utc(entry.end),
        "warnings": list(entry.warnings),
    }


def of_customer(records: Mapping[str, Sequence[Record]]) -> list[Listing]:
    """For an export of personal data."""

    def texts(*names: str) -> Column[Record]:
        return Column(_("Notes"), lambda record: " ".join(filter(None, itemgetter(*names)(record))))

    messages: list[Column[Record]] = [
        Column(_("When"), itemgetter("at"), "time"),
        Column(_("Kind"), lambda message: hub_words.kind(message["number"])),
        Column(_("Matter"), lambda message: hub_words.coded(message["code"])),
        texts("text", "reply_text", "note"),
    ]
    orders: list[Column[Record]] = [
        Column(_("Day of the order"), itemgetter("ordered"), "day"),
        Column(_("Cause"), lambda order: labels.name(hub_words.CAUSES, order["cause"])),
        Column(_("Ordered by"), itemgetter("asked_by")),
        Column(_("Protection from suspension"), lambda order: labels.name(hub_words.PROTECTIONS, order["protection"])),
        texts("note", "despite", "dropped"),
    ]
    return [
        Listing.of(_("Messages of CSIRE"), messages, records["hub_message"]),
        Listing.of(_("Suspensions"), orders, records["suspension"]),
    ]
