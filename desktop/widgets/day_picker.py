"""A calendar beside a typed date. It only writes text into the input, which is then read like anything typed."""

from collections.abc import Callable
from datetime import date

from PySide6.QtCore import QDate, QPoint, Qt
from PySide6.QtGui import QFont, QKeyEvent, QTextCharFormat
from PySide6.QtWidgets import QCalendarWidget, QFrame, QLineEdit, QToolButton

from desktop import icons, theme
from desktop.widgets.basics import button, column, own_shortcut, row
from presentation import formats
from resources.i18n import _
from services import forms

Today = Callable[[], date]


def _in_qt(day: date) -> QDate:
    return QDate(day.year, day.month, day.day)


def _lettering(colour: str, *, bold: bool = False) -> QTextCharFormat:
    made = QTextCharFormat()
    made.setForeground(theme.colour(colour))
    made.setFontWeight(QFont.Weight.Bold if bold else QFont.Weight.Normal)
    return made


def _calendar(shown: date, today: date) -> QCalendarWidget:
    calendar = QCalendarWidget()
    calendar.setAccessibleName(_("Calendar"))
    calendar.setFirstDayOfWeek(Qt.DayOfWeek.Monday)
    calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
    calendar.setDateEditEnabled(False)
    calendar.setMinimumSize(290, 230)
    calendar.setSelectedDate(_in_qt(shown))
    heading = _lettering("muted")
    heading.setBackground(theme.colour("base"))
    calendar.setHeaderTextFormat(heading)
    for weekday in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
        calendar.setWeekdayTextFormat(weekday, _lettering("bad"))
    marked = _lettering("accent", bold=True)
    marked.setFontUnderline(True)
    calendar.setDateTextFormat(_in_qt(today), marked)
    for name, arrow in (("qt_calendar_prevmonth", "chevron-left"), ("qt_calendar_nextmonth", "chevron-right")):
        if step := calendar.findChild(QToolButton, name):
            step.setIcon(icons.icon(arrow))
    return calendar


class CalendarPopup(QFrame):
    def __init__(self, edit: QLineEdit, shown: date, today: date, picked: Callable[[date], object]) -> None:
        super().__init__(edit, Qt.WindowType.Popup)
        self._edit = edit
        self._picked = picked
        self.setObjectName("calendar")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMouseReplay)  # A second click on the icon only closes it.
        self.calendar = _calendar(shown, today)
        self.calendar.clicked.connect(self._pick)
        self.calendar.activated.connect(self._pick)
        to_today = button(_("Today, {day}", day=formats.day(today)), lambda: self._pick(_in_qt(today)), quiet=True)
        self.setLayout(column(self.calendar, row(None, to_today, None), margin=6))

    def drop(self) -> None:
        """Under the input's icon, or above it where the screen ends."""
        self.adjustSize()
        edit, room = self._edit, self._edit.screen().availableGeometry()
        at = edit.mapToGlobal(QPoint(edit.width() - self.width(), edit.height() + 2))
        if at.y() + self.height() > room.bottom():
            at.setY(at.y() - self.height() - edit.height() - 4)
        self.move(max(room.left(), min(at.x(), room.right() - self.width())), max(room.top(), at.y()))
        self.show()
        self.calendar.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """No key reaches the form behind, which Enter would save and Esc would close."""
        if event.key() == Qt.Key.Key_Escape:
            self.close()

    def _pick(self, day: QDate) -> None:
        self.close()
        self._picked(date(day.year(), day.month(), day.day()))


def add_calendar(
    edit: QLineEdit,
    today: Today = date.today,
    *,
    with_time: bool = False,
    in_full: Callable[[], str] | None = None,
    usual: Callable[[], date | None] = lambda: None,
) -> None:
    """An icon in the input, which Tab passes by; Alt+Down opens it too.

    `in_full` spells out a short text. An empty input opens on its `usual` day, or today.
    """
    spelt_out = in_full or edit.text

    def write(day: date) -> None:
        clock = forms.clock_on(day, edit.text(), spelt_out()) if with_time else ""
        text = f"{formats.day(day)} {clock}" if with_time else formats.day(day)
        edit.setFocus()
        edit.selectAll()
        edit.insert(text)  # As if typed, so that Ctrl+Z takes it back.
        edit.setSelection(len(text) - len(clock), len(clock))  # Typing a time replaces the old one.
        edit.editingFinished.emit()

    def drop() -> None:
        shown = forms.typed_day(edit.text()) or forms.typed_day(spelt_out()) or usual() or today()
        CalendarPopup(edit, shown, today(), write).drop()

    action = edit.addAction(icons.icon("calendar"), QLineEdit.ActionPosition.TrailingPosition)
    action.setText(_("Calendar"))
    action.setToolTip(f"{_('Calendar')} (Alt+↓)")
    action.triggered.connect(drop)
    own_shortcut("Alt+Down", edit, drop)
