"""What a killed program left unfinished holds personal data, which no rotation or anonymising would reach."""

import os
import re
import shutil
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

ABANDONED_SECONDS = 24 * 3600
"""Anything younger may belong to work that is still running, perhaps on a computer with another clock."""
_UNFINISHED = re.compile(r"\.[0-9a-f]{12}\.part(-journal|-wal|-shm)?|\.work-[a-z0-9_]{8}\.part")
"""A staged file, or a scratch folder."""
_TEMPORARY_VARIABLES = ("TMPDIR", "TEMP", "TMP")


def scratch(folder: Path) -> tempfile.TemporaryDirectory[str]:
    """A working folder that `clear` knows."""
    return tempfile.TemporaryDirectory(prefix=".work-", suffix=".part", dir=folder)


def _remove_abandoned(paths: Iterable[Path]) -> None:
    """It never fails: what cannot be removed now is tried again the next time."""
    with suppress(OSError):
        for path in list(paths):
            with suppress(OSError):
                if time.time() - path.stat().st_mtime > ABANDONED_SECONDS:
                    shutil.rmtree(path) if path.is_dir() else path.unlink()


def clear(folder: Path) -> None:
    _remove_abandoned(path for path in folder.glob(".*.part*") if _UNFINISHED.fullmatch(path.name))


@contextmanager
def temporary_files_in(folder: Path) -> Iterator[None]:
    """Every library, printing and child processes then use this folder for the system's. Its leftovers go first."""
    _remove_abandoned(folder.glob("*"))
    variables, python_folder = {name: os.environ.get(name) for name in _TEMPORARY_VARIABLES}, tempfile.tempdir
    os.environ.update(dict.fromkeys(variables, str(folder)))
    tempfile.tempdir = str(folder)
    try:
        yield
    finally:
        tempfile.tempdir = python_folder
        for name, value in variables.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value
