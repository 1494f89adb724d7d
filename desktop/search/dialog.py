"""The search box: type, step with the arrows, and press Enter."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.search import lines
from desktop.search.lines import Group
from desktop.search.results import Results
from desktop.widgets.basics import Label, column
from desktop.widgets.dialog import Dialog
from models.errors import Progress, Refusal
from resources.i18n import _
from services import search

_MOST_COMMANDS = 6
_STEPS = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1, Qt.Key.Key_PageDown: 1, Qt.Key.Key_PageUp: -1}


class SearchDialog(Dialog):
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent, _("Search everywhere"))
        self.desk = desk
        self._commands = lines.of_commands(desk)
        self._loader = tasks.Loader(self, self._failed)
        self._open_when_found = False
        self.box = QLineEdit(placeholderText=_("A name, address, PPE, phone, number or command"))
        self.box.setAccessibleName(_("Search"))
        self.box.setStyleSheet("font-size: 12pt; padding: 7px;")
        self.results = Results()
        self._nothing = Label(_("Nothing matches."), "muted")
        self._nothing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.results.viewport().setLayout(column(self._nothing))
        keys = Label(_("↑ ↓ choose · PgDn next group · Enter opens · Esc closes"), "muted")
        self.arrange(column(self.box, (self.results, 1)), keys, width=820, height=560, headed=False)
        self.box.textChanged.connect(self._search)
        self.results.itemClicked.connect(lambda _item: self._open_current())
        self._show([self._matching_commands("")])

    def _matching_commands(self, text: str) -> Group:
        found = lines.matching(self._commands, text)
        return Group(_("Commands"), found[:_MOST_COMMANDS] if text.strip() else found, len(found))

    def _search(self, text: str) -> None:
        def find(progress: Progress) -> list[Group]:
            found = search.everywhere(self.desk.register, text, progress=progress)
            groups = [lines.of_matches(self.desk, each) for each in found]
            groups.insert(sum(each.is_exact for each in found), self._matching_commands(text))
            return groups

        self._open_when_found = False
        self._loader.load(find, self._show)

    def _show(self, groups: list[Group]) -> None:
        self.notice.say()
        self.results.present([each for each in groups if each.lines])
        self._nothing.setVisible(not self.results.count())
        if self._open_when_found:
            self._open_when_found = False
            self._open_current()

    def _failed(self, refusal: Refusal) -> None:
        """The commands need no register."""
        self._open_when_found = False
        self._show([self._matching_commands(self.box.text())])
        self.notice.say(refusal)

    def _open_current(self) -> None:
        if line := self.results.current():
            self._loader.stop()
            self.accept()
            line.open()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _STEPS:
            self.results.step(_STEPS[key], whole_group=key in (Qt.Key.Key_PageDown, Qt.Key.Key_PageUp))
        elif key not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif self._loader.task:
            self._open_when_found = True  # What is listed still answers an earlier text.
        else:
            self._open_current()
