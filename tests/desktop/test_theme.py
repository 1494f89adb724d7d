import os
import subprocess
import sys

import pytest
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QMenu, QMessageBox, QToolTip, QWidget

from desktop import theme
from desktop.desk import Section
from resources import ROOT

SYSTEMS_OWN = ("QAbstractItemView", "QListView", "QHeaderView", "QMenu", "QStatusBar", "QMessageBox", "QTipLabel")
SMALLER_LOOKS = {"caption": 9.5, "note": 8.5}


@pytest.mark.parametrize("choice", ["light", "dark"])
def test_no_widget_keeps_the_systems_small_font(qapp, sit, local, choice):
    for name in SYSTEMS_OWN:  # As Windows does.
        qapp.setFont(QFont("MS Shell Dlg 2", 8), name)
    theme.apply(qapp, choice)
    clerk = sit(local.register)
    window = clerk.window
    QMenu(window), QMessageBox(window)
    for screen in Section:
        clerk.go(screen)
    theme.apply(qapp, "light")  # As when the system's colours change.
    fonts = [("QToolTip", QToolTip.font(), 10)]
    for widget in window.findChildren(QWidget):
        widget.ensurePolished()
        fonts.append((type(widget).__name__, widget.font(), SMALLER_LOOKS.get(widget.property("look"), 10)))
    assert {name for name, font, size in fonts if font.family() != "Lato" or font.pointSizeF() < size} == set()


MESSAGE_ON_A_WIDE_SCREEN = """
from PySide6.QtWidgets import QApplication, QLabel, QWidget
from desktop import theme
from desktop.widgets import ask
theme.apply(application := QApplication([]), "light")
ask.tell(window := QWidget(), "A long message. " * 20)
label = window.findChild(QLabel, "qt_msgbox_label")
print(application.primaryScreen().size().width(), label.wordWrap())
"""


def test_a_long_message_wraps_on_a_screen_wider_than_the_tests_usual_one(tmp_path):
    (tmp_path / "screen.json").write_text('{"screens": [{"name": "a", "width": 1366, "height": 768}]}', "utf-8")
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen:configfile=screen.json", "PYTHONPATH": str(ROOT.parent)}
    line = [sys.executable, "-c", MESSAGE_ON_A_WIDE_SCREEN]
    assert subprocess.check_output(line, cwd=tmp_path, env=environment).split() == [b"1366", b"True"]
