"""A bundled program tries what only its window loads. The build runs this; its messages are for the builder."""

import ssl
import sys
from collections.abc import Iterator, Sequence
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QLibraryInfo, QTranslator
from PySide6.QtGui import QIcon, QImageReader
from PySide6.QtWidgets import QApplication

from resources import ROOT

_PICTURES = ("jpeg", "png", "svg")


def _sign_in_faults() -> Iterator[str]:
    """What msal loads only when someone signs in with Microsoft. Nothing is asked of the network."""
    try:
        import msal
        from cryptography.fernet import Fernet

        Fernet(Fernet.generate_key()).encrypt(msal.SerializableTokenCache().serialize().encode())
        ssl.create_default_context(cafile=import_module("requests.certs").where())
    except (ImportError, OSError) as error:
        yield f"Signing in with Microsoft would fail: {error}"


def faults(names: Sequence[str]) -> Iterator[str]:
    """A name is a module, or a shipped file such as `resources/icons/bonifikata.svg`."""
    for name in names:
        if "/" not in name:
            try:
                import_module(name)
            except ImportError as error:
                yield f"{name} cannot be imported: {error}"
        elif not (path := ROOT.parent / name).is_file():
            yield f"{name} is missing."
        elif path.suffix == ".svg" and QIcon(str(path)).pixmap(16).isNull():
            yield f"{name} cannot be drawn."
    readable = {bytes(byte_array.data()).decode() for byte_array in QImageReader.supportedImageFormats()}
    yield from (f"Qt cannot read {picture} pictures." for picture in _PICTURES if picture not in readable)
    if not QTranslator().load("qtbase_pl", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        yield "Qt's Polish translation is missing."
    yield from _sign_in_faults()
    if sys.platform == "win32":
        import keyring  # It finds its backends by name, and without one it only forgets passwords.

        if keyring.get_keyring().priority < 1:
            yield "The keyring has no backend."


def run(listing: str) -> int:
    """The file `listing` has a name on each line."""
    _application = QApplication.instance() or QApplication(sys.argv[:1])
    names = Path(listing).read_text(encoding="utf-8").splitlines()
    problems = list(faults(names))
    print("\n".join(problems) or f"Loaded: {len(names)}")
    return 1 if problems else 0
