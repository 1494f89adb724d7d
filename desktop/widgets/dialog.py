"""The frame of every dialog: a heading, the body, a notice, and a bar of buttons."""

from PySide6.QtCore import QEvent, QObject, QRect, QSize, Qt
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QDialog, QFrame, QLayout, QPushButton, QScrollArea, QWidget

from desktop.desk import Desk
from desktop.widgets import ask
from desktop.widgets.basics import Label, Notice, Part, column, row
from models.inputs.fields import Field
from resources.i18n import N_, _

REASON = Field("reason", "", N_("Reason"), lines=2, hint=N_("for the history and letters"))
_MARGIN = 18
_NARROWEST_BUTTON = 92


def _button_bar(buttons: tuple[Part, ...]) -> QFrame:
    bar = QFrame()
    bar.setObjectName("buttons")
    layout = row(*buttons)
    layout.setContentsMargins(_MARGIN, 10, _MARGIN, 10)
    layout.setSpacing(8)
    bar.setLayout(layout)
    for button in buttons:
        if isinstance(button, QPushButton) and button.text() and button.sizeHint().width() < _NARROWEST_BUTTON:
            button.setMinimumWidth(_NARROWEST_BUTTON)
    return bar


class Dialog(QDialog):
    def __init__(self, parent: QWidget | None, title: str) -> None:
        super().__init__(parent.window() if parent else None)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.notice = Notice()
        self.wanted_size = QSize()
        self._grows_with: QScrollArea | None = None
        QShortcut(QKeySequence("F2"), self, self.take_call)
        for keys in ("Ctrl+Return", "Ctrl+Enter") if hasattr(self, "submit") else ():
            QShortcut(QKeySequence(keys), self, self._press_main_button).setAutoRepeat(False)

    def _press_main_button(self) -> None:
        """Only in a dialog that has something to `submit`, so that a doubled key never answers a question."""
        mains = (button for button in self.findChildren(QPushButton) if button.property("primary"))
        main = next((button for button in mains if button.window() is self and button.isVisibleTo(self)), None)
        if main and not self.property("busy"):
            main.click()

    def take_call(self) -> None:
        """The phone does not wait for a form. What was typed stays behind the caller's dialog."""
        window: QWidget = self
        while parent := window.parentWidget():
            window = parent
        if not self.property("busy") and (desk := window.findChild(Desk)):
            desk.rang.emit(self)

    def arrange(self, body: QWidget | QLayout, *buttons: Part, width: int, height: int, headed: bool = True) -> None:
        """The size is what it would like; it never outgrows the screen. One not `headed` has a heading of its own."""
        content = column((body, 1), self.notice)
        content.setContentsMargins(_MARGIN, 14, _MARGIN, 14)
        content.setSpacing(8)
        if headed:
            heading = Label(self.windowTitle(), "dialog")
            self.windowTitleChanged.connect(heading.setText)
            content.insertWidget(0, heading)
        whole = column((content, 1), *([_button_bar(buttons)] if buttons else []))
        whole.setSpacing(0)
        self.setLayout(whole)
        self.resize_within_screen(width, height)

    def _room(self) -> QRect:
        """The screen, less the window's own frame."""
        return self.screen().availableGeometry().adjusted(10, 40, -10, -10)

    def resize_within_screen(self, width: int, height: int) -> None:
        self.wanted_size = QSize(width, height)
        self.resize(self.wanted_size.boundedTo(self._room().size()))

    def grow_with(self, area: QScrollArea) -> None:
        """When errors or further fields appear, the dialog gets taller; `area` scrolls only at the screen's height."""
        self._grows_with = area
        for widget in (self, area.widget()):
            if widget:
                widget.installEventFilter(self)

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest and self.isVisible():
            self._grow()
        return False

    def showEvent(self, event: QShowEvent) -> None:
        self._grow()
        super().showEvent(event)

    def _grow(self) -> None:
        area, layout = self._grows_with, self.layout()
        if not (area and layout and (inside := area.widget())):
            return
        layout.activate()
        width = area.width() - area.verticalScrollBar().sizeHint().width()  # A bar, once shown, wraps more text.
        needed = inside.heightForWidth(width) if inside.hasHeightForWidth() else inside.sizeHint().height()
        if needed > area.height():
            self.resize(
                self.width(), max(self.height(), min(self.height() + needed - area.height(), self._room().height()))
            )
            if self.isVisible() and (below := self.geometry().bottom() - self._room().bottom()) > 0:
                self.move(self.x(), self.y() - below)

    def has_unsaved_work(self) -> bool:
        return False

    def done(self, result: int) -> None:
        super().done(result)
        if parent := self.parentWidget():
            parent.activateWindow()  # After two windows close at once, a window manager may leave none active.

    def reject(self) -> None:
        if self.property("busy"):
            return
        if self.has_unsaved_work():
            question = _("Discard what you typed in “{form}”?", form=self.windowTitle())
            ask.confirm(self, question, _("Discard"), lambda: self.done(0))
        else:
            super().reject()
