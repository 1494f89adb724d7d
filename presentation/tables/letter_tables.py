"""Issued letters."""

from collections.abc import Mapping, Sequence

from models.document_types import DocumentType
from models.paging import Paged
from models.results.letters import Issued, LetterEntry, LetterEvent
from models.rules.bonifications import total
from models.rules.codes import Fate
from presentation import formats, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing, Row
from resources.i18n import N_, _, n_

FATES = {Fate.POSTED: N_("posted"), Fate.RETURNED: N_("returned"), Fate.VOIDED: N_("voided")}
EVENTS = FATES | {Fate.POSTING_UNDONE: N_("posting taken back")}
_TONES: dict[Fate | None, Tone] = {Fate.POSTED: Tone.GOOD, Fate.RETURNED: Tone.WARN, Fate.VOIDED: Tone.MUTED}


def fate(letter: LetterEntry) -> str:
    return labels.name(FATES, letter.fate)


def event(each: LetterEvent) -> str:
    return f"{formats.day(each.day)} {_(EVENTS[each.event])}: {each.text}".removesuffix(": ")


def letters(page: Paged[LetterEntry], titles: Mapping[DocumentType, str]) -> Listing:
    columns = [
        Column(_("Number"), order="number"),
        Column(_("Date"), "day", order="day"),
        Column(_("Kind"), order="document_type"),
        Column(_("Customer"), order="recipient"),
        Column(_("Amount"), "money", order="amount"),
        Column(_("State"), order="fate", is_status=True),
        Column(_("PPE"), "ppe", order="ppe", spare=1),
        Column(_("Who"), order="who", spare=2),
    ]
    rows = []
    for each in page.items:
        amount = "" if each.amount is None else each.amount
        title = labels.name(titles, each.document_type)
        cells = (each.number, each.day, title, each.recipient, amount, fate(each), each.ppe, each.who)
        rows.append(Row(cells, each.id, _TONES.get(each.fate, Tone.PLAIN)))
    return Listing(_("Letters"), columns, rows, page.total)


def just_issued(issued: Sequence[Issued]) -> Listing:
    columns = [Column(_("Number")), Column(_("PPE")), Column(_("Amount"), "money"), Column(_("File"))]
    rows = [Row((each.number, each.ppe, each.amount, str(each.file))) for each in issued]
    amount = formats.money(total(each.amount for each in issued))
    footer = n_(
        "Issued {count} letter, for {amount}.", "Issued {count} letters, for {amount}.", len(issued), amount=amount
    )
    return Listing(_("Letters"), columns, rows, footer=footer)
