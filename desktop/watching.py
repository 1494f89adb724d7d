"""Runs each background job in a thread of its own, since a share may hang, and says what needs a person."""

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QFrame

from desktop import commands
from desktop.desk import Desk
from desktop.widgets.actions import Action
from desktop.widgets.basics import Label, Picture, button, row
from models.errors import Refusal
from resources.i18n import _
from services.mail import backlog
from services.public import keeping
from services.register import error_log
from services.register.background import Job, Refused
from services.transfer import hub_folders, watching

LOOK_MILLISECONDS = 5000


class _Chore(NamedTuple):
    job: Job
    failure: Callable[[str, str], str]
    """The strip's text, from a file's name and the cause."""
    open_file: Callable[[Desk, Path], object] | None = None
    remedy: Action[Desk] | None = None


def _not_taken(name: str, why: str) -> str:
    return _("Not taken in: {name}. {why}", name=name, why=why)


def _chores(say: Callable[[str], object]) -> list[_Chore]:
    return [
        _Chore(backlog.Sender(), lambda _name, why: why, remedy=commands.OUTBOX),
        _Chore(
            keeping.Keeper(),
            lambda _name, why: _("The public page is out of date. {why}", why=why),
            remedy=commands.PUBLIC_PAGE,
        ),
        _Chore(
            watching.event_lists(say),
            _not_taken,
            lambda desk, path: commands.open_import(desk, "switching", paths=[path]),
        ),
        _Chore(hub_folders.incoming(), _not_taken),
        _Chore(hub_folders.Notices(), lambda _name, why: _("Not sent to CSIRE. {why}", why=why)),
    ]


class Watcher(QFrame):
    looked = Signal(int, object)

    took = Signal(str)

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._chores = _chores(self._say)
        self.took.connect(desk.done)
        self._threads: dict[int, threading.Thread] = {}
        self._by_chore: dict[int, Sequence[Refused]] = {}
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
        for at, chore in enumerate(self._chores):
            if not chore.job.is_on(self._desk.register):
                self._present(at, ())
            elif not (at in self._threads and self._threads[at].is_alive()):
                self._threads[at] = threading.Thread(target=self._look, args=[at], daemon=True)
                self._threads[at].start()

    def _say(self, text: str) -> None:
        with suppress(RuntimeError):  # The window has closed.
            self.took.emit(text)

    def _run(self, job: Job) -> list[Refused]:
        try:
            return job.look(self._desk.register)
        except Refusal:  # The window says when the register is unreachable.
            return []
        except Exception as error:
            text = _("An unexpected error stopped the work. The details are in {path}", path=error_log.record(error))
            return [Refused(Path(), text)]

    def _look(self, at: int) -> None:
        refused = self._run(self._chores[at].job)
        with suppress(RuntimeError):  # The window has closed.
            self.looked.emit(at, refused)

    def _present(self, at: int, files: Sequence[Refused]) -> None:
        """The later chores come first."""
        self._by_chore[at] = files
        self._refused = [(self._chores[at], file) for at in sorted(self._by_chore)[::-1] for file in self._by_chore[at]]
        if self._refused:
            chore, (path, why) = self._refused[0]
            more = f" (+{len(self._refused) - 1})" if len(self._refused) > 1 else ""
            self._text.setText(chore.failure(path.name, why) + more)
            self._open.setText(chore.remedy.text if chore.remedy else _("Open the file…"))
            self._open.setVisible(bool(chore.remedy or (chore.open_file and path.suffix)))
        self.setVisible(bool(self._refused))

    def _open_first(self) -> None:
        chore, file = self._refused[0]
        if chore.remedy:
            chore.remedy.run(self._desk)
        elif chore.open_file:
            chore.open_file(self._desk, file.path)
