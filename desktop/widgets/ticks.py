"""A list whose rows have tick boxes."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from desktop.widgets.page import tooltip
from presentation.listing import NUMERIC, Listing

_STATES = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_WIDEST = 280


class TickList(QTreeWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._rows: list[tuple[QTreeWidgetItem, Any]] = []
        self.setRootIsDecorated(False)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setUniformRowHeights(True)
        self.setAllColumnsShowFocus(True)
        self.itemChanged.connect(lambda _item, _column: self.changed.emit())
        self.itemClicked.connect(lambda item, column: self._toggle(item) if column else None)

    def present(self, listing: Listing, is_ticked: Callable[[Any], bool]) -> None:
        """`is_ticked` is given each row's key."""
        self.ensurePolished()  # Or the rows are measured without the style sheet.
        self.clear()
        self.setAccessibleName(listing.title)
        self.setHeaderLabels([column.title for column in listing.columns])
        self._rows = []
        for row in listing.rows:
            texts = [column.show(cell) for column, cell in zip(listing.columns, row.cells, strict=True)]
            item = QTreeWidgetItem(texts)
            item.setCheckState(0, _STATES[is_ticked(row.key)])
            for at, column in enumerate(listing.columns):
                if column.type in NUMERIC:
                    item.setTextAlignment(at, _RIGHT)
                elif column.is_wide and texts[at]:
                    item.setToolTip(at, tooltip(texts[at]))
            self._rows.append((item, row.key))
        self.addTopLevelItems([item for item, _key in self._rows])
        self.header().resizeSections(QHeaderView.ResizeMode.ResizeToContents)
        for at in range(len(listing.columns) - 1):
            self.setColumnWidth(at, min(self.columnWidth(at) + 8, _WIDEST))
        self.changed.emit()

    def ticked(self) -> list[Any]:
        return [key for item, key in self._rows if item.checkState(0) == Qt.CheckState.Checked]

    def tick_all(self, ticked: bool) -> None:
        self.blockSignals(True)
        for item, _key in self._rows:
            item.setCheckState(0, _STATES[ticked])
        self.blockSignals(False)
        self.changed.emit()

    def _toggle(self, item: QTreeWidgetItem) -> None:
        item.setCheckState(0, _STATES[item.checkState(0) != Qt.CheckState.Checked])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and (item := self.currentItem()):
            self._toggle(item)
        else:
            super().keyPressEvent(event)
