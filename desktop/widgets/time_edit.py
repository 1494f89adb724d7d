"""The input for a time."""

from collections.abc import Callable, Sequence
from datetime import date

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from desktop.widgets.basics import ComboBox, Notice, row
from desktop.widgets.day_picker import add_calendar
from models.errors import Refusal
from models.rules.calendar import day_of
from presentation import formats
from resources.i18n import _
from services import forms
from services.forms import Leaning
from services.recording.outages import CLOCK_TOLERANCE


class TimeEdit(QWidget):
    """Warsaw time as text. It shows how it understood a short form, and in autumn's repeated hour asks which is meant.

    A time typed alone stays on the day that the field had. Where it had none, or `keeps_day` is off, `leaning` decides.
    """

    changed = Signal()

    def __init__(self, name: str, clock: Callable[[], int], after: Callable[[], int | None] = lambda: None) -> None:
        super().__init__()
        self.after = after
        self.leaning = Leaning.TODAY
        self.keeps_day = True
        self._name = name
        self._clock = clock
        self._given_day: date | None = None
        self._typed_day: date | None = None
        self.edit = QLineEdit()
        self.understood = Notice("muted")
        self.understood.setWordWrap(False)
        self.which = ComboBox()
        self.which.addItems([_("Which one?"), _("first (summer time)"), _("second (winter time)")])
        self.which.setAccessibleName(_("Which one?"))
        self.setLayout(row((self.edit, 1), self.understood, self.which))
        self.setFocusProxy(self.edit)
        self.which.hide()
        add_calendar(
            self.edit,
            lambda: day_of(clock()),
            with_time=True,
            in_full=self.text,
            picked=self._ask_again,
            usual=self._day_after,
        )
        self.edit.textChanged.connect(self._typed)
        self.edit.editingFinished.connect(self._remember_day)
        self.which.currentIndexChanged.connect(lambda _index: self.changed.emit())

    def _day_after(self) -> date | None:
        """An end is looked for near its start."""
        return None if (start := self.after()) is None else day_of(start)

    def _ask_again(self) -> None:
        """An answer about one night's repeated hour does not hold for another's."""
        self.which.setCurrentIndex(0)

    def _remember_day(self) -> None:
        if self.edit.isModified():
            self._typed_day = forms.typed_day(self.edit.text()) or self._typed_day

    def _instants(self) -> Sequence[int]:
        """What the text can mean: two times in the repeated hour, and none if it is not understood."""
        day = self._typed_day or (self._given_day if self.keeps_day else None)
        try:
            return forms.instants(self.edit.text(), self._name, self._clock(), self.after(), day or self.leaning)
        except Refusal:
            return ()

    def explain(self) -> None:
        found = self._instants()
        self.which.setVisible(len(found) > 1)
        is_short = len(found) == 1 and forms.typed_day(self.edit.text()) is None
        self.understood.say(f"= {formats.moment(found[0])}" if is_short else "")
        if is_short and self.leaning == Leaning.PAST and found[0] > self._clock() + CLOCK_TOLERANCE:
            self.understood.say(_("still ahead; or “yesterday {time}”?", time=formats.clock(found[0])))

    def _typed(self) -> None:
        self.explain()
        self.changed.emit()

    def text(self) -> str:
        """In full, where it can be understood."""
        found = self._instants()
        if len(found) == 2 and self.which.currentIndex():
            return formats.moment(found[self.which.currentIndex() - 1])
        return formats.moment(found[0]) if len(found) == 1 else self.edit.text()

    def setText(self, text: str) -> None:
        self._given_day = forms.typed_day(text)
        self._typed_day = None
        self.which.setCurrentIndex(0)
        self.edit.setText(text)
