import sys
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QCoreApplication
from PySide6.QtGui import QAction
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import (
    QAbstractButton,
    QCalendarWidget,
    QFileDialog,
    QGroupBox,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QTextBrowser,
    QWidget,
)

from desktop import application
from resources import ROOT, i18n

SAME_IN_POLISH = {"", "...", "OK"}
MAKERS = {
    "files": lambda owner: QFileDialog(owner, options=QFileDialog.Option.DontUseNativeDialog),
    "printing": lambda owner: QPrintDialog(QPrinter(), owner),
    "line": lambda owner: QLineEdit(owner).createStandardContextMenu(),
    "lines": lambda owner: QPlainTextEdit(owner).createStandardContextMenu(),
    "page": lambda owner: QTextBrowser(owner).createStandardContextMenu(),
    "calendar": QCalendarWidget,
}


@pytest.fixture
def speak(qapp):
    def switch(code):
        i18n.set_language(code)
        application.follow_language(qapp)

    yield switch
    switch("en")


def texts(widget):
    found = {each.text() for kind in (QLabel, QAbstractButton, QAction) for each in widget.findChildren(kind)}
    found |= {each.title() for each in widget.findChildren(QGroupBox)}
    found |= {each.toolTip() for each in widget.findChildren(QWidget)}
    return {each for each in found if not each.isdecimal()} - SAME_IN_POLISH


@pytest.mark.parametrize("name", MAKERS)
def test_no_text_of_qts_own_stays_english(speak, name):
    def shown_in(code):
        speak(code)
        owner = QWidget()
        try:
            return texts(MAKERS[name](owner))
        finally:
            owner.deleteLater()

    if name == "printing" and sys.platform != "linux":
        pytest.skip("The system draws this dialog itself.")
    english = shown_in("en")
    polish = shown_in("pl")
    assert polish
    assert english & polish == set()
    assert shown_in("en") == english


def test_the_compiled_catalogue_is_up_to_date(speak):
    speak("pl")
    for context in ElementTree.parse(ROOT / "locale" / "qt_pl.ts").iter("context"):
        for source, translation in context.iter("message"):
            assert QCoreApplication.translate(context.findtext("name"), source.text) == translation.text
    assert QCoreApplication.translate("QFileDialog", "&Look in:") == "&Szukaj w:"
