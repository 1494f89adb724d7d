"""A reconciliation for accounting, on paper and as a workbook."""

import math
from collections.abc import Iterator
from dataclasses import replace

from more_itertools import divide

from models.results.books import Reconciliation
from models.rules.codes import Move
from presentation import books_texts, formats
from presentation.listing import Column, Listing, Row
from presentation.tables import books_tables
from reports import spreadsheets
from reports.fonts import BOLD
from reports.layout import GREY, Pages
from reports.letter import headed
from reports.stationery import Stationery
from resources.i18n import _, in_polish

TITLE = "Uzgodnienie bonifikat"
_MOST_COLUMNS = 7
"""Besides the first."""


def _prepared(reconciliation: Reconciliation) -> str:
    return f"Sporządzono {formats.day(reconciliation.books.today)}. Kwoty netto."


def _on_paper(table: Listing) -> Iterator[Listing]:
    """So that no amount or PPE is broken, a wide list loses a spare column and wide sums go on below."""
    first, *others = range(len(table.columns))
    if len(others) >= _MOST_COLUMNS:
        others = [at for at in others if table.columns[at].spare != 2]
    for part in divide(math.ceil(len(others) / _MOST_COLUMNS), others):
        kept = [first, *part]
        rows = [Row(tuple(row.cells[at] for at in kept)) for row in table.rows]
        yield replace(table, columns=[table.columns[at] for at in kept], rows=rows)


def _add(pages: Pages, table: Listing, *, total: bool = False) -> None:
    if table.rows:
        pages.heading(table.title, keep=70)
        for part in _on_paper(table):
            pages.listing(part, total=total)
        pages.paragraph(table.footer, size=8, colour=GREY)


@in_polish()
def as_pdf(paper: Stationery, reconciliation: Reconciliation) -> bytes:
    """The sums, to be signed, and then the letters. Only the workbook lists the reserve's items."""
    books, reserve = reconciliation
    name = f"{TITLE}: {books_texts.period(books)}"
    pages = headed(paper, name, name)
    pages.heading(name, 16)
    pages.paragraph(_prepared(reconciliation), size=9)
    for caution in books_texts.cautions(books):
        pages.paragraph(caution, BOLD, 9)
    pages.listing(books_tables.statement(books))
    _add(pages, books_tables.by_seller(books), total=True)
    if len(books.by_month) > 1:
        _add(pages, books_tables.by_month(books), total=True)
    _add(pages, books_tables.reserve_by_seller(reserve), total=True)
    for text in books_texts.definitions():
        pages.paragraph(text, size=8, bullet="•")
    pages.need(45)
    pages.y += 26
    pages.paragraph(f"Sporządził(a): {'.' * 50}   Sprawdził(a): {'.' * 50}", size=9)
    annex = [*(books_tables.movements(books, move) for move in Move), books_tables.waiting(books)]
    if any(table.rows for table in annex):
        pages.new_page()
    for table in annex:
        _add(pages, table)
    return pages.pdf()


@in_polish()
def as_xlsx(paper: Stationery, reconciliation: Reconciliation) -> bytes:
    books, reserve = reconciliation
    notes = (
        paper.operator.name,
        f"{TITLE}: {books_texts.period(books)}",
        _prepared(reconciliation),
        *books_texts.cautions(books),
        books_texts.reserve_line(reserve),
        *books_texts.definitions(),
    )
    about = _("About this report")
    by_movement = "pisma, unieważnienia, decyzji lub przekazania"
    by_event = f"zdarzenia, do {formats.day(reserve.day)}"
    return spreadsheets.xlsx_bytes(
        [
            books_tables.statement(books),
            spreadsheets.saying_by_which_day(books_tables.by_seller(books), by_movement),
            spreadsheets.saying_by_which_day(books_tables.by_month(books.of_year()), by_movement),
            books_tables.movements(books),
            books_tables.waiting(books),
            spreadsheets.saying_by_which_day(books_tables.reserve_by_seller(reserve), by_event),
            books_tables.provisions(reserve.day, reserve.provisions),
            Listing(about, [Column(about)], [Row((note,)) for note in notes if note]),
        ]
    )
