"""The inputs for a time and for a day."""

from collections.abc import Callable, Sequence
from datetime import date

from PySide6.QtCore import QDate, QPoint, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent, QTextCharFormat
from PySide6.QtWidgets import QCalendarWidget, QFrame, QLineEdit, QToolButton, QWidget

from desktop import icons, theme
from desktop.widgets.basics import ComboBox, Notice, button, column, own_shortcut, row
from models.errors import Refusal
from models.rules.calendar import day_of
from presentation import formats
from resources.i18n import _
from services import forms
from services.forms import Leaning

# A calendar beside a typed date. It only writes text into the input, which is then read like anything typed.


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


# The input for a time.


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

    def look_ahead(self) -> None:
        """For an expected return: a time alone is the next one, and a length counts from now."""
        self.keeps_day = False
        self.leaning = Leaning.FUTURE
        self.after = lambda: formats.to_minute(self._clock())
        self.edit.setPlaceholderText(_("14:30, or 2 h from now"))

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
        instants = self._instants()
        if instants != self._offered:
            self._offer(instants)
        is_short = len(instants) == 1 and forms.typed_day(self.edit.text()) is None
        self.understood.say(f"= {formats.moment(instants[0])}" if is_short else "")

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
        instants = self._instants()
        if len(self._offered) > 1 and self.which.currentIndex() > 0:
            return formats.moment(self._offered[self.which.currentIndex() - 1])
        return formats.moment(instants[0]) if len(instants) == 1 else self.edit.text()

    def setText(self, text: str) -> None:
        self._given_day = forms.typed_day(text)
        self._typed_day = None
        self.which.setCurrentIndex(0)
        self.edit.setText(text)
