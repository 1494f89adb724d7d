"""Work on a folder that may stop answering. The system cannot interrupt such a call, so it is left behind."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from models.errors import Cancelled, Progress, Unavailable
from resources.i18n import _

T = TypeVar("T")
_GLANCE = 0.1
_TIDYING = 1
"""Seconds that abandoned work is given to remove its temporary files."""


def within(seconds: float, folder: object, work: Callable[[Progress], T], progress: Progress) -> T:
    """Gives up when `work` has reported nothing for `seconds`. It can be cancelled even while `work` hangs."""
    outcome: Future[T] = Future()
    abandoned = threading.Event()
    heard, fraction = time.monotonic(), (0, 0)

    def report(done: int, total: int) -> None:
        nonlocal heard, fraction
        if abandoned.is_set():
            raise Cancelled
        heard, fraction = time.monotonic(), (done, total)

    def run() -> None:
        try:
            outcome.set_result(work(report))
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, name="folder", daemon=True).start()
    try:
        while not wait([outcome], _GLANCE).done:
            progress(*fraction)
            if time.monotonic() - heard > seconds:
                raise Unavailable(_("The folder “{path}” does not answer.", path=folder))
    finally:
        abandoned.set()
        wait([outcome], _TIDYING)
    return outcome.result()
