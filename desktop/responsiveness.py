"""Thread switching and garbage collection, tuned so that the window does not stall."""

import gc
import sys

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from desktop import tasks


def _collect_cycles() -> None:
    """A large collection would stall the window, so it waits until the user is in another program."""
    if not tasks.idle():
        return
    if gc.get_count()[0] < 30_000:
        gc.collect()
    gc.freeze()


def _collect_everything(state: Qt.ApplicationState) -> None:
    if state == Qt.ApplicationState.ApplicationInactive and tasks.idle():
        gc.unfreeze()
        gc.collect()
        gc.freeze()


def prepare_process(application: QApplication) -> None:
    """Keep the window responsive while other threads calculate.

    Cycles are collected only on the UI thread: on a worker, the collector could destroy Qt objects.
    """
    sys.setswitchinterval(0.0002)
    gc.disable()
    gc.freeze()
    timer = QTimer(application)
    timer.timeout.connect(_collect_cycles)
    timer.start(5000)
    application.applicationStateChanged.connect(_collect_everything)
