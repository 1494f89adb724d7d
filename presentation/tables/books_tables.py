"""The tables of a reconciliation. The window, the terminal, the PDF and the workbook show the same ones."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from models.results.books import RESERVED, Books, Part, Provision, Reserve
from models.rules.bonifications import total
from models.rules.books import SIGNS, Movement
from models.rules.codes import Move
from presentation import books_texts, formats, labels
from presentation.books_texts import CLOSING, OPENING, PARTS, title
from presentation.listing import Column, Listing
from presentation.tables.account_tables import seller_name, total_by
from resources.i18n import N_, _

_OWN_DAYS = N_("By the day of the letter, the voiding, the decision or the hand-over.")


class Named(NamedTuple):
    """A row of sums, and its key."""

    name: str
    books: Books


class NamedReserve(NamedTuple):
    name: str
    reserve: Reserve


def _amount(books: Books, figure: str) -> Decimal:
    return books.opening if figure == OPENING else books.closing if figure == CLOSING else books.sum(Move(figure))


def _figures(moves: Sequence[Move]) -> list[str]:
    """Those that do not move the balance come after it."""
    return [OPENING, *(move for move in moves if SIGNS[move]), CLOSING, *(move for move in moves if not SIGNS[move])]


def statement(books: Books) -> Listing:
    signs = {1: "+", -1: "−", 0: _("beside the balance")}

    def sign(figure: str) -> str:
        return "" if figure == OPENING else "=" if figure == CLOSING else signs[SIGNS[Move(figure)]]

    columns: list[Column[str]] = [
        Column(_("Item"), title),
        Column(_("Sign"), sign),
        Column(_("Amount"), lambda figure: _amount(books, figure), "money"),
        Column(_("Goes by"), lambda figure: books_texts.dating(books, figure)),
    ]
    moves = [move for move in books_texts.shown_moves(books) if move != Move.MOVED]
    return Listing.of(_("Reconciliation"), columns, _figures(moves))


def _sums(name: str, heading: str, books: Books, rows: Iterable[Named]) -> Listing:
    """A column's `narrow` names its figure."""

    def of_figure(figure: str) -> Column[Named]:
        return Column(title(figure), lambda row: _amount(row.books, figure), "money", {"figure": figure})

    columns: list[Column[Named]] = [Column(heading, lambda row: row.name)]
    columns += map(of_figure, _figures(books_texts.shown_moves(books)))
    return Listing.of(name, columns, [*rows, Named(_("Total"), books)], footer=_(_OWN_DAYS))


def by_seller(books: Books) -> Listing:
    rows = (Named(seller_name(seller), its_books) for seller, its_books in books.by_seller.items())
    return _sums(_("By seller"), _("Seller"), books, rows)


def by_month(books: Books) -> Listing:
    rows = (Named(books_texts.period(month), month) for month in books.by_month)
    return _sums(_("By month"), _("Month"), books, rows)


def _letter_columns(books: Books) -> list[Column[Movement]]:
    return [
        Column(_("Letter"), lambda movement: movement.number),
        Column(_("Letter's day"), lambda movement: movement.dated, "day", spare=1),
        Column(_("First event"), lambda movement: movement.event_day, "day", spare=2),
        Column(_("PPE"), lambda movement: books.ppes[movement.point_id], "ppe"),
        Column(_("Seller"), lambda movement: seller_name(movement.seller)),
        Column(_("Amount"), lambda movement: movement.amount, "money"),
    ]


def _footer(lines: Sequence[Movement], dating: str) -> str:
    return total_by(dating, total(line.amount for line in lines))


def movements(books: Books, move: Move | None = None) -> Listing:
    """Those of one kind end in their sum."""
    lines = books.by_letter(move)
    columns: list[Column[Movement]] = [Column(_("Date"), lambda line: line.day, "day"), *_letter_columns(books)]
    if any(line.handover_id for line in lines):
        columns.insert(1, Column(_("Hand-over no."), lambda line: line.handover_id or "", "integer", spare=3))
    if move:
        return Listing.of(title(move), columns, lines, footer=_footer(lines, books_texts.dating(books, move)))
    columns.insert(1, Column(_("Movement"), lambda line: title(line.move)))
    columns.append(Column(_("Change of balance"), lambda line: line.effect if SIGNS[line.move] else "", "money"))
    return Listing.of(_("Movements"), columns, lines, footer=_(_OWN_DAYS))


def waiting(books: Books, figure: str = CLOSING) -> Listing:
    lines = books.waiting(at_opening=figure == OPENING)
    footer = _footer(lines, books_texts.dating(books, figure))
    return Listing.of(_("To hand over"), _letter_columns(books), lines, footer=footer)


def behind(books: Books, figure: str | None) -> Listing:
    """The letters that make a figure; with none, every movement."""
    if figure in (OPENING, CLOSING):
        return waiting(books, figure)
    return movements(books, Move(figure) if figure else None)


def reserve_by_seller(reserve: Reserve) -> Listing:
    """A column's `narrow` names its parts."""

    def of_part(part: Part) -> Column[NamedReserve]:
        return Column(_(PARTS[part]), lambda row: row.reserve.sum(part), "money", {"parts": (part,)})

    columns: list[Column[NamedReserve]] = [
        Column(_("Seller"), lambda row: row.name),
        *map(of_part, RESERVED),
        Column(_("Reserve"), lambda row: row.reserve.total, "money", {"parts": RESERVED}),
        Column(_("With no amount (count)"), lambda row: row.reserve.unknown, "integer", {"parts": (Part.UNKNOWN,)}),
        *map(of_part, (Part.TIME_BARRED, Part.OVERPAID)),
    ]
    rows = [NamedReserve(seller_name(seller), part) for seller, part in reserve.by_seller.items()]
    footer = books_texts.reserve_line(reserve)
    return Listing.of(_("Reserve"), columns, [*rows, NamedReserve(_("Total"), reserve)], footer=footer)


def provisions(day: date, listed: Sequence[Provision]) -> Listing:
    columns: list[Column[Provision]] = [
        Column(_("Event"), lambda provision: provision.bonification.day, "day"),
        Column(_("PPE"), lambda provision: provision.bonification.point.ppe, "ppe"),
        Column(_("Seller"), lambda provision: seller_name(provision.seller)),
        Column(_("Basis"), lambda provision: labels.basis_in_words(provision.bonification.basis)),
        Column(_("Status"), lambda provision: _(PARTS[provision.part])),
        Column(_("Amount"), lambda provision: provision.amount, "money"),
    ]
    footer = _("Events up to {day}, as they stood then.", day=formats.day(day))
    return Listing.of(_("Items of the reserve"), columns, listed, footer=footer)
