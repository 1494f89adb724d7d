"""Writing files whole or not at all."""

import errno
import os
import re
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from models.errors import Refusal
from models.store.faults import of_file
from resources.i18n import _

_RESERVED = re.compile(r"(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]) *(\..*)?", re.IGNORECASE)


def safe_name(text: str, suffix: str) -> str:
    """A file name that Windows accepts."""
    stem = re.sub(r'[<>:"|?*\s\x00-\x1f\x7f]+', " ", re.sub(r"[/\\]", "-", text))
    stem = stem.encode()[:90].decode(errors="ignore").strip(" .") or "_"
    return f"{'_' if _RESERVED.fullmatch(stem) else ''}{stem}{suffix}"


def folder(path: Path) -> Path:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise of_file(error, path) from None
    return path


def _check_replaceable(path: Path) -> None:
    if not path.exists():
        return
    if any(path.with_name(name).exists() for name in (f"~${path.name}", f".~lock.{path.name}#")):
        raise OSError(errno.EBUSY, _("it is open in another program"))
    if not path.is_file() or not path.stat().st_mode & 0o222:
        raise OSError(errno.EACCES, _("it is read-only or not a file"))
    with path.open("r+b") as file:
        if file.read(15) == b"SQLite format 3" and path.suffix.lower() in (".pdf", ".xlsx", ".csv", ".html"):
            raise OSError(errno.EACCES, _("it is a database"))


@contextmanager
def staged() -> Iterator[Callable[[Path], Path]]:
    """Gives a function from a target to a temporary file. The targets are replaced only if the block succeeds."""
    pending: list[tuple[Path, Path]] = []
    current = Path()

    def stage(target: Path) -> Path:
        nonlocal current
        current = target
        _check_replaceable(target)
        temporary = target.with_name(f".{secrets.token_hex(6)}.part")
        temporary.touch(exist_ok=False)
        pending.append((temporary, target))
        return temporary

    try:
        yield stage
        for temporary, current in pending:
            os.replace(temporary, current)
        pending.clear()
    except OSError as error:
        raise of_file(error, current) from None
    finally:
        for temporary, _target in pending:
            with suppress(OSError):
                temporary.unlink()


def write(path: Path, data: bytes) -> Path:
    with staged() as stage, stage(path).open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    return path


def format_of(path: Path, *allowed: str) -> str:
    if (suffix := path.suffix.lower()) not in allowed:
        raise Refusal(_("The file's name must end in one of: {choices}.", choices=", ".join(allowed)))
    return suffix
