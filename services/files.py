"""Every file is written here: whole or not at all, and destroying nothing.

A different file that is in the way is kept under a dated name, and a database is never touched. What is written is
private unless it is meant for the public.
"""

import errno
import filecmp
import itertools
import os
import re
import secrets
import shutil
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

from models import paths
from models.errors import FilesNotWritten, Refusal
from models.rules.calendar import local
from models.store.faults import of_file
from models.store.sqlite_files import is_database
from resources.i18n import _, n_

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


def clear_leftovers(folder: Path) -> None:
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


_RETRY_PAUSES = (0.1, 0.2, 0.4, 0.8, 1.5)
"""In seconds. On Windows a virus scanner or an indexer may hold a new file for a moment."""
_MOST_NAMED = 20
_kept: ContextVar[list[Path]] = ContextVar("kept")


def safe_name(text: str, suffix: str) -> str:
    """A file name that Windows accepts."""
    words = paths.allowed_name(re.sub(r"[/\\]", "-", text).strip(" .")).split()
    stem = " ".join(words).encode()[:90].decode(errors="ignore")
    return f"{stem.strip(' .') or '_'}{suffix}"


def folder(path: Path, *, public: bool = False) -> Path:
    """A new one is private unless it is for the public, since the names of files can name customers."""
    path = paths.checked(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.mkdir(0o777 if public else paths.private(0o777, path.parent), exist_ok=True)
    except OSError as error:
        raise of_file(error, path) from None
    return path


def _check_target(path: Path, replace: bool) -> None:
    if not replace and is_database(path):
        raise OSError(errno.EACCES, _("it is a database"))
    if not path.exists():
        return
    if any(path.with_name(name).exists() for name in (f"~${path.name}", f".~lock.{path.name}#")):
        raise OSError(errno.EBUSY, _("it is open in another program"))
    if not path.is_file() or not path.stat().st_mode & 0o222:
        raise OSError(errno.EACCES, _("it is read-only or not a file"))
    if not replace:
        path.open("r+b").close()  # On Windows this fails while another program holds it.


def refuse_input(target: Path, inputs: Iterable[Path]) -> None:
    """Work that is run again would read its own output."""
    if os.path.exists(target) and any(os.path.exists(path) and target.samefile(path) for path in inputs):
        raise Refusal(_("“{name}” is one of the files being read. Choose another name.", name=target))


def format_of(path: Path, *allowed: str) -> str:
    if (suffix := path.suffix.lower()) not in allowed:
        raise Refusal(_("The file's name must end in one of: {choices}.", choices=", ".join(allowed)))
    return suffix


def _sync(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def _sync_folder(path: Path) -> None:
    with suppress(OSError):  # Windows and some shares cannot open a folder.
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _rename(source: Path, target: Path) -> None:
    for pause in _RETRY_PAUSES:
        try:
            os.replace(source, target)
        except OSError:
            time.sleep(pause)
        else:
            return
    os.replace(source, target)


def _dated_name(path: Path) -> Path:
    """By when the file was last written."""
    stem = f"{path.stem} {local(path.stat().st_mtime_ns // 1_000_000):%Y-%m-%d %H%M%S}"
    names = (f"{stem}{f' ({count})' if count > 1 else ''}{path.suffix}" for count in itertools.count(1))
    return next(file for file in map(path.with_name, names) if not file.exists())


@contextmanager
def noting_kept(kept: list[Path]) -> Iterator[None]:
    """Adds the dated names given in this block. The commands and the window put it around all their work."""
    token = _kept.set(kept)
    try:
        yield
    finally:
        _kept.reset(token)


def kept_notice(kept: Sequence[Path]) -> str:
    heading = n_(
        "{count} file was in the way, and is kept under a dated name:",
        "{count} files were in the way, and are kept under dated names:",
        len(kept),
    )
    return "\n".join((heading, *map(str, kept[:_MOST_NAMED]), *["…"] * (len(kept) > _MOST_NAMED)))


class _Pending(NamedTuple):
    temporary: Path
    target: Path
    replace: bool


class Staging:
    """Called with a target, it gives a temporary file to write in its place."""

    def __init__(self, clears: bool) -> None:
        self.current = Path()
        self._clears = clears
        self._pending: list[_Pending] = []
        self._synced = 0

    def __call__(self, target: Path, *, public: bool = False, replace: bool = False) -> Path:
        """With `replace`, the caller has made sure that what is there is its own earlier work, and it is lost."""
        self.current = target
        target = paths.checked(target)
        _check_target(target, replace)
        temporary = target.with_name(f".{secrets.token_hex(6)}.part")
        temporary.touch(0o666 if public else paths.private(0o666, target.parent), exist_ok=False)
        self._pending.append(_Pending(temporary, target, replace))
        return temporary

    def sync(self) -> None:
        """Make sure that the disk holds what was written. Call it before committing what rests on the files."""
        unsynced = [file.temporary for file in self._pending[self._synced :]]
        with ThreadPoolExecutor(16) as pool:  # The disk then serves many with one flush.
            list(pool.map(_sync, unsynced))
        self._synced = len(self._pending)

    def publish(self) -> None:
        self.sync()
        for temporary, target, replace in self._pending:
            self.current = target
            if not replace and target.exists():
                _check_target(target, replace)  # It may have come since.
                if not filecmp.cmp(temporary, target, shallow=False):
                    _rename(target, dated := _dated_name(target))
                    _kept.get([]).append(dated)
            _rename(temporary, target)
        for parent in {file.target.parent for file in self._pending}:
            _sync_folder(parent)
            if self._clears:
                clear_leftovers(parent)
        self._pending.clear()

    def discard(self) -> None:
        for file in self._pending:
            with suppress(OSError):
                file.temporary.unlink()


@contextmanager
def staged(*, recorded: Callable[[], str] | None = None, clears: bool = True) -> Iterator[Staging]:
    """The files are put in place only if the block succeeds. It `clears` their folders of what killed runs left.

    A block that commits a transaction gives `recorded`, which says what it recorded and how to write that again.
    """
    staging = Staging(clears)
    committed = False
    try:
        yield staging
        committed = True
        staging.publish()
    except OSError as error:
        if committed and recorded:
            fault = _("“{name}” could not be written ({cause}).", name=staging.current, cause=error.strerror or error)
            raise FilesNotWritten(f"{fault} {recorded()}") from None
        raise of_file(error, staging.current) from None
    finally:
        staging.discard()


def write(path: Path, data: bytes, *, public: bool = False) -> Path:
    with staged(clears=False) as stage:  # Called for thousands of letters in one folder.
        stage(path, public=public).write_bytes(data)
    return path


def move_into(path: Path, target_folder: Path) -> None:
    """Under a dated name, if its own is taken."""
    try:
        target = folder(target_folder) / path.name
        if target.exists():
            _rename(target, _dated_name(target))
        os.replace(path, target)
    except FileNotFoundError:
        raise
    except OSError as error:
        raise of_file(error, path) from None


def document_name(number: str, recipient: str, suffix: str = ".pdf") -> str:
    return safe_name(f"{number} {recipient}", suffix)
