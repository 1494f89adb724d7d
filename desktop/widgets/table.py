"""A searchable, sortable, exportable table that loads a page at a time.

Rows live in Qt's own model: painting then needs no Python, and stays smooth while another thread calculates.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QBrush, QKeySequence, QShortcut, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QBoxLayout,
    QHeaderView,
    QLineEdit,
    QProgressBar,
    QSizePolicy,
    QTableView,
    QWidget,
)

from desktop import tasks, theme
from desktop.widgets import ask
from desktop.widgets.basics import Label, button, choice, column, row
from models.errors import Progress, Refusal
from models.paging import Query
from presentation import formats
from presentation.listing import NUMERIC, Listing, Row
from resources.i18n import _, language
from services import files
from services.register import preferences

PAGE = 100
Source = Callable[[Query, Progress], Listing]
"""Gives a page, or a whole listing with no `total`, which the table then pages itself."""


class Table(QWidget):
    chosen = Signal()
    """The selection changed, or its rows were loaded again."""
    activated = Signal(object, int)
    """A row's key and a column."""
    loaded = Signal()

    def __init__(
        self,
        name: str,
        title: str,
        source: Source,
        empty: str = "",
        views: Sequence[tuple[str, str]] = (),
        compact: bool = False,
        slow: bool = False,
        identity: Callable[[Any], Any] = lambda key: key,
    ) -> None:
        """A `compact` table has no search box. `identity` tells a row again after it was reloaded."""
        super().__init__()
        self.name, self.source, self._empty, self._identity, self._slow = name, source, empty, identity, slow
        self.rows: list[Row] = []
        self.listing: Listing | None = None
        self.wanted: Any = None
        """The identity of a row to select once it is loaded."""
        self._whole: Listing | None = None
        self._sort: tuple[int | None, bool] = (None, False)
        self._filling, self._selects_first, self._most_columns = False, True, 10_000
        self._own_widths = False
        self._loaders = {each: tasks.Loader(self, self._failed, each) for each in (False, True)}
        self.model, self.view = QStandardItemModel(self), QTableView()
        self._set_up_view(title)
        self.search = QLineEdit(placeholderText=_("Search (Ctrl+F)"), clearButtonEnabled=True)
        self.search.setAccessibleName(_("Search"))
        self.search.textChanged.connect(lambda: self._load(fresh=True))
        self.search.returnPressed.connect(self.view.setFocus)
        QShortcut(
            QKeySequence(Qt.Key.Key_Down), self.search, self.view.setFocus, context=Qt.ShortcutContext.WidgetShortcut
        )
        self.views = choice(_("Show"), views, lambda: self.refresh(fresh=True))
        self.message, self.footer = Label(_("Loading…"), "muted"), Label("", "muted")
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.view.viewport().setLayout(column(self.message, margin=12))
        self._bar, self._stop = QProgressBar(maximum=0, textVisible=False), button(_("Cancel"), self._cancel)
        self._bar.setFixedSize(70, 8)
        self.export_button = button(_("Export…"), self.export)
        self.tools = row((self.search, 1), self.views)
        self.bottom = row((self.footer, 1), self._bar, self._stop, self.export_button)
        self.setLayout(column(self.tools, (self.view, 1), self.bottom))
        self.setFocusProxy(self.view if compact else self.search)
        for widget, shown in (
            (self.search, not compact),
            (self.views, bool(views)),
            (self._bar, False),
            (self._stop, False),
        ):
            widget.setVisible(shown)

    def _set_up_view(self, title: str) -> None:
        view, header = self.view, self.view.horizontalHeader()
        view.setModel(self.model)
        view.setAccessibleName(title)
        view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        view.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        view.setAlternatingRowColors(True)
        view.setTabKeyNavigation(False)
        view.setShowGrid(False)
        view.setWordWrap(False)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 10)
        header.setHighlightSections(False)
        header.setStretchLastSection(True)
        header.setResizeContentsPrecision(30)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.sortIndicatorChanged.connect(self._sorted)
        header.sectionResized.connect(self._resized)
        view.selectionModel().selectionChanged.connect(lambda: None if self._filling else self.chosen.emit())
        view.activated.connect(lambda index: self.activated.emit(self.rows[index.row()].key, index.column()))
        view.verticalScrollBar().valueChanged.connect(self._scrolled)
        for keys, action in (("Ctrl+C", self._copy), ("Ctrl+E", self.export), ("Ctrl+Shift+S", self._sort_by_current)):
            QShortcut(QKeySequence(keys), view, action, context=Qt.ShortcutContext.WidgetShortcut)

    def put_heading(self, title: str, most_columns: int) -> None:
        """For a table in a small card: its title and footer share one line above it."""
        layout = self.layout()
        assert isinstance(layout, QBoxLayout)
        layout.removeItem(self.bottom)
        self.bottom.setParent(None)
        layout.insertLayout(0, self.bottom)
        self.bottom.insertWidget(0, Label(title, "heading", wrap=False))
        self.view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.footer.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.footer.setWordWrap(False)
        self._selects_first, self._most_columns = False, most_columns

    def reveal(self, identity: Any, search_text: Callable[[], str]) -> None:
        """Select a row. If it is not among the first, search for it by the text that `search_text` reads."""

        def look() -> None:
            self.loaded.disconnect(look)
            if all(self._identity(line.key) != identity for line in self.rows):
                tasks.Loader(self, self._failed).load(lambda _progress: search_text(), narrow)

        def narrow(text: str) -> None:
            self.wanted = identity
            self.search.setText(text)

        for widget in (self.search, self.views):
            widget.blockSignals(True)
        self.search.clear()
        self.views.setCurrentIndex(0)
        for widget in (self.search, self.views):
            widget.blockSignals(False)
        self.wanted = identity
        self.loaded.connect(look)
        self.refresh(fresh=True)
        self.view.setFocus()

    def selected(self) -> list[Any]:
        return [self.rows[at].key for at in sorted(index.row() for index in self.view.selectionModel().selectedRows())]

    def current(self) -> Any:
        return next(iter(self.selected()), None)

    def query(self) -> Query:
        return Query(self.search.text(), self.views.currentData() or "", self._order(), descending=self._sort[1])

    def _order(self) -> str:
        at = self._sort[0]
        columns = self.listing.columns if self.listing else ()
        return columns[at].order if at is not None and at < len(columns) else ""

    def refresh(self, fresh: bool = False) -> None:
        """Read again. Unless `fresh`, the selection and the place in the list stay."""
        self._whole = None
        self._load(fresh)

    def everything(self) -> Callable[[Progress], Listing]:
        """Work that gives all matching rows, not only those loaded."""
        query = self.query()
        sorted_by = self._sort[0]
        return lambda progress: (
            found if (found := self.source(query, progress)).total is not None else found.page(query, sorted_by)
        )

    def _load(self, fresh: bool, more: bool = False) -> None:
        query, whole = (
            self.query()._replace(
                offset=len(self.rows) if more else 0,
                limit=PAGE if fresh or more else max(PAGE, min(len(self.rows), 10 * PAGE)),
            ),
            self._whole,
        )

        sorted_by = self._sort[0]

        def work(progress: Progress) -> tuple[Listing | None, Listing, list[list[str]]]:
            found = whole or self.source(query, progress)
            page = found.page(query, sorted_by) if found.total is None else found
            if found.total is None and query.text:
                page = replace(page, footer="")  # It sums the whole list.
            texts = [
                [each.show(cell) for each, cell in zip(page.columns, line.cells, strict=True)] for line in page.rows
            ]
            return found if found.total is None else None, page, texts

        slow = self._slow and whole is None
        self._loaders[not slow].stop()
        self._loaders[slow].load(work, lambda result: self._show(*result, fresh, more))
        self._waiting(slow)

    def _waiting(self, waiting: bool) -> None:
        self._bar.setVisible(waiting)
        self._stop.setVisible(waiting)

    def _cancel(self) -> None:
        self._loaders[True].stop()
        self._waiting(False)
        self.footer.setText(_("Stopped. Press F5 to load it again."))
        self.message.hide()

    def _failed(self, refusal: Refusal) -> None:
        self._waiting(False)
        self.footer.setText(str(refusal))
        self.message.hide()

    def _show(self, whole: Listing | None, page: Listing, texts: list[list[str]], fresh: bool, more: bool) -> None:
        kept = (
            [self.wanted]
            if self.wanted is not None
            else []
            if fresh
            else [self._identity(key) for key in self.selected()]
        )
        revealing = self.wanted is not None
        position, current = self.view.verticalScrollBar().value(), self.view.currentIndex()
        new_columns = self.listing is None or self.listing.columns != page.columns or not self.rows
        self._whole, self.listing, self.wanted, self._filling = whole, page, None, True
        self._waiting(False)
        if not more:
            self.model.setRowCount(0)
            self.rows = []
        self._append(page, texts)
        if new_columns:
            self._lay_out_columns(page)
        elif not more and not self._own_widths:
            for at, width in enumerate(self._fitted_widths(page)[:-1]):
                self.view.setColumnWidth(at, max(width, self.view.columnWidth(at)))
        if not more:
            self._select(kept, 0 if fresh else current.row(), max(0, current.column()))
            self.view.verticalScrollBar().setValue(0 if fresh else position)
            if revealing:
                self.view.scrollTo(self.view.currentIndex())
        self._filling = False
        searching = self.search.text() or self.views.currentIndex() > 0
        self.message.setText(_("Nothing matches.") if searching else self._empty or _("There is nothing here."))
        self.message.setVisible(not self.rows)
        self.footer.setText(
            " · ".join(filter(None, (_("Rows: {count}", count=formats.number(page.total)), page.footer)))
        )
        self.export_button.setEnabled(bool(self.rows))
        self.loaded.emit()
        if not more:
            self.chosen.emit()

    def _append(self, page: Listing, texts: list[list[str]]) -> None:
        right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        brushes = {tone: QBrush(theme.colour(tone)) for tone in {line.tone for line in page.rows}}
        self.model.setColumnCount(len(page.columns))
        for line, cells in zip(page.rows, texts, strict=True):
            items, colour = [QStandardItem(text) for text in cells], brushes[line.tone]
            for item, each in zip(items, page.columns, strict=True):
                if each.type in NUMERIC:
                    item.setTextAlignment(right)
                if line.tone:
                    item.setForeground(colour)
            self.model.appendRow(items)
        self.rows += page.rows

    def _select(self, identities: list[Any], fallback: int, at_column: int) -> None:
        """A row that has gone gives way to its neighbour."""
        places = [
            at for at, line in enumerate(self.rows) if line.key is not None and self._identity(line.key) in identities
        ]
        selection, flags = QItemSelection(), QItemSelectionModel.SelectionFlag
        for at in (
            places := places
            or (
                [min(max(fallback, 0), len(self.rows) - 1)]
                if self.rows and (self._selects_first or self.view.hasFocus())
                else []
            )
        ):
            selection.select(self.model.index(at, 0), self.model.index(at, 0))
        if places:
            self.view.selectionModel().setCurrentIndex(self.model.index(places[0], at_column), flags.NoUpdate)
        self.view.selectionModel().select(selection, flags.ClearAndSelect | flags.Rows)

    def _lay_out_columns(self, page: Listing) -> None:
        for at, each in enumerate(page.columns):
            item = QStandardItem(each.title)
            item.setTextAlignment(
                (Qt.AlignmentFlag.AlignRight if each.type in NUMERIC else Qt.AlignmentFlag.AlignLeft)
                | Qt.AlignmentFlag.AlignVCenter
            )
            self.model.setHorizontalHeaderItem(at, item)
        saved: list[int] = []
        with suppress(ValueError):
            saved = [int(each) for each in preferences.get(self._widths_key()).split()]
        self._own_widths = len(saved) == len(page.columns)
        for at, width in enumerate(saved if self._own_widths else self._fitted_widths(page)):
            self.view.setColumnWidth(at, width)
        last = page.columns[: self._most_columns][-1:]
        self.view.horizontalHeader().setStretchLastSection(bool(last) and last[0].type not in NUMERIC)
        for at in range(self._most_columns, len(page.columns)):
            self.view.hideColumn(at)

    def _fitted_widths(self, page: Listing) -> list[int]:
        """As wide as the contents. If that overflows, the widest texts give way, within reason."""
        titles = [self.view.fontMetrics().horizontalAdvance(each.title) + 18 for each in page.columns]
        natural = [max(self.view.sizeHintForColumn(at) + 2, title, 64) for at, title in enumerate(titles)]
        room = self.view.width() - self.view.verticalScrollBar().sizeHint().width() - 4
        sizes = list(zip(natural, titles, page.columns, strict=True))
        capped = {
            cap: [min(width, max(cap, title)) if each.type == "text" else width for width, title, each in sizes]
            for cap in (460, 320, 260, 220, 190, *(() if self._selects_first else (170, 150, 130)))
        }
        return next((widths for widths in capped.values() if sum(widths[: self._most_columns]) <= room), capped[190])

    def _widths_key(self) -> str:
        return f"columns.{self.name}.{language()}"

    def _resized(self, section: int) -> None:
        dragged = QApplication.mouseButtons() and self.view.horizontalHeader().underMouse()
        if dragged and not self._filling and section < self.model.columnCount() - 1:
            self.remember_widths()

    def remember_widths(self) -> None:
        self._own_widths = True
        preferences.put(
            **{self._widths_key(): " ".join(str(self.view.columnWidth(at)) for at in range(self.model.columnCount()))}
        )

    def _sorted(self, section: int, order: Qt.SortOrder) -> None:
        self._sort = (None if section < 0 else section, order == Qt.SortOrder.DescendingOrder)
        self._load(fresh=True)

    def _sort_by_current(self) -> None:
        at = self.view.currentIndex().column()
        self.view.horizontalHeader().setSortIndicator(
            at, Qt.SortOrder.DescendingOrder if self._sort == (at, False) else Qt.SortOrder.AscendingOrder
        )

    def _scrolled(self, value: int) -> None:
        loading = self._filling or any(each.task for each in self._loaders.values())
        if (
            not loading
            and self.listing
            and len(self.rows) < (self.listing.total or 0)
            and value >= self.view.verticalScrollBar().maximum() - 20
        ):
            self._load(fresh=False, more=True)

    def _copy(self) -> None:
        QApplication.clipboard().setText(self.view.currentIndex().data() or "")

    def export(self) -> None:
        from services.transfer import exports

        work = self.everything()
        if path := ask.save_path(self, files.safe_name(self.view.accessibleName(), ""), ".xlsx", ".csv"):
            tasks.busy(
                self,
                lambda progress: exports.table(work(progress), path),
                lambda saved: self.footer.setText(_("Saved: {path}", path=saved)),
            )
