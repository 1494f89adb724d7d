"""A table in a window of its own, such as the rows behind a figure."""

from PySide6.QtWidgets import QWidget

from desktop.widgets.basics import button
from desktop.widgets.dialog import Dialog
from desktop.widgets.table import Source, Table
from resources.i18n import _


class ListingDialog(Dialog):
    def __init__(self, parent: QWidget, title: str, source: Source) -> None:
        super().__init__(parent, title)
        self.table = Table("", title, source=source, slow=True)
        self.arrange(self.table, None, button(_("Close"), self.reject), width=1200, height=600)
        self.table.refresh()
