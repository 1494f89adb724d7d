"""Inputs that search the network: for one point, or for any area."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QEvent, QObject, QStringListModel, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QShortcut
from PySide6.QtWidgets import QCompleter, QLineEdit, QListWidget, QWidget

from desktop import tasks
from desktop.widgets.basics import Notice, column, own_shortcut
from models.results.points import Area, Level, Place
from models.rules.records import Scope
from models.text import name_key
from presentation import labels
from resources.i18n import _
from services.dispatch import network
from services.recording import lookups
from services.register.register import Register


class PointEdit(QLineEdit):
    """A PPE, found by typing any part of it, of the customer's name or of the address."""

    def __init__(self, register: Register) -> None:
        super().__init__(placeholderText=_("PPE, name or address"))
        self._register = register
        self.chosen = Notice("muted")
        """The name and address at the PPE. The form puts it under the input."""
        self._describer = tasks.Loader(self, lambda _refusal: None)
        self.textChanged.connect(self._describe)
        self._found = QStringListModel(self)
        self._loader = tasks.Loader(self, lambda _refusal: None)
        self._completer = QCompleter(self._found, self)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.setWidget(self)
        self._completer.activated.connect(lambda text: self.setText(text.rpartition(" ")[2]))
        self.textEdited.connect(
            lambda text: self._loader.load(
                lambda _progress: lookups.suggest_places(register, text, with_areas=False), self._offer
            )
        )

    def _describe(self, text: str) -> None:
        def show(place: Place | None) -> None:
            contract = place.contract if place else None
            self.chosen.say(f"{labels.customer(contract)} · {labels.address(contract)}" if contract else "")

        self._describer.load(lambda _progress: lookups.described_place(self._register, text.strip()), show)

    def _offer(self, places: list[Place]) -> None:
        self._found.setStringList([labels.place(place) for place in places])
        if places and self.hasFocus() and self.text() != places[0].scope.ppe:
            self._completer.complete()
            if popup := self._completer.popup():
                popup.setCurrentIndex(self._completer.completionModel().index(0, 0))
        elif popup := self._completer.popup():
            popup.hide()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        popup = self._completer.popup()
        if popup and popup.isVisible() and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if not popup.currentIndex().isValid():  # Down from the last match leaves none marked.
                self.setText(self._found.stringList()[0].rpartition(" ")[2])
            event.ignore()  # The list takes it, so the form is not saved yet.
        else:
            super().keyPressEvent(event)


class ArrowsToList(QLineEdit):
    def __init__(self, choices: QListWidget) -> None:
        super().__init__(placeholderText=_("A few letters of a station, line, address or PPE"))
        self._choices = choices

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1}.get(Qt.Key(event.key()))
        if step and self._choices.count():
            self._choices.setCurrentRow((self._choices.currentRow() + step) % self._choices.count())
        else:
            super().keyPressEvent(event)


class ScopePicker(QWidget):
    """The highlighted match is the choice. None is highlighted while the text could mean several."""

    changed = Signal()
    settled = Signal()
    """The matches for what was typed have arrived."""
    picked = Signal()
    """Enter was pressed. It never reaches the form, which would save."""

    def __init__(self, register: Register, failed: tasks.Failed) -> None:
        super().__init__()
        self._register = register
        self._loader = tasks.Loader(self, failed)
        self._describer = tasks.Loader(self, failed)
        self.found: list[Scope] = []
        self.matches = QListWidget()
        self.matches.setAccessibleName(_("Matches"))
        self.matches.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.matches.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.matches.setFixedHeight(5 * 22 + 4)
        self.edit = ArrowsToList(self.matches)
        self.setLayout(column(self.edit, self.matches))
        self.setFocusProxy(self.edit)
        self.edit.textEdited.connect(self._search)
        self.matches.currentRowChanged.connect(lambda _row: self.changed.emit())

    @property
    def searching(self) -> bool:
        return self._loader.task is not None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.picked.emit()
        else:
            super().keyPressEvent(event)

    def _search(self, text: str) -> None:
        self._loader.load(lambda _progress: lookups.suggest_places(self._register, text, with_areas=True), self._offer)

    def _offer(self, places: list[Place]) -> None:
        meant = lookups.meant_place(self.edit.text(), places)
        self._list({place.scope: labels.place(place) for place in places}, places.index(meant) if meant else -1)

    def _list(self, captions: dict[Scope, str], chosen: int = 0) -> None:
        self.matches.clear()
        self.found = list(captions)
        self.matches.addItems(list(captions.values()))
        self.matches.setCurrentRow(chosen)
        self.changed.emit()
        self.settled.emit()

    def scope(self) -> Scope:
        at = self.matches.currentRow()
        return self.found[at] if 0 <= at < len(self.found) else Scope()

    def choose(self, scope: Scope) -> None:
        self._loader.stop()
        self.edit.setText(" ".join(filter(None, scope)))
        self._list({scope: labels.scope(scope)} if any(scope) else {})
        if scope.ppe:
            self._describer.load(lambda _progress: lookups.described_place(self._register, scope.ppe), self._name)

    def _name(self, place: Place | None) -> None:
        if place and self.found == [place.scope]:
            self.matches.item(0).setText(labels.place(place))


class _ClickThrough(QObject):
    """Qt spends a click beside a list of suggestions on closing it. This gives the focus to what was clicked."""

    def __init__(self, edit: QLineEdit, popup: QWidget) -> None:
        super().__init__(popup)
        self._edit = edit
        popup.installEventFilter(self)

    def eventFilter(self, popup: QObject, event: QEvent) -> bool:
        is_press = event.type() == QEvent.Type.MouseButtonPress
        if not (is_press and isinstance(event, QMouseEvent) and isinstance(popup, QWidget)):
            return False
        if popup.rect().contains(event.position().toPoint()):
            return False
        popup.hide()
        window = self._edit.window()
        target = window.childAt(window.mapFromGlobal(event.globalPosition().toPoint()))
        while target and not target.focusPolicy() & Qt.FocusPolicy.ClickFocus:
            target = target.parentWidget()
        if target:
            target.setFocus(Qt.FocusReason.MouseFocusReason)
        return True


def complete(edit: QLineEdit, choices: Sequence[str]) -> None:
    """Offer the choices that hold what is typed. Down shows them all."""
    completer = QCompleter(list(choices), edit)
    completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
    completer.setFilterMode(Qt.MatchFlag.MatchContains)
    edit.setCompleter(completer)
    if popup := completer.popup():
        _ClickThrough(edit, popup)
    if not edit.findChild(QShortcut):
        own_shortcut("Down", edit, lambda: _show_choices(edit))


def _show_choices(edit: QLineEdit) -> None:
    if completer := edit.completer():
        completer.setCompletionPrefix("")
        completer.complete()


def complete_network(owner: QWidget, register: Register, editors: Mapping[str, QLineEdit]) -> None:
    """For the inputs named line, station and circuit. The circuits are those of the station typed."""

    def offer(records: Sequence[Area]) -> None:
        def offer_circuits() -> None:
            station = name_key(editors["station"].text())
            circuits = (area for area in records if area.level == Level.CIRCUIT and name_key(area.parent) == station)
            complete(editors["circuit"], [area.name for area in circuits])

        for level in (Level.LINE, Level.STATION):
            complete(editors[level], [area.name for area in records if area.level == level])
        editors["station"].editingFinished.connect(offer_circuits)
        offer_circuits()

    tasks.Loader(owner, lambda _refusal: None).load(lambda _progress: network.records(register), offer)
