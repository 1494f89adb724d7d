"""The row that narrows the log by days, place and kind."""

from collections.abc import Callable
from datetime import date
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from desktop.widgets.basics import Notice, choice, column, row
from desktop.widgets.day_picker import add_calendar
from models import searching
from models.errors import Refusal
from models.results.outages import OutageFilter
from resources.i18n import _
from services import forms


def _input(name: str) -> QLineEdit:
    edit = QLineEdit(placeholderText=name)
    edit.setAccessibleName(name)
    return edit


class Filters(QWidget):
    changed = Signal()

    def __init__(self, today: Callable[[], date]) -> None:
        super().__init__()
        self._today = today
        self.wanted = OutageFilter()
        self.first_day = _input(_("From the day"))
        self.last_day = _input(_("To the day"))
        self.place = _input(_("Line, station or address"))
        kinds = [(None, _("Both kinds")), (False, _("Unplanned")), (True, _("Planned"))]
        self.kind = choice(_("Kind"), kinds, changed=self._read)
        self._problem = Notice("error")
        self.setLayout(column(row((self.first_day, 1), (self.last_day, 1), (self.place, 3), self.kind), self._problem))
        for each in (self.first_day, self.last_day):
            add_calendar(each, today, in_full=partial(self._in_full, each))
            each.editingFinished.connect(self._read)
        self.place.textChanged.connect(lambda _text: self._read())

    def _day(self, edit: QLineEdit) -> date | None:
        """One with no year is this year's."""
        rest, days = searching.without_days(edit.text(), self._today())
        if len(days) == 1 and not rest.strip():
            return days[0]
        return forms.day(edit.text()) if edit.text().strip() else None

    def _in_full(self, edit: QLineEdit) -> str:
        try:
            return str(self._day(edit) or "")
        except Refusal:
            return ""

    def _read(self) -> None:
        try:
            first, last = self._day(self.first_day), self._day(self.last_day)
        except Refusal as refusal:
            self._problem.say(refusal)
            return
        self._problem.say()
        wanted = OutageFilter(first, last, self.place.text(), self.kind.currentData())
        if wanted != self.wanted:
            self.wanted = wanted
            self.changed.emit()

    def clear(self) -> None:
        self.blockSignals(True)
        for each in (self.first_day, self.last_day, self.place):
            each.clear()
        self.kind.setCurrentIndex(0)
        self._read()
        self.blockSignals(False)
