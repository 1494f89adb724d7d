"""Folders that other programs drop files into, watched while a window is open.

A file that was taken moves to a subfolder. A refused one stays, and is tried again when it or the register changes.
"""

import os
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path

from models import paths
from models.errors import Refusal
from models.inputs.file_questions import Options
from models.roles import Role
from models.store.faults import of_file
from presentation import import_meaning
from resources.i18n import _
from services import files
from services.register import preferences
from services.register.background import Refused
from services.register.register import Register

TAKEN = "wczytane"
_SETTLED_SECONDS = 3
"""A younger file may still be being written."""


def setting(register: Register, name: str) -> str:
    return preferences.of_register(register.name, name)


def put_settings(register: Register, **values: str) -> None:
    preferences.put_of_register(register.name, **values)


def checked_folder(text: str, name: str) -> str:
    if text.strip() and not (Path(text.strip()).is_absolute() and paths.checked(Path(text.strip())).is_dir()):
        raise Refusal(_("There is no such folder. Give its full path."), name)
    return text.strip()


def _move_aside(path: Path) -> None:
    files.move_into(path, path.parent / TAKEN)


@dataclass
class Watch:
    name: str
    """That of the setting with its folder."""
    role: Role
    suffixes: Collection[str]
    take: Callable[[Register, Path], object]
    put_away: Callable[[Path], object] = _move_aside
    _tried: dict[Path, tuple[object, str]] = field(default_factory=dict)

    def folder(self, register: Register) -> str:
        return setting(register, self.name) if register.can(self.role) else ""

    def is_on(self, register: Register) -> bool:
        return bool(self.folder(register))

    def _attempt(self, register: Register, path: Path) -> str:
        stat = path.stat()
        if abs(time.time() - stat.st_mtime) < _SETTLED_SECONDS:
            return ""
        content = (stat.st_size, stat.st_mtime_ns)
        seen, why = self._tried.get(path, (None, ""))
        if seen == (content, register.revision()):
            return why
        try:
            self.take(register, path)
            if (path.stat().st_size, path.stat().st_mtime_ns) == content:  # Else more was written meanwhile.
                self.put_away(path)
            return ""
        except Refusal as refusal:
            self._tried[path] = ((content, register.revision()), str(refusal.problems[0]._replace(file="")))
            return self._tried[path][1]

    def look(self, register: Register) -> list[Refused]:
        """Takes what has come, the oldest first. Gives what needs a person."""
        if not (folder := self.folder(register)):
            return []
        refused = []
        try:
            found = (path for path in Path(folder).iterdir() if path.suffix.lower() in self.suffixes and path.is_file())
            for path in sorted((path for path in found if path.name[0] not in ".~"), key=os.path.getmtime):
                with suppress(FileNotFoundError):  # Another window has taken it.
                    if why := self._attempt(register, path):
                        refused.append(Refused(path, why))
        except OSError as error:
            refused.append(Refused(Path(folder), str(of_file(error, Path(folder)))))
        return refused


EVENTS, SKIPS_UNKNOWN = "events_folder", "events_skip_unknown"
_SAID_NOTES = 3


def _import_events(say: Callable[[str], object], register: Register, path: Path) -> None:
    from services.transfer.imports import run  # Loads the file readers.

    options = Options(skip_unknown=bool(setting(register, SKIPS_UNKNOWN)))
    report = run.run(register, {"switching": [path]}, options)
    if report.problems:
        raise Refusal(report.problems)
    done = import_meaning.done(report.added, report.replaced, report.unchanged)
    notes = (note.message for note in report.notes if not note.file)
    say(" ".join((_("Taken in: {name}.", name=path.name), done, *islice(notes, _SAID_NOTES))))


def event_lists(say: Callable[[str], object] = lambda _text: None) -> Watch:
    """`say` is told what each list did."""
    return Watch(
        EVENTS, Role.DISPATCHER, (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods"), partial(_import_events, say)
    )
