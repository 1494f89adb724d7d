"""The grid of a table: its look, its columns' widths and its sorting, remembered from one day to the next."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QHelpEvent, QStandardItemModel
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QMenu, QTableView, QToolTip

from desktop import icons
from desktop.widgets import basics
from desktop.widgets.basics import Label
from desktop.widgets.page import tooltip
from presentation.listing import Column
from resources.i18n import _, language
from services.register import preferences

_ICON = 40


class TableView(QTableView):
    def __init__(self, title: str, model: QStandardItemModel) -> None:
        super().__init__()
        self.setModel(model)
        self.setAccessibleName(title)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 12)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setStretchLastSection(True)
        header.setMinimumSectionSize(30)
        header.setResizeContentsPrecision(100)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        header.setSortIndicatorClearable(True)
        header.setSortIndicatorShown(True)
        self._picture = Label()
        self.message = Label(_("Loading…"), "muted")
        for label in (self._picture, self.message):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.viewport().setLayout(basics.column(None, self._picture, self.message, None, margin=12))

    def say(self, text: str = "", icon: str = "") -> None:
        """In place of rows."""
        self.message.setText(text)
        self.message.setVisible(bool(text))
        self._picture.setVisible(bool(text and icon))
        if text and icon:
            self._picture.setPixmap(icons.icon(icon, "pale", _ICON).pixmap(_ICON))

    def viewportEvent(self, event: QEvent) -> bool:
        """A cell that is cut shows its whole text when pointed at."""
        if not isinstance(event, QHelpEvent):
            return super().viewportEvent(event)
        index = self.indexAt(event.pos())
        is_cut = index.isValid() and self.sizeHintForIndex(index).width() > self.columnWidth(index.column())
        QToolTip.showText(event.globalPos(), tooltip(index.data()) if is_cut else "", self, self.visualRect(index))
        return True


_NARROWEST = 52
_WIDEST_TEXT = 460
_ROOMY_TEXT = 148
"""Spare columns give way before texts get narrower than this."""
_TIGHT_TEXT = 88
_CODE = re.compile(r"(PPE )?\S*\d{10}\S*")
"""A PPE among other texts, such as the area of one point's outage."""
_PADDING = 18


class Need(NamedTuple):
    """A column's widths."""

    whole: int
    least: int = 0


def _capped(columns: Sequence[Column[Any]], natural: dict[int, Need], cap: int, wide: int = 0) -> dict[int, int]:
    """Only texts are cut: never a PPE, a date or an amount. A badge is cut less; `wide` is a wide text's extra."""
    texts = {at: columns[at] for at in natural if columns[at].type == "text"}
    caps = {at: cap + 40 * column.is_status + wide * column.is_wide for at, column in texts.items()}
    return {at: max(need.least, min(need.whole, caps.get(at, need.whole))) for at, need in natural.items()}


def fitted_widths(
    columns: Sequence[Column[Any]], natural: dict[int, Need], room: int, *, may_hide: bool = True
) -> dict[int, int]:
    """The widths of the columns to show, by their places. They fill the room, and overflow it only if they must."""
    natural = dict(natural)
    spare = sorted((at for at in natural if may_hide and columns[at].spare), key=lambda at: columns[at].spare)
    while spare and sum(_capped(columns, natural, _ROOMY_TEXT, wide=130).values()) > room:
        del natural[spare.pop()]
    for cap in range(_WIDEST_TEXT, _TIGHT_TEXT - 1, -4):
        widths = _capped(columns, natural, cap)
        if (left := room - sum(widths.values())) >= 0:
            growing = [at for at in widths if columns[at].type == "text"] or list(widths)
            return {at: width + (left // len(growing) if at in growing else 0) for at, width in widths.items()}
    return _capped(columns, natural, _ROOMY_TEXT)


class ColumnWidths(QObject):
    def __init__(self, view: QTableView, table_name: str) -> None:
        super().__init__(view)
        self._view = view
        self._key = f"columns.{table_name}.{language()}" if table_name else ""
        self._columns: Sequence[Column[Any]] = ()
        self._natural: dict[int, Need] = {}
        self._chosen: list[int] = []
        """The user's own widths, with 0 for a hidden column."""
        self.most_columns: int | None = None
        view.viewport().installEventFilter(self)

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and not self._chosen:
            self._apply()
        return False

    def lay_out(self, columns: Sequence[Column[Any]], texts: Sequence[Sequence[str]]) -> None:
        saved = preferences.get(self._key).split()
        is_usable = len(saved) == len(columns) and all(map(str.isdecimal, saved))
        self._chosen = [int(index) for index in saved] if is_usable else []
        self._columns = columns
        self._natural = {}
        self.widen(texts)

    def widen(self, texts: Sequence[Sequence[str]]) -> None:
        """Make room for new rows. No column asks for less than before, so that they do not jump while searching."""
        metrics = self._view.fontMetrics()
        for at, column in enumerate(self._columns):
            before = self._natural.get(at, Need(_NARROWEST))
            title = metrics.horizontalAdvance(column.title) + 16
            code = max((cells[at] for cells in texts if _CODE.fullmatch(cells[at])), key=len, default="")
            self._natural[at] = Need(
                whole=max(self._view.sizeHintForColumn(at) + 2, title, before.whole),
                least=max(metrics.horizontalAdvance(code) + _PADDING, before.least),
            )
        self._apply()

    def _apply(self) -> None:
        offered = {at: self._natural[at] for at in list(self._natural)[: self.most_columns]}
        widths = dict(enumerate(self._chosen)) or fitted_widths(self._columns, offered, self._view.viewport().width())
        for at in self._natural:
            self._view.setColumnHidden(at, not widths.get(at))
            if widths.get(at):
                self._view.setColumnWidth(at, widths[at])

    def remember(self) -> None:
        self._choose([self._view.columnWidth(at) for at in self._natural])

    def _choose(self, widths: list[int]) -> None:
        self._chosen = widths
        if self._key:
            preferences.put(**{self._key: " ".join(map(str, widths))})

    def _toggle(self, place: int) -> None:
        shown = {at: need for at, need in self._natural.items() if self._view.isColumnHidden(at) == (at == place)}
        if shown:
            widths = fitted_widths(self._columns, shown, self._view.viewport().width(), may_hide=False)
            self._choose([widths.get(at, 0) for at in self._natural])
            self._apply()

    def _reset(self) -> None:
        self._choose([])
        self._apply()

    def add_to(self, menu: QMenu) -> None:
        for at, column in enumerate(self._columns):
            action = menu.addAction(column.title.replace("&", "&&"), partial(self._toggle, at))
            action.setCheckable(True)
            action.setChecked(not self._view.isColumnHidden(at))
        menu.addSeparator()
        menu.addAction(_("Fit the columns to the window"), self._reset)


class Sorting(NamedTuple):
    column: int | None = None
    """None is the list's own order."""
    descending: bool = False
    order: str = ""
    """The column's `order`, which a paged list needs before its columns are known."""


def remembered_sorting(table_name: str) -> Sorting:
    match preferences.get(f"sorting.{table_name}").split(":"):
        case [column, direction, order] if column.isdecimal():
            return Sorting(int(column), direction == "down", order)
    return Sorting()


def remember_sorting(table_name: str, sorting: Sorting) -> None:
    text = (
        "" if sorting.column is None else f"{sorting.column}:{'down' if sorting.descending else 'up'}:{sorting.order}"
    )
    if table_name:
        preferences.put(**{f"sorting.{table_name}": text})
