"""Every dialog, in Polish, on a 1366 × 768 screen whose task bar leaves 728."""

import pytest
from PySide6.QtCore import QMimeData, QPointF, QSize, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QLabel,
    QLineEdit,
    QPushButton,
    QRadioButton,
    QScrollArea,
    QStyle,
    QStyleOptionComboBox,
)

from desktop.importing.wizard import ImportDialog
from desktop.widgets import ask
from desktop.widgets.dialog import Dialog
from desktop.widgets.form import Form
from resources import i18n
from scripts.screenshots import NOW
from services.demo import building
from tests.desktop.tour import FILES, Tour
from tests.helpers import HOME

ROOM = QSize(1346, 678)
"""Less the window's frame."""
CAPTIONED = (QPushButton, QCheckBox, QRadioButton)


def subclasses(kind):
    for each in kind.__subclasses__():
        yield each
        yield from subclasses(each)


def faults(dialog):
    if isinstance(dialog, Dialog):
        dialog.resize(dialog.wanted_size.expandedTo(dialog.size()).boundedTo(ROOM))
        for _round in range(3):  # The new size, the layout, and the scroll bars.
            QApplication.processEvents()
    if dialog.size().boundedTo(ROOM) != dialog.size():
        yield f"needs {dialog.width()} × {dialog.height()}"
    for area in dialog.findChildren(QScrollArea):
        if area.isVisible() and area.widget().width() > area.viewport().width():
            yield "scrolls sideways"
        if area.isVisible() and area.verticalScrollBar().maximum() and dialog.height() < ROOM.height() - 100:
            yield "scrolls though it could be taller"
    for edit in dialog.findChildren(QLineEdit):
        if edit.isVisible() and edit.fontMetrics().horizontalAdvance(edit.placeholderText()) > edit.width() - 18:
            yield f"cuts “{edit.placeholderText()}”"
    buttons = [each for kind in CAPTIONED for each in dialog.findChildren(kind) if each.isVisible() and each.text()]
    yield from (f"cuts “{each.text()}”" for each in buttons if each.width() < each.sizeHint().width())
    if sum(each.text().startswith("Anuluj") for each in buttons) > 1:
        yield "cancels in two ways"
    for form in dialog.findChildren(Form):
        for each in form.findChildren(QLabel):
            if each.isVisible() and each.width() and each.heightForWidth(each.width()) > each.height():
                yield f"cuts “{each.text()}”"


@pytest.mark.heavy
def test_every_dialog_fits_a_small_screen(sit, tmp_path, choose, monkeypatch):
    i18n.set_language("pl")
    choose(None)
    monkeypatch.setattr(ask, "open_paths", lambda *_arguments, **_named: [])
    monkeypatch.setattr(QPrintDialog, "exec", lambda _dialog: 0)
    seen, found = set(), []

    def visit(dialog, way):
        seen.update(type(dialog).__mro__)
        found.extend(f"{way}: {fault}" for fault in faults(dialog))

    with building.build(tmp_path / "demo", lambda: NOW) as register:
        tour = Tour(sit(register), visit)
        tour.everywhere()
        tour.off_the_path(tmp_path)
    assert found == []
    assert set(subclasses(Dialog)) - seen == set()


def test_a_form_grows_to_show_its_errors(clerk):
    dialog = clerk.go("cases").press("New claim…").top
    height = dialog.height()
    clerk.fill(received="x").press("Save")
    assert dialog.height() > height
    assert dialog.findChild(QScrollArea).verticalScrollBar().maximum() == 0


def test_inputs_stay_in_line_when_further_fields_appear(clerk):
    start = clerk.go("new_outage").keys(HOME).editor("start")
    left = start.x()
    clerk.fill(planned="planowana")
    assert clerk.editor("public_notice").isVisible()
    assert start.x() == clerk.editor("public_notice").x() == left


def dropped(clerk, path):
    """On the open wizard."""
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    ImportDialog(clerk.window, clerk.window.desk).open()
    buttons, keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    clerk.top.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, buttons, keys))
    return clerk.wait().top


def test_a_files_problem_is_shown_once_and_whole(clerk, local):
    view = dropped(clerk, local.file(FILES["faulty"])).problems.view
    assert "lost its digits" in clerk.rows()[0][-1]
    assert "lost its digits" not in clerk.text()
    assert view.rowHeight(0) >= view.sizeHintForRow(0) > view.rowHeight(1)


@pytest.mark.parametrize("language", ["pl", "en"])
def test_the_preview_cuts_no_title_and_no_chosen_field(clerk, local, language):
    i18n.set_language(language)
    grid = dropped(clerk, local.file(FILES["sound"].replace("Nr domu", "Adres cd."))).sheets.grid
    joined = grid.cellWidget(0, 3)
    joined.setCurrentIndex(joined.findData("+address"))
    clerk.wait()
    assert grid.cellWidget(0, 3).currentData() == "+address"
    for at in range(grid.columnCount()):
        grid.scrollTo(grid.model().index(0, at))
        picker = grid.cellWidget(0, at)
        assert grid.columnWidth(at) >= grid.horizontalHeader().sectionSizeHint(at)
        assert room_for_text(picker) >= picker.fontMetrics().horizontalAdvance(picker.currentText())


def room_for_text(box: QComboBox):
    option = QStyleOptionComboBox()
    box.initStyleOption(option)
    field = QStyle.SubControl.SC_ComboBoxEditField
    return box.style().subControlRect(QStyle.ComplexControl.CC_ComboBox, option, field, box).width()


def test_a_stage_has_room_for_its_area_and_its_times(clerk):
    stages = clerk.go("new_outage").keys(HOME).press("Add a stage").top.list
    assert stages.sizeHintForRow(0) > 2 * stages.fontMetrics().lineSpacing()
