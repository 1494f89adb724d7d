"""Issued letters, and the outbox."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from models.document_types import DocumentType
from models.results.letters import UNFINISHED, Delivery, Issued, LetterEntry, LetterEvent, MessageEntry
from models.rules.bonifications import total
from models.rules.codes import Fate
from models.searching import Paged
from presentation import formats, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing
from resources.i18n import N_, _, n_

FATES = {Fate.POSTED: N_("posted"), Fate.RETURNED: N_("returned"), Fate.VOIDED: N_("voided")}
EVENTS = FATES | {Fate.POSTING_UNDONE: N_("posting taken back")}
_TONES: dict[Fate | None, Tone] = {Fate.POSTED: Tone.GOOD, Fate.RETURNED: Tone.WARN, Fate.VOIDED: Tone.MUTED}


def fate(letter: LetterEntry) -> str:
    if letter.fate:
        return labels.name(FATES, letter.fate)
    if letter.is_outdated:
        return _("outdated")
    if letter.delivery == Delivery.ACCEPTED:
        return _("e-mailed")
    if letter.delivery in UNFINISHED:
        return _("in the outbox")
    return _("not e-mailed") if letter.delivery else ""


def _tone(letter: LetterEntry) -> Tone:
    if letter.fate or letter.is_outdated:
        return _TONES.get(letter.fate, Tone.MUTED)
    return _DELIVERY_TONES.get(letter.delivery, Tone.PLAIN) if letter.delivery else Tone.PLAIN


def event(letter_event: LetterEvent) -> str:
    return f"{formats.day(letter_event.day)} {_(EVENTS[letter_event.event])}: {letter_event.text}".removesuffix(": ")


def amount(letter: LetterEntry) -> Decimal | str:
    return "" if letter.amount is None else letter.amount


def letters(page: Paged[LetterEntry], titles: Mapping[DocumentType, str]) -> Listing:
    columns: list[Column[LetterEntry]] = [
        Column(_("Number"), lambda letter: letter.number, order="number"),
        Column(_("Date"), lambda letter: letter.day, "day", order="day"),
        Column(_("Kind"), lambda letter: labels.name(titles, letter.document_type), order="document_type"),
        Column(_("Customer"), lambda letter: letter.recipient, order="recipient"),
        Column(_("Amount"), amount, "money", order="amount"),
        Column(_("State"), fate, order="fate", is_status=True),
        Column(_("PPE"), lambda letter: letter.ppe, "ppe", order="ppe", spare=1),
        Column(_("Who"), lambda letter: letter.who, order="who", spare=2),
    ]
    return Listing.of(
        _("Letters"),
        columns,
        page.items,
        key=lambda letter: letter.id,
        tone=_tone,
        total=page.total,
    )


def just_issued(issued: Sequence[Issued]) -> Listing:
    columns: list[Column[Issued]] = [
        Column(_("Number"), lambda letter: letter.number),
        Column(_("PPE"), lambda letter: letter.ppe),
        Column(_("Amount"), lambda letter: letter.amount, "money"),
        Column(_("File"), lambda letter: str(letter.file)),
    ]
    money = formats.money(total(letter.amount for letter in issued))
    footer = n_(
        "Issued {count} letter, for {amount}.", "Issued {count} letters, for {amount}.", len(issued), amount=money
    )
    return Listing.of(_("Letters"), columns, issued, footer=footer)


DELIVERIES = {
    Delivery.WAITING: N_("waiting"),
    Delivery.DEFERRED: N_("put off by the server"),
    Delivery.PAUSED: N_("sender refused"),
    Delivery.UNKNOWN: N_("result unknown"),
    Delivery.ACCEPTED: N_("accepted by the server"),
    Delivery.REFUSED: N_("refused by the server"),
    Delivery.OUTDATED: N_("outdated, not sent"),
    Delivery.WITHDRAWN: N_("withdrawn"),
}
_DELIVERY_TONES = {
    Delivery.DEFERRED: Tone.WARN,
    Delivery.PAUSED: Tone.BAD,
    Delivery.UNKNOWN: Tone.BAD,
    Delivery.ACCEPTED: Tone.GOOD,
    Delivery.REFUSED: Tone.BAD,
    Delivery.OUTDATED: Tone.MUTED,
    Delivery.WITHDRAWN: Tone.MUTED,
}


def sending_results(counts: Mapping[Delivery, int]) -> str:
    return "\n".join(
        f"{counts[delivery]} × {_(label)}" for delivery, label in DELIVERIES.items() if counts.get(delivery)
    )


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
        tone=lambda entry: _DELIVERY_TONES.get(entry.message.state, Tone.PLAIN),
        total=page.total,
    )
