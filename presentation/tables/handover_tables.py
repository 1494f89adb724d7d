"""What billing is handed."""

from collections.abc import Callable, Iterable, Sequence

from models.results.handovers import BillingItem, Handed, HandoverEntry
from models.rules.bonifications import total
from models.rules.codes import Basis
from presentation import formats, labels
from presentation.listing import Column, Listing
from resources.i18n import _, in_polish


def _billed(items: Sequence[BillingItem], heading: Callable[[str, str], str]) -> Listing:
    """`heading` chooses between a column's name in the file and on the screen."""
    with in_polish():
        bases = {basis: labels.basis(basis) for basis in Basis}
    columns: list[Column[BillingItem]] = [
        Column(heading("Sprzedawca", _("Seller")), lambda item: item.seller),
        Column(heading("PPE", _("PPE")), lambda item: item.ppe, "ppe"),
        Column(heading("Odbiorca", _("Customer")), lambda item: item.recipient),
        Column(heading("Pismo", _("Letter")), lambda item: item.letter_number),
        Column(heading("Data pisma", _("Date")), lambda item: item.letter_day, "day"),
        Column(heading("Kod CSIRE", _("CSIRE code")), lambda item: item.csire_code),
        Column(heading("Podstawa", _("Basis")), lambda item: bases[item.basis]),
        Column(heading("Data zdarzenia", _("Event")), lambda item: item.event_day, "day"),
        Column(heading("Kwota netto", _("Amount")), lambda item: item.amount, "money"),
    ]
    footer = _("Total: {amount}", amount=formats.money(total(item.amount for item in items)))
    return Listing.of("Bonifikaty", columns, items, key=lambda item: item.entry_id, footer=footer)


def billing_file(items: Sequence[BillingItem]) -> Listing:
    """Billing systems rely on its columns and words, so they do not change with the language."""
    return _billed(items, lambda in_file, _on_screen: in_file)


def waiting(items: Sequence[BillingItem]) -> Listing:
    """The file's rows under headings in the user's language."""
    return _billed(items, lambda _in_file, on_screen: on_screen)


def seller_name(seller: str | None) -> str:
    return _("Several sellers") if seller is None else seller or _("(not given)")


def by_seller(handed: Sequence[Handed]) -> Listing:
    columns: list[Column[Handed]] = [
        Column(_("Number"), lambda handover: handover.number, "integer"),
        Column(_("Seller"), lambda handover: seller_name(handover.items[0].seller)),
        Column(_("Count"), lambda handover: len(handover.items), "integer"),
        Column(_("Amount"), lambda handover: handover.amount, "money"),
        Column(_("Files"), lambda handover: ", ".join(path.name for path in handover.files)),
    ]
    footer = _("Total: {amount}", amount=formats.money(total(handover.amount for handover in handed)))
    return Listing.of(_("Hand-overs"), columns, handed, key=lambda handover: handover.number, footer=footer)


def past(handovers: Iterable[HandoverEntry]) -> Listing:
    columns: list[Column[HandoverEntry]] = [
        Column(_("Number"), lambda handover: handover.id, "integer"),
        Column(_("When"), lambda handover: formats.to_second(handover.at), "time"),
        Column(_("Who"), lambda handover: handover.who),
        Column(_("Count"), lambda handover: handover.items, "integer"),
        Column(_("Amount"), lambda handover: handover.amount, "money"),
        Column(_("Seller"), lambda handover: seller_name(handover.seller)),
    ]
    return Listing.of(_("Hand-overs"), columns, handovers, key=lambda handover: handover.id)
