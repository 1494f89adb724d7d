"""Looks into the watched folders in a thread of its own, since a share may hang, and says what needs a person."""

import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QFrame

from desktop import commands
from desktop.desk import Desk
from desktop.widgets.basics import Label, Picture, button, row
from models.errors import Refusal
from resources.i18n import _
from services.register import error_log
from services.transfer import watching
from services.transfer.watching import Refused

LOOK_MILLISECONDS = 5000


class Watcher(QFrame):
    looked = Signal(object)

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._watches = [watching.event_lists()]
        self._thread: threading.Thread | None = None
        self._refused: Sequence[Refused] = ()
        self._text = Label()
        self._open = button(_("Open the file…"), self._open_first)
        self.setProperty("look", "warn")
        layout = row(Picture("upload", "warn", 18), (self._text, 1), self._open)
        layout.setContentsMargins(10, 3, 12, 3)
        self.setLayout(layout)
        self.hide()
        self.looked.connect(self._present)
        self.timer = QTimer(self, interval=LOOK_MILLISECONDS)
        self.timer.timeout.connect(self.look)
        self.timer.start()

    def look(self) -> None:
        if not any(watch.folder(self._desk.register) for watch in self._watches):
            self._present(())
        elif not (self._thread and self._thread.is_alive()):
            self._thread = threading.Thread(target=self._look, daemon=True)
            self._thread.start()

    def _look(self) -> None:
        try:
            refused = [file for watch in self._watches for file in watch.look(self._desk.register)]
        except Refusal:  # The window says when the register is unreachable.
            return
        except Exception as error:
            text = _("An unexpected error stopped the work. The details are in {path}", path=error_log.record(error))
            refused = [Refused(Path(), text)]
        with suppress(RuntimeError):  # The window has closed.
            self.looked.emit(refused)

    def _present(self, refused: Sequence[Refused]) -> None:
        self._refused = refused
        if refused:
            more = f" (+{len(refused) - 1})" if len(refused) > 1 else ""
            self._text.setText(_("Not taken in: {name}. {why}", name=refused[0].path.name + more, why=refused[0].why))
            self._open.setVisible(bool(refused[0].path.suffix))
        self.setVisible(bool(refused))

    def _open_first(self) -> None:
        commands.open_import(self._desk, "switching", paths=[self._refused[0].path])
