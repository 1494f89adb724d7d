"""Labels, buttons and layouts. A label never guesses at rich text, so users' text stays text."""

from collections.abc import Callable, Iterable
from typing import Literal, TypeVar

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QShortcut, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMenu,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from desktop import icons
from resources.i18n import _

Look = Literal[
    "", "title", "dialog", "heading", "section", "figure", "caption", "note", "muted", "error", "bad", "warn", "info"
]
"""A label's style in the theme's style sheet."""
Box = TypeVar("Box", bound=QBoxLayout)
Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None
"""A part of a layout, with its stretch if it has one. None is empty space."""


class Label(QLabel):
    def __init__(self, text: str = "", look: Look = "", *, wrap: bool = True) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self.setProperty("look", look)
        self.setText(text)


class Notice(Label):
    """A message that takes no room while there is none."""

    def __init__(self, look: Look = "bad") -> None:
        super().__init__("", look)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.hide()

    def say(self, text: object = "") -> None:
        self.setText(str(text))
        self.setVisible(bool(self.text()))

    def say_lines(self, lines: Iterable[object]) -> None:
        self.say("\n".join(map(str, lines)))


class Picture(QLabel):
    """An icon on its own, which follows the theme."""

    def __init__(self, icon: str, colour: str, size: int) -> None:
        super().__init__()
        self._icon = (icon, colour, size)
        self._draw()

    def _draw(self) -> None:
        name, colour, size = self._icon
        self.setPixmap(icons.icon(name, colour, size).pixmap(QSize(size, size), self.devicePixelRatio()))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange:
            self._draw()
        super().changeEvent(event)


class Button(QPushButton):
    """Enter presses the button that has the focus; elsewhere in a form it presses only the one made default."""

    def __init__(self, text: str, icon: str = "", icon_colour: str = "muted") -> None:
        super().__init__(text)
        self._icon = (icon, icon_colour)
        self.setAutoDefault(False)
        self._draw_icon()

    def _draw_icon(self) -> None:
        name, colour = self._icon
        if name:
            self.setIcon(icons.icon(name, colour, beside_text=bool(self.text())))
            self.setIconSize(QSize(16 + icons.GAP * bool(self.text()), 16))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange:
            self._draw_icon()
        super().changeEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif self.menu():
            self.showMenu()
        else:
            self.click()


def button(
    text: str, action: Callable[[], object], *, primary: bool = False, quiet: bool = False, icon: str = ""
) -> QPushButton:
    """A `quiet` button has no frame until it is pointed at."""
    made = Button(text, icon, "on_accent" if primary else "muted")
    made.setProperty("primary", primary)
    made.setProperty("quiet", quiet)
    made.clicked.connect(lambda: action())
    return made


def restyle(widget: QWidget, name: str, value: bool) -> None:
    """Set a property that the style sheet reads."""
    if bool(widget.property(name)) != value:
        widget.setProperty(name, value)
        widget.style().polish(widget)


class MenuButton(Button):
    def __init__(self, text: str, *, icon: str = "") -> None:
        super().__init__(text, icon)
        self.setProperty("dropdown", True)
        self.setMenu(QMenu(self))

    def add(self, text: str, action: Callable[[], object]) -> QAction:
        made = self.menu().addAction(text)
        made.triggered.connect(lambda: action())
        return made


class ComboBox(QComboBox):
    """The wheel scrolls the form past it, and never changes it."""

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def choice(
    name: str,
    options: Iterable[tuple[object, str]],
    *,
    changed: Callable[[], object] | None = None,
    current: object = None,
) -> QComboBox:
    """`options` are pairs of a plain value and its text."""
    box = ComboBox()
    box.setAccessibleName(name)
    for value, text in options:
        box.addItem(text, value)
    box.setCurrentIndex(max(0, box.findData(current)))
    if changed:
        box.currentIndexChanged.connect(lambda _index: changed())
    return box


def _fill(layout: Box, parts: Iterable[Part], margin: int) -> Box:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(6)
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item, stretch)
        else:
            layout.addWidget(item, stretch)
    return layout


def row(*parts: Part, margin: int = 0) -> QHBoxLayout:
    return _fill(QHBoxLayout(), parts, margin)


def column(*parts: Part, margin: int = 0) -> QVBoxLayout:
    return _fill(QVBoxLayout(), parts, margin)


def panel(layout: QLayout) -> QWidget:
    made = QWidget()
    made.setLayout(layout)
    return made


def card(*parts: Part) -> QFrame:
    made = QFrame()
    made.setObjectName("card")
    made.setLayout(column(*parts, margin=10))
    return made


def scrolled(layout: QLayout) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(panel(layout))
    return area


def own_shortcut(keys: str, widget: QWidget, action: Callable[[], object]) -> None:
    """It works only while the widget has the focus."""
    shortcut = QShortcut(QKeySequence(keys), widget, action)
    shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)  # PySide ignores a context given to this constructor.


def search_box(changed: Callable[[], object], results: QWidget) -> QLineEdit:
    """Enter and Down go on to its results."""
    box = QLineEdit(placeholderText=_("Search (Ctrl+F)"), clearButtonEnabled=True)
    box.setAccessibleName(_("Search"))
    box.addAction(icons.icon("search"), QLineEdit.ActionPosition.LeadingPosition)
    box.textChanged.connect(lambda _text: changed())
    box.returnPressed.connect(results.setFocus)
    own_shortcut("Down", box, results.setFocus)
    return box
