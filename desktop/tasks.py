"""Work off the UI thread. Results come back on it, and only while their widget lives."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import shiboken6
from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication, QDialog, QProgressBar, QWidget

from desktop.widgets import ask
from desktop.widgets.basics import Label, button, column, row
from models.errors import Cancelled, Progress, Refusal
from resources.i18n import _
from services import files

T = TypeVar("T")
Work = Callable[[Progress], T]
Failed = Callable[[Refusal], None]
_GIVE_WAY_SECONDS = 3


class Task:
    def __init__(
        self, owner: QObject, done: Callable[[Any], object], failed: Failed, ended: Callable[[], object] | None
    ) -> None:
        self.owner = owner
        self.done = done
        self.failed = failed
        self.ended = ended
        self.cancelled = threading.Event()
        self.unwanted = False
        self.is_slow = False
        self.fraction = (0, 0)

    def progress(self, done: int, total: int) -> None:
        self.fraction = (done, total)
        if self.cancelled.is_set():
            raise Cancelled

    def drop(self) -> None:
        self.unwanted = True
        self.cancelled.set()


@dataclass(frozen=True)
class _Result:
    """Tells work that gave None from work that failed."""

    value: object


class _Runner(QObject):
    """Slow work has a thread of its own, so a search never waits behind a year's settlement.

    It has only one: Python runs one thread at a time, and each further one would take time from the window.
    """

    finished = Signal(object, object, object)

    def __init__(self) -> None:
        super().__init__()
        self._quick_pool = ThreadPoolExecutor(3, "quick")
        self._slow_pool = ThreadPoolExecutor(1, "slow")
        self.pending: set[Task] = set()
        self.finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def start(self, task: Task, work: Work[object], *, slow: bool) -> Task:
        def run() -> None:
            try:
                if slow:
                    self._give_way(task)
                task.progress(0, 0)
                self.finished.emit(task, _Result(work(task.progress)), None)
            except Exception as error:
                self.finished.emit(task, None, error)

        task.is_slow = slow
        self.pending.add(task)
        pool = self._slow_pool if slow else self._quick_pool
        pool.submit(run)
        return task

    def _give_way(self, task: Task) -> None:
        """What the user is looking at comes first, for a while."""
        end = time.monotonic() + _GIVE_WAY_SECONDS
        while self.is_reading() and time.monotonic() < end and not task.cancelled.is_set():
            time.sleep(0.01)

    def is_reading(self) -> bool:
        return any(not (task.is_slow or task.unwanted) for task in tuple(self.pending))

    def _deliver(self, task: Task, result: _Result | None, error: Exception | None) -> None:
        self.pending.discard(task)
        if task.unwanted or not shiboken6.isValid(task.owner):
            return
        if task.ended:
            task.ended()
        if result is not None:
            task.done(result.value)
        elif isinstance(error, Refusal):
            task.failed(error)
        elif error is not None and not isinstance(error, Cancelled):
            raise error


@cache
def _runner() -> _Runner:
    return _Runner()


def idle() -> bool:
    return not _runner().pending


def reading() -> bool:
    """Whether quick work, such as filling a pane, is under way."""
    return _runner().is_reading()


def drop_all() -> None:
    for task in _runner().pending:
        task.drop()


class Loader:
    """Reads for one widget. A newer request supersedes an older one."""

    def __init__(self, owner: QObject, failed: Failed, *, slow: bool = False) -> None:
        self._owner = owner
        self._failed = failed
        self._slow = slow
        self.task: Task | None = None

    def load(self, work: Work[T], done: Callable[[T], object]) -> None:
        self.stop()
        self.task = _runner().start(Task(self._owner, done, self._failed, self._ended), work, slow=self._slow)

    def _ended(self) -> None:
        self.task = None

    def stop(self) -> None:
        if self.task:
            self.task.drop()
        self.task = None


class Meter(QWidget):
    """A task's progress, with Cancel. It shows only once the work has taken more than a blink."""

    def __init__(self) -> None:
        super().__init__()
        self._task: Task | None = None
        self._bar = QProgressBar()
        self._timer = QTimer(self, interval=300)
        self._bar.setTextVisible(False)
        self.cancel_button = button(_("Cancel"), self.cancel)
        self.setLayout(row((self._bar, 1), self.cancel_button))
        self._timer.timeout.connect(self._tick)
        self.hide()

    def follow(self, task: Task | None) -> None:
        self._task = task
        self.cancel_button.setEnabled(True)
        self._timer.start()

    def cancel(self) -> None:
        if self._task:
            self._task.cancelled.set()
        self.cancel_button.setEnabled(False)

    def _tick(self) -> None:
        running = self._task in _runner().pending
        self.setVisible(running)
        if self._task and running:
            count, total = self._task.fraction
            self._bar.setRange(0, 100 if total else 0)
            self._bar.setValue(count * 100 // total if total else 0)
        else:
            self._timer.stop()


class Waiting(QDialog):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.meter = Meter()
        self.setWindowTitle("Bonifikata")
        self.setLayout(column(Label(_("Working…")), self.meter, margin=14))
        self.setMinimumWidth(380)

    def reject(self) -> None:
        """It stays until the work has really stopped."""
        self.meter.cancel()


def _still_open(window: QWidget) -> QWidget | None:
    return window if shiboken6.isValid(window) and window.isVisible() else QApplication.activeWindow()


def wait_for(parent: QWidget, work: Work[T], done: Callable[[T], object], failed: Failed | None = None) -> None:
    """Work that the user waits for, with progress and Cancel. A window does one such thing at a time."""
    window = parent.window()
    if window.property("busy"):
        return
    window.setProperty("busy", True)
    dialog = Waiting(window)
    delay = QTimer(dialog, singleShot=True)
    kept: list[Path] = []

    def ended() -> None:
        window.setProperty("busy", False)
        delay.stop()
        dialog.hide()
        dialog.deleteLater()
        if kept:  # After `done`, which may close this window.
            QTimer.singleShot(0, lambda: ask.tell(_still_open(window), files.kept_notice(kept)))

    def attempt(progress: Progress) -> T:
        with files.noting_kept(kept):
            return work(progress)

    def refused(refusal: Refusal) -> None:
        if failed:
            failed(refusal)
        else:
            ask.tell(window, str(refusal), warning=True)

    dialog.meter.follow(_runner().start(Task(window, done, refused, ended), attempt, slow=False))
    delay.timeout.connect(dialog.open)
    delay.start(400)
