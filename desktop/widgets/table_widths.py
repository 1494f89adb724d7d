"""A table's columns: as the user chose and dragged them, or else fitted to the contents and the room."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QMenu, QTableView

from presentation.listing import Column
from resources.i18n import _, language
from services.register import preferences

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
    caps = {at: cap + 40 * each.is_status + wide * each.is_wide for at, each in texts.items()}
    return {at: max(need.least, min(need.whole, caps.get(at, need.whole))) for at, need in natural.items()}


def fitted(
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
        self._chosen = [int(each) for each in saved] if is_usable else []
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
        widths = dict(enumerate(self._chosen)) or fitted(self._columns, offered, self._view.viewport().width())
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
            widths = fitted(self._columns, shown, self._view.viewport().width(), may_hide=False)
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
