from datetime import date

import pytest
from PySide6.QtCore import QDate, Qt
from PySide6.QtWidgets import QApplication, QLineEdit

from desktop.widgets.form import Form
from desktop.widgets.time_inputs import CalendarPopup
from models.inputs.fields import Field

OPEN = (Qt.Key.Key_Down, Qt.KeyboardModifier.AltModifier)


def calendar_of(editor):
    (action,) = (editor.focusProxy() or editor).actions()
    action.trigger()
    popup = QApplication.activePopupWidget()
    assert isinstance(popup, CalendarPopup)
    return popup


def pick(clerk, editor, day):
    popup = calendar_of(editor)
    popup.calendar.setSelectedDate(QDate(day))
    clerk.qtbot.keyClick(popup.focusWidget(), Qt.Key.Key_Return)
    clerk.wait()


@pytest.mark.parametrize(
    ("typed", "day", "written"),
    [
        ("2025-06-10 07:05", date(2025, 6, 12), "2025-06-12 07:05"),
        ("7:05", date(2025, 6, 12), "2025-06-12 07:05"),
        ("2025-06-10 07:05:09", date(2025, 1, 12), "2025-01-12 07:05:09"),
        ("2025-06-10 24:00", date(2025, 6, 12), "2025-06-12 24:00"),
        ("2025-02-31 07:05", date(2025, 2, 28), "2025-02-28 07:05"),
        ("", date(2025, 6, 12), "2025-06-12 "),
        ("2025-06-10 02:30", date(2025, 3, 30), "2025-03-30 02:30"),
        ("2025-03-30 02:30", date(2025, 3, 31), "2025-03-31 02:30"),
        ("2025-10-26 02:30+02:00", date(2025, 12, 1), "2025-12-01 02:30"),
        ("2025-10-26 02:30+01:00", date(2025, 10, 26), "2025-10-26 02:30+01:00"),
    ],
)
def test_a_picked_day_keeps_the_typed_time_and_saves_nothing(clerk, typed, day, written):
    form = clerk.go("new_outage").fill(start=typed).top
    pick(clerk, clerk.editor("start"), day)
    assert clerk.editor("start").edit.text() == written
    assert clerk.top is form
    assert not clerk.editor("start").edit.property("invalid")


def test_picking_the_night_of_a_clock_change_asks_which_hour_is_meant(clerk):
    start = clerk.go("new_outage").fill(start="2024-10-27 02:30").editor("start")
    start.which.setCurrentIndex(2)
    pick(clerk, start, date(2025, 10, 26))
    assert start.which.isVisible()
    assert start.text() == "2025-10-26 02:30"


def test_a_length_becomes_the_time_that_it_stood_for(clerk):
    end = clerk.go("new_outage").fill(start="2025-06-10 22:00", end="4 h").editor("end")
    popup = calendar_of(end)
    assert popup.calendar.selectedDate() == QDate(2025, 6, 11)
    popup.close()
    pick(clerk, end, date(2025, 6, 12))
    assert end.text() == "2025-06-12 02:00"


def test_tab_passes_the_calendar_by_and_escape_closes_only_the_calendar(clerk):
    form = clerk.go("new_outage").top
    clerk.editor("start").setFocus()
    clerk.keys(Qt.Key.Key_Tab)
    assert form.focusWidget() is clerk.editor("end").edit
    clerk.keys(OPEN)
    clerk.qtbot.keyClick(QApplication.activePopupWidget().focusWidget(), Qt.Key.Key_Escape)
    assert QApplication.activePopupWidget() is None
    assert clerk.top is form
    assert clerk.editor("end").text() == ""


def test_a_picked_day_narrows_the_log_at_once(clerk):
    edit = next(each for each in clerk.go("outages").visible(QLineEdit) if each.accessibleName() == "From the day")
    pick(clerk, edit, date(2025, 6, 12))
    assert edit.parent().wanted[0] == date(2025, 6, 12)


@pytest.mark.parametrize("kind", ["day", "notice", "time"])
def test_every_kind_of_date_has_a_calendar(qtbot, kind):
    form = Form([Field("when", "", "When", kind)])
    qtbot.addWidget(form)
    assert [each.text() for each in form.editors["when"].actions()] == ["Calendar"]


def test_an_empty_ends_calendar_opens_on_the_start(clerk):
    popup = calendar_of(clerk.go("new_outage").fill(start="2025-03-04 07:05").editor("end"))
    assert popup.calendar.selectedDate() == QDate(2025, 3, 4)
    popup.close()


def test_a_time_typed_after_picking_a_day_replaces_the_old_one(clerk):
    start = clerk.go("new_outage").fill(start="2025-06-10 07:05").editor("start")
    pick(clerk, start, date(2025, 6, 12))
    clerk.qtbot.keyClicks(start.edit, "19:00")
    assert start.text() == "2025-06-12 19:00"
