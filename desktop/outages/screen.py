"""Przerwy: the log of outages."""

from collections.abc import Callable
from datetime import date
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from desktop import commands
from desktop.desk import Desk, UnrecordedNotices
from desktop.outages.pane import OutagePane
from desktop.widgets.actions import Controls, desk_buttons
from desktop.widgets.basics import Notice, choice, column, row
from desktop.widgets.screen import Screen, split
from desktop.widgets.table import Table
from desktop.widgets.time_inputs import add_calendar
from models import searching
from models.errors import Refusal
from models.results.outages import OutageFilter
from models.roles import Role
from models.rules.records import Scope
from presentation import formats, labels
from presentation.tables import outage_tables
from resources.i18n import _
from services import forms
from services.recording import lookups, outages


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
        for line_edit in (self.first_day, self.last_day):
            add_calendar(line_edit, today, in_full=partial(self._in_full, line_edit))
            line_edit.editingFinished.connect(self._read)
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

    def show_year(self, year: int) -> None:
        self.first_day.setText(formats.day(date(year, 1, 1)))
        self.last_day.setText(formats.day(date(year, 12, 31)))
        self._read()

    def clear(self) -> None:
        self.blockSignals(True)
        for line_edit in (self.first_day, self.last_day, self.place):
            line_edit.clear()
        self.kind.setCurrentIndex(0)
        self._read()
        self.blockSignals(False)


class Outages(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        views = (
            ("", _("All")),
            ("open", _("Under way")),
            ("coming", _("To come")),
            ("unconfirmed", _("Unconfirmed")),
            ("unrecorded", _("Notice not recorded")),
            ("ended", _("Ended")),
            ("cancelled", _("Cancelled")),
        )
        self.filters = Filters(lambda: self.register.when().today)
        self.table = Table(
            "outages",
            _("Outages"),
            source=lambda query, _progress: outage_tables.outages(
                lookups.search_outages(self.register, query, self.filters.wanted)
            ),
            empty=_("No outages yet. Press Ctrl+N to log the first."),
            views=views,
        )
        self.table.body.insertWidget(1, self.filters)
        self.pane = OutagePane(desk)
        self.table.tools.addWidget(desk_buttons(desk, commands.PUBLIC_PAGE)[0])
        self.filters.changed.connect(self._filtered)
        self.table.chosen.connect(lambda: self.pane.load(self.table.current()))
        self.table.activated.connect(lambda _key, _column: self.pane.edit())
        importing = commands.importing("outages", Role.DISPATCHER)
        buttons = desk_buttons(desk, commands.NEW_OUTAGE, commands.PLAN_OUTAGE, importing)
        printing = Controls(desk, desk).menu(
            _("Print"), commands.DAYS_LOG, commands.SHIFT, commands.PAST_SHIFTS, icon="printer"
        )
        self.arrange(
            _("Outages"), split("outage_stations", self.table, self.pane, shares=(6200, 5400)), *buttons, printing
        )

    def _filtered(self) -> None:
        self.table.is_filtered = any(wanted not in (None, "") for wanted in self.filters.wanted)
        self.table.refresh(fresh=True)

    def refresh(self) -> None:
        self.table.refresh()

    def reveal(self, target: int | Scope | UnrecordedNotices) -> None:
        self.filters.clear()
        self.table.is_filtered = False
        if isinstance(target, UnrecordedNotices):
            self.table.search.clear()
            self.table.views.setCurrentIndex(self.table.views.findData("unrecorded"))
            self.filters.show_year(target.year)
        elif isinstance(target, Scope):
            self.table.search.clear()
            self.filters.place.setText(labels.scope(target) if any(target) else "")
        else:
            self.table.reveal(target, lambda: outages.detail(self.register, target).outage.number)
