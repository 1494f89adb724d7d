"""What one user keeps on one computer. A password goes only to the system's keyring."""

import json
import os
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, closing, suppress
from pathlib import Path
from typing import Any

import platformdirs

from models import paths
from models.errors import Refusal
from models.store.database import Database, is_server, server_url, without_password
from models.store.faults import TurnedAway, WrongPassword
from resources.i18n import _
from services import files

# What one user keeps on one computer.


_KEYRING_SERVICE = "Bonifikata"


def home() -> Path:
    """The data folder. It is private, and so is all that it holds."""
    chosen = os.environ.get("BONIFIKATA_HOME") or platformdirs.user_data_dir("Bonifikata", appauthor=False)
    folder = paths.reachable(Path(chosen))
    with suppress(Refusal):  # Whatever is written there names the cause.
        paths.make_private(files.folder(folder))
    return folder


def own_temporary_folder() -> AbstractContextManager[None]:
    """What a killed program leaves in the system's folder is cleared by nobody, and may hold personal data."""
    folder = home().absolute() / "temporary"
    with suppress(Refusal):  # Work that needs the folder then says what is wrong with it.
        files.folder(files.folder(home()) / folder.name)
    return files.temporary_files_in(folder)


def load(path: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError):
        if isinstance(stored := json.loads(path.read_bytes()), dict):
            return stored
    return {}


def _load() -> dict[str, Any]:
    return load(home() / "preferences.json")


def get(key: str) -> str:
    return str(_load().get(key) or "")


def keep(path: Path, values: Mapping[str, object]) -> None:
    """Write a file of the data folder. Failing to keep it stops no work."""
    with suppress(Refusal, OSError):  # Not synced or retried, since the window waits for it.
        temporary = files.folder(path.parent) / f"{path.stem}.{os.getpid()}-{threading.get_ident()}.part"
        temporary.write_text(json.dumps(values, indent=1), encoding="utf-8")
        temporary.replace(path)


def put(**values: str) -> None:
    keep(home() / "preferences.json", _load() | values)


def of_register(register_name: str, key: str) -> str:
    """It belongs to this computer and that register, so that the demo never touches an office's folders."""
    return get(f"{key} {register_name}")


def put_of_register(register_name: str, **values: str) -> None:
    put(**{f"{key} {register_name}": value for key, value in values.items()})


def default_location() -> str:
    return str(home() / "bonifikata.sqlite")


def location(given: str | None = None) -> str:
    return given or os.environ.get("BONIFIKATA_DB") or get("database") or default_location()


def is_first_start(given: str | None) -> bool:
    return not given and location() == default_location() and not Path(default_location()).exists()


def _keyring() -> Any:
    import keyring  # Slow to load, and only a server needs it.

    backend = keyring.get_keyring()
    secure = [candidate for candidate in getattr(backend, "backends", [backend]) if candidate.priority >= 1]
    return secure[0] if secure else None  # Lower priorities keep passwords in plain files.


def password(address: str) -> str | None:
    with suppress(Exception):  # Each keyring fails in its own way, and the user can still type it.
        return str(_keyring().get_password(_KEYRING_SERVICE, address) or "") or None
    return None


def keep_password(address: str, secret: str | None) -> bool:
    """None forgets it. False if the system has no keyring."""
    with suppress(Exception):
        if secret is None:
            _keyring().delete_password(_KEYRING_SERVICE, address)
        else:
            _keyring().set_password(_KEYRING_SERVICE, address, secret)
        return True
    return False


# Finding the password for a server. One that the server rejects gives way to the next.


def _rejection(location: str, password: str | None) -> WrongPassword | None:
    """Any other refusal is left for the work that follows: setting up, for one, expects no database."""
    url = server_url(location)
    try:
        with closing(Database(url.set(password=password) if password else url)) as database, database.read():
            return None
    except TurnedAway as refusal:
        return refusal if isinstance(refusal, WrongPassword) else None


def _address(location: str) -> str:
    return without_password(server_url(location))


def _candidates(location: str) -> Iterator[tuple[str | None, str]]:
    """Each with what to add if it is rejected. With None the driver reads its password file."""
    if variable := os.environ.get("PGPASSWORD"):
        yield variable, _("The password came from PGPASSWORD.")
    if kept := password(_address(location)):
        yield kept, _("The password came from the system's keyring, and may be out of date.")
    if not variable:
        yield None, ""


def password_at_hand(location: str) -> str | None:
    """The address's own; or else the first that works of PGPASSWORD, the keyring's and the password file's."""
    if written := server_url(location).password:
        return written
    rejections = []
    for password, source in _candidates(location):
        if (rejection := _rejection(location, password)) is None:
            return password
        rejections.append(f"{rejection} {source}".strip())
    raise WrongPassword(rejections[0])


def password_at_hand_or_asked(location: str, ask: Callable[[str], str]) -> str | None:
    """`ask` is told why, if a kept password has failed. The right one then replaces it in the keyring."""
    if not is_server(location):
        return None
    try:
        return password_at_hand(location)
    except WrongPassword as refusal:
        if os.environ.get("PGPASSWORD"):  # A script must not wait for the keyboard.
            raise
        was_kept = password(_address(location)) is not None
        typed = ask(str(refusal) if was_kept else "")
    if was_kept and typed and _rejection(location, typed) is None:
        keep_password(_address(location), typed)
    return typed or None
