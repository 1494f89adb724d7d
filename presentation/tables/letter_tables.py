"""Issued letters."""

from collections.abc import Mapping, Sequence

from models.document_types import DocumentType
from models.paging import Paged
from models.results.letters import Issued, LetterEntry
from models.rules.bonifications import total
from presentation import formats, labels
from presentation.listing import Column, Listing, Row
from resources.i18n import _


def letters(page: Paged[LetterEntry], titles: Mapping[DocumentType, str]) -> Listing:
    columns = [
        Column(_("Number"), order="number"),
        Column(_("Date"), "day", order="day"),
        Column(_("Kind"), order="document_type"),
        Column(_("Customer"), order="recipient"),
        Column(_("Amount"), "money", order="amount"),
        Column(_("PPE"), "ppe", order="ppe"),
        Column(_("Who"), order="who"),
    ]
    rows = []
    for each in page.items:
        amount = "" if each.amount is None else each.amount
        title = labels.name(titles, each.document_type)
        rows.append(Row((each.number, each.day, title, each.recipient, amount, each.ppe, each.who), each.id))
    return Listing(_("Letters"), columns, rows, page.total)


def just_issued(issued: Sequence[Issued]) -> Listing:
    columns = [Column(_("Number")), Column(_("PPE")), Column(_("Amount"), "money"), Column(_("File"))]
    rows = [Row((each.number, each.ppe, each.amount, str(each.file))) for each in issued]
    amount = formats.money(total(each.amount for each in issued))
    footer = _("Letters issued: {count}, for {amount}.", count=len(issued), amount=amount)
    return Listing(_("Letters"), columns, rows, footer=footer)
