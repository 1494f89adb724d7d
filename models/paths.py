"""Who may read a file, and what Windows asks of a path: no reserved name or sign, and a prefix once it is long."""

import errno
import ntpath
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePath, PureWindowsPath

from pathvalidate import ErrorReason, ValidationError, sanitize_filename, validate_filename
from pathvalidate.handler import ReservedNameHandler

from models.errors import Refusal, Unavailable
from resources.i18n import N_, _

ON_WINDOWS = sys.platform == "win32"
_CONSOLES = ("CONIN$", "CONOUT$")
"""Devices that pathvalidate does not know."""
_FAULTS = {
    ErrorReason.RESERVED_NAME: N_("Windows keeps the name “{name}” for a device. Choose another."),
    ErrorReason.INVALID_LENGTH: N_("The name “{name}” is too long. Choose another."),
}
_BAD_SIGN = N_("Windows allows none of < > : | ? * or a quotation mark in the name “{name}”. Choose another.")
_LONGEST_PLAIN = 140
"""Windows stops at 259 characters; the rest is room for the names that are put in a folder or beside a file."""
_PREFIX = "\\\\?\\"
_SHARE_PREFIX = f"{_PREFIX}UNC\\"


def private(mode: int, parent: Path) -> int:
    """Only the owner's part of `mode`, and the group's in a team's folder, which has the set-group-ID bit.

    On Windows, the folder's own permissions decide.
    """
    if ON_WINDOWS:
        return mode
    return mode & (0o770 if parent.stat().st_mode & stat.S_ISGID else 0o700)


def make_private(path: Path) -> None:
    """For what everybody can read only because it was made so. Whoever may write to it keeps their access."""
    with suppress(OSError):  # It may be absent, another's, or on a share that has no modes.
        mode = path.stat().st_mode
        if not ON_WINDOWS and mode & stat.S_IROTH and not mode & stat.S_IWOTH:
            path.chmod(mode & ~(stat.S_IRWXO if mode & stat.S_IWGRP else stat.S_IRWXO | stat.S_IRWXG))


def without_prefix(path: PurePath | str) -> str:
    text = str(path)
    return f"\\\\{text.removeprefix(_SHARE_PREFIX)}" if text.startswith(_SHARE_PREFIX) else text.removeprefix(_PREFIX)


def with_prefix(text: str) -> str:
    """The form of a Windows path that has no limit of length. A short one stays as it is."""
    whole = ntpath.abspath(text)
    if text.startswith(_PREFIX) or len(whole) <= _LONGEST_PLAIN:
        return text
    return _SHARE_PREFIX + whole[2:] if whole.startswith("\\\\") else _PREFIX + whole


def reachable(path: Path) -> Path:
    """The same place, however long its path."""
    return Path(with_prefix(str(path))) if ON_WINDOWS else path


def allowed_name(text: str) -> str:
    """Signs that Windows forbids become spaces, and a device's name gets an underscore."""
    return sanitize_filename(
        text,
        " ",
        "windows",
        additional_reserved_names=_CONSOLES,
        reserved_name_handler=ReservedNameHandler.add_leading_underscore,
    )


def _check_name(name: str) -> None:
    try:
        for part in (name, name.partition(".")[0]):  # A device's name stays one with any spaces and suffixes.
            validate_filename(part.strip(". ") or "_", "windows", additional_reserved_names=_CONSOLES)
    except ValidationError as error:
        raise Refusal(_(_FAULTS.get(error.reason, _BAD_SIGN), name=name)) from None


def checked(path: Path) -> Path:
    """Like `reachable`, but a name that Windows would reject or misread is refused."""
    if ON_WINDOWS:
        typed = PureWindowsPath(without_prefix(path))
        for name in typed.parts[1:] if typed.anchor else typed.parts:
            _check_name(name)
    return reachable(path)


def scratch_unusable(error: OSError) -> Refusal:
    """Asking for the folder's name fails too when none can be written, so only a name already found is given."""
    is_full = error.errno in (errno.ENOSPC, errno.EDQUOT)
    return Unavailable(
        _(
            "The temporary folder {path} cannot be written ({cause}). Free some space there and try again.",
            path=tempfile.tempdir or "TEMP",
            cause=_("the disk is full") if is_full else error.strerror or error,
        )
    )


@contextmanager
def scratch_folder() -> Iterator[str]:
    """It is removed afterwards. A fault of the system inside the block is taken for this folder's."""
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as made:
            yield made
    except OSError as error:
        raise scratch_unusable(error) from None
