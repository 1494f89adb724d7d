"""A searchable, sortable, exportable table that loads a page at a time."""

from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto
from typing import Any

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QApplication, QMenu, QProgressBar, QPushButton, QSizePolicy, QWidget

from desktop import tasks
from desktop.widgets import actions, ask, table_pages, table_view
from desktop.widgets.basics import Label, StatusColumn, button, choice, column, own_shortcut, row, search_box
from desktop.widgets.dialog import Dialog
from desktop.widgets.table_pages import PAGE_ROWS, LoadedPage, Pager
from desktop.widgets.table_pages import Source as Source
from desktop.widgets.table_view import ColumnWidths, Sorting, TableView
from models.errors import Refusal
from models.searching import Query
from presentation.listing import Listing, Row
from resources.i18n import _, n_
from services import files

_MOST_RELOADED_ROWS = 10 * PAGE_ROWS


class _Load(Enum):
    FRESH = auto()
    """The first page, with the first row selected."""
    AGAIN = auto()
    """The rows now shown, keeping the selection and the place in the list."""
    MORE = auto()
    """The next page."""


def _order(descending: bool) -> Qt.SortOrder:
    return Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder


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
        *,
        source: Source,
        empty: str = "",
        views: Sequence[tuple[str, str]] = (),
        compact: bool = False,
        slow: bool = False,
        identity: Callable[[Any], object] = lambda key: key,
    ) -> None:
        """Its columns and sorting are remembered under its `name`, if it has one.

        A `compact` table has no search box. `identity` tells a row again after it was reloaded.
        """
        super().__init__()
        self.name = name
        self.rows: list[Row] = []
        self.listing: Listing | None = None
        self.wanted: object = None
        """The identity of a row to select once it is loaded."""
        self.is_filtered = False
        """Whether its owner narrows it by filters of its own."""
        self.row_buttons: Callable[[], Iterable[QPushButton]] = self._own_buttons
        """What acts on the selected rows, for their context menu."""
        self.empty_text = empty
        self._is_compact = compact
        self._identity = identity
        self._sorting = table_view.remembered_sorting(name)
        self._filling = False
        self._selects_first = True
        self._pager = Pager(self, source, self._failed, slow=slow)

        self.model = QStandardItemModel(self)
        self.view = TableView(title, self.model)
        self.message = self.view.message
        self._widths = ColumnWidths(self.view, name)
        self._badges = StatusColumn(self)
        self._connect_view()
        self.search = search_box(lambda: self._load(_Load.FRESH), self.view)
        self.views = choice(_("Show"), views, changed=lambda: self.refresh(fresh=True))
        self.footer = Label("", "muted")
        self._bar = QProgressBar(maximum=0, textVisible=False)
        self._bar.setFixedSize(70, 8)
        self._cancel_button = button(_("Cancel"), self._cancel, quiet=True)
        self.export_button = button(_("Export…"), self.export, quiet=True, icon="download")

        self.tools = row((self.search, 1), self.views)
        self.bottom = row((self.footer, 1), self._bar, self._cancel_button, self.export_button)
        self.body = column(self.tools, (self.view, 1), self.bottom)
        self.setLayout(self.body)
        self.setFocusProxy(self.view if compact else self.search)
        self.search.setVisible(not compact)
        self.views.setVisible(bool(views))
        self._set_waiting(False)

    def _connect_view(self) -> None:
        view = self.view
        header = view.horizontalHeader()
        self._show_sorting()
        actions.offer_context_menu(view, self._fill_menu)
        actions.offer_context_menu(header, self._widths.add_to)
        header.sortIndicatorChanged.connect(self._sorted)
        header.sectionResized.connect(self._resized)
        view.selectionModel().selectionChanged.connect(lambda: None if self._filling else self.chosen.emit())
        view.activated.connect(lambda index: self.activated.emit(self.rows[index.row()].key, index.column()))
        view.verticalScrollBar().valueChanged.connect(self._scrolled)
        for keys, action in (("Ctrl+C", self._copy), ("Ctrl+E", self.export), ("Ctrl+Shift+S", self._sort_by_current)):
            own_shortcut(keys, view, action)

    def _show_sorting(self) -> None:
        at, descending, _order_name = self._sorting
        self.view.horizontalHeader().setSortIndicator(-1 if at is None else at, _order(descending))

    def put_heading(self, title: str, *, most_columns: int) -> None:
        """For a table in a small card: its title and footer share one line above it."""
        self.body.removeItem(self.bottom)
        self.bottom.setParent(None)
        self.body.insertLayout(0, self.bottom)
        if title:
            self.bottom.insertWidget(0, Label(title, "heading", wrap=False))
        self.view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.footer.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.footer.setWordWrap(False)
        self._selects_first = False
        self._widths.most_columns = most_columns

    def reveal(self, identity: object, search_text: Callable[[], str]) -> None:
        """Select a row. If it is not among the first, search for it by the text that `search_text` reads."""

        def search_if_missing() -> None:
            self.loaded.disconnect(search_if_missing)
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
        self.loaded.connect(search_if_missing)
        self.refresh(fresh=True)
        self.view.setFocus()

    @property
    def is_narrowed(self) -> bool:
        return self.is_filtered or bool(self.search.text()) or self.views.currentIndex() > 0

    def selected(self) -> list[Any]:
        """The keys of the selected rows."""
        places = sorted(index.row() for index in self.view.selectionModel().selectedRows())
        return [self.rows[at].key for at in places]

    def current(self) -> Any:
        return next(iter(self.selected()), None)

    def query(self) -> Query:
        return Query(
            text=self.search.text(),
            view=self.views.currentData() or "",
            order=self._sorting.order,
            descending=self._sorting.descending,
        )

    def refresh(self, *, fresh: bool = False) -> None:
        """Read again. Unless `fresh`, the selection and the place in the list stay."""
        self._pager.forget_listing()
        self._load(_Load.FRESH if fresh else _Load.AGAIN)

    def all_rows_work(self) -> tasks.Work[Listing]:
        """Work that gives all matching rows, not only those loaded."""
        return self._pager.all_rows_work(self.query(), self._sorting.column)

    def _load(self, mode: _Load) -> None:
        query = self.query()._replace(limit=PAGE_ROWS)
        if mode is _Load.MORE:
            query = query._replace(offset=len(self.rows))
        elif mode is _Load.AGAIN:
            query = query._replace(limit=max(PAGE_ROWS, min(len(self.rows), _MOST_RELOADED_ROWS)))
        self._pager.load(query, self._sorting.column, lambda page: self._show(page, mode))
        self._set_waiting(self._pager.loading_slowly)

    def _set_waiting(self, waiting: bool) -> None:
        self._bar.setVisible(waiting)
        self._cancel_button.setVisible(waiting)

    def _cancel(self) -> None:
        self._pager.stop_slow_load()
        self._show_stopped(_("Stopped. Press F5 to load it again."))

    def _failed(self, refusal: Refusal) -> None:
        self._show_stopped(str(refusal))

    def _show_stopped(self, why: str) -> None:
        self._set_waiting(False)
        self.footer.setText(why)
        self.view.say()

    def _show(self, page: LoadedPage, mode: _Load) -> None:
        self._filling = True
        self._set_waiting(False)
        if mode is _Load.MORE:
            self._fill(page, append=True)
        else:
            self._replace_rows(page, fresh=mode is _Load.FRESH)
        self.wanted = None
        self._filling = False
        self._show_status(page.listing)
        self.loaded.emit()
        if mode is not _Load.MORE:
            self.chosen.emit()

    def _replace_rows(self, page: LoadedPage, *, fresh: bool) -> None:
        identities = self._identities_to_select(fresh=fresh)
        current = self.view.currentIndex()
        position = 0 if fresh else self.view.verticalScrollBar().value()
        self._fill(page, append=False)
        self._select(identities, fallback_row=0 if fresh else current.row(), at_column=max(0, current.column()))
        self.view.verticalScrollBar().setValue(position)
        if self.wanted is not None:
            self.view.scrollTo(self.view.currentIndex())

    def _identities_to_select(self, *, fresh: bool) -> list[object]:
        if self.wanted is not None:
            return [self.wanted]
        return [] if fresh else [self._identity(key) for key in self.selected()]

    def _fill(self, page: LoadedPage, *, append: bool) -> None:
        columns = page.listing.columns
        needs_layout = self.listing is None or self.listing.columns != columns or not self.rows
        self.listing = page.listing
        if not append:
            self.model.setRowCount(0)
            self.rows = []
        table_pages.append_rows(self.model, page.listing, page.texts)
        self.rows += page.listing.rows
        if needs_layout:
            table_pages.set_headers(self.model, columns)
            for at, table_column in enumerate(columns):
                if table_column.is_status:
                    self.view.setItemDelegateForColumn(at, self._badges)
            self._show_sorting()  # New columns push the arrow aside.
            self._widths.lay_out(columns, page.texts)
        else:
            self._widths.widen(page.texts)

    def _show_status(self, listing: Listing) -> None:
        if self.rows:
            self.view.say()
        elif self.is_narrowed:
            self.view.say(_("Nothing matches."), "search-x")
        else:
            self.view.say(self.empty_text or _("There is nothing here."), "" if self._is_compact else "inbox")
        count = n_("{count} row", "{count} rows", listing.total or 0)
        self.footer.setText(f"{count} · {listing.footer}" if listing.footer else count)
        self.export_button.setEnabled(bool(self.rows))

    def _select(self, identities: list[object], *, fallback_row: int, at_column: int) -> None:
        """A row that has gone gives way to its neighbour."""
        places = [
            at for at, line in enumerate(self.rows) if line.key is not None and self._identity(line.key) in identities
        ]
        if not places and self.rows and (self._selects_first or self.view.hasFocus()):
            places = [min(max(fallback_row, 0), len(self.rows) - 1)]
        selection = QItemSelection()
        for at in places:
            selection.select(self.model.index(at, 0), self.model.index(at, 0))
        flags = QItemSelectionModel.SelectionFlag
        if places:
            self.view.selectionModel().setCurrentIndex(self.model.index(places[0], at_column), flags.NoUpdate)
        self.view.selectionModel().select(selection, flags.ClearAndSelect | flags.Rows)

    def _resized(self, section: int) -> None:
        dragged = QApplication.mouseButtons() and self.view.horizontalHeader().underMouse()
        if dragged and not self._filling and section < self.model.columnCount() - 1:
            self.remember_widths()

    def remember_widths(self) -> None:
        self._widths.remember()

    def _sorted(self, section: int, order: Qt.SortOrder) -> None:
        if self._filling:
            return
        self._sorting = Sorting()
        if self.listing and section >= 0:
            self._sorting = Sorting(section, order == Qt.SortOrder.DescendingOrder, self.listing.columns[section].order)
        table_view.remember_sorting(self.name, self._sorting)
        self._load(_Load.FRESH)

    def _sort_by_current(self) -> None:
        at = self.view.currentIndex().column()
        reverses = self._sorting.column == at and not self._sorting.descending
        self.view.horizontalHeader().setSortIndicator(at, _order(reverses))

    def _fill_menu(self, menu: QMenu) -> None:
        if self.view.selectionModel().hasSelection():
            actions.add_buttons(menu, self.row_buttons())
            menu.addAction(f"{_('Copy the cell')}\tCtrl+C", self._copy)
        if self.rows:
            menu.addAction(f"{self.export_button.text()}\tCtrl+E", self.export)
        self._widths.add_to(menu.addMenu(_("Columns")))
        if self._sorting.column is not None:
            menu.addAction(_("Usual order"), lambda: self.view.horizontalHeader().setSortIndicator(-1, _order(False)))

    def _own_buttons(self) -> list[QPushButton]:
        return [control for control in self.findChildren(QPushButton) if not control.property("quiet")]

    def _scrolled(self, value: int) -> None:
        if self._filling or self._pager.loading or self.listing is None:
            return
        has_more = len(self.rows) < (self.listing.total or 0)
        if has_more and value >= self.view.verticalScrollBar().maximum() - 20:
            self._load(_Load.MORE)

    def _copy(self) -> None:
        QApplication.clipboard().setText(self.view.currentIndex().data() or "")

    def export(self) -> None:
        from services.transfer import exports  # Not needed at start-up.

        work = self.all_rows_work()
        if path := ask.save_path(self, files.safe_name(self.view.accessibleName(), ""), ".xlsx", ".csv"):
            tasks.wait_for(
                self,
                lambda progress: exports.table(work(progress), path),
                lambda saved: self.footer.setText(_("Saved: {path}", path=saved)),
            )


class ListingDialog(Dialog):
    def __init__(self, parent: QWidget, title: str, source: Source) -> None:
        super().__init__(parent, title)
        self.table = Table("", title, source=source, slow=True)
        self.arrange(self.table, None, button(_("Close"), self.reject), width=1200, height=600)
        self.table.refresh()
