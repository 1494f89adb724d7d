"""The first rows of a file, under a choice of the field that each column holds."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QTableWidget, QTableWidgetItem

from desktop.widgets.basics import choice
from models.inputs.datasets import DATASETS
from resources.i18n import _
from services.transfer.imports.run import Preview

_SHOWN_ROWS = 20
_SHOWN_CHARACTERS = 60


class PreviewGrid(QTableWidget):
    mapped = Signal(object, str, str)
    """The preview, a column's title, and the name of the field chosen for it."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(_("Preview"))
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()

    def present(self, preview: Preview | None, *, mappable: bool) -> None:
        self.clear()
        if preview is None or not preview.titles:
            self.setColumnCount(0)
            self.setRowCount(0)
            return
        sample = preview.sample[:_SHOWN_ROWS]
        self.setColumnCount(len(preview.titles))
        self.setRowCount(1 + len(sample))
        self.setHorizontalHeaderLabels(list(preview.titles))
        for at, title in enumerate(preview.titles):
            if title and mappable:
                self.setCellWidget(0, at, self._field_choice(preview, title))
            for number, cells in enumerate(sample, 1):
                text = cells[at] if at < len(cells) else ""
                self.setItem(number, at, QTableWidgetItem(text[:_SHOWN_CHARACTERS]))
        self.resizeColumnsToContents()

    def _field_choice(self, preview: Preview, title: str) -> QComboBox:
        options = [("", _("(left out)")), *((each.name, each.title) for each in DATASETS[preview.dataset].fields)]
        box = choice(title, options, current=preview.mapping.get(title, ""))
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(10)
        box.currentIndexChanged.connect(lambda _index: self.mapped.emit(preview, title, box.currentData()))
        return box
