import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QLabel, QPushButton

from desktop.widgets.pdf import PdfView
from reports.layout import Pages

CTRL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def view(qtbot):
    pages = Pages("Tytuł", "Autor", "Stopka")
    for _page in range(3):
        pages.new_page()
    made = PdfView()
    qtbot.addWidget(made)
    made.resize(700, 500)
    made.present(pages.pdf())
    made.show()
    qtbot.waitUntil(made.isActiveWindow)
    return made


def tool(view, name):
    return next(each for each in view.findChildren(QPushButton) if each.accessibleName() == name)


def texts(view):
    return {each.text() for each in view.findChildren(QLabel)}


def length(view):
    bar = view.sheets.verticalScrollBar()
    return bar.maximum() + bar.pageStep()


def turn(view, notches, held):
    at = QPointF(300, 200)
    wheel = QWheelEvent(
        at, at, QPoint(), QPoint(0, 120 * notches), Qt.MouseButton.NoButton, held, Qt.ScrollPhase.NoScrollPhase, False
    )
    QApplication.sendEvent(view.sheets.viewport(), wheel)


@pytest.mark.parametrize("name", ["Fit the width", "Fit the whole page"])
def test_the_stated_scale_of_a_fitted_page_is_the_one_drawn(view, name):
    tool(view, name).click()
    fitted = length(view)
    assert tool(view, name).isChecked()
    view.sheets.zoom(view.sheets.scale())
    assert length(view) == pytest.approx(fitted, rel=0.01)
    assert not tool(view, name).isChecked()


def test_buttons_and_keys_zoom_in_steps_within_bounds(qtbot, view):
    view.sheets.zoom(1)
    qtbot.keyClick(view.sheets, Qt.Key.Key_Plus, CTRL)
    assert "125 %" in texts(view)
    for name, end in (("Zoom in", "400 %"), ("Zoom out", "25 %")):
        for _press in range(12):
            tool(view, name).click()
        assert end in texts(view)
        assert not tool(view, name).isEnabled()
    qtbot.keyClick(view.sheets, Qt.Key.Key_0, CTRL)
    assert tool(view, "Fit the width").isChecked()


def test_the_wheel_scrolls_and_with_ctrl_zooms_around_the_pointer(view):
    bar, scale = view.sheets.verticalScrollBar(), view.sheets.scale()
    turn(view, -5, Qt.KeyboardModifier.NoModifier)
    assert bar.value() > 0
    assert view.sheets.scale() == scale
    pointed = (bar.value() + 200) / length(view)
    turn(view, 3, CTRL)
    assert view.sheets.scale() == pytest.approx(scale * 1.15**3)
    assert (bar.value() + 200) / length(view) == pytest.approx(pointed, abs=0.002)


def test_the_whole_page_is_the_one_being_read(view):
    view.sheets.verticalScrollBar().setValue(length(view) * 55 // 100)
    assert "Page 3 of 4" in texts(view)
    tool(view, "Fit the whole page").click()
    assert "Page 3 of 4" in texts(view)


@pytest.mark.parametrize(("data", "said"), [(b"", ""), (b"no PDF", "This PDF cannot be shown.")])
def test_with_nothing_to_show_nothing_zooms(view, data, said):
    view.present(data)
    turn(view, 1, CTRL)
    assert texts(view) == {"", said}
    assert not any(each.isEnabled() for each in view.findChildren(QPushButton))
