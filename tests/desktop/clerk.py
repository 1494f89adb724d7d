"""Works the real widgets as a person would: by their captions."""

from PySide6.QtCore import QCoreApplication, QEvent, QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QCheckBox,
    QComboBox,
    QDialog,
    QLabel,
    QMessageBox,
    QPushButton,
    QTabWidget,
    QTextBrowser,
    QTreeWidget,
)

from desktop import commands, tasks
from desktop.widgets.form import Form
from desktop.widgets.table import Table
from desktop.window import SEARCH

DIALOGS = {"new_outage": commands.NEW_OUTAGE, "caller": commands.CALLER, "search": SEARCH}


class Clerk:
    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window

    def wait(self):
        for _round in range(2):
            self.qtbot.waitUntil(tasks.idle, timeout=60_000)
            self.qtbot.wait(1)
        return self

    @property
    def top(self):
        """The dialog in front, or the window."""
        shown = [
            each
            for each in self.window.findChildren(QDialog)
            if each.isVisible() and not isinstance(each, tasks.Waiting)
        ]
        return shown[-1] if shown else self.window

    def visible(self, kind):
        top = self.top
        return [each for each in top.findChildren(kind) if each.isVisible() and each.window() is top]

    def go(self, screen, tab=None):
        if screen in DIALOGS:
            DIALOGS[screen].run(self.window.desk)
        else:
            self.window.go(screen)
        self.wait()
        return self.tab(tab) if tab else self

    def tab(self, caption):
        tabs = self.visible(QTabWidget)[0]
        tabs.setCurrentIndex([tabs.tabText(at) for at in range(tabs.count())].index(caption))
        return self.wait()

    def captions(self):
        buttons = self.visible(QAbstractButton)
        menus = [each.menu() for each in buttons if isinstance(each, QPushButton) and each.menu()]
        return {
            each.text(): each
            for each in (*(action for menu in menus for action in menu.actions() if action.isVisible()), *buttons)
        }

    def press(self, caption):
        target = self.captions()[caption]
        assert target.isEnabled(), caption
        if isinstance(target, QAbstractButton):
            self.qtbot.mouseClick(target, Qt.MouseButton.LeftButton)
        else:
            target.trigger()
        return self.wait()

    def editor(self, name):
        return next(form.editors[name] for form in self.visible(Form) if name in form.editors)

    def type(self, widget, text):
        widget = widget.focusProxy() or widget
        widget.selectAll()
        self.qtbot.keyClick(widget, Qt.Key.Key_Delete)
        for letter in text:
            QCoreApplication.sendEvent(
                widget, QKeyEvent(QEvent.Type.KeyPress, 0, Qt.KeyboardModifier.NoModifier, letter)
            )
        return self.wait()

    def fill(self, values=(), **named):
        for name, text in (dict(values) | named).items():
            editor = self.editor(name)
            if isinstance(editor, QComboBox):
                assert editor.findData(text) >= 0, text
                editor.setCurrentIndex(editor.findData(text))
            elif isinstance(editor, QCheckBox):
                editor.setChecked(text)
            else:
                self.type(editor, text)
        while popup := QApplication.activePopupWidget():
            popup.hide()
        return self.wait()

    def save(self, caption="Save"):
        dialog = self.top
        self.press(caption)
        assert self.top is not dialog, self.text()
        return self

    @property
    def table(self):
        return min(self.visible(Table), key=lambda each: each.mapTo(self.top, QPoint()).x())

    def rows(self, table=None):
        model = (table or self.table).model
        return [
            [model.item(down, across).text().replace("\u00a0", " ") for across in range(model.columnCount())]
            for down in range(model.rowCount())
        ]

    def select(self, text):
        self.table.view.selectRow(next(at for at, row in enumerate(self.rows()) if any(text in cell for cell in row)))
        return self.wait()

    def click_row(self, text):
        """On the name in a tree, away from its box."""
        (tree,) = self.visible(QTreeWidget)
        (item,) = tree.findItems(text, Qt.MatchFlag.MatchEndsWith | Qt.MatchFlag.MatchRecursive)
        self.qtbot.mouseClick(tree.viewport(), Qt.MouseButton.LeftButton, pos=tree.visualItemRect(item).center())
        return self.wait()

    def keys(self, *keys):
        """Each is a `Qt.Key`, a key with its modifier, or a text, sent to whatever has the focus."""
        for each in keys:
            top = self.top
            top.activateWindow()
            self.qtbot.waitUntil(top.isActiveWindow)
            focused = top.focusWidget() or top
            if isinstance(each, str):
                self.type(focused, each)
            else:
                self.qtbot.keyClick(focused, *(each if isinstance(each, tuple) else (each,)))
            self.wait()
        return self

    def text(self):
        top = self.top
        parts = [top.text()] if isinstance(top, QMessageBox) else [each.text() for each in self.visible(QLabel)]
        return " ".join(" ".join([*parts, *(each.toPlainText() for each in self.visible(QTextBrowser))]).split())
