"""Makes the day's backups while a window is open."""

import threading
from datetime import date

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.widgets import ask
from models.errors import Cancelled, Refusal
from models.rules.calendar import MINUTE
from resources.i18n import _
from services.administration import auto_backups

FIRST_MILLISECONDS = 5000
"""The first screen is read before the register is copied."""
RETRY = 15 * MINUTE


class BackupKeeper(QObject):
    """It has a thread of its own, so that neither a screen nor closing the program waits for a slow folder."""

    _failed = Signal(object)

    def __init__(self, window: QWidget, desk: Desk) -> None:
        super().__init__(window)
        self._window = window
        self._desk = desk
        self._thread: threading.Thread | None = None
        self._stopped = threading.Event()
        self._failed_at: int | None = None
        self._copied_on: date | None = None
        self._copier = tasks.Loader(self, self._not_copied)
        self._failed.connect(self._say, Qt.ConnectionType.QueuedConnection)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self.look)
        self._timer.start(FIRST_MILLISECONDS)
        self._copy_beside_register()

    @property
    def is_working(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def look(self) -> None:
        self._timer.setInterval(MINUTE)
        self._copy_beside_register()
        is_resting = self._failed_at is not None and 0 <= self._desk.register.clock() - self._failed_at < RETRY
        if not self.is_working and not is_resting:
            self._thread = threading.Thread(target=self._work, name="backup", daemon=True)
            self._thread.start()

    def stop(self) -> None:
        """A copy under way gets a moment to remove its temporary files."""
        self._timer.stop()
        self._stopped.set()
        if self._thread:
            self._thread.join(0.5)

    def _copy_beside_register(self) -> None:
        register = self._desk.register
        if self._copied_on != (today := register.when().today):
            self._copied_on = today
            self._copier.load(lambda _progress: register.daily_backup(), lambda _none: self._show_warnings())

    def _show_warnings(self) -> None:
        if self._desk.register.warnings():
            self._desk.changed.emit()

    def _not_copied(self, refusal: Refusal) -> None:
        ask.tell(self._window, f"{_('The daily backup failed.')} {refusal}", warning=True)

    def _progress(self, _done: int, _total: int) -> None:
        if self._stopped.is_set():
            raise Cancelled

    def _work(self) -> None:
        """The result goes to the history, where every open window finds it."""
        try:
            auto_backups.run(self._desk.register, self._progress, only_if_due=True)
        except Exception as error:
            if not self._stopped.is_set():
                self._failed_at = self._desk.register.clock()
                self._failed.emit(error)

    def _say(self, error: Exception) -> None:
        if not isinstance(error, Refusal):
            raise error
        self._desk.said.emit(f"{_('The daily backup failed.')} {error}")
