"""The history of the register, or of one record."""

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.widgets.basics import button, column
from desktop.widgets.dialog import Dialog
from desktop.widgets.page import Page, PageView
from desktop.widgets.table import Table
from presentation.tables import history_tables
from resources.i18n import _
from services import search


class HistoryView(QWidget):
    """The entries, and the chosen one in full."""

    def __init__(self, desk: Desk, *, entity: str = "", entity_id: int = 0, compact: bool = True) -> None:
        super().__init__()
        self.table = Table(
            "history",
            _("History"),
            source=lambda query, _progress: history_tables.history(
                search.search_history(desk.register, query, entity, entity_id)
            ),
            compact=compact,
        )
        self.entry = PageView(_("History"))
        self.setLayout(column((self.table, 3), (self.entry, 2)))
        self.table.chosen.connect(self._show)

    def refresh(self) -> None:
        self.table.refresh()

    def _show(self) -> None:
        chosen = self.table.current()
        row = next((shown for shown in self.table.rows if shown.key == chosen), None)
        page = Page()
        if row and self.table.listing:
            page.facts(
                (table_column.title, table_column.show(cell))
                for table_column, cell in zip(self.table.listing.columns, row.cells, strict=True)
            )
        self.entry.present(page)


def show_history(parent: QWidget, desk: Desk, entity: str, entity_id: int) -> None:
    dialog = Dialog(parent, _("History"))
    view = HistoryView(desk, entity=entity, entity_id=entity_id)
    dialog.arrange(view, None, button(_("Close"), dialog.reject), width=900, height=480)
    view.refresh()
    dialog.open()
