"""What screens have in common: a title with buttons, tabs made when first shown, and a table with its detail."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QPushButton, QSplitter, QTabWidget, QWidget

from desktop.desk import Desk
from desktop.widgets.basics import Label, Part, card, column, panel, row
from desktop.widgets.table import Table
from services.register import preferences


class Screen(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.register = desk.register

    def arrange(self, title: str, body: QWidget, *buttons: Part) -> None:
        self.setLayout(column(row(Label(title, "title", wrap=False), None, *buttons), (body, 1), margin=12))

    def refresh(self) -> None:
        """Read the register again."""
        raise NotImplementedError

    def reveal(self, target: Any) -> None:
        """Show what another screen asked for."""


def _buttons_of(pane: QWidget) -> list[QPushButton]:
    """Not those of the pane's own tables, which act on other rows."""
    inner = {control for table in pane.findChildren(Table) for control in table.findChildren(QPushButton)}
    return [control for control in pane.findChildren(QPushButton) if control.text() and control not in inner]


def split(name: str, table: QWidget, detail: QWidget, *, shares: tuple[int, int] = (7900, 3700)) -> QSplitter:
    """`shares` divide the room until the user does. A list with nothing in it takes all the room."""
    splitter = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=10)
    for at, (widget, stretch) in enumerate(((table, 3), (detail, 2))):
        splitter.addWidget(widget)
        splitter.setStretchFactor(at, stretch)
    if isinstance(table, Table):
        table.row_buttons = partial(_buttons_of, detail)
        table.loaded.connect(lambda: detail.setVisible(bool(table.rows) or table.is_narrowed))
    saved = preferences.get(f"split.{name}").split()
    if len(saved) == 2 and all(map(str.isdecimal, saved)):
        splitter.setSizes([int(size) for size in saved])
    else:
        splitter.setSizes(list(shares))
    splitter.splitterMoved.connect(lambda: preferences.put(**{f"split.{name}": " ".join(map(str, splitter.sizes()))}))
    return splitter


class Tabs(QTabWidget):
    """Each page has `refresh`. It is made when first shown, and only the shown one is refreshed."""

    def __init__(self, name: str, pages: Sequence[tuple[str, Callable[[], Any]]]) -> None:
        super().__init__()
        self.tabBar().setAccessibleName(name)
        self._makers = [make for _title, make in pages]
        self._layouts = [column() for _page in pages]
        self.pages: dict[int, Any] = {}
        for (title, _make), layout in zip(pages, self._layouts, strict=True):
            layout.setContentsMargins(0, 8, 0, 0)
            self.addTab(panel(layout), title)
        self.currentChanged.connect(lambda _index: self.refresh())

    def page(self) -> Any:
        at = self.currentIndex()
        if at not in self.pages:
            self.pages[at] = self._makers[at]()
            self._layouts[at].addWidget(self.pages[at])
        return self.pages[at]

    def refresh(self) -> None:
        self.page().refresh()


WIDEST = 920


def section(title: str, about: str, *parts: Part) -> QFrame:
    made = card(Label(title, "heading"), *([Label(about, "muted")] if about else []), *parts)
    made.setMaximumWidth(WIDEST)
    if layout := made.layout():
        layout.setContentsMargins(16, 14, 16, 16)
        layout.setSpacing(8)
    return made
