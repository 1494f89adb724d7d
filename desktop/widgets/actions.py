"""What a user can do, described once for buttons, menus, keys and the search.

A row's context menu is made of these same buttons.
"""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractItemView, QMenu, QPushButton, QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.widgets.basics import MenuButton, button
from models.roles import Role

# What a user can do, described once for buttons, menus, keys and the search.


Subject = TypeVar("Subject")
"""What an action is done to: a case, the selected rows, or the desk itself."""
CLERKS = (Role.DISPATCHER, Role.CARE)


class Action(NamedTuple, Generic[Subject]):
    label: str | Callable[[], str]
    """A function is asked again whenever it is shown."""
    run: Callable[[Subject], object]
    role: Role | tuple[Role, ...] | None = None
    """It is hidden from those who have none of these."""
    applies: Callable[[Subject], object] = lambda _subject: True
    hides: bool = False
    """Where it does not apply, it is hidden instead of greyed out."""
    primary: bool = False
    icon: str = ""
    key: str = ""

    @property
    def text(self) -> str:
        return self.label if isinstance(self.label, str) else self.label()

    @property
    def caption(self) -> str:
        return f"{self.text} ({self.key})" if self.key else self.text

    def is_allowed(self, desk: Desk) -> bool:
        if isinstance(self.role, tuple):
            return any(map(desk.can, self.role))
        return self.role is None or desk.can(self.role)


class Controls(Generic[Subject]):
    """The buttons, menus and keys of actions on one subject. With no subject, none applies."""

    def __init__(self, desk: Desk, subject: Subject | None = None) -> None:
        self.subject = subject
        self._desk = desk
        self._controls: list[tuple[Action[Subject], QPushButton | QAction]] = []
        self._menus: list[MenuButton] = []

    def can(self, action: Action[Subject]) -> bool:
        return self.subject is not None and action.is_allowed(self._desk) and bool(action.applies(self.subject))

    def run(self, *actions: Action[Subject]) -> None:
        """The first that can be done now, if any."""
        if self.subject is not None and (action := next(filter(self.can, actions), None)):
            action.run(self.subject)

    def button(self, action: Action[Subject]) -> QPushButton:
        made = button(action.caption, lambda: self.run(action), primary=action.primary, icon=action.icon)
        self._add(action, made)
        return made

    def buttons(self, *actions: Action[Subject]) -> list[QPushButton]:
        return [self.button(action) for action in actions]

    def menu(self, label: str, *actions: Action[Subject], icon: str = "") -> MenuButton:
        """It is hidden if the user may do nothing in it."""
        menu = MenuButton(label, icon=icon)
        self._menus.append(menu)
        for action in actions:
            self._add(action, menu.add(action.caption, partial(self.run, action)))
        if not any(action.is_allowed(self._desk) for action in actions):
            menu.hide()
        return menu

    def bind_keys(self, owner: QWidget, *actions: Action[Subject]) -> None:
        """They work while `owner` is in view. A text field with the focus keeps its own."""
        for action in actions:
            QShortcut(QKeySequence(action.key), owner, partial(self.run, action))

    def present(self, subject: Subject | None) -> None:
        self.subject = subject
        for action, control in self._controls:
            self._update(action, control)
        for menu in self._menus:
            menu.setEnabled(subject is not None)

    def _add(self, action: Action[Subject], control: QPushButton | QAction) -> None:
        self._controls.append((action, control))
        self._update(action, control)

    def _update(self, action: Action[Subject], control: QPushButton | QAction) -> None:
        is_possible = self.can(action)
        is_shown = is_possible if action.hides else action.is_allowed(self._desk)
        control.setText(action.caption)
        control.setEnabled(is_possible)
        if control.parent() or not is_shown:  # Shown with no parent, a button would be a window.
            control.setVisible(is_shown)


def row_buttons(
    desk: Desk, table: Any, *actions: Action[Any], on_enter: Action[Any] | None = None
) -> list[QPushButton]:
    """They act on the key of a `Table`'s current row."""
    controls: Controls[Any] = Controls(desk)
    table.chosen.connect(lambda: controls.present(table.current()))
    if on_enter:
        table.activated.connect(lambda _key, _column: controls.run(on_enter))
    return controls.buttons(*actions)


def desk_buttons(desk: Desk, *actions: Action[Desk]) -> list[QPushButton]:
    """Of actions that need nothing selected."""
    return Controls(desk, desk).buttons(*actions)


# A row's context menu. It offers what the buttons beside the list offer, so the two never differ.


def new_menu(parent: QWidget) -> QMenu:
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return menu


def add_buttons(menu: QMenu, buttons: Iterable[QPushButton]) -> None:
    """Those that can be pressed now."""
    for control in buttons:
        if not (control.isVisible() and control.isEnabled()):
            continue
        if control.menu():
            menu.addMenu(control.text()).addActions(control.menu().actions())
        else:
            menu.addAction(control.text(), control.click)
    menu.addSeparator()


def offer_context_menu(view: QAbstractItemView, fill: Callable[[QMenu], object]) -> None:
    """The click also selects its row, so the menu waits until the detail pane has read that row."""

    def show(place: QPoint) -> None:
        if tasks.reading():
            QTimer.singleShot(10, view, lambda: show(place))
        elif view.isVisible():
            menu = new_menu(view)
            fill(menu)
            menu.popup(view.viewport().mapToGlobal(place))

    view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
    view.customContextMenuRequested.connect(show)
