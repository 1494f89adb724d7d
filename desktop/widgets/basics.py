"""Labels, buttons and layouts. A label never guesses at rich text, so users' text stays text."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Literal, TypeVar

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QRect, QSize, Qt
from PySide6.QtGui import QAction, QColor, QDropEvent, QKeyEvent, QKeySequence, QPainter, QShortcut, QWheelEvent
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
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from desktop import icons, theme
from models.paths import reachable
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


TONE_ROLE = Qt.ItemDataRole.UserRole + 1
_PADDING = 8
_MARGIN = 5
Index = QModelIndex | QPersistentModelIndex


def draw_badge(painter: QPainter, room: QRect, text: str, *, ink: QColor, back: QColor, at_right: bool = False) -> None:
    """In the middle of the room's height, cut to its width."""
    metrics = painter.fontMetrics()
    text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, room.width() - 2 * _PADDING + 2)
    patch = QRect(0, 0, metrics.horizontalAdvance(text) + 2 * _PADDING, metrics.height() + 3)
    patch.moveCenter(room.center())
    patch.moveLeft(room.right() - patch.width() if at_right else room.left())
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(back)
    painter.drawRoundedRect(patch, patch.height() / 2, patch.height() / 2)
    painter.setPen(ink)
    painter.drawText(patch, Qt.AlignmentFlag.AlignCenter, text)
    painter.restore()


class StatusColumn(QStyledItemDelegate):
    """Shows each cell's text as a badge of the tone in its `TONE_ROLE`."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        view = option.widget
        view.style().drawPrimitive(QStyle.PrimitiveElement.PE_PanelItemViewItem, option, painter, view)
        if text := index.data():
            tone = index.data(TONE_ROLE)
            room = option.rect.adjusted(_MARGIN, 0, -1, 0)
            draw_badge(painter, room, text, ink=theme.colour(tone), back=theme.background(tone))

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        metrics = option.fontMetrics
        return QSize(metrics.horizontalAdvance(index.data() or "") + 2 * _PADDING + _MARGIN + 2, metrics.height())


def dropped_paths(event: QDropEvent) -> list[Path]:
    return [reachable(Path(url.toLocalFile())) for url in event.mimeData().urls() if url.isLocalFile()]
