"""Standard streams for a command, also where there is no console: under pythonw, or as a scheduled task."""

import ctypes
import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from services.register import error_log


def _is_false_keyboard(stream: TextIO) -> bool:
    """Windows calls NUL a terminal, and a prompt would then wait for ever."""
    if sys.platform == "win32" and stream.isatty():
        import msvcrt  # Only Windows has it.

        with suppress(OSError):  # An editor's console has no file behind it.
            handle = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno()))
            return not ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(ctypes.c_ulong()))
    return False


@contextmanager
def prepared() -> Iterator[None]:
    """Output is UTF-8. Warnings and refusals that have nowhere to go are kept in the log."""
    originals = sys.stdin, sys.stdout, sys.stderr
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    if sys.stdin is None or _is_false_keyboard(sys.stdin):
        sys.stdin = io.StringIO()
    unseen = io.StringIO()
    sys.stdout = sys.stdout or io.StringIO()
    sys.stderr = sys.stderr or unseen
    try:
        yield
    finally:
        sys.stdin, sys.stdout, sys.stderr = originals
        if unseen.getvalue():
            error_log.note(unseen.getvalue())
