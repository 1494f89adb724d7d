"""Bonifikata. `main` is the only public Python name; the other packages may change with any release."""

import atexit
import gc
import sys
from collections.abc import Sequence

from cli import has_display

__all__ = ["main"]
atexit.register(gc.freeze)  # Spares a last, pointless collection.


def _open_window(location: str | None, demo: bool, language: str | None) -> int:
    from desktop.application import run  # Commands must not import Qt.

    return run(location, demo, language)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, or open the window if there is none. Gives the exit status."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words[:1] == ["--read-workbook"]:  # A bundled program starts itself as its own worker.
        from importers.containers import workbook_worker

        workbook_worker.main(*words[1:])
        return 0
    if words[:1] == ["--check-bundle"]:
        from desktop import self_check

        return self_check.run(words[1])
    gc.set_threshold(100_000, 20, 100)  # Loading and large runs make millions of objects and few cycles.
    if words == ["--draw-letters"]:
        from reports import drawing

        drawing.serve()
        return 0
    from services.register import preferences  # The workers do without it.

    with preferences.own_temporary_folder():
        if not words and has_display():  # Clerks' usual start need not load the command line.
            return _open_window(None, False, None)
        from cli.main import run as run_command

        return run_command(words, _open_window)
