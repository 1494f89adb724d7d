"""What billing is handed."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from models.results.handovers import BillingItem, Handed, HandoverEntry
from models.rules.bonifications import total
from models.rules.codes import Basis
from presentation import formats, labels
from presentation.listing import Column, Listing, Row
from resources.i18n import _, in_polish

_FILE_COLUMNS = (
    Column("Sprzedawca"),
    Column("PPE", "ppe"),
    Column("Odbiorca"),
    Column("Pismo"),
    Column("Data pisma", "day"),
    Column("Kod CSIRE"),
    Column("Podstawa"),
    Column("Data zdarzenia", "day"),
    Column("Kwota netto", "money"),
)


def billing_file(items: Sequence[BillingItem]) -> Listing:
    """Billing systems rely on its columns and words, so they do not change with the language."""
    with in_polish():
        bases = {basis: labels.basis(basis) for basis in Basis}
    rows = []
    for each in items:
        cells = (
            each.seller,
            each.ppe,
            each.recipient,
            each.letter_number,
            each.letter_day,
            each.csire_code,
            bases[each.basis],
            each.event_day,
            each.amount,
        )
        rows.append(Row(cells, each.entry_id))
    footer = _("Total: {amount}", amount=formats.money(total(each.amount for each in items)))
    return Listing("Bonifikaty", _FILE_COLUMNS, rows, footer=footer)


def waiting(items: Sequence[BillingItem]) -> Listing:
    """The file's rows under headings in the user's language."""
    titles = (
        _("Seller"),
        _("PPE"),
        _("Customer"),
        _("Letter"),
        _("Date"),
        _("CSIRE code"),
        _("Basis"),
        _("Event"),
        _("Amount"),
    )
    columns = [column._replace(title=title) for column, title in zip(_FILE_COLUMNS, titles, strict=True)]
    return replace(billing_file(items), columns=columns)


def seller_name(seller: str | None) -> str:
    return _("Several sellers") if seller is None else seller or _("(not given)")


def by_seller(handed: Sequence[Handed]) -> Listing:
    columns = [
        Column(_("Number"), "integer"),
        Column(_("Seller")),
        Column(_("Count"), "integer"),
        Column(_("Amount"), "money"),
        Column(_("Files")),
    ]
    rows = []
    for each in handed:
        names = ", ".join(path.name for path in each.files)
        cells = (each.number, seller_name(each.items[0].seller), len(each.items), each.amount, names)
        rows.append(Row(cells, each.number))
    footer = _("Total: {amount}", amount=formats.money(total(each.amount for each in handed)))
    return Listing(_("Hand-overs"), columns, rows, footer=footer)


def past(found: Iterable[HandoverEntry]) -> Listing:
    columns = [
        Column(_("Number"), "integer"),
        Column(_("When"), "time"),
        Column(_("Who")),
        Column(_("Count"), "integer"),
        Column(_("Amount"), "money"),
        Column(_("Seller")),
    ]
    rows = [
        Row((each.id, formats.to_second(each.at), each.who, each.items, each.amount, seller_name(each.seller)), each.id)
        for each in found
    ]
    return Listing(_("Hand-overs"), columns, rows)
