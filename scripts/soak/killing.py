"""Runs a command in a forked process, which the kernel kills at a chosen moment. Linux only.

A moment is a step of the work and a delay after it, so it keeps its place in the work however busy the machine is.
"""

import ctypes
import os
import signal
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Sequence
from enum import StrEnum
from itertools import pairwise
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from sqlalchemy import Connection, Engine, event

from scripts.soak.sites import Site


class Kind(StrEnum):
    STATEMENT = "statement"
    COMMIT = "commit"
    """The register's own, not a copy's."""
    FILE = "file"
    """A file is opened for writing, or removed."""
    RENAME = "rename"
    OTHER = "other"


class Step(NamedTuple):
    kind: Kind
    seconds: float
    """Until the next one; 0 for the last."""


class Moment(NamedTuple):
    step: int
    delay: float


def _kill_after(seconds: float) -> None:
    """A POSIX timer sends SIGKILL on time, even within a call to SQLite. A parent would have to wait for a core."""
    library = ctypes.CDLL("librt.so.1", use_errno=True)
    notice = (ctypes.c_int * 16)(0, 0, signal.SIGKILL, 0)  # struct sigevent, with SIGEV_SIGNAL
    when = (ctypes.c_long * 4)(0, 0, *divmod(max(1, int(seconds * 1e9)), 10**9))  # struct itimerspec
    timer = ctypes.c_void_p()
    if library.timer_create(time.CLOCK_MONOTONIC, notice, ctypes.byref(timer)) or library.timer_settime(
        timer, 0, when, None
    ):
        raise OSError(ctypes.get_errno(), "The timer could not be set.")


def _watch(site: Site, step: Callable[[Kind], None]) -> None:
    """Only listens: the program's own code runs unchanged."""

    def on_commit(connection: Connection) -> None:
        is_own = site.location.endswith(connection.engine.url.database or "")
        step(Kind.COMMIT if is_own else Kind.OTHER)

    def on_audit(name: str, details: tuple[Any, ...]) -> None:
        is_writing = name == "os.remove" or (name == "open" and details[2] & (os.O_WRONLY | os.O_RDWR))
        if (is_writing or name == "os.rename") and str(details[0]).startswith(str(site.folder)):
            step(Kind.FILE if is_writing else Kind.RENAME)

    event.listen(Engine, "before_cursor_execute", lambda *_details: step(Kind.STATEMENT))
    event.listen(Engine, "commit", on_commit)
    for name in ("checkin", "invalidate", "engine_disposed"):
        event.listen(Engine, name, lambda *_details: step(Kind.OTHER))
    sys.addaudithook(on_audit)


def _work(site: Site, words: Sequence[object], moment: Moment | None, trace: int) -> None:
    numbers = iter(range(sys.maxsize))

    def step(kind: Kind) -> None:
        number = next(numbers)
        os.write(trace, f"{kind} {time.monotonic()}\n".encode())
        if moment and number == moment.step:
            _kill_after(moment.delay)

    _watch(site, step)
    site.must(*words)


def run(site: Site, words: Sequence[object], moment: Moment | None = None) -> tuple[list[Step], bool]:
    """The steps that were begun, and whether the process was killed."""
    with tempfile.NamedTemporaryFile("a") as trace:
        if not (child := os.fork()):
            try:
                _work(site, words, moment, trace.fileno())
            except BaseException:
                traceback.print_exc()
                os._exit(1)
            os._exit(0)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        lines = Path(trace.name).read_text(encoding="ascii").split("\n")[:-1]
    if status not in (0, -signal.SIGKILL):
        raise RuntimeError(f"{words} ended with status {status}.")
    site.wait_until_left()
    marks = [line.split() for line in lines]
    spans = pairwise([*marks, *marks[-1:]])
    return [Step(Kind(kind), float(end) - float(start)) for (kind, start), (_next, end) in spans], bool(status)


def rehearse(site: Site, words: Sequence[object]) -> list[Step]:
    """The steps of an undisturbed run. Each has the shorter of two times, as a wait for a core is no part of it."""
    runs = []
    for _each in range(2):
        site.reset()
        runs.append(run(site, words)[0])
    return [min(pair) for pair in zip(*runs, strict=True)]


def draw(steps: Sequence[Step], random: Random) -> Moment:
    """Half fall evenly over a time: the whole work's, or that from the commit on. The others are aimed at a step."""
    lengths = [step.seconds for step in steps[:-1]]
    kinds = [step.kind for step in steps[:-1]]
    aim = random.choices(["whole", "end", Kind.COMMIT, Kind.FILE, Kind.RENAME], [35, 15, 25, 10, 15])[0]
    if aimed := [index for index, kind in enumerate(kinds) if kind == aim]:
        index = min(random.choice(aimed) + random.choice((-1, 0, 0, 0, 1)), len(lengths) - 1)
    else:
        decisive = Kind.COMMIT if Kind.COMMIT in kinds else Kind.RENAME  # A damaged file is replaced whole.
        first = kinds.index(decisive) if aim == "end" else 0
        index = random.choices(range(first, len(lengths)), lengths[first:])[0]
    return Moment(index, random.random() * lengths[index])
