"""Reading a table's rows off the UI thread, a page at a time."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QBrush, QStandardItem, QStandardItemModel

from desktop import tasks, theme
from desktop.widgets.basics import TONE_ROLE
from models.errors import Progress
from models.searching import Query
from presentation.colours import Tone
from presentation.listing import NUMERIC, Column, Listing

# Reading a table's rows off the UI thread, a page at a time.


PAGE_ROWS = 100
Source = Callable[[Query, Progress], Listing]
"""Gives a page, or a whole listing with no `total`, which the table then pages itself."""


class LoadedPage(NamedTuple):
    listing: Listing
    texts: list[list[str]]
    """Its cells as they are shown."""
    whole: Listing | None
    """What it was cut from, if the source does no paging."""


def _cut_page(listing: Listing, query: Query, sorted_by: int | None) -> LoadedPage:
    page = listing
    whole = None
    if listing.total is None:
        whole = listing
        page = listing.page(query, sorted_by)
        if query.text:
            page = replace(page, footer="")  # It sums the whole list.
    texts = [
        [column.show(cell).replace("\n", " ") for column, cell in zip(page.columns, row.cells, strict=True)]
        for row in page.rows
    ]
    return LoadedPage(page, texts, whole)


class Pager:
    """It keeps a whole listing, so that searching, sorting and scrolling do not ask the source again."""

    def __init__(self, owner: QObject, source: Source, failed: tasks.Failed, *, slow: bool) -> None:
        self._source = source
        self._source_is_slow = slow
        self._quick_loader = tasks.Loader(owner, failed)
        self._slow_loader = tasks.Loader(owner, failed, slow=True)
        self._whole: Listing | None = None

    @property
    def loading(self) -> bool:
        return self._quick_loader.task is not None or self.loading_slowly

    @property
    def loading_slowly(self) -> bool:
        return self._slow_loader.task is not None

    def forget_listing(self) -> None:
        self._whole = None

    def stop_slow_load(self) -> None:
        self._slow_loader.stop()

    def load(self, query: Query, sorted_by: int | None, done: Callable[[LoadedPage], object]) -> None:
        whole = self._whole

        def work(progress: Progress) -> LoadedPage:
            return _cut_page(whole or self._source(query, progress), query, sorted_by)

        def arrived(page: LoadedPage) -> None:
            self._whole = page.whole
            done(page)

        self._quick_loader.stop()
        self._slow_loader.stop()
        loader = self._slow_loader if self._source_is_slow and whole is None else self._quick_loader
        loader.load(work, arrived)

    def all_rows_work(self, query: Query, sorted_by: int | None) -> tasks.Work[Listing]:
        def work(progress: Progress) -> Listing:
            listing = self._source(query, progress)
            return listing.page(query, sorted_by) if listing.total is None else listing

        return work


# Putting a listing into Qt's own model.
# Painting then needs no Python, and stays smooth while another thread calculates.


_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def set_headers(model: QStandardItemModel, columns: Sequence[Column[Any]]) -> None:
    for at, column in enumerate(columns):
        item = QStandardItem(column.title)
        item.setTextAlignment(_RIGHT if column.type in NUMERIC else _LEFT)
        model.setHorizontalHeaderItem(at, item)


def append_rows(model: QStandardItemModel, listing: Listing, texts: Sequence[Sequence[str]]) -> None:
    has_status = any(column.is_status for column in listing.columns)
    brushes = {tone: QBrush(theme.colour(tone)) for tone in {row.tone for row in listing.rows}}
    model.setColumnCount(len(listing.columns))
    for row, cells in zip(listing.rows, texts, strict=True):
        items = [QStandardItem(text) for text in cells]
        for item, column in zip(items, listing.columns, strict=True):
            if column.type in NUMERIC:
                item.setTextAlignment(_RIGHT)
            if column.is_status:
                item.setData(str(row.tone), TONE_ROLE)
            elif row.tone and (row.tone == Tone.MUTED or not has_status):
                item.setForeground(brushes[row.tone])
        model.appendRow(items)
