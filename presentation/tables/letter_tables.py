"""Issued letters."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from models.document_types import DocumentType
from models.paging import Paged
from models.results.letters import Issued, LetterEntry, LetterEvent
from models.rules.bonifications import total
from models.rules.codes import Fate
from presentation import formats, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing
from resources.i18n import N_, _, n_

FATES = {Fate.POSTED: N_("posted"), Fate.RETURNED: N_("returned"), Fate.VOIDED: N_("voided")}
EVENTS = FATES | {Fate.POSTING_UNDONE: N_("posting taken back")}
_TONES: dict[Fate | None, Tone] = {Fate.POSTED: Tone.GOOD, Fate.RETURNED: Tone.WARN, Fate.VOIDED: Tone.MUTED}


def fate(letter: LetterEntry) -> str:
    return labels.name(FATES, letter.fate)


def event(each: LetterEvent) -> str:
    return f"{formats.day(each.day)} {_(EVENTS[each.event])}: {each.text}".removesuffix(": ")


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
        tone=lambda letter: _TONES.get(letter.fate, Tone.PLAIN),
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
