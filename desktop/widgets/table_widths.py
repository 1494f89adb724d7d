"""A table's column widths: as the user dragged them, or else fitted to the contents."""

from collections.abc import Sequence

from PySide6.QtWidgets import QTableView

from presentation.listing import NUMERIC, Column
from resources.i18n import language
from services.register import preferences

# The widths in pixels to which text columns are cut, each tried in turn until the table fits.
_TEXT_CAPS = (460, 320, 260, 220, 190)
_CARD_TEXT_CAPS = (*_TEXT_CAPS, 170, 150, 130)
_NARROWEST = 64


def _preference_key(table_name: str) -> str:
    return f"columns.{table_name}.{language()}"


def _saved_widths(table_name: str) -> list[int]:
    try:
        return [int(each) for each in preferences.get(_preference_key(table_name)).split()]
    except ValueError:
        return []


class ColumnWidths:
    def __init__(self, view: QTableView) -> None:
        self._view = view
        self._set_by_user = False
        self._text_caps: Sequence[int] = _TEXT_CAPS
        self._most_columns: int | None = None

    def fit_card(self, most_columns: int) -> None:
        """Show only the first columns, and let their texts get narrower."""
        self._text_caps = _CARD_TEXT_CAPS
        self._most_columns = most_columns

    def lay_out(self, table_name: str, columns: Sequence[Column]) -> None:
        saved = _saved_widths(table_name)
        self._set_by_user = len(saved) == len(columns)
        for at, width in enumerate(saved if self._set_by_user else self._fitted(columns)):
            self._view.setColumnWidth(at, width)
        shown = columns[: self._most_columns]
        self._view.horizontalHeader().setStretchLastSection(bool(shown) and shown[-1].type not in NUMERIC)
        for at in range(len(shown), len(columns)):
            self._view.hideColumn(at)

    def widen(self, columns: Sequence[Column]) -> None:
        """Make room for new rows. No column shrinks, and the last is left as it is."""
        if self._set_by_user:
            return
        for at, width in enumerate(self._fitted(columns)[:-1]):
            self._view.setColumnWidth(at, max(width, self._view.columnWidth(at)))

    def remember(self, table_name: str) -> None:
        self._set_by_user = True
        widths = (self._view.columnWidth(at) for at in range(self._view.model().columnCount()))
        preferences.put(**{_preference_key(table_name): " ".join(map(str, widths))})

    def _fitted(self, columns: Sequence[Column]) -> list[int]:
        """As wide as the contents. If that overflows, the widest texts give way, within reason."""
        view = self._view
        titles = [view.fontMetrics().horizontalAdvance(column.title) + 18 for column in columns]
        natural = [max(view.sizeHintForColumn(at) + 2, title, _NARROWEST) for at, title in enumerate(titles)]
        room = view.width() - view.verticalScrollBar().sizeHint().width() - 4

        def capped(cap: int) -> list[int]:
            return [
                min(width, max(cap, title)) if column.type == "text" else width
                for column, width, title in zip(columns, natural, titles, strict=True)
            ]

        for cap in self._text_caps:
            widths = capped(cap)
            if sum(widths[: self._most_columns]) <= room:
                return widths
        return capped(_TEXT_CAPS[-1])
