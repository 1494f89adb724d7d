"""Tells faults of the surroundings from bugs, and puts the former in plain words."""

import errno
import os
import re
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy.exc import DBAPIError, IntegrityError

from models.errors import Refusal, Unavailable
from resources.i18n import _

# Why a server turned a connection away. The driver gives no code for that, only the server's words.


class TurnedAway(Unavailable):
    """The server answered, and refused."""


class WrongPassword(TurnedAway):
    """Another password may help."""


def _said(text: str, *patterns: str) -> str | None:
    """The name in the first pattern that matches, if it has one. Polish letters may come in any encoding."""
    for pattern in patterns:
        if match := re.search(pattern.replace("NAME", '"([^"]*)"'), text):
            return "".join(match.groups())
    return None


def sign_in_refusal(error: BaseException) -> Refusal | None:
    """None unless the error is a server's answer to signing in."""
    text = str(error)
    attempt = getattr(error, "pgconn", None)
    if name := _said(text, "role NAME is not permitted to log in", "rola NAME nie zezwala"):
        return TurnedAway(_("The account “{name}” is disabled. Ask an administrator.", name=name))
    if name := _said(text, "database NAME does not exist", "baza danych NAME nie istnieje"):
        return TurnedAway(_("The server has no database named “{name}”. Check the name.", name=name))
    if name := _said(text, "permission denied for database NAME", r"odmowa dost\S+ do bazy NAME"):
        return TurnedAway(_("This account may not use the database “{name}”. Check both names.", name=name))
    if name := _said(text, "role NAME does not exist", "rola NAME nie istnieje"):
        return TurnedAway(_("The server has no account named “{name}”. Check the name.", name=name))
    if _said(text, "authentication failed for user NAME", r"autoryzacja has\S+ nie powiod") is not None:
        return WrongPassword(_("The server did not accept this user name and password."))
    if getattr(attempt, "needs_password", False) or "no password supplied" in text:
        return WrongPassword(_("The server asks for a password, and none was given."))
    if "SSL was required" in text:
        return TurnedAway(
            _(
                "The server does not encrypt connections, and one on another computer must. Turn TLS on there; or, to "
                "send personal data unencrypted, add the option sslmode=disable to its address."
            )
        )
    if "pg_hba.conf" in text:
        return TurnedAway(
            _("The server does not let this account in from this computer. Its administrator sets that in pg_hba.conf.")
        )
    if getattr(attempt, "used_password", False):  # In another language it may be about the password, or not.
        return WrongPassword(_("The server refused the sign-in: {cause}", cause=text.strip().splitlines()[0]))
    return None


# Tells faults of the surroundings from bugs, and puts the former in plain words.


class Damaged(Refusal):
    pass


def locked() -> Refusal:
    return Unavailable(_("The register is locked by other work. Nothing was changed; try again in a moment."))


def _full() -> Refusal:
    return Unavailable(_("The disk is full. Nothing was changed; free some space and try again."))


def _read_only() -> Refusal:
    return Unavailable(_("The register is read-only. Nothing was changed; allow writing to it and try again."))


def damaged() -> Refusal:
    return Damaged(_("The file is damaged or is not a register. It was left untouched; restore a backup."))


def foreign() -> Refusal:
    return Refusal(_("This database belongs to another program. It was left untouched."))


def _is_full(folder: Path) -> bool:
    """Tried rather than measured, since quotas and inodes run out too."""
    try:
        with tempfile.TemporaryFile(dir=folder) as probe:
            probe.write(os.urandom(2**16))
            probe.flush()
            os.fsync(probe.fileno())
    except OSError as error:
        return error.errno in (errno.ENOSPC, errno.EDQUOT)
    return False


def _of_sqlite(error: sqlite3.Error, files: Iterable[Path | None]) -> Refusal | None:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return locked()
    if code == sqlite3.SQLITE_FULL:
        return _full()
    if code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_PERM):
        return _read_only()
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB) or "decode to UTF-8" in str(error):
        return damaged()
    if code in (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_IOERR):
        if any(_is_full(path.parent) for path in files if path):  # Even a read makes files beside the register.
            return _full()
        return Unavailable(
            _("The register's file cannot be read or written. Check the path, the disk and your rights.")
        )
    return None


def _of_server(error: BaseException) -> Refusal | None:
    state = getattr(error, "sqlstate", None) or ""
    if state == "42501":
        return Refusal(_("Your role does not allow this. Ask an administrator."))
    if state == "53100" or (not state and any(phrase in str(error) for phrase in _NO_ROOM)):
        return _full()
    if state == "25006":
        return _read_only()
    if state in ("55P03", "40001", "40P01", "57014"):
        return locked()
    if state == "25P03":
        return Unavailable(
            _("This program was silent for too long, so the server undid its unfinished work. Try again.")
        )
    if state == "57P01":
        return Unavailable(
            _("An administrator ended this connection or stopped the server. Check the record and try again.")
        )
    if not state and (refusal := sign_in_refusal(error)):
        return refusal
    if state.startswith(("08", "28", "53", "57", "3D")) or (not state and type(error).__name__ in _LOST):
        text = str(error).strip()
        advice = _("There is no connection to the database server. When it is back, check the record and try again.")
        return Unavailable(f"{advice} ({text.splitlines()[0] if text else state})")
    return None


_NO_ROOM = ("No space left on device", "Disk quota exceeded", "Brak miejsca na urządzeniu")
"""A server that cannot start a session gives no code."""
_LOST = ("OperationalError", "InterfaceError", "ConnectionTimeout")


def of_file(error: OSError, name: object) -> Refusal:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return _full()
    return Unavailable(
        _(
            "“{name}” cannot be written ({cause}). Close it in other programs or choose another place.",
            name=name,
            cause=error.strerror or error,
        )
    )


@contextmanager
def in_plain_words(*files: Path | None) -> Iterator[None]:
    """`files` are the SQLite files in use."""
    try:
        yield
    except Exception as error:
        cause = error.orig if isinstance(error, DBAPIError) else error
        refusal = None
        if isinstance(cause, sqlite3.Error):
            refusal = _of_sqlite(cause, files)
        elif cause is not None and type(cause).__module__.startswith("psycopg"):
            refusal = _of_server(cause)
        if refusal is None:
            raise
        raise refusal from None


@contextmanager
def refusing_if_referenced(message: str) -> Iterator[None]:
    """For removing records that others may still refer to."""
    try:
        yield
    except IntegrityError:
        raise Refusal(message) from None


@contextmanager
def refusing_if_forbidden(message: str) -> Iterator[None]:
    """For work on a server where “your role does not allow this” would mislead."""
    try:
        yield
    except Exception as error:
        if getattr(getattr(error, "orig", error), "sqlstate", None) != "42501":
            raise
        raise Refusal(message) from None
