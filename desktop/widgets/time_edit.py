"""The input for a time."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from desktop.widgets.basics import row
from models.errors import Refusal
from presentation import formats
from resources.i18n import _
from services import forms


class TimeEdit(QWidget):
    """Warsaw time as text. In the hour that autumn repeats, it asks which one is meant."""

    changed = Signal()

    def __init__(self, name: str, clock: Callable[[], int], after: Callable[[], int | None] = lambda: None) -> None:
        super().__init__()
        self._name = name
        self._clock = clock
        self._after = after
        self.edit = QLineEdit()
        self.which = QComboBox()
        self.which.addItems([_("Which one?"), _("first (summer time)"), _("second (winter time)")])
        self.which.setAccessibleName(_("Which one?"))
        self.setLayout(row((self.edit, 1), self.which))
        self.setFocusProxy(self.edit)
        self.which.hide()
        self.edit.textChanged.connect(self._typed)
        self.which.currentIndexChanged.connect(lambda _index: self.changed.emit())

    def _instants(self) -> Sequence[int]:
        """What the text can mean: two times in the repeated hour, and none if it is not understood."""
        try:
            return forms.instants(self.edit.text(), self._name, self._clock(), self._after())
        except Refusal:
            return ()

    def _typed(self) -> None:
        self.which.setVisible(len(self._instants()) > 1)
        self.changed.emit()

    def text(self) -> str:
        """In full, where it can be understood."""
        found = self._instants()
        if len(found) == 2 and self.which.currentIndex():
            return formats.moment(found[self.which.currentIndex() - 1])
        return formats.moment(found[0]) if len(found) == 1 else self.edit.text()

    def setText(self, text: str) -> None:
        self.which.setCurrentIndex(0)
        self.edit.setText(text)
