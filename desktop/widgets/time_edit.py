"""The input for a time."""

from collections.abc import Callable, Sequence
from datetime import date

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from desktop.widgets.basics import ComboBox, Notice, row
from desktop.widgets.day_picker import add_calendar
from models.errors import Refusal
from models.rules.calendar import day_of
from presentation import formats
from resources.i18n import _
from services import forms
from services.forms import Leaning


class TimeEdit(QWidget):
    """Warsaw time as text. It shows how it understood a short form, and asks where that has two meanings.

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
        self.which.setSizeAdjustPolicy(ComboBox.SizeAdjustPolicy.AdjustToContents)
        self._offered: Sequence[int] = ()
        self.which.setAccessibleName(_("Which one?"))
        self.setLayout(row((self.edit, 1), self.understood, self.which))
        self.setFocusProxy(self.edit)
        self.which.hide()
        add_calendar(
            self.edit,
            lambda: day_of(clock()),
            with_time=True,
            in_full=self.text,
            usual=self._day_after,
        )
        self.edit.textChanged.connect(self._typed)
        self.edit.editingFinished.connect(self._remember_day)
        self.which.currentIndexChanged.connect(lambda _index: self.changed.emit())

    def _day_after(self) -> date | None:
        """An end is looked for near its start."""
        return None if (start := self.after()) is None else day_of(start)

    def _remember_day(self) -> None:
        if self.edit.isModified():
            self._typed_day = forms.typed_day(self.edit.text()) or self._typed_day

    def _instants(self) -> Sequence[int]:
        """What the text can mean: several times if it is in doubt, and none if it is not understood."""
        day = self._typed_day or (self._given_day if self.keeps_day else None)
        try:
            return forms.instants(self.edit.text(), self._name, self._clock(), self.after(), day or self.leaning)
        except Refusal:
            return ()

    def explain(self) -> None:
        found = self._instants()
        if found != self._offered:
            self._offer(found)
        is_short = len(found) == 1 and forms.typed_day(self.edit.text()) is None
        self.understood.say(f"= {formats.moment(found[0])}" if is_short else "")

    def _offer(self, meant: Sequence[int]) -> None:
        """An answer holds only for the times that it chose between."""
        self._offered = meant
        captions = [formats.moment(at) for at in meant]
        if self.leaning == Leaning.PAST and meant and meant[-1] > self._clock():
            captions[-1] = _("{time}, in the future", time=captions[-1])
        if len(meant) == 2 and day_of(meant[0]) == day_of(meant[1]):
            captions = [_("first (summer time)"), _("second (winter time)")]
        with QSignalBlocker(self.which):
            self.which.clear()
            self.which.addItems([_("Which one?"), *captions])
        self.which.setVisible(len(meant) > 1)

    def _typed(self) -> None:
        self.explain()
        self.changed.emit()

    def text(self) -> str:
        """In full, where it can be understood."""
        found = self._instants()
        if len(self._offered) > 1 and self.which.currentIndex() > 0:
            return formats.moment(self._offered[self.which.currentIndex() - 1])
        return formats.moment(found[0]) if len(found) == 1 else self.edit.text()

    def setText(self, text: str) -> None:
        self._given_day = forms.typed_day(text)
        self._typed_day = None
        self.which.setCurrentIndex(0)
        self.edit.setText(text)
