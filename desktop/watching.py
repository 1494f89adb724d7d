"""Runs the background jobs in a thread of their own, since a share may hang, and says what needs a person."""

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QFrame

from desktop import commands
from desktop.desk import Desk
from desktop.widgets.basics import Label, Picture, button, row
from models.errors import Refusal
from resources.i18n import _
from services.register import error_log
from services.transfer import watching
from services.transfer.watching import Job, Refused

LOOK_MILLISECONDS = 5000


class _Chore(NamedTuple):
    job: Job
    failure: Callable[[str, str], str]
    """The strip's text, from a file's name and the cause."""
    open_file: Callable[[Desk, Path], object] | None = None


def _not_taken(name: str, why: str) -> str:
    return _("Not taken in: {name}. {why}", name=name, why=why)


def _chores() -> list[_Chore]:
    return [
        _Chore(
            watching.event_lists(), _not_taken, lambda desk, path: commands.open_import(desk, "switching", paths=[path])
        ),
    ]


class Watcher(QFrame):
    looked = Signal(object)

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._chores = _chores()
        self._thread: threading.Thread | None = None
        self._refused: Sequence[tuple[_Chore, Refused]] = ()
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
        if not (chores := [chore for chore in self._chores if chore.job.is_on(self._desk.register)]):
            self._present(())
        elif not (self._thread and self._thread.is_alive()):
            self._thread = threading.Thread(target=self._look, args=[chores], daemon=True)
            self._thread.start()

    def _run(self, job: Job) -> list[Refused]:
        try:
            return job.look(self._desk.register)
        except Refusal:  # The window says when the register is unreachable.
            return []
        except Exception as error:
            text = _("An unexpected error stopped the work. The details are in {path}", path=error_log.record(error))
            return [Refused(Path(), text)]

    def _look(self, chores: Sequence[_Chore]) -> None:
        refused = [(chore, file) for chore in chores for file in self._run(chore.job)]
        with suppress(RuntimeError):  # The window has closed.
            self.looked.emit(refused)

    def _present(self, refused: Sequence[tuple[_Chore, Refused]]) -> None:
        self._refused = refused
        if refused:
            chore, (path, why) = refused[0]
            more = f" (+{len(refused) - 1})" if len(refused) > 1 else ""
            self._text.setText(chore.failure(path.name + more, why))
            self._open.setVisible(bool(chore.open_file and path.suffix))
        self.setVisible(bool(refused))

    def _open_first(self) -> None:
        chore, file = self._refused[0]
        if chore.open_file:
            chore.open_file(self._desk, file.path)
